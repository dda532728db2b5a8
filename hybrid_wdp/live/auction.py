"""`LiveAuction`: one bid at a time, whichever thread or process it comes from."""

import contextlib
import threading
import warnings
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from typing import Any, Self

from hybrid_wdp.formats.source import FilePath
from hybrid_wdp.live import intake, storage
from hybrid_wdp.live.ledger import Ledger, Round
from hybrid_wdp.live.outcomes import BidRefused, Outcome, Quote, State
from hybrid_wdp.live.terms import Terms, checked_terms
from hybrid_wdp.methods import Method
from hybrid_wdp.model import money
from hybrid_wdp.model.auction import Auction
from hybrid_wdp.model.bid import Bid, Bundle, Name, as_name
from hybrid_wdp.model.errors import AuctionWarning, InputError, unknown_id
from hybrid_wdp.model.result import Result
from hybrid_wdp.search.control import Control
from hybrid_wdp.search.options import checked_control


class LiveAuction:
    """An ascending auction, in which each bid learns at once whether it is winning.

    A bid is `winning` if it is in the provisional allocation, `losing` if it can never be needed,
    and `pending` otherwise. On a tie the standing allocation stays.

    Args:
        supply: The units of every good.
        path: A new file in which to keep the auction. Without one it lives in memory.
        min_increment: Refuse a bid that does not exceed its quote by this much.
        increment_over: The quote that the increment is added to. With `to_win` every bid must
            raise the revenue. With `to_stay`, pending bids are accepted too.
        time_limit: The seconds for each bid and each quote.
        search: `auto` for our engines, or `cass` or `lds` as in the paper.
    """

    def __init__(
        self,
        supply: Mapping[Any, int],
        path: FilePath | None = None,
        *,
        min_increment: money.Price | None = None,
        increment_over: str = "to_win",
        time_limit: float | None = None,
        search: Method | str = "auto",
    ) -> None:
        terms = checked_terms(supply, min_increment, increment_over, time_limit, search)
        if terms.increment_over != "to_win" and terms.min_increment is None:
            message = "the quote for the increment has no effect, as there is no minimum increment"
            warnings.warn(message, AuctionWarning, stacklevel=2)
        if path is not None:
            storage.create(path, terms)
        self._start(terms, None if path is None else storage.Store(path))

    @classmethod
    def open(cls, path: FilePath) -> Self:
        """Open a stored auction. Other threads and processes may have it open too."""
        store, live = storage.Store(path), object.__new__(cls)
        live._start(store.terms, store)
        with contextlib.ExitStack() as unless_readable:
            unless_readable.callback(live.close)
            with live._turn():
                unless_readable.pop_all()
        return live

    def _start(self, terms: Terms, store: storage.Store | None) -> None:
        self._store, self._ledger = store, Ledger(terms)
        self._lock = threading.RLock()
        self._closed = False
        #: The evaluator's arrays, which are rebuilt from the ledger after any failure.
        self._evaluator: Any = None

    def submit(self, bid: Bid) -> Outcome:
        """Take a bid and say where it stands. It is on disk before this returns.

        Raises:
            BidRefused: The bid breaks a rule of the auction. Nothing has changed.
            StorageError: The file cannot be written. Nothing has changed, unless the message
                says that this could not be found out.
        """
        return self.submit_many([bid])[0]

    def submit_many(self, bids: Iterable[Bid]) -> tuple[Outcome, ...]:
        """Take a burst of bids with one solve: all of them or, if one is refused, none."""
        if not isinstance(bids, Iterable):
            raise InputError(f"bids must be a list of Bid objects, not a {type(bids).__name__}")
        given = list(bids)
        with self._turn(writing=True) as ledger:
            unanswered = len(ledger.bids)
            new, positions = intake.screen(ledger, given)
            if ledger.terms.min_increment is not None:
                self._check_increments(given, positions)
            if new:
                self._record(self._ask("value_bids", ledger.terms.time_limit, new))
            outcomes = []
            for position in positions:
                is_new = position == unanswered
                outcomes.append(ledger.history[position] if is_new else ledger.repeated(position))
                unanswered += is_new
        return tuple(outcomes)

    def quote(
        self, goods: Bundle, *, bidder: Name | None = None, group: Name | None = None
    ) -> Quote:
        """The prices above which a bid for these goods, in this group if any, wins and stays."""
        bundle = Bid(goods, 0, bidder=bidder, group=group)
        with self._lock:
            with (
                self._turn() as ledger
            ):  # Unlock the file before searching, so that others can bid.
                ledger.terms.check_bundle(bundle)
            return self._ask("quote_for", ledger.terms.time_limit, bundle)

    def end(self, *, time_limit: float | None = None) -> Result:
        """Refuse all further bids, and prove the allocation if it is not yet proved."""
        checked_control(time_limit)
        with self._turn(writing=True) as ledger:
            if not ledger.ended or ledger.stop != "proved":
                self._record(self._ask("last_round", time_limit))
            return ledger.result()

    def state(self, id: Name | None) -> State:
        """The type allows `None` only so that `state(bid.id)` passes a type checker."""
        name = as_name(id, "id")
        with self._turn() as ledger:
            if name not in ledger.positions:
                raise unknown_id(name, map(str, ledger.positions))
            return ledger.states[ledger.positions[name]]

    @property
    def states(self) -> dict[str, State]:
        """The state of every bid, by id, in the order of their arrival."""
        with self._turn() as ledger:
            return dict(zip(map(str, ledger.positions), ledger.states, strict=True))

    @property
    def result(self) -> Result:
        """The provisional allocation."""
        with self._turn() as ledger:
            return ledger.result()

    @property
    def history(self) -> tuple[Outcome, ...]:
        """The answer that each bid got when it arrived."""
        with self._turn() as ledger:
            return tuple(ledger.history)

    @property
    def auction(self) -> Auction:
        """All the bids so far, the losing ones too."""
        with self._turn() as ledger:
            return Auction(ledger.bids, ledger.terms.supply)

    @property
    def ended(self) -> bool:
        with self._turn() as ledger:
            return ledger.ended

    @property
    def supply(self) -> Mapping[str, int]:
        return self._ledger.terms.supply

    @property
    def min_increment(self) -> Decimal | None:
        return self._ledger.terms.min_increment

    def close(self) -> None:
        """Close the file. This does not end the auction."""
        with self._lock:
            self._closed = True
            if self._store:
                self._store.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<LiveAuction of {len(self.supply)} goods with {len(self._ledger.bids)} bids>"

    @contextlib.contextmanager
    def _turn(self, *, writing: bool = False) -> Iterator[Ledger]:
        """The current ledger, locked against other threads. Writing locks out processes too."""
        with self._lock:
            if self._closed:
                raise InputError("this LiveAuction is closed; open its file again")
            if self._store is None:
                yield self._ledger
                return
            known: int | None = None
            try:
                with self._store.transaction(writing=writing):
                    for round in self._store.rounds_from(len(self._ledger.rounds)):
                        with self._store.checking():
                            self._ledger.apply(round)
                    known = len(self._ledger.rounds)
                    yield self._ledger
            except BaseException:
                if known != len(self._ledger.rounds):  # It may be ahead of the file.
                    self._ledger, self._evaluator = Ledger(self._ledger.terms), None
                raise

    def _ask(self, question: str, time_limit: float | None, *arguments: object) -> Any:
        """Put a question to the evaluator. Ctrl-C leaves the auction as it was."""
        evaluator, self._evaluator = self._evaluator, None
        control = Control(time_limit=time_limit)
        with control.running():
            if evaluator is None:
                with control.starting_up():
                    from hybrid_wdp.live.evaluator import Evaluator
                evaluator = Evaluator(self._ledger)
            answer = getattr(evaluator, question)(control, *arguments)
        if control.interrupted:
            raise KeyboardInterrupt
        self._evaluator = evaluator
        return answer

    def _record(self, round: Round) -> None:
        ledger, evaluator, self._evaluator = self._ledger, self._evaluator, None
        if round.rounded_to is not None and ledger.rounded_to is None:
            warnings.warn(money.rounding_notice(round.rounded_to), AuctionWarning, stacklevel=3)
        if self._store:
            self._store.append(len(ledger.rounds), len(ledger.bids), round)
        ledger.apply(round)
        self._evaluator = evaluator

    def _check_increments(self, given: list[Bid], positions: list[int]) -> None:
        ledger = self._ledger
        for place, (bid, position) in enumerate(zip(given, positions, strict=True)):
            if position < len(ledger.bids):
                continue
            needed = self._ask("quote_for", ledger.terms.time_limit, bid).minimum
            if bid.price < needed:
                raise BidRefused(
                    f"{intake.where(given, place)}the price {money.spell(bid.price)} is too low; "
                    f"these goods need at least {money.spell(needed)}",
                    needed,
                )
