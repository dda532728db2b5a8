"""When a solve must stop: its clock, its limits and Ctrl-C."""

# `signal` wraps these same functions in conversions to enums, which cost a tenth of a live bid.
import _signal as signal  # type: ignore[import-not-found]
import math
import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction

#: More than all the prices of any problem add up to, and still a 64-bit integer.
BEYOND_ANY_TOTAL = 2**62
#: The solve that the calling thread is in, for the compiler to stop its clock.
current_control: ContextVar["Control | None"] = ContextVar("current_control", default=None)


def usable_cores() -> list[int]:
    allowed = getattr(os, "sched_getaffinity", None)
    return sorted(allowed(0) if allowed else range(os.cpu_count() or 1))


class NotCompiled(Exception):
    """A solve that may not wait for the compiler needs a kernel that is not in the cache."""

    def __init__(self, kernel: str) -> None:
        super().__init__(kernel)
        self.kernel = kernel


class Control:
    """The options and the clock that all the searches of one solve share.

    Ctrl-C only sets `interrupted`, which searches poll, so that no step is left half done.
    A long step that cannot poll, and that can be abandoned, runs inside `interruptible`.
    """

    def __init__(
        self,
        *,
        time_limit: float | None = None,
        gap: float = 0,
        threads: int = 1,
        seed: int = 0,
    ) -> None:
        self.time_limit = math.inf if time_limit is None else time_limit
        self.gap = Fraction(str(gap)) if gap else 0
        self.threads = threads
        self.seed = seed
        self.interrupted = False
        self.startup_seconds = 0.0
        self.on_compile: Callable[[], None] = lambda: None
        #: Reports progress, for a search that waits a long time within one turn.
        self.pulse: Callable[[], None] = lambda: None
        self._started = time.perf_counter()
        self._stopped_at: float | None = None
        self._may_raise = False
        self._may_compile = True

    @property
    def seconds(self) -> float:
        now = time.perf_counter() if self._stopped_at is None else self._stopped_at
        return now - self._started - self.startup_seconds

    @property
    def seconds_left(self) -> float:
        return self.time_limit - self.seconds

    @property
    def must_stop(self) -> bool:
        return self.interrupted or self.seconds_left <= 0

    def cutoff(self, value: int) -> int:
        """The greatest bound that is within the gap of `value`. Only more is worth finding."""
        if not self.gap:
            return value
        if self.gap == 1:
            return BEYOND_ANY_TOTAL
        return min(math.floor(value / (1 - self.gap)), BEYOND_ANY_TOTAL)

    @contextmanager
    def without_gap(self) -> Iterator[None]:
        gap, self.gap = self.gap, 0
        try:
            yield
        finally:
            self.gap = gap

    @contextmanager
    def pulsing(self, pulse: Callable[[], None]) -> Iterator[None]:
        outer, self.pulse = self.pulse, pulse
        try:
            yield
        finally:
            self.pulse = outer

    @contextmanager
    def running(self) -> Iterator[None]:
        """Take over Ctrl-C for the solve, unless the program has a use of its own for it."""
        ours = (
            threading.current_thread() is threading.main_thread()
            and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        )
        token = current_control.set(self)
        try:
            if ours:
                signal.signal(signal.SIGINT, self._on_interrupt)
            yield
        finally:
            if ours:
                signal.signal(signal.SIGINT, signal.default_int_handler)
            current_control.reset(token)

    @contextmanager
    def starting_up(self) -> Iterator[None]:
        """Stop the clock while code is imported, compiled or loaded from the cache."""
        if self._stopped_at is not None:
            yield
            return
        self._stopped_at = stopped_at = time.perf_counter()
        try:
            yield
        finally:
            self.startup_seconds += time.perf_counter() - stopped_at
            self._stopped_at = None

    @contextmanager
    def without_compiling(self) -> Iterator[None]:
        """Let a kernel that is not in the cache raise `NotCompiled` here."""
        outer, self._may_compile = self._may_compile, False
        try:
            yield
        finally:
            self._may_compile = outer

    def before_compiling(self, kernel: str) -> None:
        if not self._may_compile:
            raise NotCompiled(kernel)
        self.on_compile()

    @contextmanager
    def interruptible(self) -> Iterator[None]:
        """Let Ctrl-C raise `KeyboardInterrupt` here."""
        outer, self._may_raise = self._may_raise, True
        try:
            if self.interrupted:
                raise KeyboardInterrupt
            yield
        finally:
            self._may_raise = outer

    def _on_interrupt(self, signal_number: int, frame: object) -> None:
        self.interrupted = True
        if self._may_raise:
            raise KeyboardInterrupt
