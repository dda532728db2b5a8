"""Both simplexes reach the LP optimum that GLOP does. A search would hide a weak one."""

import numpy as np
import pytest

from hybrid_wdp.backends import glop
from hybrid_wdp.search.bounds import dual_bound_at
from hybrid_wdp.search.branch_and_cut.state import RELAXED
from hybrid_wdp.search.branch_and_cut.tree import EXHAUSTED
from hybrid_wdp.search.control import Control
from hybrid_wdp.search.engines.dense_lp.root import root_prices
from hybrid_wdp.search.subproblem import restrict
from hybrid_wdp.search.tactics import Tactics
from tests.auctions import problem_and_scale, uniform_auction
from tests.integer_programs import random_case


@pytest.mark.parametrize(("goods", "size", "units"), [(40, 4, 1), (60, 3, 5), (8, 6, 40)])
def test_the_dense_simplex_finds_optimal_dual_prices(goods, size, units):
    for seed in range(10):
        problem, _ = problem_and_scale(uniform_auction(seed, 200, goods, size, units))
        problem, _ = restrict(problem, np.arange(len(problem.prices)))
        ours = root_prices(problem, np.ones(len(problem.prices), bool), Control())
        optimum = dual_bound_at(problem, np.array(glop.row_prices(problem))).bound
        assert dual_bound_at(problem, ours).bound == pytest.approx(optimum, rel=1e-5)


def optimum_by_glop(model, lowest, highest):
    solver, rows = glop.pywraplp.Solver.CreateSolver("GLOP"), model.rows
    bounds = zip(lowest.tolist(), highest.tolist(), strict=True)
    variables = [solver.NumVar(least, most, "") for least, most in bounds]
    for row in range(int(rows.tally["given"])):
        constraint = solver.Constraint(float(rows.lower[row]), float(rows.upper[row]))
        for entry in range(rows.matrix.starts[row], rows.matrix.starts[row + 1]):
            variable = variables[rows.matrix.indices[entry]]
            constraint.SetCoefficient(variable, float(rows.matrix.values[entry]))
    for variable, cost in zip(variables, model.costs.tolist(), strict=True):
        solver.Objective().SetCoefficient(variable, cost)
    assert solver.Solve() == solver.OPTIMAL
    return solver.Objective().Value()


@pytest.mark.parametrize("shape", ["cover", "packing", "knapsack", "flags", "signed", "wide"])
def test_the_sparse_simplex_reaches_the_optimum_of_the_root(shape):
    checked = 0
    for seed in range(20):
        search = random_case(seed, shape, "small", 60).search(Tactics())
        search.advance(1)
        if search.done:
            continue
        stage, outcome = search.stage, None
        while outcome not in (RELAXED, EXHAUSTED):
            outcome, _ = stage.explore(10**9)
        if outcome == RELAXED:
            optimum = optimum_by_glop(stage.model, stage.nodes.lowest, stage.nodes.highest)
            assert stage.note_root().objective == pytest.approx(optimum, rel=1e-4, abs=1e-3)
            checked += 1
    assert checked >= 5
