"""Each engine forced on, alone and together, against enumeration and the two oracles."""

import dataclasses
import functools
from collections import Counter

import pytest

import hybrid_wdp as wdp
from hybrid_wdp.backends import native
from hybrid_wdp.search.lp import search as lp_search
from hybrid_wdp.search.strategy import Strategy
from tests.auctions import EXAMPLE, KINDS, optimum, revenue, small_auction, uniform_auction
from tests.processes import python

ALONE = Strategy(small=0, local_search=False, restart_below=0)
#: For each strategy, the counters which show that it reached what it is meant to.
STRATEGIES = {
    "enumeration": (Strategy(small=40), []),
    "lp": (dataclasses.replace(ALONE, most_bitset_bids=0), ["lp_nodes"]),
    "lp in tiny turns": (
        dataclasses.replace(ALONE, most_bitset_bids=0, first_turn=1),
        ["lp_nodes"],
    ),
    "everything": (
        Strategy(small=0, least_first_order_cells=0, restart_below=0.95, first_turn=300),
        ["lp_nodes", "bitset_nodes", "restarts", "first_order_steps", "annealing_moves"],
    ),
}


@pytest.fixture
def use(monkeypatch):
    real = native.solve
    return lambda strategy: monkeypatch.setattr(
        native, "solve", functools.partial(real, strategy=strategy)
    )


@functools.cache
def solved_cases():
    auctions = [
        small_auction(seed, *kind, bids=24, goods=10) for kind in KINDS for seed in range(25)
    ]
    return [(auction, optimum(auction)) for auction in auctions]


def check_all(cases):
    counters = Counter()
    for auction, best in cases:
        result = wdp.solve(auction, backend="native")
        assert (result.status, result.value) == ("optimal", best)
        assert revenue(auction, result.winners) == best
        counters.update(result.stats)
    return counters


@pytest.mark.parametrize("name", STRATEGIES)
def test_every_strategy_equals_enumeration(use, name):
    strategy, expected = STRATEGIES[name]
    use(strategy)
    counters = check_all(solved_cases())
    assert all(counters[counter] > 0 for counter in expected), counters


def test_the_bitset_search_equals_enumeration(use):
    use(dataclasses.replace(ALONE, most_lp_cells=0))
    single = [case for case in solved_cases() if max(case[0].supply.values()) == 1]
    counters = check_all(single)
    assert counters["bitset_nodes"] > 0 == counters["pivots"]


@pytest.mark.parametrize("units", [1, 4])
@pytest.mark.parametrize("seed", range(4))
def test_mid_sized_auctions_agree_with_both_oracles(use, seed, units):
    auction = uniform_auction(seed, bids=140 // units, goods=30 // units + 8, size=3, units=units)
    results = [wdp.solve(auction, backend=name) for name in ("cpsat", "cbc", "native")]
    for strategy in [STRATEGIES["lp"][0], STRATEGIES["everything"][0]]:
        use(strategy)
        results.append(wdp.solve(auction))
    assert {(result.status, result.value) for result in results} == {("optimal", results[0].value)}


def test_the_two_exact_engines_agree_where_the_graph_spans_several_words(use):
    for seed in range(6):
        auction = uniform_auction(seed, bids=200 + 13 * seed, goods=40, size=5 + seed % 3)
        use(dataclasses.replace(ALONE, most_lp_cells=0))
        best = wdp.solve(auction).value
        use(STRATEGIES["lp"][0])
        check_all([(auction, best)])


def test_many_components_are_solved_apart():
    pieces = [small_auction(seed, "several", bids=24, goods=6) for seed in range(60)]
    bids = [
        wdp.Bid({f"{number} {good}": units for good, units in bid.goods.items()}, bid.price)
        for number, piece in enumerate(pieces)
        for bid in piece.bids
    ]
    supply = {
        f"{n} {g}": units for n, piece in enumerate(pieces) for g, units in piece.supply.items()
    }
    check_all([(wdp.Auction(bids, supply), sum(map(optimum, pieces)))])


def test_identical_bids_do_not_exhaust_the_search():
    bundles = [(7, 2), (2, 7), (5, 5), (3, 4)] * 25
    bids = [wdp.Bid({"a": a, "b": b}, 1) for a, b in bundles]
    auction = wdp.Auction(bids, {"a": 200, "b": 200})
    counters = check_all([(auction, wdp.solve(auction, backend="cpsat").value)])
    assert counters["lp_nodes"] < 10_000


@pytest.mark.parametrize("units", [1, 3])
def test_with_no_exact_engine_it_ends_by_itself_near_the_optimum(use, units):
    auction = uniform_auction(2, bids=120 // units, goods=30, size=3, units=units)
    best = wdp.solve(auction).value
    use(Strategy(most_bitset_bids=0, most_lp_cells=0))
    result = wdp.solve(auction)
    assert (result.stop, result.stats.get("pivots")) == ("finished", None)
    assert 0.98 * float(best) <= revenue(auction, result.winners) <= best
    assert best <= result.bound <= 1.2 * float(best)


def test_a_full_stack_costs_the_proof_but_not_the_truth(use, monkeypatch):
    auction = uniform_auction(2, bids=120, goods=30, size=3)
    best = wdp.solve(auction).value
    monkeypatch.setattr(lp_search, "MOST_STACK", 64)
    use(Strategy(most_bitset_bids=0))
    result = wdp.solve(auction)
    assert result.stop == "finished"
    assert result.value <= best <= result.bound


def test_the_same_seed_gives_the_same_winners_among_many_ties():
    bids = [wdp.Bid(bid.goods, 1) for bid in uniform_auction(5, bids=150, goods=60, size=4).bids]
    first, *others = (wdp.solve(wdp.Auction(bids), seed=3).winners for _ in range(4))
    assert others == [first] * 3


def test_native_imports_no_other_solver():
    script = f"""
import sys, hybrid_wdp as wdp
wdp.solve(wdp.read({str(EXAMPLE)!r}), backend="native")
print("ortools" in sys.modules, "pulp" in sys.modules, "numba" in sys.modules)
"""
    assert python(script) == "False False True\n"
