"""Worker processes on this machine."""

import ctypes
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import Any

#: In a worker process, the flag by which its parent tells it to stop. It has no lock, which a
#: worker could take to its grave.
_stop: ctypes.c_bool | None = None


class LocalProcesses(Executor):
    """Each worker is a pool of its own, since a pool fails all its calls when one worker dies."""

    def __init__(self, count: int) -> None:
        self.capacity = count
        self._stop = multiprocessing.RawValue(ctypes.c_bool, False)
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
        self._stop.value = True
        for pool in self._pools:
            pool.shutdown(wait, cancel_futures=True)

    def fail_abandoned_calls(self) -> None:
        """Before Python 3.12, a call that arrives just as its worker dies is never answered."""
        for pool, latest in self._pools.items():
            manager = getattr(pool, "_executor_manager_thread", None)
            if manager and not manager.is_alive() and not latest.done():
                latest.set_exception(BrokenProcessPool())

    def _least_busy(self) -> ProcessPoolExecutor:
        idle = [pool for pool, latest in self._pools.items() if latest.done()]
        if idle or len(self._pools) == self.capacity:
            return next(iter(idle or self._pools))
        return ProcessPoolExecutor(1, initializer=_become_worker, initargs=(self._stop,))


def told_to_stop() -> bool:
    return _stop is not None and _stop.value


def _become_worker(stop: ctypes.c_bool) -> None:
    """Ctrl-C is the parent's to act on, and a parent that is killed leaves no worker behind."""
    global _stop
    _stop = stop
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
