import os
import signal

import numpy as np
import pytest

import hybrid_wdp as wdp
from hybrid_wdp.backends import native
from hybrid_wdp.search import greedy
from tests.auctions import EXAMPLE, hard_auction, optimum, revenue

AUCTION = wdp.read(EXAMPLE)


def test_the_result_describes_the_sale():
    result = wdp.solve(AUCTION, method=wdp.Auto())
    assert [bid.id for bid in result.winners] == ["A2", "C1", "D2"]
    assert str(result.value) == str(result.bound) == "10370.75"
    assert result.value == optimum(AUCTION)
    assert result.unsold == {"Rail slot": 1}
    assert (result.method, result.backend, result.rounded_to) == ("auto", "native", None)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"backend": "cpsta"}, 'did you mean "cpsat"'),
        ({"method": "best"}, r"unknown method .*known: auto"),
        ({"method": "auto:beta=3"}, "beta"),
        ({"time_limit": -1}, "time_limit must be"),
        ({"time_limit": float("nan")}, "time_limit must be"),
        ({"time_limit": "10"}, "time_limit must be"),
        ({"gap": 5}, "0.05 for 5%"),
        ({"threads": 0}, "threads must be"),
        ({"seed": -1}, "seed must be"),
        ({"on_progress": True}, "on_progress must be"),
    ],
)
def test_a_bad_option_is_named_with_its_rule(options, message):
    with pytest.raises(wdp.InputError, match=message):
        wdp.solve(AUCTION, **options)


def test_a_path_is_not_an_auction():
    with pytest.raises(wdp.InputError, match=r"read\(path\)"):
        wdp.solve("bids.json")


@pytest.mark.parametrize(
    "bids", [[0, 2], [5, 6], []], ids=["oversells", "breaks a group", "bound below the value"]
)
def test_an_impossible_answer_is_never_returned(monkeypatch, bids):
    def lie(run, guests):
        if bids:
            run.chosen = np.isin(np.arange(8), bids)
            run.value = int(run.problem.prices @ run.chosen)
        else:
            run.tighten(0)

    monkeypatch.setattr(native, "solve", lie)
    roomy = wdp.Auction(AUCTION.bids, {**AUCTION.supply, "Rail slot": 9})
    with pytest.raises(wdp.SolverError, match="impossible"):
        wdp.solve(roomy)


def test_ctrl_c_before_anything_is_compiled_still_gives_an_allocation(monkeypatch):
    def interrupted_compiler(problem):
        raise KeyboardInterrupt

    monkeypatch.setattr(greedy, "bundle_sizes", interrupted_compiler)
    with pytest.raises(wdp.Interrupted) as caught:
        wdp.solve(AUCTION)
    result = caught.value.result
    assert 0 < revenue(AUCTION, result.winners) <= optimum(AUCTION) <= result.bound


def test_a_programs_own_ctrl_c_handler_is_left_in_charge():
    heard = []
    previous = signal.signal(signal.SIGINT, lambda *_: heard.append(1))
    try:
        result = wdp.solve(
            hard_auction(),
            time_limit=0.1,
            on_progress=lambda _: os.kill(os.getpid(), signal.SIGINT),
        )
    finally:
        signal.signal(signal.SIGINT, previous)
    assert heard
    assert result.stop == "time_limit"
