"""A clearing's progress, on its way from the child process to the page."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from decimal import Decimal

from hybrid_wdp import wording
from hybrid_wdp.clearing.procedure import Display
from hybrid_wdp.model.auction import Auction
from hybrid_wdp.model.result import Progress
from hybrid_wdp.web.sheets.child import PROGRESS, Parent

PAUSE_SECONDS = 0.1


def display_for(parent: Parent) -> Display:
    sender = _Sender(parent)
    return Display(sender.search, sender.solves)


class _Sender:
    def __init__(self, parent: Parent) -> None:
        self._parent = parent
        self._searches = 0
        self._sent_at = 0.0

    @contextmanager
    def search(self, auction: Auction) -> Iterator[Callable[[Progress], None]]:
        self._searches += 1
        step = "Finding the winners" if self._searches == 1 else "Checking with a second solver"
        currency, measure = wording.currency_of(auction), wording.words_for(auction).measure

        def spell(amount: Decimal | None) -> str | None:
            return None if amount is None else wording.amount_text(amount, currency, True)

        def tell(progress: Progress) -> None:
            if progress.compiling or self._is_due():
                names = ("seconds", "value", "bound", "gap", "short", "compiling", "side")
                shown = {"value_text": spell(progress.value), "bound_text": spell(progress.bound)}
                figures = {name: getattr(progress, name) for name in names}
                self._send(step=step, measure=measure, **figures, **shown)

        self._begin(step)
        yield tell

    @contextmanager
    def solves(self, step: str) -> Iterator[Callable[[int, int | None], None]]:
        def tell(done: int, total: int | None) -> None:
            if self._is_due():
                self._send(step=step, done=done, total=total)

        self._begin(step)
        yield tell

    def _begin(self, step: str) -> None:
        self._send(step=step)
        self._sent_at = 0.0

    def _is_due(self) -> bool:
        return time.monotonic() > self._sent_at + PAUSE_SECONDS

    def _send(self, **fields: object) -> None:
        self._sent_at = time.monotonic()
        self._parent.send(PROGRESS, fields)
