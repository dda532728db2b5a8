"""A thread at which requests for one sale queue, so that the server itself never waits."""

import asyncio
import contextlib
import queue
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from pathlib import Path
from typing import Any, TypeVar

from hybrid_wdp.live import LiveAuction
from hybrid_wdp.web import limits
from hybrid_wdp.web.sales.callers import too_many

T = TypeVar("T")
_Jobs = queue.SimpleQueue[tuple[Callable[[LiveAuction], Any], Future[Any]] | None]


class Desk:
    """It opens the file at its first job, and again after `close`.

    An executor would keep a stopped server alive until a long search had ended. Abandoning the
    search is safe, because a change is one transaction.
    """

    def __init__(self, path: Path) -> None:
        self._path = path
        self._jobs: _Jobs | None = None
        self._waiting = 0
        self._last_used = time.monotonic()

    async def run(self, job: Callable[[LiveAuction], T]) -> T:
        if self._waiting >= limits.WAITING_REQUESTS:
            raise too_many(f"{limits.WAITING_REQUESTS} requests are waiting for this sale")
        if self._jobs is None:
            self._jobs = _Jobs()
            threading.Thread(target=self._work, args=[self._jobs], daemon=True).start()
        self._jobs.put((job, done := Future[T]()))
        self._waiting += 1
        try:
            return await asyncio.wrap_future(done)
        finally:
            self._waiting -= 1
            self._last_used = time.monotonic()

    @property
    def idle_seconds(self) -> float:
        return 0 if self._waiting else time.monotonic() - self._last_used

    def close(self) -> None:
        """Release the file and the thread, once the jobs in hand are done."""
        if self._jobs is not None:
            self._jobs.put(None)
            self._jobs = None

    def _work(self, jobs: _Jobs) -> None:
        live = None
        with contextlib.ExitStack() as opened:
            for job, done in iter(jobs.get, None):
                if done.set_running_or_notify_cancel():
                    try:
                        live = live or opened.enter_context(LiveAuction.open(self._path))
                        done.set_result(job(live))
                    except Exception as error:
                        done.set_exception(error)
