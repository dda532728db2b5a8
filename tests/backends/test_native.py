"""Each engine forced on, alone and together, against enumeration and the two oracles."""

import dataclasses
import functools
import math
import threading
from collections import Counter

import pytest

import hybrid_wdp as wdp
from hybrid_wdp.backends import native
from hybrid_wdp.search.engines.bitset.search import BitsetSearch
from hybrid_wdp.search.engines.dense_lp import search as lp_search
from hybrid_wdp.search.presolve.folding import fold
from hybrid_wdp.search.scheduling import parallel
from hybrid_wdp.search.strategy import Strategy
from tests.auctions import (
    EXAMPLE,
    KINDS,
    from_pairs,
    optimum,
    problem_and_scale,
    revenue,
    small_auction,
    uniform_auction,
)
from tests.processes import python

ALONE = Strategy(small=0, local_search=False, restart_below=0, work_before_cuts=math.inf)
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
        ["lp_nodes", "bitset_nodes", "restarts", "first_order_steps"],
    ),
    "branch and cut": (
        dataclasses.replace(ALONE, most_bitset_bids=0, most_lp_cells=0, work_before_cuts=0),
        ["pivots", "dives", "cover_cuts", "clique_cuts", "cut_restarts"],
    ),
    "branch and cut beside the others": (
        Strategy(small=0, most_lp_cells=0, first_turn=1, work_before_cuts=0, restart_below=0.95),
        ["pivots", "bitset_nodes"],
    ),
    "breadth first": (
        Strategy(small=0, most_unordered_bids=0, least_first_order_cells=0, first_turn=1),
        ["lp_nodes"],
    ),
    "lp on three threads": (
        dataclasses.replace(ALONE, most_bitset_bids=0, first_turn=1, work_alone=0),
        ["lp_nodes", "clique_cuts"],
    ),
    "everything on three threads": (
        Strategy(small=0, least_first_order_cells=0, first_turn=1, work_alone=0),
        ["lp_nodes", "bitset_nodes", "annealing_moves", "neighbourhoods"],
    ),
}


@pytest.fixture
def use(monkeypatch):
    real = native.solve
    monkeypatch.setattr(lp_search, "SHORT_ROOT", 0)

    def use(strategy):
        monkeypatch.setattr(native, "solve", functools.partial(real, strategy=strategy))
        if strategy.work_alone == 0:
            monkeypatch.setattr(parallel, "SHORTEST_ROUND", 500)
            monkeypatch.setattr(parallel, "LONGEST_ROUND", 5000)

    return use


@functools.cache
def solved_cases():
    auctions = [
        small_auction(seed, *kind, bids=24, goods=10) for kind in KINDS for seed in range(25)
    ]
    return [(auction, optimum(auction)) for auction in auctions]


def check_all(cases):
    counters = Counter()
    for auction, best in cases:
        result = wdp.solve(auction, backend="native", threads=3)
        assert (result.status, result.value) == ("optimal", best)
        assert revenue(auction, result.winners) == best
        counters.update(result.stats)
    return counters


@pytest.mark.slow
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


