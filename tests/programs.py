"""Solving a `Program` with CP-SAT directly, so that its rows are tested apart from any back end."""

import numpy as np
from ortools.sat.python import cp_model

from hybrid_wdp.formulation import program_of


def maximise(program, gains, fixed=None):
    """A best solution, or `None` if there is none. `fixed` gives some variables their values."""
    model = cp_model.CpModel()
    limits = zip(program.lowest.tolist(), program.highest.tolist(), strict=True)
    x = [model.new_int_var(low, high, "") for low, high in limits]
    for row, (lower, upper) in enumerate(zip(program.lower, program.upper, strict=True)):
        span = slice(program.starts[row], program.starts[row + 1])
        terms = [x[column] for column in program.columns[span]]
        total = cp_model.LinearExpr.weighted_sum(terms, program.entries[span].tolist())
        model.add(total >= int(lower))
        model.add(total <= int(upper))
    for variable, value in (fixed or {}).items():
        model.add(x[variable] == value)
    model.maximize(cp_model.LinearExpr.weighted_sum(x, gains.tolist()))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2
    status = solver.solve(model)
    assert status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
    return np.array(list(map(solver.value, x)), np.int64) if status == cp_model.OPTIMAL else None


def optimum(table, award=None):
    """The least shortfall, the best value with that, and an award; or `None`.

    Given an award, only the variables that it leaves open are chosen.
    """
    program, short = program_of(table), None

    def best(gains):
        return maximise(program, gains, None if award is None else program.variables_of(award))

    if shortfall := program.shortfall:
        if (solution := best(shortfall.gains)) is None:
            return None
        short = shortfall.offset - int(shortfall.gains @ solution)
        program = program_of(table, short)
    if (solution := best(program.objective.gains)) is None:
        return None
    value = program.objective.money(int(program.objective.gains @ solution))
    return short, value, program.award(solution)
