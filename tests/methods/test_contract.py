"""What every method promises, in every variant."""

import functools
import os
import signal

import pytest

import hybrid_wdp as wdp
from hybrid_wdp.methods.bnb import bid_search
from hybrid_wdp.methods.catalogue import BASES, CRITERIA, ORDERS
from hybrid_wdp.methods.common import bin_search
from hybrid_wdp.methods.lds import discrepancy
from tests.auctions import KINDS, hard_auction, optimum, revenue, small_auction, uniform_auction

pytestmark = pytest.mark.slow

BOUNDS = ["average", "projection", "lp", "all"]
EXACT = [
    *(f"bnb:bound={bound},criterion={number}" for bound in BOUNDS for number in CRITERIA),
    "bnb:power=3,exponent=0.25,normalised=true",
    "lsmu:beta=1",
]
EXACT_FOR_SINGLE_UNITS = [
    *(
        f"its:heuristic={h},factor={f}"
        for h in ("h1", "hsan", "hsan-dynamic")
        for f in (1, 0.95, 0.3)
    ),
    *(f"cass:cache={slots}" for slots in (0, 3, 1000)),
    *(f"lds:order={order},discrepancy=auto" for order in ORDERS),
    "lds:order=nveb,discrepancy=1000,prune=false",
    "lds:order=ew,discrepancy=1000,prune=false",
]
INEXACT = [
    *(f"greedy:criterion={number}" for number in CRITERIA),
    *(f"lsmu:beta={beta},patience=5" for beta in (2, 3, 50, "auto")),
]
INEXACT_FOR_SINGLE_UNITS = [
    "its:heuristic=h1-published",
    "its:heuristic=h1-published,factor=0.9",
    *(f"{name}:order={order}" for name in ("greedy", "lds") for order in ORDERS),
    *(f"lds:order=pg,base={base},discrepancy=1" for base in BASES),
]
#: One of each search, none of which ends soon on a hard auction.
ENDLESS = [
    *("its", "its:heuristic=h1-published,factor=0.5", "its:heuristic=hsan", "cass"),
    *(f"bnb:bound={bound}" for bound in BOUNDS),
    *("lds:discrepancy=auto", "lsmu:beta=1", "lsmu:beta=5,patience=1000000000"),
]


@functools.cache
def cases(single_units):
    kinds = [kind for kind in KINDS if kind[0] in ("single", "groups") or not single_units]
    auctions = [small_auction(seed, *kind, bids=18) for kind in kinds for seed in range(8)]
    auctions += [wdp.Auction(), wdp.Auction([wdp.Bid([], 3)]), wdp.Auction([wdp.Bid(["a"], 0)])]
    return [(auction, optimum(auction)) for auction in auctions]


def solve_cases(method, backend="native", **options):
    for auction, best in cases(method in EXACT_FOR_SINGLE_UNITS + INEXACT_FOR_SINGLE_UNITS):
        result = wdp.solve(auction, method=method, backend=backend, **options)
        assert revenue(auction, result.winners) == result.value <= best <= result.bound
        yield result, best


@pytest.mark.parametrize("method", EXACT + EXACT_FOR_SINGLE_UNITS)
def test_an_exact_variant_equals_enumeration(method):
    for result, best in solve_cases(method):
        assert (result.status, result.stop, result.value) == ("optimal", "proved", best)


@pytest.mark.parametrize("method", INEXACT + INEXACT_FOR_SINGLE_UNITS)
def test_an_inexact_variant_is_feasible_with_a_true_bound(method):
    outcomes = list(solve_cases(method))
    assert all(result.value == best for result, best in outcomes if result.status == "optimal")
    assert {result.stop for result, _ in outcomes} <= {"proved", "finished"}
    assert sum(r.value for r, _ in outcomes) > sum(best for _, best in outcomes) * 7 / 10


