"""Each local search by itself: whatever it offers fits, and it comes near the optimum."""

import random

import numpy as np
import pytest

import hybrid_wdp as wdp
from hybrid_wdp.model.problem import supply_left
from hybrid_wdp.search.control import Control
from hybrid_wdp.search.engines.first_order import FirstOrder
from hybrid_wdp.search.engines.local.annealing import Annealing
from hybrid_wdp.search.engines.local.districts import Districts
from hybrid_wdp.search.engines.local.swaps import Swaps
from hybrid_wdp.search.engines.structure import reach
from hybrid_wdp.search.incumbent import Incumbent
from hybrid_wdp.search.presolve.locality import breadth_first
from hybrid_wdp.search.scheduling.threads import Threads
from hybrid_wdp.search.subproblem import restrict
from tests.auctions import KINDS, problem_and_scale, small_auction, uniform_auction


def ordered(auction):
    problem = problem_and_scale(auction)[0]
    return restrict(problem, breadth_first(problem, np.ones(len(problem.prices), bool))).problem


def share_of_optimum(auction, make, turns=20):
    """Runs an engine from nothing but row prices. Each bid must have a rival."""
    best = Incumbent(problem := ordered(auction), np.zeros(len(problem.prices), bool), Control())
    guide = FirstOrder(guided := best.copy(), None)
    for _ in range(10):
        guide.advance(10**6)
    best.take_dual_bound(guided.dual_bound)
    engine = make(best, np.random.default_rng(0))
    for _ in range(turns):
        engine.advance(2_000_000)
        assert supply_left(problem, np.flatnonzero(best.chosen)).min() >= 0
    return problem_and_scale(auction)[1].money(best.value) / wdp.solve(auction).value


def along_a_street(bids, units=1, window=8):
    draw, goods = random.Random(bids), bids // 4
    firsts = (draw.randrange(goods - window + 1) for _ in range(bids))
    bundles = (draw.sample(range(first, first + window), 3) for first in firsts)
    return wdp.Auction(
        [wdp.Bid({g: draw.randint(1, units) for g in b}, draw.randint(50, 150)) for b in bundles],
        dict.fromkeys(range(goods), units),
    )


@pytest.mark.parametrize("goods, size, units", [(20, 3, 1), (400, 2, 1), (20, 3, 3)])
def test_the_annealing_nears_the_optimum_with_kicks_and_without(goods, size, units):
    auction = uniform_auction(3, bids=60 + goods // 2, goods=goods, size=size, units=units)
    assert 0.99 <= share_of_optimum(auction, Annealing) <= 1


@pytest.mark.parametrize("factor", [1, 10**11])
def test_the_annealing_s_short_weights_serve_prices_of_any_size(factor):
    bids = uniform_auction(4, bids=80, goods=20, size=3).bids
    auction = wdp.Auction(wdp.Bid(b.goods, int(b.price) * factor + n) for n, b in enumerate(bids))
    assert share_of_optimum(auction, Annealing) == 1


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_swaps_find_the_optimum_of_a_knapsack(seed):
    auction = wdp.generate("chu-beasley", goods=6, bids=30 + 30 * seed, seed=seed)
    assert share_of_optimum(auction, Swaps, turns=60) == 1


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_swaps_offer_only_what_fits_in_any_auction(kind):
    auctions = [small_auction(seed, *kind, bids=24, goods=6) for seed in range(5)]
    assert all(share_of_optimum(auction, Swaps, turns=1) <= 1 for auction in auctions)


@pytest.mark.slow
@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("units", [1, 3])
@pytest.mark.parametrize("size, least", [(2, 0.5), (100, 0.96)])
def test_districts_fit_together_even_where_they_share_rows(threads, units, size, least):
    pool = Threads(threads)
    share = share_of_optimum(along_a_street(300, units), lambda *two: Districts(*two, pool, size))
    pool.dismiss()
    assert least <= share <= 1


def test_breadth_first_order_brings_the_bids_of_a_row_together():
    problem = problem_and_scale(auction := along_a_street(4000))[0]
    among = np.arange(4000) % 3 > 0
    assert sorted(breadth_first(problem, among)) == np.flatnonzero(among).tolist()
    assert reach(ordered(auction)) < 100 < 2000 < reach(restrict(problem, np.arange(4000)).problem)


@pytest.mark.slow
def test_a_large_auction_with_near_neighbours_is_searched_by_districts(monkeypatch):
    def stop_soon(progress):
        if finished:
            raise KeyboardInterrupt

    real, finished = Districts.advance, []
    monkeypatch.setattr(Districts, "advance", lambda *two: finished.append(real(*two)) or 1)
    auction = along_a_street(20_000, window=40)
    with pytest.raises(KeyboardInterrupt):
        wdp.solve(auction, time_limit=60, on_progress=stop_soon)
    assert finished[0] > 0
