"""The searches that need no kernel, against enumeration."""

import numpy as np
import pytest

from hybrid_wdp.backends.dispatch import check_allocation
from hybrid_wdp.search import greedy, plain
from hybrid_wdp.search.control import Control
from hybrid_wdp.search.run import Run
from tests.auctions import SHAPES, extreme_auction, optimum, problem_and_scale, small_auction


@pytest.mark.slow
@pytest.mark.parametrize("make", [small_auction, extreme_auction])
@pytest.mark.parametrize("shape", SHAPES)
def test_the_start_brackets_the_optimum_and_enumeration_proves_it(make, shape):
    for seed in range(30):
        problem, scale = problem_and_scale(auction := make(seed, shape))
        plain.start(run := Run(problem, Control()))
        assert scale.money(run.value) <= optimum(auction) <= scale.money(run.bound)
        plain.enumerate_if_tiny(run)
        check_allocation(problem, np.flatnonzero(run.chosen))
        assert scale.money(run.value) == scale.money(run.bound) == optimum(auction)


def test_enumeration_that_is_cut_short_proves_nothing(monkeypatch):
    proofs = set()
    problem, scale = problem_and_scale(auction := small_auction(3, bids=24))
    for entries in range(60, 3000, 20):
        monkeypatch.setattr(plain, "ENUMERATION_ENTRIES", entries)
        plain.enumerate_if_tiny(run := Run(problem, Control()))
        assert scale.money(run.bound) >= optimum(auction)
        proofs.add(run.within_gap)
    assert proofs == {False, True}


@pytest.mark.parametrize("seed", range(10))
def test_a_repair_picks_the_same_bids_as_the_compiled_one(seed, monkeypatch):
    monkeypatch.setattr(plain, "BATCH", 1 + seed)
    problem, _ = problem_and_scale(small_auction(seed, bids=30))
    problem = problem._replace(prices=np.arange(len(problem.prices)))
    proposed = np.random.default_rng(seed).permutation(len(problem.prices))[:4]
    assert plain.repair(problem, proposed).tolist() == greedy.repair(problem, proposed).tolist()
