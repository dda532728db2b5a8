"""Which of the bids that arrive together are new, and whether they may be taken."""

import itertools
from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from hybrid_wdp.live.ledger import Key, Ledger
from hybrid_wdp.live.outcomes import BidRefused
from hybrid_wdp.model import money
from hybrid_wdp.model.arguments import as_tuple
from hybrid_wdp.model.bid import Bid, Name, as_name, trusted_bid
from hybrid_wdp.model.errors import InputError, quote


class Arrival(NamedTuple):
    """New bids, each with an id, and with a key or `None`."""

    received: datetime
    bids: tuple[Bid, ...]
    keys: tuple[str | None, ...]


def keys_for(bids: list[Bid], keys: Iterable[Name | None] | None) -> list[Name | None]:
    found = [None] * len(bids) if keys is None else list(as_tuple(keys, "keys"))
    if len(found) != len(bids):
        raise InputError(f"there are {len(bids)} bids, but {len(found)} keys")
    return list(found)


def screen(
    ledger: Ledger, given: list[Bid], keys: list[Name | None], now: datetime
) -> tuple[Arrival, list[int]]:
    """The new bids, and the position in the auction of each bid given."""
    bids: list[Bid] = []
    own_keys: list[str | None] = []
    #: The positions of the new bids, by id and by key.
    new: dict[str | Key | None, int] = {}
    positions, total, first = [], ledger.total, len(ledger.bids)
    for place, bid in enumerate(given):
        try:
            _check_kind(bid)
            key = None if keys[place] is None else as_name(keys[place], "key")
            if (sent := _sent_before(ledger, new, bid, key)) is not None:
                name, position = sent
                earlier = ledger.bids[position] if position < first else bids[position - first]
                if earlier != _with_id(bid, bid.id or str(earlier.id)):
                    raise InputError(f"the {name} belongs to another bid")
                positions.append(position)
                continue
            if cause := ledger.why_closed(now):
                raise InputError(cause)
            if not bid.goods:
                raise InputError("a bid must name at least one good")
            ledger.terms.check_bundle(bid)
            total = money.EXACT.add(total, bid.price)
            money.check_total(total)
        except InputError as error:
            raise BidRefused(f"{where(given, place)}{error}") from None
        positions.append(position := first + len(bids))
        if bid.id is None:
            bid = _numbered(bid, position, ledger.positions, new, given)
        new[bid.id] = position
        if key is not None:
            new[bid.bidder, key] = position
        bids.append(bid)
        own_keys.append(key)
    return Arrival(now, tuple(bids), tuple(own_keys)), positions


def where(given: list[Bid], place: int) -> str:
    return f"bids[{place}]: " if len(given) > 1 else ""


def _check_kind(bid: object) -> None:
    if not isinstance(bid, Bid):
        raise InputError(f"{quote(bid)} is not a Bid")
    if bid.unit_price is not None:
        raise InputError("a live auction takes no divisible bids, and this has a unit_price")


def _sent_before(
    ledger: Ledger, new: dict[str | Key | None, int], bid: Bid, key: str | None
) -> tuple[str, int] | None:
    """The key or id that an earlier bid has too, in words, and that bid's position."""
    if key is not None:
        bidder_key = bid.bidder, key
        if (position := ledger.keys.get(bidder_key, new.get(bidder_key))) is not None:
            return f"key {quote(key)}", position
    if (position := ledger.positions.get(bid.id, new.get(bid.id))) is not None:
        return f"id {quote(bid.id)}", position
    return None


def _numbered(
    bid: Bid, position: int, old: dict[str | None, int], new: Iterable[object], given: list[Bid]
) -> Bid:
    """A bid with no id gets its position or, if that is in use, the next number that is not."""
    named = {other.id for other in given if isinstance(other, Bid)}
    numbers = map(str, itertools.count(position))
    return _with_id(
        bid, next(n for n in numbers if n not in old and n not in new and n not in named)
    )


def _with_id(bid: Bid, id: str) -> Bid:
    return trusted_bid(bid.goods, bid.price, id, bid.bidder, bid.group)
