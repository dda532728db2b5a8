"""Running trials, here or in worker processes. Whatever goes wrong costs only that trial."""

import dataclasses
import multiprocessing
import signal
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from decimal import Decimal
from multiprocessing.synchronize import Event
from typing import NamedTuple

from hybrid_wdp.experiments.comparison import Trial
from hybrid_wdp.methods import Method
from hybrid_wdp.model.auction import Auction
from hybrid_wdp.model.errors import InputError, SolverError, printable
from hybrid_wdp.model.result import Progress, Result
from hybrid_wdp.solve import solve

MOST_HISTORY = 40

#: In a worker process, the event by which its parent tells it to stop.
_stop: Event | None = None


class Task(NamedTuple):
    position: int
    #: The trial as it stands before its run. With no auction, it says why already.
    blank: Trial
    auction: Auction | None
    method: Method


def run_all(tasks: Iterable[Task], jobs: int) -> Generator[tuple[int, Trial], None, None]:
    """The position and the outcome of each task, as they finish."""
    if jobs == 1:
        yield from ((task.position, run_one(task)) for task in tasks)
        return
    workers = _Workers()
    try:
        for task in tasks:
            if len(workers.busy) == jobs:
                yield from workers.finished()
            workers.start(task)
        while workers.busy:
            yield from workers.finished()
    finally:
        workers.close()


def run_one(task: Task) -> Trial:
    blank = task.blank
    if task.auction is None:
        return blank
    try:
        result = solve(
            task.auction,
            method=task.method,
            backend=blank.backend,
            time_limit=blank.time_limit,
            threads=blank.threads,
            seed=blank.seed,
            on_progress=_stop_if_told if _stop else None,
        )
    except Exception as error:
        kind = "" if isinstance(error, InputError | SolverError) else f"{type(error).__name__}: "
        return dataclasses.replace(blank, error=printable(f"{kind}{error}"))
    return dataclasses.replace(
        blank,
        status=result.status,
        stop=result.stop,
        value=result.value,
        bound=result.bound,
        seconds=result.seconds,
        history=_improvements(result),
        stats=result.stats,
    )


def _improvements(result: Result) -> tuple[tuple[float, Decimal], ...]:
    first_seen = {step.value: round(step.seconds, 6) for step in reversed(result.history)}
    steps = [(first_seen[value], value) for value in sorted(first_seen) if value]
    stride = len(steps) // MOST_HISTORY + 1
    return (*steps[:-1:stride], *steps[-1:])


class _Workers:
    """Each worker is a pool of its own, since a pool fails all its tasks when one worker dies."""

    def __init__(self) -> None:
        self.busy: dict[Future[Trial], tuple[ProcessPoolExecutor, Task]] = {}
        self._idle: list[ProcessPoolExecutor] = []
        self._stop = multiprocessing.Event()

    def start(self, task: Task) -> None:
        pool = self._idle.pop() if self._idle else self._new_pool()
        try:
            self.busy[pool.submit(run_one, task)] = pool, task
        except BrokenProcessPool:  # It died between two tasks.
            self.start(task)

    def finished(self) -> Iterator[tuple[int, Trial]]:
        for future in wait(self.busy, return_when=FIRST_COMPLETED).done:
            pool, task = self.busy.pop(future)
            self._idle.append(pool)
            if isinstance(future.exception(), BrokenProcessPool):
                yield task.position, dataclasses.replace(task.blank, error="the worker died")
            else:
                yield task.position, future.result()

    def close(self) -> None:
        self._stop.set()
        for pool in [*self._idle, *(pool for pool, _ in self.busy.values())]:
            pool.shutdown(cancel_futures=True)

    def _new_pool(self) -> ProcessPoolExecutor:
        return ProcessPoolExecutor(1, initializer=_become_worker, initargs=(self._stop,))


def _become_worker(stop: Event) -> None:
    """Ctrl-C is the parent's to act on."""
    global _stop
    _stop = stop
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _stop_if_told(progress: Progress) -> None:
    parent = multiprocessing.parent_process()
    if (_stop and _stop.is_set()) or (parent and not parent.is_alive()):
        raise KeyboardInterrupt
