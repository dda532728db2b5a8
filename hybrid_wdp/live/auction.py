"""`LiveAuction`: one bid at a time, whichever thread or process it comes from."""

import contextlib
import warnings
from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Any, Self

from hybrid_wdp.formats.source import FilePath
from hybrid_wdp.live import closing, database, intake, storage
from hybrid_wdp.live.access import LiveAccess
from hybrid_wdp.live.keeper import Keeper
from hybrid_wdp.live.outcomes import BidRefused, Outcome, State
from hybrid_wdp.live.rounds import Void
from hybrid_wdp.live.terms import checked_terms
from hybrid_wdp.methods import Method
from hybrid_wdp.model.bid import Bid, Name, as_name
from hybrid_wdp.model.errors import AuctionWarning, InputError
from hybrid_wdp.model.money import Price, spell
from hybrid_wdp.model.result import Result
from hybrid_wdp.search.options import checked_control


class LiveAuction(LiveAccess):
    """An ascending auction, in which each bid learns at once whether it is winning.

    A bid is `winning` if it is in the provisional allocation, `losing` if it can never be needed,
    `void` if the owner has struck it out, and `pending` otherwise. On a tie the standing
    allocation stays.

    Args:
        supply: The units of every good.
        path: A new file in which to keep the auction. Without one it lives in memory.
        reserves: For one unit of a good, the price that bids must beat.
        measures: The size of one unit of a good, so that a price can be given per measure.
        measure_name: What the measures count, such as `acre`.
        min_increment: Refuse a bid that does not exceed its quote by this much.
        increment_percent: The same as a percentage of the quote. The larger increment applies.
        increment_over: The quote that the increment is added to. With `to_win` every bid must
            raise the revenue. With `to_stay`, pending bids are accepted too.
        closes_at: The time, with its time zone, from which bids are refused.
        extension: Keep the auction open for this many seconds after each bid that is not losing.
        time_limit: The seconds for each bid and each quote.
        search: `auto` for our engines, or `cass` or `lds` as in the paper.
        clock: Gives the present time in place of the system's clock.
    """

    def __init__(
        self,
        supply: Mapping[Any, int],
        path: FilePath | None = None,
        *,
        reserves: Mapping[Any, Price] | None = None,
        measures: Mapping[Any, Price] | None = None,
        measure_name: str | None = None,
        min_increment: Price | None = None,
        increment_percent: Price | None = None,
        increment_over: str = "to_win",
        closes_at: datetime | str | None = None,
        extension: Price | None = None,
        time_limit: float | None = None,
        search: Method | str = "auto",
        clock: closing.Clock | None = None,
    ) -> None:
        terms = checked_terms(
            supply,
            reserves=reserves,
            measures=measures,
            measure_name=measure_name,
            min_increment=min_increment,
            increment_percent=increment_percent,
            increment_over=increment_over,
            closes_at=closes_at,
            extension=extension,
            time_limit=time_limit,
            search=search,
        )
        self._clock = clock
        if terms.closes_at and terms.closes_at <= self.now:
            raise InputError(f"the closing time {closing.spell(terms.closes_at)} has passed")
        if terms.increment_over != "to_win" and not terms.has_increment:
            message = "the quote for the increment has no effect, as there is no minimum increment"
            warnings.warn(message, AuctionWarning, stacklevel=2)
        if path is not None:
            database.create(path, terms)
        self._keeper = Keeper(terms, None if path is None else storage.Store(path))

    @classmethod
    def open(cls, path: FilePath, *, clock: closing.Clock | None = None) -> Self:
        """Open a stored auction. Other threads and processes may have it open too."""
        store, live = storage.Store(path), object.__new__(cls)
        live._keeper, live._clock = Keeper(store.terms, store), clock
        with contextlib.ExitStack() as unless_readable:
            unless_readable.callback(live.close)
            with live.unchanging():
                unless_readable.pop_all()
        return live

    def submit(self, bid: Bid, *, key: Name | None = None) -> Outcome:
        """Take a bid and say where it stands. It is on disk before this returns.

        A bid counts once if it is sent again with the same id, or by its bidder with the same key.

        Raises:
            BidRefused: The bid breaks a rule of the auction. Nothing has changed.
            StorageError: The file cannot be written. Nothing has changed, unless the message
                says that this could not be found out.
        """
        return self._submit([bid], [key])[0]

    def submit_many(
        self, bids: Iterable[Bid], *, keys: Iterable[Name | None] | None = None
    ) -> tuple[Outcome, ...]:
        """Take a burst of bids with one solve: all of them or, if one is refused, none."""
        if not isinstance(bids, Iterable):
            raise InputError(f"bids must be a list of Bid objects, not a {type(bids).__name__}")
        given = list(bids)
        return self._submit(given, intake.keys_for(given, keys))

    def _submit(self, given: list[Bid], keys: list[Name | None]) -> tuple[Outcome, ...]:
        # A bid that came in time must not be late for having waited behind another.
        keeper, received = self._keeper, closing.now(self._clock)
        with keeper.turn() as ledger:
            unanswered, terms = len(ledger.bids), ledger.terms
            arrival, positions = intake.screen(ledger, given, keys, received)
            if terms.has_increment:
                self._check_increments(given, positions, unanswered)
            if arrival.bids:
                keeper.record(keeper.ask(terms.time_limit, lambda e, c: e.value_bids(c, arrival)))
            outcomes = []
            for position in positions:
                is_new = position == unanswered
                outcomes.append(ledger.history[position] if is_new else ledger.repeated(position))
                unanswered += is_new
        return tuple(outcomes)

    def _check_increments(self, given: list[Bid], positions: list[int], first_new: int) -> None:
        for place, (bid, position) in enumerate(zip(given, positions, strict=True)):
            if position >= first_new and bid.price < (needed := self._quote(bid).minimum):
                raise BidRefused(
                    f"{intake.where(given, place)}the price {spell(bid.price)} is too low; "
                    f"these goods need at least {spell(needed)}",
                    needed,
                )

    def void(self, id: Name | None, reason: str) -> dict[str, State]:
        """Strike out a bid. The states become what they would have been without it.

        No later bid is refused in hindsight, and the closing time stays. Returns the new state of
        each bid whose state changed, by id, which is nothing if the bid was void already.
        """
        keeper = self._keeper
        with keeper.turn() as ledger:
            void, now = Void(ledger.position_of(id), as_name(reason, "reason")), self.now
            if void.position in ledger.voids:
                return {}
            if ledger.ended:
                raise InputError("the auction has ended, so its result is final")
            keeper.record(round := keeper.ask(None, lambda e, c: e.without(c, void, now)))
            changed = sorted([void.position, *round.states])
            return {str(ledger.bids[position].id): ledger.states[position] for position in changed}

    def end(self, *, time_limit: float | None = None) -> Result:
        """Refuse all further bids and voids, and prove the allocation if it is not yet proved."""
        checked_control(time_limit)
        keeper = self._keeper
        with keeper.reading() as ledger:  # A file that cannot be written can still show its result.
            if ledger.is_final:
                return ledger.result()
        with keeper.turn() as ledger:
            if not ledger.is_final:
                keeper.record(keeper.ask(time_limit, lambda e, c: e.last_round(c, self.now)))
            return ledger.result()

    def close(self) -> None:
        """Close the file. This does not end the auction."""
        self._keeper.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        bids = len(self._keeper.ledger.bids)
        return f"<LiveAuction of {len(self.supply)} goods with {bids} bids>"
