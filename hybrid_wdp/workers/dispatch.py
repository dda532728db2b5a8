"""Handing calls to an executor a few at a time, and collecting them as they finish."""

import contextlib
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from typing import Any, NamedTuple, TypeVar

from hybrid_wdp.model.errors import AuctionWarning, InputError, SolverError, printable, quote
from hybrid_wdp.model.settings import whole
from hybrid_wdp.search.control import usable_cores
from hybrid_wdp.workers.cluster import Cluster, cancelled
from hybrid_wdp.workers.cores import holding_cores
from hybrid_wdp.workers.local import LocalProcesses, told_to_stop

Value = TypeVar("Value")
#: Work that can be pickled. It is given the number of threads that it may use.
Call = Callable[[int], Value]

MOST_JOBS = 1024
#: The calls in flight on an executor that does not tell its size.
USUAL_CAPACITY = 256
PULSE_SECONDS = 0.2


class Lost(NamedTuple):
    """The outcome of a call that its executor could not finish."""

    reason: str


class _Raised(NamedTuple):
    error: Exception


@contextlib.contextmanager
def executor_for(
    jobs: int = 1, given: Executor | None = None, *, cluster: str | None = None, threads: int = 1
) -> Iterator[Executor | None]:
    """The executor that the options ask for, or `None` to run here. A given one stays open."""
    jobs = whole(1, MOST_JOBS).apply("jobs", jobs)
    if given is not None and not isinstance(given, Executor):
        raise InputError(f"executor must be a concurrent.futures.Executor, not {quote(given)}")
    if jobs > 1 and (given or cluster) is not None:
        raise InputError("jobs counts local processes, so it cannot go with a cluster or executor")
    if cluster is None and jobs == 1:
        yield given
        return
    with (
        LocalProcesses(_fitting(jobs, threads)) if cluster is None else Cluster(cluster) as executor
    ):
        yield executor


def capacity(executor: Executor) -> int:
    return getattr(executor, "capacity", None) or getattr(executor, "_max_workers", USUAL_CAPACITY)


def outcomes(
    calls: Iterable[Call[Value]],
    executor: Executor | None,
    threads: int = 1,
    pulse: Callable[[], object] = lambda: None,
) -> Generator[tuple[int, Value | Lost], None, None]:
    """The position and the outcome of each call. What a call itself raises is raised here."""
    if executor is None:
        yield from enumerate(call(min(threads, len(usable_cores()))) for call in calls)
        return
    pending: dict[Future[Any], int] = {}
    try:
        for position, call in enumerate(calls):
            while len(pending) >= capacity(executor):
                yield from _finished(pending, PULSE_SECONDS, pulse)
            pending[_submit(executor, call, threads)] = position
            yield from _finished(pending, 0, pulse)
        while pending:
            yield from _finished(pending, PULSE_SECONDS, pulse)
    finally:
        for future in pending:
            future.cancel()


def stop_if_unwanted(*_: object) -> None:
    """Calls poll this, because no executor can stop a call that has begun."""
    if told_to_stop() or cancelled():
        raise SolverError("the run was abandoned")


def _fitting(jobs: int, threads: int) -> int:
    cores = len(usable_cores())
    if jobs > (most := max(1, cores // threads)):
        message = f"this machine has {cores} cores, so jobs is lowered from {jobs} to {most}"
        warnings.warn(message, AuctionWarning, stacklevel=2)
    return min(jobs, most)


def _submit(executor: Executor, call: Call[Any], threads: int) -> Future[Any]:
    try:
        return executor.submit(_run, call, threads, not isinstance(executor, LocalProcesses))
    except Exception as error:
        raise SolverError(f"the workers take no more runs: {printable(str(error))}") from None


def _run(call: Call[Value], threads: int, may_be_crowded: bool) -> Value | _Raised:
    threads = min(threads, len(usable_cores()))
    turn = holding_cores(threads, stop_if_unwanted) if may_be_crowded else contextlib.nullcontext()
    try:
        with turn:
            return call(threads)
    except Exception as error:
        return _Raised(error)


def _finished(
    pending: dict[Future[Any], int], seconds: float, pulse: Callable[[], object]
) -> Iterator[tuple[int, Any]]:
    wait(pending, seconds, FIRST_COMPLETED)
    pulse()
    for future in [future for future in pending if future.done()]:
        if future.cancelled():
            raise SolverError("the workers were shut down, or their scheduler was lost")
        error = future.exception()
        outcome = future.result() if error is None else Lost(_reason(error))
        if isinstance(outcome, _Raised):
            raise outcome.error
        yield pending.pop(future), outcome


def _reason(error: BaseException) -> str:
    kind = type(error).__name__
    if "deserialization of the task graph" in str(error):  # Dask has no class for this error.
        return "the scheduler could not load the run; it needs hybrid-wdp installed, as workers do"
    died = kind in ("BrokenProcessPool", "KilledWorker")
    return "the worker died" if died else printable(f"the worker failed: {kind}: {error}")
