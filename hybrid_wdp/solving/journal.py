"""The history of a solve, its reports to `on_progress`, and its `Result`."""

from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from hybrid_wdp.model.frozen import FrozenDict
from hybrid_wdp.model.result import Progress, Result, Stop
from hybrid_wdp.model.terms import Side
from hybrid_wdp.search.control import Control

#: `on_progress` is called at least this often while a search finds nothing new.
HEARTBEAT_SECONDS = 0.2


class Standing(NamedTuple):
    value: Decimal | None
    bound: Decimal
    short: int = 0


class Journal:
    def __init__(
        self, control: Control, side: Side, listener: Callable[[Progress], object] | None
    ) -> None:
        self.control, self._side, self._listener = control, side, listener
        self._history: list[Progress] = []
        self._standing: Standing | None = None
        self._last_told = 0.0

    def note(self, standing: Standing) -> None:
        if standing == self._standing:
            self.beat()
            return
        self._standing = standing
        self._history.append(self._progress(standing))
        self._tell(self._history[-1])

    def beat(self) -> None:
        due = self._listener and self.control.seconds > self._last_told + HEARTBEAT_SECONDS
        if due and self._standing:
            self._tell(self._progress(self._standing))

    def announce_compiling(self, standing: Standing) -> None:
        self._tell(self._progress(standing, compiling=True))

    def result(
        self,
        value: Decimal,
        bound: Decimal,
        stats: Mapping[str, int | float],
        *,
        proved: bool,
        within_gap: bool,
        **fields: Any,
    ) -> Result:
        if value == bound:
            bound = value  # The same number, spelled the same way.
        last = self._progress(Standing(value, bound, fields.get("short", 0)))
        # Drop any bound that an outside solver claimed and an allocation later refuted.
        buying = self._side == "buy"
        history = [s for s in self._history if (s.bound <= bound if buying else s.bound >= bound)]
        return Result(
            status="optimal" if proved else "feasible",
            stop="proved" if proved else self._why_it_stopped(within_gap),
            value=value,
            bound=bound,
            seconds=last.seconds,
            stats=FrozenDict({**stats, "startup_seconds": self.control.startup_seconds}),
            history=(*history, last),
            side=self._side,
            **fields,
        )

    def _why_it_stopped(self, within_gap: bool) -> Stop:
        if self.control.interrupted:
            return "interrupted"
        if within_gap:
            return "gap"
        return "time_limit" if self.control.must_stop else "finished"

    def _progress(self, standing: Standing, *, compiling: bool = False) -> Progress:
        seconds = self.control.seconds
        return Progress(seconds=seconds, compiling=compiling, side=self._side, **standing._asdict())

    def _tell(self, progress: Progress) -> None:
        if self._listener:
            self._last_told = progress.seconds
            self._listener(progress)
