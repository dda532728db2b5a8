"""Worker processes on this machine."""

import contextlib
import ctypes
import functools
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from multiprocessing.connection import Connection
from typing import Any

#: In a worker process, the flag by which its parent tells it to stop. It has no lock, because
#: a worker could die holding one.
_stop: ctypes.c_bool | None = None
#: Held while a new worker's end of its connection is open here, so that no other inherits it.
_starting = threading.Lock()


class LocalProcesses(Executor):
    """Processes that can die one at a time.

    When a worker of a `ProcessPoolExecutor` dies, the pool fails all its calls, and hangs if that
    was in the middle of a message.
    """

    def __init__(self, count: int) -> None:
        self.capacity = count
        self._stop = multiprocessing.RawValue(ctypes.c_bool, False)
        #: Each worker with its latest call, the oldest first.
        self._workers: dict[_Worker, Future[Any]] = {}

    def submit(self, call: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Future[Any]:
        if self._stop.value:
            raise RuntimeError("they have been shut down")
        worker = self._least_busy()
        self._workers.pop(worker, None)
        self._workers[worker] = worker.submit(functools.partial(call, *arguments, **keywords))
        return self._workers[worker]

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._stop.value = True
        workers, self._workers = self._workers, {}
        ends = [worker.dismiss() for worker in workers]
        for end in ends if wait else []:
            end.result()

    def _least_busy(self) -> "_Worker":
        for worker in [worker for worker, latest in self._workers.items() if latest.done()]:
            if worker.alive():
                return worker
            del self._workers[worker]
            worker.dismiss()
        full = len(self._workers) == self.capacity
        return next(iter(self._workers)) if full else _Worker(self._stop)


class _Worker:
    """A process, and a thread that talks to it.

    Only the process holds the far end of their connection, so its death ends any wait for it.
    """

    def __init__(self, stop: ctypes.c_bool) -> None:
        with _starting:
            self._connection, far_end = multiprocessing.Pipe()
            with far_end:
                self._process = multiprocessing.Process(target=_serve, args=(far_end, stop))
                self._process.start()
        self._messenger = ThreadPoolExecutor(1, "hybrid-wdp-messenger")

    def alive(self) -> bool:
        return not self._connection.closed and self._process.is_alive()

    def submit(self, call: Callable[[], Any]) -> Future[Any]:
        return self._messenger.submit(self._ask, call)

    def dismiss(self) -> Future[None]:
        end = self._messenger.submit(self._part)
        self._messenger.shutdown(wait=False)
        return end

    def _ask(self, call: Callable[[], Any]) -> Any:
        try:
            self._connection.send(call)
            value, error = self._connection.recv()
        except (EOFError, OSError):
            self._connection.close()
            self._process.kill()
            raise BrokenProcessPool from None
        if error is not None:
            raise error
        return value

    def _part(self) -> None:
        with contextlib.suppress(OSError):
            self._connection.send(None)
        self._connection.close()
        self._process.join()


def told_to_stop() -> bool:
    return _stop is not None and _stop.value


def _serve(connection: Connection, stop: ctypes.c_bool) -> None:
    """Answer calls. A worker leaves Ctrl-C to its parent, and exits if the parent is killed."""
    global _stop, _starting
    _stop, _starting = stop, threading.Lock()  # A fork copies the lock as held.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with contextlib.suppress(OSError):
        while _answer(connection):
            pass


def _answer(connection: Connection) -> bool:
    """Run the next call and send back its value or its error. False if there are no more."""
    try:
        if (call := connection.recv()) is None:
            return False
        connection.send((call(), None))
    except Exception as error:
        connection.send((None, error))
    return True


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
