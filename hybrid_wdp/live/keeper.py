"""Keeps a live auction's ledger, evaluator and file in step, among threads and processes."""

import contextlib
import threading
import warnings
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, TypeVar

from hybrid_wdp.live.ledger import Ledger
from hybrid_wdp.live.rounds import Round
from hybrid_wdp.live.storage import Store
from hybrid_wdp.live.terms import Terms
from hybrid_wdp.model import money
from hybrid_wdp.model.errors import AuctionWarning, InputError
from hybrid_wdp.search.control import Control

if TYPE_CHECKING:
    from hybrid_wdp.live.evaluator import Evaluator

Answer = TypeVar("Answer")


class Keeper:
    def __init__(self, terms: Terms, store: Store | None) -> None:
        self.terms, self.ledger = terms, Ledger(terms)
        self._store = store
        self._lock = threading.RLock()
        self._closed = self._is_reading = False
        #: Its arrays are rebuilt from the ledger after any failure.
        self._evaluator: Evaluator | None = None

    def close(self) -> None:
        with self._lock:
            self._closed = True
            if self._store:
                self._store.close()

    @contextlib.contextmanager
    def reading(self) -> Iterator[Ledger]:
        """The ledger as of now, also for any reading inside. Other processes can go on bidding."""
        with self._lock:
            was_reading = self._is_reading
            if not was_reading:
                with self.turn(writing=False):
                    self._is_reading = True
            try:
                yield self.ledger
            finally:
                self._is_reading &= was_reading

    @contextlib.contextmanager
    def turn(self, *, writing: bool = True) -> Iterator[Ledger]:
        """The current ledger, locked against other threads. Writing locks out processes too."""
        with self._lock:
            if self._closed:
                raise InputError("this LiveAuction is closed; open its file again")
            if self._store is None:
                yield self.ledger
                return
            known: int | None = None
            try:
                with self._store.transaction(writing=writing):
                    for round in self._store.rounds_from(len(self.ledger.rounds)):
                        with self._store.checking():
                            self.ledger.apply(round)
                    known = len(self.ledger.rounds)
                    yield self.ledger
            except BaseException:
                self._is_reading = False
                if known != len(self.ledger.rounds):  # It may be ahead of the file.
                    self.ledger, self._evaluator = Ledger(self.terms), None
                raise

    def ask(
        self, time_limit: float | None, question: Callable[["Evaluator", Control], Answer]
    ) -> Answer:
        """Put a question to the evaluator. Ctrl-C leaves the auction as it was."""
        evaluator, self._evaluator = self._evaluator, None
        control = Control(time_limit=time_limit)
        with control.running():
            if evaluator is None:
                with control.starting_up():
                    from hybrid_wdp.live.evaluator import Evaluator
                evaluator = Evaluator(self.ledger)
            answer = question(evaluator, control)
        if control.interrupted:
            raise KeyboardInterrupt
        self._evaluator = evaluator
        return answer

    def record(self, round: Round) -> None:
        """Add the one round of a writing turn. It is on disk when the turn is over."""
        ledger, evaluator, self._evaluator = self.ledger, self._evaluator, None
        if round.rounded_to is not None and ledger.rounded_to is None:
            warnings.warn(money.rounding_notice(round.rounded_to), AuctionWarning, stacklevel=3)
        if self._store:
            self._store.append(len(ledger.rounds), len(ledger.bids), round)
        ledger.apply(round)
        self._evaluator = evaluator
