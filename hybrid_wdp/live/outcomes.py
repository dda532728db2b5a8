"""What a live auction answers."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Any, Literal

from hybrid_wdp.model.bid import Bid
from hybrid_wdp.model.errors import InputError

State = Literal["winning", "pending", "losing", "void"]
STATES: tuple[State, ...] = ("winning", "pending", "losing", "void")

#: What can settle a bid, in the order in which they are tried.
RULES = ("table", "pruning 1", "substitutes", "pruning 2", "prices", "search", "burst")


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """The answer to one bid."""

    #: The bid as it was taken, with its id.
    bid: Bid
    state: State
    #: The new state of each earlier bid whose state changed, by id.
    changes: Mapping[str, State]
    #: The value of the provisional allocation, and whether it is proved to be the best.
    value: Decimal
    proved: bool
    #: If prices were rounded for the search, the most by which the best revenue can be higher.
    margin: Decimal | None = None
    rule: str
    #: The nodes searched for a better allocation.
    steps: int
    received: datetime
    #: Whether the same bid had been sent before. It then has its current state, and no changes.
    repeated: bool = False
    #: The sum of the winning prices: the value, less the reserves of the unsold units.
    revenue: Decimal = Decimal(0)
    #: The closing time, which this bid may have extended.
    closes_at: datetime | None = None


@dataclass(frozen=True, kw_only=True)
class Quote:
    """The prices that a new bid for a bundle must beat at this moment."""

    #: Any price above this wins now.
    to_win: Decimal
    #: At or below this, a bid is losing on arrival.
    to_stay: Decimal
    #: The least price that is accepted, which is 0 without a minimum increment.
    minimum: Decimal
    #: If a time limit cut a search short, `to_win` may be too high and `to_stay` too low.
    proved: bool


@dataclass(frozen=True, kw_only=True)
class Entry:
    """A bid in the record, as it stands now."""

    #: Its place in the order of arrival, from 1.
    number: int
    bid: Bid
    paddle: int | None
    received: datetime
    state: State
    void_reason: str | None
    voided_at: datetime | None


@dataclass(frozen=True, kw_only=True)
class Board:
    """What the room is shown."""

    value: Decimal
    revenue: Decimal
    proved: bool
    bid_count: int
    winners: tuple[Entry, ...]
    #: The newest comes first.
    latest: tuple[Entry, ...]
    #: The quote for one unit of each good that is on sale, and for all the goods together.
    quotes: Mapping[str, Quote]
    whole: Quote


class BidRefused(InputError):
    """A bid was not taken, and nothing has changed. If it was too low, `needed` is enough."""

    def __init__(self, message: str, needed: Decimal | None = None) -> None:
        super().__init__(message)
        self.needed = needed

    def __reduce__(self) -> tuple[Any, ...]:
        return BidRefused, (str(self), self.needed)


class StorageError(OSError):
    """A live auction's file could not be read or written.

    The bid was not taken, unless the message says that this could not be found out.
    """
