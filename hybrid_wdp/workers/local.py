"""Worker processes on this machine."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from multiprocessing.synchronize import Event
from typing import Any

#: In a worker process, the event by which its parent tells it to stop.
_stop: Event | None = None


class LocalProcesses(Executor):
    """Each worker is a pool of its own, since a pool fails all its calls when one worker dies."""

    def __init__(self, count: int) -> None:
        self.capacity = count
        self._stop = multiprocessing.Event()
        #: Each pool with its latest call, the oldest first.
        self._pools: dict[ProcessPoolExecutor, Future[Any]] = {}

    def submit(self, call: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Future[Any]:
        pool = self._least_busy()
        self._pools.pop(pool, None)
        try:
            future = self._pools[pool] = pool.submit(call, *arguments, **keywords)
        except BrokenProcessPool:
            pool.shutdown()
            return self.submit(call, *arguments, **keywords)
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._stop.set()
        for pool in self._pools:
            pool.shutdown(wait, cancel_futures=True)

    def _least_busy(self) -> ProcessPoolExecutor:
        idle = [pool for pool, latest in self._pools.items() if latest.done()]
        if idle or len(self._pools) == self.capacity:
            return next(iter(idle or self._pools))
        return ProcessPoolExecutor(1, initializer=_become_worker, initargs=(self._stop,))


def told_to_stop() -> bool:
    return _stop is not None and _stop.is_set()


def _become_worker(stop: Event) -> None:
    """Ctrl-C is the parent's to act on, and a parent that is killed leaves no worker behind."""
    global _stop
    _stop = stop
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
