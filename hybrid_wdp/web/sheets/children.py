"""The server's side of its child processes. However long one takes, the server only waits."""

import asyncio
import contextlib
import os
import pickle
import sys
from collections.abc import Callable
from typing import Any

from hybrid_wdp.model.errors import SolverError
from hybrid_wdp.web.answers import Refusal
from hybrid_wdp.web.sheets import child

#: A child gives way to the server, and so to live bids.
NICENESS = 15


class Child:
    """One task in a process of its own. Cancelling `outcome` kills the process."""

    def __init__(self, task: child.Task, on_progress: Callable[[Any], object]) -> None:
        self._stop = asyncio.Event()
        self.outcome = asyncio.create_task(self._run(task, on_progress))

    @property
    def is_stopping(self) -> bool:
        return self._stop.is_set()

    def stop(self) -> None:
        """Ask it to answer with what it has."""
        self._stop.set()

    async def _run(self, task: child.Task, on_progress: Callable[[Any], object]) -> Any:
        process = await asyncio.create_subprocess_exec(
            *(sys.executable, "-P", "-m", child.__name__),
            stdin=asyncio.subprocess.PIPE,
            stdout=asyncio.subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            # A session of its own would get an equal share of the processor, however nice.
            process_group=None if sys.platform == "win32" else 0,
        )
        assert process.stdin and process.stdout
        relay = asyncio.create_task(self._pass_on_stop(process.stdin))
        try:
            _lower_priority(process.pid)
            process.stdin.write(child.framed(task))
            while True:
                (length,) = child.LENGTH.unpack(await process.stdout.readexactly(child.LENGTH.size))
                kind, content = pickle.loads(await process.stdout.readexactly(length))
                if kind == child.ANSWER:
                    return content
                if kind == child.ERROR:
                    raise content
                on_progress(content)
        except asyncio.IncompleteReadError:
            raise SolverError(
                "the work broke off, perhaps for lack of memory; the server's terminal may say why"
            ) from None
        finally:
            relay.cancel()
            with contextlib.suppress(OSError):  # It may have ended by itself.
                child.end_group(process.pid)
            process.stdin.close()
            await process.communicate()

    async def _pass_on_stop(self, pipe: asyncio.StreamWriter) -> None:
        await self._stop.wait()
        pipe.write(b"s")


class Lane:
    """The children that do one kind of work, of which only so many run at a time."""

    def __init__(self, most: int, doing: str) -> None:
        self._most, self._doing = most, doing
        self._running: set[asyncio.Task[Any]] = set()

    def start(self, task: child.Task, on_progress: Callable[[Any], object] = id) -> Child:
        if len(self._running) >= self._most:
            cause = f"{self._most} {self._doing} already, which is the limit"
            raise Refusal(429, f"{cause}; wait for one, or stop it", {"Retry-After": "1"})
        started = Child(task, on_progress)
        self._running.add(started.outcome)
        started.outcome.add_done_callback(self._running.discard)
        return started

    async def close(self) -> None:
        for outcome in self._running:
            outcome.cancel()
        await asyncio.gather(*self._running, return_exceptions=True)


def _lower_priority(process: int) -> None:
    if sys.platform != "win32":
        with contextlib.suppress(OSError):  # It is that low already.
            os.setpriority(os.PRIO_PROCESS, process, max(NICENESS, os.nice(0)))
