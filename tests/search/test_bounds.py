"""A bound must be true whatever the floating-point work behind it has done."""

import math
from fractions import Fraction

import numpy as np
import pytest

from hybrid_wdp.search.bounds import average_price_bound, dual_bound_at
from hybrid_wdp.search.control import Control
from hybrid_wdp.search.engines.dense_lp.search import LpSearch
from hybrid_wdp.search.engines.first_order import FirstOrder
from hybrid_wdp.search.incumbent import Incumbent
from hybrid_wdp.search.subproblem import restrict
from tests.auctions import KINDS, optimum, problem_and_scale, small_auction, uniform_auction


def fresh_incumbent(auction):
    problem, scale = problem_and_scale(auction)
    problem, _ = restrict(problem, np.arange(len(problem.prices)))
    return Incumbent(problem, np.zeros(len(problem.prices), bool), Control()), scale


@pytest.mark.parametrize(("shape", "prices"), KINDS)
def test_any_row_prices_give_a_bound_no_lower_than_exact_arithmetic_does(shape, prices):
    for seed in range(8):
        auction = small_auction(seed, shape, prices)
        problem, scale = problem_and_scale(auction)
        row_prices = np.random.default_rng(seed).random(len(problem.supply)) * problem.prices.max()
        exact = sum(
            map(math.prod, zip(map(Fraction, row_prices), problem.supply.tolist(), strict=True))
        )
        for bid, price in enumerate(problem.prices.tolist()):
            entries = range(problem.starts[bid], problem.starts[bid + 1])
            cost = sum(
                Fraction(row_prices[problem.rows[k]]) * int(problem.units[k]) for k in entries
            )
            exact += max(0, price - cost)
        assert exact <= dual_bound_at(problem, row_prices).bound <= exact * (1 + 1e-12)
        assert scale.money(average_price_bound(problem)) >= optimum(auction)


@pytest.mark.parametrize("rubbish", [np.nan, np.inf, -1e300])
def test_nonsense_prices_prove_nothing_false(rubbish):
    auction = small_auction(1)
    problem, scale = problem_and_scale(auction)
    dual_bound = dual_bound_at(problem, np.full(len(problem.supply), rubbish))
    assert scale.money(dual_bound.whole_bound) >= optimum(auction)


@pytest.mark.parametrize("units", [1, 5])
def test_the_simplex_and_the_first_order_method_reach_the_same_relaxation(units):
    auction = uniform_auction(0, bids=300, goods=60, size=4, units=units)
    random = np.random.default_rng(0)
    exact, rough = fresh_incumbent(auction)[0], fresh_incumbent(auction)[0]
    simplex, first_order = LpSearch(exact, random), FirstOrder(rough, random)
    while not simplex.relaxed:
        simplex.advance(10**6)
    for _ in range(18):
        first_order.advance(10**9)
    assert exact.bound - 1 <= rough.bound <= exact.bound * 1.001


@pytest.mark.parametrize("shape", ["single", "both"])
def test_a_corrupted_tableau_never_loses_the_optimum(shape):
    for seed in range(30):
        auction = small_auction(seed, shape, bids=22)
        best, scale = fresh_incumbent(auction)
        if not len(best.problem.supply):
            continue
        random = np.random.default_rng(seed)
        search = LpSearch(best, random)
        tableau = search._lp  # noqa: SLF001
        while not best.within_gap:
            search.advance(500)
            used = tableau.cells[: tableau.shape["rows"] * tableau.shape["stride"]]
            for numbers in (used, tableau.costs):
                numbers *= random.uniform(0.8, 1.2, len(numbers))
        assert scale.money(best.value) == optimum(auction)
