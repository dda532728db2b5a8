"""The winning bids of an award, each with what it gets."""

from decimal import Decimal
from typing import NamedTuple

from hybrid_wdp.model.bid import payer_of
from hybrid_wdp.model.money import EXACT
from hybrid_wdp.model.table import BidTable


class Win(NamedTuple):
    bid: int
    bidder: str
    #: The units of each good, by the good's position.
    bundle: dict[int, int]
    price: Decimal


def win_of(table: BidTable, bid: int, units: int | None) -> Win:
    """`units` are those awarded, if the bid is divisible."""
    span, price = slice(table.starts.item(bid), table.starts.item(bid + 1)), table.prices[bid]
    bundle = dict(zip(table.goods[span].tolist(), table.units[span].tolist(), strict=True))
    if units is not None and (divisible := table.divisible.get(bid)):
        bundle, price = dict.fromkeys(bundle, units), EXACT.fma(divisible.unit_price, units, price)
    return Win(bid, payer_of(table.ids[bid], table.bidders[bid]), bundle, price)
