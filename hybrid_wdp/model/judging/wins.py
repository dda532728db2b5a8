"""The winning bids of an award, each with what it gets."""

from decimal import Decimal
from typing import NamedTuple

from hybrid_wdp.model.award import Award
from hybrid_wdp.model.bid import payer_of
from hybrid_wdp.model.table import BidTable


class Win(NamedTuple):
    bid: int
    bidder: str
    #: The units of each good, by the good's position.
    bundle: dict[int, int]
    price: Decimal


def wins_of(table: BidTable, award: Award) -> list[Win]:
    wins = []
    for position in sorted(award):
        bid = table.awarded(position, award[position])
        goods = table.goods[table.starts[position] : table.starts[position + 1]].tolist()
        bundle = dict(zip(goods, bid.goods.values(), strict=True))
        wins.append(Win(position, payer_of(bid.id, bid.bidder), bundle, bid.price))
    return wins
