"""Which of the bids that arrive together are new, and whether they may be taken."""

import itertools
from collections.abc import Iterable

from hybrid_wdp.live.ledger import Ledger
from hybrid_wdp.live.outcomes import BidRefused
from hybrid_wdp.model import money
from hybrid_wdp.model.bid import Bid, trusted_bid
from hybrid_wdp.model.errors import InputError, quote


def screen(ledger: Ledger, given: list[Bid]) -> tuple[list[Bid], list[int]]:
    """The new bids, each with an id, and the position in the auction of each bid given."""
    new: dict[str | None, tuple[int, Bid]] = {}
    positions, total = [], ledger.total
    for place, bid in enumerate(given):
        try:
            if not isinstance(bid, Bid):
                raise InputError(f"{quote(bid)} is not a Bid")
            if bid.unit_price is not None:
                raise InputError(
                    "a live auction takes no divisible bids, and this has a unit_price"
                )
            if bid.id in ledger.positions or bid.id in new:
                positions.append(_repeated(ledger, new, bid))
                continue
            if ledger.ended:
                raise InputError("the auction has ended")
            if not bid.goods:
                raise InputError("a bid must name at least one good")
            ledger.terms.check_bundle(bid)
            total = money.EXACT.add(total, bid.price)
            money.check_total(total)
        except InputError as error:
            raise BidRefused(f"{where(given, place)}{error}") from None
        positions.append(len(ledger.bids) + len(new))
        if bid.id is None:
            bid = _numbered(bid, positions[-1], ledger.positions, new, given)
        new[bid.id] = positions[-1], bid
    return [bid for _, bid in new.values()], positions


def where(given: list[Bid], place: int) -> str:
    return f"bids[{place}]: " if len(given) > 1 else ""


def _repeated(ledger: Ledger, new: dict[str | None, tuple[int, Bid]], bid: Bid) -> int:
    position, first = new.get(bid.id) or (ledger.positions[bid.id], None)
    if bid != (first or ledger.bids[position]):
        raise InputError(f"the id {quote(bid.id)} belongs to another bid")
    return position


def _numbered(
    bid: Bid, position: int, old: dict[str | None, int], new: Iterable[str | None], given: list[Bid]
) -> Bid:
    """A bid with no id gets its position or, if that is in use, the next number that is not."""
    named = {other.id for other in given if isinstance(other, Bid)}
    numbers = map(str, itertools.count(position))
    id = next(n for n in numbers if n not in old and n not in new and n not in named)
    return trusted_bid(bid.goods, bid.price, id, bid.bidder, bid.group)
