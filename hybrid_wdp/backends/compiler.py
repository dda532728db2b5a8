"""Processes that compile kernels into the cache while this one does something else."""

import atexit
import contextlib
import os
import subprocess
import sys
import threading
import time
from typing import IO

from hybrid_wdp.search.compiled.folders import PACKAGE, keep, kept
from hybrid_wdp.search.control import Control

#: With no process to wait for, CP-SAT stands in for this long in all. Then the solve compiles.
PATIENCE_SECONDS = 10.0
#: A short program would never get its kernels, as its compiler needs a second just to start. So
#: from the second try on, a compiler lives at least this long, and until it has added a function
#: to the cache, but no longer than the second figure.
SHORTEST_LIFE, LONGEST_LIFE = 2.0, 10.0
POLL_SECONDS = 0.02


class Compiler:
    """A process that compiles one stage of `preparing/rehearsals.py`, if a cache can be written.

    It ends when its standard input does, and so with this process, however that ends.
    """

    def __init__(self, stage: str, errors: IO[bytes] | int = subprocess.DEVNULL) -> None:
        self.process: subprocess.Popen[bytes] | None = None
        self._born, self._kept_at_birth = time.monotonic(), len(kept())
        self._tried_before = False
        self._waited = 0.0
        #: The latest solve in which CP-SAT had to stand in.
        self._missed_by: Control | None = None
        # In a frozen program, `sys.executable` is that program and not Python.
        if not sys.executable or hasattr(sys, "frozen") or not (probe := keep("writable", b"")):
            return
        lock = probe.with_name(f"{stage}.lock")
        places = os.pathsep.join(str(place or PACKAGE.parent) for place in sys.path)
        with contextlib.suppress(OSError):
            self._tried_before = lock.exists()
            lock.touch()
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-m", "hybrid_wdp.preparing", stage, str(lock)],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=errors,
                env={**os.environ, "PYTHONPATH": places, "OPENBLAS_NUM_THREADS": "1"},
                start_new_session=True,  # Ctrl-C ends a solve, and the program may go on.
            )

    @property
    def running(self) -> bool:
        return self.process is not None and self.process.poll() is None

    @property
    def succeeded(self) -> bool:
        return self.process is not None and self.process.poll() == 0

    def worth_waiting_for(self, waiting_for: float = 0.0) -> bool:
        """Whether a solve should go on without kernels, after `waiting_for` seconds of that."""
        patient = self._waited + waiting_for < PATIENCE_SECONDS
        return self.running or (patient and not self.succeeded)

    def note_wait(self, control: Control, seconds: float) -> None:
        self._missed_by, self._waited = control, self._waited + seconds

    def linger(self) -> None:
        """Let it get somewhere, within the time limit of the solve that missed it."""
        while self._tried_before and self._missed_by and self.running:
            age = time.monotonic() - self._born
            got_on = age > SHORTEST_LIFE and len(kept()) > self._kept_at_birth
            if got_on or age > LONGEST_LIFE or self._missed_by.must_stop:
                return
            time.sleep(POLL_SECONDS)

    def end(self) -> None:
        if self.process:
            self.process.kill()
            self.process.wait()
        self.disown()

    def disown(self) -> None:
        if self.process and self.process.stdin:
            self.process.stdin.close()
            self.process.poll()


_compilers: dict[str, Compiler] = {}
_starting = threading.Lock()


def compiler_of(stage: str) -> Compiler:
    """This process's one compiler for a stage. It starts now, unless it has before."""
    with _starting:
        if stage not in _compilers:
            _compilers[stage] = Compiler(stage)
        return _compilers[stage]


def is_compiling(stage: str) -> bool:
    return stage in _compilers and _compilers[stage].running


@atexit.register
def _end_all() -> None:
    try:
        for compiler in _compilers.values():
            with contextlib.suppress(OSError, ValueError, AttributeError):
                sys.stdout.flush()  # The answer need not wait.
            compiler.linger()
    except KeyboardInterrupt:
        pass
    finally:
        for compiler in _compilers.values():
            compiler.end()


def _after_fork() -> None:
    """A copy of a compiler's pipe would keep it alive after its parent."""
    global _starting
    _starting = threading.Lock()
    while _compilers:
        _compilers.popitem()[1].disown()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