@pytest.mark.parametrize("method", [EXACT[5], EXACT[19], *EXACT_FOR_SINGLE_UNITS[::3], EXACT[-1]])
def test_a_search_can_pause_anywhere_and_a_gap_keeps_the_bound_true(method, monkeypatch):
    for module in (bid_search, bin_search, discrepancy):
        monkeypatch.setattr(module, "SLICE", 7)
    assert all(result.status == "optimal" for result, _ in solve_cases(method))
    assert all(result.gap <= 0.2 for result, _ in solve_cases(method, gap=0.2))


@pytest.mark.parametrize("units", [1, 3])
def test_exact_methods_agree_with_both_oracles_beyond_enumeration(units):
    methods = [
        "bnb",
        "lsmu:beta=1",
        *["its", "its:heuristic=hsan,factor=0.95", "cass"] * (units == 1),
    ]
    for seed in range(3):
        auction = uniform_auction(
            seed, bids=90 // units, goods=20 // units + 2, size=3, units=units
        )
        results = [wdp.solve(auction, backend=backend) for backend in ("cpsat", "cbc")]
        results += [wdp.solve(auction, method=method, backend="native") for method in methods]
        assert {(r.status, r.value) for r in results} == {("optimal", results[0].value)}


@pytest.mark.parametrize("method", ENDLESS)
@pytest.mark.parametrize("limit", [0, 0.05])
def test_a_time_limit_gives_a_good_allocation_and_a_true_bound(method, limit):
    auction = hard_auction()
    result = wdp.solve(auction, method=method, backend="native", time_limit=limit)
    greedy = wdp.solve(auction, method="greedy")
    assert (result.status, result.stop) == ("feasible", "time_limit")
    assert revenue(auction, result.winners) == result.value >= greedy.value * 9 / 10
    assert result.bound >= wdp.solve(auction, time_limit=0.05).value


@pytest.mark.parametrize("method", ENDLESS)
def test_ctrl_c_raises_with_the_best_so_far(method):
    def press(progress):
        if progress.seconds > 0.05:
            os.kill(os.getpid(), signal.SIGINT)

    with pytest.raises(wdp.Interrupted) as caught:
        wdp.solve(hard_auction(), method=method, on_progress=press)
    result = caught.value.result
    assert result.stop == "interrupted"
    assert 0 < revenue(hard_auction(), result.winners) == result.value < result.bound


@pytest.mark.parametrize("method", ["its", "cass", "lds", "greedy:order=ew"])
def test_a_method_for_single_units_names_those_that_would_work(method):
    auction = wdp.Auction([wdp.Bid(["a"], 1)], {"a": 2})
    with pytest.raises(wdp.InputError, match=r"single unit.*auto, bnb, lsmu, and greedy"):
        wdp.solve(auction, method=method)


@pytest.mark.parametrize("method", ["its", "bnb", "cass", "lds", "greedy"])
@pytest.mark.parametrize("backend", ["cpsat", "cbc"])
def test_a_search_of_its_own_refuses_another_back_end(method, backend):
    with pytest.raises(wdp.InputError, match=f"{backend} works with the methods auto and lsmu"):
        wdp.solve(wdp.Auction(), method=method, backend=backend)


@pytest.mark.parametrize(
    ("method", "counters"),
    [
        ("its", {"iterations", "nodes_expanded", "nodes_generated"}),
        ("cass", {"nodes", "cache_hits"}),
        ("bnb", {"nodes", "best_node", "best_seconds"}),
        ("lsmu", {"rounds", "improvements", "baskets", "beta", "nodes"}),
        ("lds", {"nodes", "discrepancy"}),
        ("greedy", {"bids_taken"}),
    ],
)
def test_each_method_has_its_own_counters_and_none_of_the_engines(method, counters):
    result = wdp.solve(uniform_auction(0, 40, 15, 3), method=method, backend="native")
    assert set(result.stats) == {*counters, "startup_seconds"}
