"""Singh, Sen and Sarkar's example, and who solves the baskets."""

import importlib

import numpy as np
import pytest

import hybrid_wdp as wdp
from hybrid_wdp.methods.lsmu import Baskets, singletons
from hybrid_wdp.search.control import Control
from hybrid_wdp.search.run import Run
from tests.auctions import from_pairs, optimum, problem_and_scale, revenue, small_auction

EXAMPLE = from_pairs(
    *[({1: 1}, 20), ({1: 1}, 10), ({1: 2}, 25), ({1: 1, 2: 2}, 70), ({2: 2}, 60)],
    *[({2: 2, 3: 1}, 75), ({2: 1, 3: 2}, 60), ({3: 1}, 30)],
    supply={1: 3, 2: 3, 3: 3},
)


def baskets_from(auction, winners, backend="native"):
    problem, scale = problem_and_scale(auction)
    run = Run(problem, Control(), goods=len(auction.goods))
    start = np.isin(np.arange(len(auction.bids)), winners)
    return Baskets(run, start, backend), run, scale


def test_the_example_has_the_optimum_195_which_the_greedy_start_finds():
    assert wdp.solve(EXAMPLE, method="lsmu:beta=1", backend="native").value == 195
    result = wdp.solve(EXAMPLE, method="lsmu:beta=2", backend="native")
    assert (result.value, result.stats["improvements"], result.stats["rounds"]) == (195, 0, 100)
    assert result.status == "feasible"


def test_the_singleton_vector_of_good_1_stops_at_its_supply():
    baskets, _, scale = baskets_from(EXAMPLE, [])
    lots = [(lot.units, scale.money(lot.price)) for lot in baskets.vectors.lots[0]]
    assert lots == [(1, 20), (2, 30), (3, 45)]


@pytest.mark.parametrize("backend", ["native", "auto", "cpsat", "cbc"])
def test_the_first_basket_takes_the_unsold_unit_and_turns_180_into_195(backend):
    baskets, run, scale = baskets_from(EXAMPLE, [0, 3, 6, 7], backend)
    assert scale.money(run.value) == 180
    prices = baskets.present.problem.prices
    held = {scale.money(int(prices[bid])): bid for bid in np.flatnonzero(baskets.present.chosen)}
    assert baskets.solve(np.array([held[70], held[20]]))
    assert np.flatnonzero(run.chosen).tolist() == [0, 2, 4, 6, 7]
    assert not baskets.solve(np.array([held[60], held[30]]))
    assert scale.money(run.value) == 195


def test_a_bid_in_a_group_stays_out_of_the_vectors():
    bids = [wdp.Bid(["a"], price, bidder="x", group="g") for price in (5, 4)] + [wdp.Bid(["a"], 1)]
    auction = wdp.Auction(bids, {"a": 3})
    assert [lot.bids for lot in baskets_from(auction, [])[0].vectors.lots[0]] == [(2,)]
    assert wdp.solve(auction, method="lsmu:beta=1", backend="native").value == 6


def test_a_good_with_too_long_a_vector_keeps_its_bids(monkeypatch):
    monkeypatch.setattr(singletons, "LONGEST_VECTOR", 3)
    assert list(baskets_from(EXAMPLE, [])[0].vectors.lots) == [1, 2]
    assert wdp.solve(EXAMPLE, method="lsmu:beta=1", backend="native").value == 195


@pytest.mark.slow
@pytest.mark.parametrize("backend", ["native", "auto", "cpsat", "cbc"])
def test_each_back_end_really_receives_the_baskets(backend, monkeypatch):
    received = {name: [] for name in ("native", "cpsat", "cbc")}
    for name, sizes in received.items():
        module = importlib.import_module(f"hybrid_wdp.backends.{name}")

        def listen(run, real=module.solve, sizes=sizes, **more):
            sizes.append(len(run.problem.prices))
            real(run, **more)

        monkeypatch.setattr(module, "solve", listen)
    auction = wdp.generate("multi-uniform", goods=10, bids=120, seed=1)
    result = wdp.solve(auction, method="lsmu:beta=3,patience=3", backend=backend)
    expected = {"native": None, "auto": "native"}.get(backend, backend)
    for name, sizes in received.items():
        assert len(sizes) == (result.stats["baskets"] if name == expected else 0)
        assert all(size < len(auction.bids) for size in sizes)
    assert result.stats["baskets"] >= 3
    assert ("nodes" in result.stats) == (backend == "native")
    assert result.backend == backend


@pytest.mark.slow
@pytest.mark.parametrize("backend", ["auto", "cpsat", "cbc"])
def test_one_basket_is_exact_on_every_back_end_and_more_stay_feasible(backend):
    for seed in range(5):
        auction = small_auction(seed)
        exact = wdp.solve(auction, method="lsmu:beta=1", backend=backend)
        assert (exact.status, exact.value) == ("optimal", optimum(auction))
        local = wdp.solve(auction, method="lsmu:beta=2,patience=2", backend=backend)
        assert revenue(auction, local.winners) == local.value <= exact.value <= local.bound


def test_lsmu_improves_on_its_start_and_the_seed_decides_how():
    auction = wdp.generate("multi-decay", goods=20, bids=300, seed=2)
    results = [wdp.solve(auction, method="lsmu:beta=6,patience=3", seed=n) for n in (1, 1, 2, 3)]
    assert results[0].winners == results[1].winners
    assert len({result.stats["rounds"] for result in results}) > 1
    assert all(r.value > wdp.h1(auction) and r.stats["improvements"] > 0 for r in results)


def test_beta_auto_comes_down_to_2():
    auction = wdp.generate("multi-decay", goods=20, bids=200)
    result = wdp.solve(auction, method="lsmu:beta=auto,patience=4", backend="native")
    assert result.stats["beta"] == 2
    assert result.stats["rounds"] >= 4 * 6
