"""The steps of a live auction. Its file holds nothing but its terms and these."""

from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from hybrid_wdp.live.outcomes import State
from hybrid_wdp.live.roster import BoardAccess, Participant
from hybrid_wdp.model.bid import Bid
from hybrid_wdp.model.result import Stop


class Void(NamedTuple):
    position: int
    reason: str


Event = Void | Participant | BoardAccess


class Round(NamedTuple):
    """One bid, one burst of bids, one event or the end, with all that followed from it."""

    received: datetime
    bids: tuple[Bid, ...]
    #: For each of those bids, the key that it was sent with, and the rule that settled it.
    keys: tuple[str | None, ...]
    rules: tuple[str, ...]
    #: By position, the state of each new bid and of each earlier one whose state changed.
    #: That of a bid being voided follows from the event.
    states: dict[int, State]
    bound: Decimal
    stop: Stop
    rounded_to: Decimal | None
    steps: int
    seconds: float
    #: Whether the auction has ended, with this round or before.
    ends: bool = False
    event: Event | None = None
