"""Presolve keeps an optimum, of a sale and of an integer program, and it does reduce them."""

import itertools

import numpy as np
import pytest

from hybrid_wdp.model.problem import supply_left
from hybrid_wdp.search.branch_and_cut import start
from hybrid_wdp.search.control import Control
from hybrid_wdp.search.presolve.pipeline import presolve
from hybrid_wdp.search.strategy import Strategy
from hybrid_wdp.search.tactics import Tactics
from tests.auctions import KINDS, optimum, problem_and_scale, small_auction
from tests.integer_programs import SHAPES, points_within, random_case


def best_revenue(problem):
    bids = range(len(problem.prices))
    sets = (
        np.array(s, np.int64) for n in range(len(bids) + 1) for s in itertools.combinations(bids, n)
    )
    return max(int(problem.prices[s].sum()) for s in sets if (supply_left(problem, s) >= 0).all())


@pytest.mark.parametrize("small", [0, 3])
def test_the_parts_of_a_sale_add_up_to_its_optimum(small):
    dropped = searched = 0
    for (shape, prices), seed in itertools.product(KINDS, range(4)):
        auction = small_auction(seed, shape, prices, bids=10)
        problem, scale = problem_and_scale(auction)
        nothing = np.zeros(len(problem.prices), bool)
        left = presolve(problem, nothing, ~nothing, Control(), Strategy(small=small))
        gains = (
            best_revenue(part.problem) - int(part.problem.prices @ left.chosen[part.bids])
            for part in left.parts
        )
        assert scale.money(left.value + sum(gains)) == optimum(auction)
        searched += (count := sum(len(part.bids) for part in left.parts))
        dropped += len(nothing) - count
    assert dropped > 20
    assert searched > 20


def solutions_of(model):
    points, rows = (
        points_within(model.highest) if len(model.costs) else np.zeros((1, 0), int),
        model.rows,
    )
    for row in range(int(rows.tally["count"])):
        span = slice(rows.matrix.starts[row], rows.matrix.starts[row + 1])
        sums = points[:, rows.matrix.indices[span]] @ rows.matrix.values[span]
        points = points[(rows.lower[row] <= sums) & (sums <= rows.upper[row])]
    return points


def test_a_reduced_program_has_the_same_optimum_and_no_further_solutions(monkeypatch):
    monkeypatch.setattr(start, "Search", lambda reduced, *_: reduced)
    fixed = refuted = 0
    for shape, seed in itertools.product(SHAPES, range(12)):
        case = random_case(seed, shape, "small")
        reduced, costs = case.search(Tactics()), case.solutions() @ case.costs
        points = solutions_of(reduced.model) if reduced else ()
        assert bool(len(points)) == bool(len(costs))
        refuted += reduced is None
        if len(points):
            lifted = np.tile(reduced.base, (len(points), 1))
            lifted[:, reduced.variables] += points
            ours = reduced.offset + reduced.unit * (points @ reduced.model.costs)
            assert case.allows(lifted).all()
            assert ours.tolist() == (lifted @ case.costs).tolist()
            assert ours.min() == costs.min()
            fixed += len(case.costs) - len(reduced.variables)
    assert fixed > 20
    assert refuted
