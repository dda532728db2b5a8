"""The LP relaxation by OR-Tools GLOP."""

from hybrid_wdp.backends.or_tools import importing_or_tools
from hybrid_wdp.model.errors import SolverError
from hybrid_wdp.model.problem import Problem

with importing_or_tools():
    from ortools.linear_solver import pywraplp

#: GLOP can cycle on extreme numbers, so it must give up after this many pivots per row and column.
PIVOTS_PER_LINE = 1000


def row_prices(problem: Problem) -> list[float]:
    """The optimal dual prices of the LP relaxation.

    GLOP's tolerances are absolute, so the objective and each row are scaled to about 1.
    """
    solver = pywraplp.Solver.CreateSolver("GLOP")
    supply = problem.supply.tolist()
    # GLOP's own scaling makes it fail where the units in a row differ greatly in size.
    most_pivots = PIVOTS_PER_LINE * (len(supply) + len(problem.prices) + 1)
    solver.SetSolverSpecificParametersAsString(
        f"use_scaling:false max_number_of_iterations:{most_pivots}"
    )
    price_unit = _power_of_two_above(int(problem.prices.max(initial=0)))
    row_units = list(map(_power_of_two_above, supply))
    constraints = [
        solver.Constraint(-solver.infinity(), units / unit)
        for units, unit in zip(supply, row_units, strict=True)
    ]
    objective = solver.Objective()
    objective.SetMaximization()
    starts, rows, units = (array.tolist() for array in problem[2:])
    for bid, price in enumerate(problem.prices.tolist()):
        if not price:
            continue
        fraction = solver.NumVar(0, 1, "")
        objective.SetCoefficient(fraction, price / price_unit)
        for entry in range(starts[bid], starts[bid + 1]):
            row = rows[entry]
            constraints[row].SetCoefficient(fraction, units[entry] / row_units[row])
    if (status := solver.Solve()) != solver.OPTIMAL:
        raise SolverError(f"GLOP could not solve the LP relaxation (status {status})")
    return [
        constraint.dual_value() * price_unit / unit
        for constraint, unit in zip(constraints, row_units, strict=True)
    ]


def _power_of_two_above(number: int) -> float:
    """Dividing a float by a power of two loses no digits."""
    return 2.0 ** number.bit_length()
