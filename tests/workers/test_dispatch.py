import functools
import multiprocessing
import os
import signal
import threading
import time
from concurrent.futures import BrokenExecutor, ThreadPoolExecutor
from multiprocessing.connection import Connection

import pytest

import hybrid_wdp as wdp
from hybrid_wdp.experiments.papers import runs
from hybrid_wdp.search.control import usable_cores
from hybrid_wdp.workers import dispatch
from hybrid_wdp.workers.local import LocalProcesses
from tests.auctions import EXAMPLE, hard_auction, small_auction
from tests.processes import needs_posix


def process_after(seconds):
    time.sleep(seconds)
    return os.getpid()


def die_while_answering():
    def send_half(connection, message):
        os.write(connection.fileno(), message[: len(message) // 2])
        os._exit(1)

    pytest.MonkeyPatch().setattr(Connection, "_send", send_half)


def test_a_worker_that_dies_costs_only_its_own_run():
    killed = []

    def kill_one(trial, total):
        if not killed:
            killed.append(multiprocessing.active_children()[0].kill())

    with LocalProcesses(2) as workers:
        comparison = wdp.compare(
            hard_auction(), seeds=6, time_limit=0.2, executor=workers, on_trial=kill_one
        )
    assert [trial.seed for trial in comparison] == list(range(6))
    assert [trial.error for trial in comparison if trial.error] in ([], ["the worker died"])


def test_a_call_that_ends_its_process_is_lost_and_the_next_gets_a_new_one():
    with LocalProcesses(1) as workers:
        outcomes = list(dispatch.outcomes([abs, os._exit, abs], workers))
    assert outcomes == [(0, 1), (1, dispatch.Lost("the worker died")), (2, 1)]


@needs_posix("signal that pauses a process")
def test_a_worker_that_dies_while_it_is_sent_a_large_call_holds_up_nobody():
    with LocalProcesses(2) as workers:
        first = workers.submit(process_after, 0.2)
        second = workers.submit(process_after, 0.2)
        assert first.result() != second.result()
        os.kill(first.result(), signal.SIGSTOP)
        stuck = workers.submit(len, bytes(10**7))
        time.sleep(0.2)
        os.kill(first.result(), signal.SIGKILL)
        assert isinstance(stuck.exception(), BrokenExecutor)
        again = [workers.submit(process_after, 0.1) for _ in range(2)]
        assert first.result() not in [future.result() for future in again]


@needs_posix("half messages: its pipes send each one whole")
def test_a_worker_that_dies_in_the_middle_of_its_answer_holds_up_nobody():
    with LocalProcesses(1) as workers:
        assert isinstance(workers.submit(die_while_answering).exception(), BrokenExecutor)
        assert workers.submit(abs, -1).result() == 1


def test_a_call_or_an_answer_that_cannot_be_sent_costs_no_worker():
    with LocalProcesses(1) as workers:
        process = workers.submit(os.getpid).result()
        assert "pickle" in str(workers.submit(id, threading.Lock()).exception())
        assert "pickle" in str(workers.submit(threading.Lock).exception())
        assert workers.submit(os.getpid).result() == process


def test_what_a_call_raises_reaches_the_caller():
    with LocalProcesses(1) as workers, pytest.raises(wdp.InputError, match="expected an Auction"):
        list(dispatch.outcomes([wdp.solve], workers))


@needs_posix("such file locks as share out the cores")
@pytest.mark.parametrize("threads", [1, 1000])
def test_an_executor_with_more_threads_than_cores_runs_no_more_at_once(threads):
    busy, loads = {}, []

    def call(granted):
        busy[threading.get_ident()] = granted
        loads.append(sum(busy.copy().values()))
        time.sleep(0.01)
        del busy[threading.get_ident()]

    count = 3 * len(usable_cores())
    with ThreadPoolExecutor(count) as crowd:
        assert len(list(dispatch.outcomes([call] * count, crowd, threads))) == count
    assert max(loads) <= len(usable_cores())


def test_more_jobs_than_cores_are_lowered_with_a_warning():
    lowered = pytest.warns(wdp.AuctionWarning, match="jobs is lowered from 1000")
    with lowered, dispatch.executor_for(1000) as workers:
        assert dispatch.capacity(workers) == len(usable_cores())


def test_an_executor_must_be_one_and_must_be_open():
    with pytest.raises(wdp.InputError, match="executor must be"):
        wdp.compare(EXAMPLE, executor="tcp://somewhere")
    with ThreadPoolExecutor(1) as workers, pytest.raises(wdp.InputError, match="cannot go with"):
        wdp.compare(EXAMPLE, jobs=2, executor=workers)
    with pytest.raises(wdp.SolverError, match="take no more runs"):
        wdp.compare(EXAMPLE, executor=workers)


class Mortal(ThreadPoolExecutor):
    """Loses every second call."""

    calls = 0

    def submit(self, *arguments):
        self.calls += 1
        return super().submit(*arguments) if self.calls % 2 else super().submit(divmod, 1, 0)


@pytest.mark.parametrize("kind", [LocalProcesses, Mortal])
@pytest.mark.parametrize("rule", ["vcg", "core"])
def test_payments_are_the_same_on_an_executor(kind, rule):
    with kind(2) as workers:
        for auction in (small_auction(seed, bids=30, goods=14) for seed in range(6)):
            pay = functools.partial(wdp.compute_payments, auction, wdp.solve(auction), rule)
            assert pay(executor=workers) == pay()
        assert getattr(workers, "calls", 7) > 6


def test_an_experiment_gets_every_result_from_its_executor_or_else_by_itself():
    auctions = [small_auction(seed) for seed in range(5)]
    with Mortal(2) as workers:
        token = runs.current_executor.set(workers)
        values = [result.value for result in runs.solve_all(auctions)]
        runs.current_executor.reset(token)
    assert (workers.calls, values) == (5, [wdp.solve(auction).value for auction in auctions])


@pytest.mark.slow
def test_solves_on_several_threads_at_once_do_not_disturb_each_other(backend):
    auctions = [small_auction(seed, bids=60, goods=20) for seed in range(16)]
    solve = functools.partial(wdp.solve, backend=backend)
    with ThreadPoolExecutor(4) as threads:
        values = [result.value for result in threads.map(solve, auctions)]
    assert values == [wdp.solve(auction).value for auction in auctions]
