"""A faulty back end is caught, whoever asks it."""

import contextlib
import itertools
import types
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import hybrid_wdp as wdp
from hybrid_wdp.backends import cpsat, dispatch, native, registry
from hybrid_wdp.live import solver
from hybrid_wdp.methods import cass
from hybrid_wdp.search.control import Control
from hybrid_wdp.search.run import Run
from tests.auctions import (
    SHAPES,
    allocations,
    from_pairs,
    problem_and_scale,
    small_auction,
    uniform_auction,
)
from tests.processes import python

AUCTION = uniform_auction(0, bids=60, goods=20, size=3)
SOLVE = native.solve


def oversell(run, guests=()):
    run.offer(np.ones(len(run.chosen), bool))


def overvalue(run, guests=()):
    run.value = run.bound + 1
    run.floor = run.value


def beat_the_bound(run, guests=()):
    run.floor = 0
    SOLVE(run)
    run.tighten(run.value - 1)


@pytest.fixture(
    params=[(oversell, "do not fit"), (overvalue, "not the sum"), (beat_the_bound, "upper bound")],
    ids=lambda case: case[0].__name__,
)
def fault(request):
    """A faulty `solve`, and a context that expects the error for it."""
    solve, message = request.param
    return solve, pytest.raises(wdp.SolverError, match=f"impossible answer.*{message}")


@pytest.mark.parametrize("method", ["auto", "lsmu:beta=1", "lsmu:beta=2"])
def test_through_solve(fault, method, monkeypatch):
    monkeypatch.setattr(cpsat, "solve", fault[0])
    with fault[1]:
        wdp.solve(AUCTION, method=method, backend="cpsat")


def test_after_ctrl_c(fault, monkeypatch):
    def interrupted(run, guests):
        fault[0](run)
        raise KeyboardInterrupt

    monkeypatch.setattr(native, "solve", interrupted)
    with fault[1]:
        wdp.solve(AUCTION)


def test_through_ties(fault, monkeypatch):
    monkeypatch.setattr(native, "solve", fault[0])
    with fault[1]:
        wdp.solve(AUCTION, backend="cpsat", ties="check")


@pytest.mark.parametrize("with_workers", [False, True])
def test_through_vcg_payments(fault, with_workers, monkeypatch):
    result = wdp.solve(AUCTION)
    monkeypatch.setattr(native, "solve", fault[0])
    with ThreadPoolExecutor(1) as pool, fault[1]:
        wdp.compute_payments(AUCTION, result, "vcg", executor=pool if with_workers else None)


def test_through_the_search_for_a_blocking_coalition(fault, monkeypatch):
    result = wdp.solve(AUCTION)

    def break_after_vcg(done, _):
        if done == len(result.winners):
            monkeypatch.setattr(native, "solve", fault[0])

    with fault[1]:
        wdp.compute_payments(AUCTION, result, "core", on_progress=break_after_vcg)


def test_through_explain(fault, monkeypatch):
    result = wdp.solve(AUCTION)
    monkeypatch.setattr(native, "solve", fault[0])
    with fault[1]:
        wdp.explain(AUCTION, result, next(b for b in AUCTION.bids if b not in result.winners))


@pytest.mark.parametrize("question", ["submit", "quote", "cass"])
def test_through_a_live_auction_which_stays_as_it_was(fault, question, monkeypatch):
    live = wdp.LiveAuction(AUCTION.supply, search="cass" if question == "cass" else "auto")
    live.submit_many(AUCTION.bids)
    before = live.result
    monkeypatch.setattr(solver, "QUICK_WORK", -6)
    monkeypatch.setattr(native, "solve", fault[0])
    monkeypatch.setattr(cass, "search", lambda run, *_: fault[0](run))
    with fault[1]:
        live.quote(["0"]) if question == "quote" else live.submit(wdp.Bid(["0"], 2000))
    assert live.result == before


def test_a_live_auctions_quick_search_is_checked_too(monkeypatch):
    def take_all(problem, question, count, floor, enough, work, quick):
        quick.best[:count] = question.candidates[:count]
        return True, count, 0

    live = wdp.LiveAuction({"a": 2, "b": 1, "c": 1})
    live.submit_many(from_pairs(("ab", 5), ("bc", 5)).bids)
    monkeypatch.setattr(solver, "search_quickly", take_all)
    with pytest.raises(wdp.SolverError, match="do not fit"):
        live.quote(["a", "b", "c"])


def test_a_false_proof_is_caught_when_the_search_for_ties_beats_it(monkeypatch):
    monkeypatch.setattr(cpsat, "solve", lambda run: run.claim(run.value))
    auction = from_pairs(("ab", 10), ("ac", 9), ("bd", 9))
    assert wdp.solve(auction, backend="cpsat").value == 10
    with pytest.raises(wdp.SolverError, match="beats its optimum"):
        wdp.solve(auction, backend="cpsat", ties="check")


def test_a_bid_cannot_win_twice():
    problem, _ = problem_and_scale(from_pairs(("a", 1), supply={"a": 2}))
    with pytest.raises(wdp.SolverError, match="wins twice"):
        dispatch.check_allocation(problem, np.array([0, 0]))


@pytest.mark.parametrize("shape", SHAPES)
def test_the_check_accepts_exactly_the_allocations_of_enumeration(shape):
    auction = small_auction(1, shape, bids=11, goods=16)
    problem, fitting = problem_and_scale(auction)[0], set(allocations(auction))
    for size in range(len(auction.bids) + 1):
        for bids in itertools.combinations(range(len(auction.bids)), size):
            with contextlib.nullcontext() if bids in fitting else pytest.raises(wdp.SolverError):
                dispatch.check_allocation(problem, np.array(bids, np.int64))


def test_an_answer_is_checked_once(monkeypatch):
    checked = []
    monkeypatch.setattr(dispatch, "check_allocation", lambda _, winners: checked.append(winners))
    result = wdp.solve(AUCTION)
    assert list(map(len, checked)) == [len(result.winners)]


def test_a_new_back_end_needs_only_its_entry(monkeypatch):
    monkeypatch.setitem(registry.LOADERS, "toy", lambda: types.SimpleNamespace(solve=SOLVE))
    problem, scale = problem_and_scale(AUCTION)
    dispatch.solve_with("toy", run := Run(problem, Control()))
    assert scale.money(run.value) == scale.money(run.bound) == wdp.solve(AUCTION).value


def test_importing_the_package_imports_no_solver():
    script = "import sys, hybrid_wdp; print({'numba', 'ortools', 'pulp'} & set(sys.modules))"
    assert python(script) == "set()\n"
