"""What every back end promises."""

import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from itertools import pairwise

import pytest

import hybrid_wdp as wdp
from tests.auctions import KINDS, hard_auction, optimum, revenue, small_auction, uniform_auction

B = wdp.Bid


@pytest.mark.slow
@pytest.mark.parametrize(("shape", "prices"), KINDS)
def test_the_optimum_is_that_of_enumeration(backend, shape, prices):
    for seed in range(10):
        auction = small_auction(seed, shape, prices, bids=22)
        result = wdp.solve(auction, backend=backend, threads=1)
        best = optimum(auction)
        assert revenue(auction, result.winners) == result.value <= best <= result.bound
        if (backend, prices, result.status) != ("cbc", "near ties", "feasible"):
            assert (result.status, result.stop, result.gap) == ("optimal", "proved", 0)
            assert result.value == result.bound == best
        assert result.backend == backend


@pytest.mark.parametrize(
    ("auction", "value"),
    [
        (wdp.Auction(), 0),
        (wdp.Auction([B({"a": 2}, 5), B(["b"], 5)], {"b": 0}), 0),
        (wdp.Auction([B(["a"], 0)]), 0),
        (wdp.Auction([B([], 3), B([], 4)]), 7),
        (wdp.Auction([B(["a"], 5), B(["a"], 4)], {"a": 2}), 9),
        (wdp.Auction([B(["a", "b"], 2.99999), B(["a"], 1.5), B(["b"], 1.5)]), 3),
        (wdp.Auction([B(["a", "b"], 2e-7), B(["a"], 1.5e-7), B(["b"], 1.5e-7)]), Decimal("3e-7")),
        (wdp.Auction([B([n], 1, id=n) for n in ("a-b", "a b", "a_b", "入札" * 200)]), 4),
        (wdp.Auction([B([n], 1, bidder=n, group="same") for n in "xy"]), 2),
    ],
    ids=[
        "no bids",
        "none fits",
        "nothing offered",
        "bids in no row",
        "dominated but both win",
        "float near tie",
        "tiny prices",
        "names that collide as variables",
        "a group binds one bidder",
    ],
)
def test_edge_cases_are_proved(backend, auction, value):
    result = wdp.solve(auction, backend=backend)
    assert (result.status, result.value, result.bound) == ("optimal", value, value)
    assert revenue(auction, result.winners) == value


def test_huge_quantities_are_counted_exactly(backend):
    half = 5 * 10**11
    bids = [B({"a": half + 1}, 10), B({"a": half}, 9), B({"a": half}, 8), B({"a": 3}, 1)]
    auction = wdp.Auction(bids, {"a": 2 * half})
    result = wdp.solve(auction, backend=backend)
    assert revenue(auction, result.winners) == result.value <= 17 <= result.bound
    assert backend == "cbc" or result.status == "optimal"


@pytest.mark.slow
@pytest.mark.parametrize("limit", [0, 0.3])
def test_a_time_limit_gives_at_least_greedy_and_a_true_bound(backend, limit):
    auction = hard_auction()
    greedy, sold = 0, set()
    for bid in sorted(auction.bids, key=lambda bid: -bid.price):
        if sold.isdisjoint(bid.goods):
            greedy, sold = greedy + bid.price, sold | set(bid.goods)
    result = wdp.solve(auction, backend=backend, time_limit=limit)
    assert (result.status, result.stop) == ("feasible", "time_limit")
    assert revenue(auction, result.winners) == result.value >= 0.95 * float(greedy)
    assert result.bound >= wdp.solve(auction, time_limit=0.2).value


def test_a_gap_ends_a_search_that_would_not_end(backend):
    result = wdp.solve(hard_auction(), backend=backend, gap=0.4)
    assert (result.status, result.stop) == ("feasible", "gap")
    assert 0 < result.gap <= 0.4


@pytest.mark.slow
@pytest.mark.parametrize("gap", [0.02, 0.2])
def test_a_gap_is_no_proof(backend, gap):
    for seed in range(6):
        auction = uniform_auction(seed, bids=50, goods=15, size=3, units=1 + seed % 3)
        best = wdp.solve(auction).value
        result = wdp.solve(auction, backend=backend, gap=gap, threads=1)
        assert result.value <= best <= result.bound
        assert result.gap <= gap


@pytest.mark.slow
def test_ctrl_c_raises_with_the_best_so_far_and_leaves_nothing_running(backend):
    def press(progress):
        if progress.seconds > 0.3:
            os.kill(os.getpid(), signal.SIGINT)

    auction, threads = hard_auction(), threading.active_count()
    with pytest.raises(wdp.Interrupted) as caught:
        wdp.solve(auction, backend=backend, on_progress=press)
    result = caught.value.result
    assert (result.status, result.stop) == ("feasible", "interrupted")
    assert 0 < revenue(auction, result.winners) == result.value < result.bound
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    assert threading.active_count() == threads


@pytest.mark.slow
def test_an_error_in_the_listener_ends_the_solve(backend):
    def fail(progress):
        if progress.seconds > 0.2:
            raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        wdp.solve(hard_auction(), backend=backend, on_progress=fail)


def test_the_history_closes_in_on_the_result(backend):
    heard = []
    auction = uniform_auction(3, bids=80, goods=25, size=3)
    result = wdp.solve(auction, backend=backend, on_progress=heard.append)
    assert result.history[0].gap > 0
    for earlier, later in pairwise(result.history):
        assert earlier.seconds <= later.seconds
        assert earlier.value <= later.value <= later.bound <= earlier.bound
    for last in (result.history[-1], heard[-1]):
        assert (last.value, last.bound) == (result.value, result.bound)


def test_threads_can_solve_at_once_and_nothing_is_printed(backend, capfd):
    auctions = [small_auction(seed, bids=20) for seed in range(8)]
    with ThreadPoolExecutor(4) as pool:
        values = list(pool.map(lambda auction: wdp.solve(auction, backend=backend).value, auctions))
    assert values == list(map(optimum, auctions))
    assert capfd.readouterr() == ("", "")