@pytest.mark.slow
@pytest.mark.parametrize("units", [1, 4])
@pytest.mark.parametrize("seed", range(4))
def test_mid_sized_auctions_agree_with_both_oracles(use, seed, units):
    auction = uniform_auction(seed, bids=140 // units, goods=30 // units + 8, size=3, units=units)
    results = [wdp.solve(auction, backend=name) for name in ("cpsat", "cbc", "native")]
    for strategy in [STRATEGIES["lp"][0], STRATEGIES["everything"][0]]:
        use(strategy)
        results.append(wdp.solve(auction))
    assert {(result.status, result.value) for result in results} == {("optimal", results[0].value)}


@pytest.mark.slow
def test_the_two_exact_engines_agree_where_the_graph_spans_several_words(use):
    for seed in range(6):
        auction = uniform_auction(seed, bids=200 + 13 * seed, goods=40, size=5 + seed % 3)
        use(dataclasses.replace(ALONE, most_lp_cells=0))
        best = wdp.solve(auction).value
        use(STRATEGIES["lp"][0])
        check_all([(auction, best)])


@pytest.mark.slow
@pytest.mark.parametrize("engine", [lp_search.LpSearch, BitsetSearch])
def test_threads_that_pass_a_tree_around_lose_no_part_of_it(use, monkeypatch, engine):
    real, handed = engine.hand_over, []
    monkeypatch.setattr(engine, "hand_over", lambda *pair: handed.append(real(*pair)) or handed[-1])
    auctions = [uniform_auction(seed, bids=70, goods=24, size=3 + seed % 2) for seed in range(12)]
    other = "most_bitset_bids" if engine is lp_search.LpSearch else "most_lp_cells"
    use(dataclasses.replace(ALONE, first_turn=1, work_alone=0, **{other: 0}))
    check_all(
        [(auction, wdp.solve(auction, backend="cpsat", threads=1).value) for auction in auctions]
    )
    assert sum(handed) > 20


def test_bids_for_one_unit_are_folded_into_their_rivals_and_come_back():
    auction = from_pairs(("a", 3), ("b", 4), ("ab", 9), ("bc", 7), ("ac", 3))
    lowered, singles = fold(problem_and_scale(auction)[0])
    assert (lowered.prices.tolist(), singles.tolist()) == ([0, 0, 2, 3, 0], [0, 1])
    padded = from_pairs(*[(bid.goods, bid.price) for bid in auction.bids] * 4)
    assert sorted(bid.price for bid in wdp.solve(padded).winners) == [3, 7]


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
    use(Strategy(most_bitset_bids=0, most_lp_cells=0, work_before_cuts=math.inf))
    result = wdp.solve(auction, backend="native")
    assert (result.stop, result.stats.get("pivots")) == ("finished", None)
    assert 0.98 * float(best) <= revenue(auction, result.winners) <= best
    assert best <= result.bound <= 1.2 * float(best)


def test_a_full_stack_costs_the_proof_but_not_the_truth(use, monkeypatch):
    auction = uniform_auction(2, bids=120, goods=30, size=3)
    best = wdp.solve(auction).value
    monkeypatch.setattr(lp_search, "MOST_STACK", 64)
    use(Strategy(most_bitset_bids=0, work_before_cuts=math.inf))
    result = wdp.solve(auction, backend="native")
    assert result.stop == "finished"
    assert result.value <= best <= result.bound


@pytest.mark.parametrize(("wait", "stop"), [(math.inf, "finished"), (4_000_000, "proved")])
def test_a_full_stack_on_another_thread_leaves_the_proof_to_branch_and_cut(
    use, monkeypatch, wait, stop
):
    real = lp_search.LpSearch.advance

    def advance(search, work):
        if not search.partners and threading.current_thread() is not threading.main_thread():
            search.out_of_memory = True
        return 0 if search.out_of_memory else real(search, work)

    monkeypatch.setattr(lp_search.LpSearch, "advance", advance)
    use(Strategy(most_bitset_bids=0, work_alone=0, restart_below=0, work_before_cuts=wait))
    auction = uniform_auction(2, bids=150, goods=40, size=4)
    assert wdp.solve(auction, backend="native", threads=2).stop == stop


@pytest.mark.parametrize("threads", [1, 2])
def test_the_same_seed_gives_the_same_winners_among_many_ties(threads):
    bids = [wdp.Bid(bid.goods, 1) for bid in uniform_auction(5, bids=150, goods=60, size=4).bids]
    first, *others = (
        wdp.solve(wdp.Auction(bids), seed=3, threads=threads).winners for _ in range(4)
    )
    assert others == [first] * 3


@pytest.mark.slow
def test_native_imports_no_other_solver():
    script = f"""
import sys, hybrid_wdp as wdp
wdp.solve(wdp.read({str(EXAMPLE)!r}), backend="native")
print("ortools" in sys.modules, "pulp" in sys.modules, "numba" in sys.modules)
"""
    assert python(script) == "False False True\n"
