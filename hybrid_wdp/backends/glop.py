"""The LP relaxation by OR-Tools GLOP."""

import importlib

from hybrid_wdp.model.errors import SolverError
from hybrid_wdp.model.problem import Problem

# That module's error names the cause if OR-Tools cannot be imported.
importlib.import_module("hybrid_wdp.backends.cpsat")
pywraplp = importlib.import_module("ortools.linear_solver.pywraplp")


def row_prices(problem: Problem) -> list[float]:
    """An optimal solution of the LP's dual."""
    solver = pywraplp.Solver.CreateSolver("GLOP")
    constraints = [
        solver.Constraint(-solver.infinity(), units) for units in problem.supply.tolist()
    ]
    # GLOP's tolerances are absolute, so its prices are kept near 1.
    unit = 2.0 ** int(problem.prices.max(initial=0)).bit_length()
    objective = solver.Objective()
    objective.SetMaximization()
    starts, rows, units = (array.tolist() for array in problem[2:])
    for bid, price in enumerate(problem.prices.tolist()):
        fraction = solver.NumVar(0, 1, "")
        objective.SetCoefficient(fraction, price / unit)
        for entry in range(starts[bid], starts[bid + 1]):
            constraints[rows[entry]].SetCoefficient(fraction, units[entry])
    if (status := solver.Solve()) != solver.OPTIMAL:
        raise SolverError(f"GLOP could not solve the LP relaxation (status {status})")
    return [constraint.dual_value() * unit for constraint in constraints]
