"""The 200 auctions of `cliffs.py`: 25 kinds, each in eight sizes and ways of pricing."""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from random import Random
from typing import NamedTuple

import shapes

import hybrid_wdp as wdp
from hybrid_wdp.model.auction import auction_of, table_of
from hybrid_wdp.model.frozen import FrozenDict

Size = tuple[int, int]
Shape = Callable[[Random, int, int], wdp.Auction]

#: For each kind: a distribution or a shape, and its least and greatest numbers of goods and bids.
KINDS: dict[str, tuple[str | Shape, Size, Size]] = {
    "regions": ("regions", (30, 120), (80, 400)),
    "arbitrary": ("arbitrary", (25, 100), (50, 250)),
    "paths": ("paths", (60, 300), (400, 2500)),
    "matching": ("matching", (60, 300), (600, 4000)),
    "scheduling": ("scheduling", (50, 300), (400, 4000)),
    "weighted-random": ("weighted-random", (30, 200), (100, 1000)),
    "uniform": ("uniform", (25, 100), (70, 330)),
    "decay": ("decay", (50, 200), (2000, 4000)),
    "multi-uniform": ("multi-uniform", (15, 200), (80, 1500)),
    "camus": ("camus", (10, 100), (30, 600)),
    "knapsack": ("chu-beasley", (3, 20), (5, 70)),
    "exchange": (shapes.exchange, (30, 150), (120, 2500)),
    "slots": (shapes.slots, (24, 150), (150, 1000)),
    "budgets": (shapes.budgets, (25, 100), (70, 400)),
    "shares": (shapes.shares, (20, 80), (50, 300)),
    "cover": (shapes.cover, (50, 300), (300, 3000)),
    "multi-cover": (shapes.multi_cover, (30, 150), (200, 1500)),
    "partition": (shapes.partition, (20, 200), (60, 1200)),
    "fixed-costs": (shapes.fixed_costs, (20, 120), (60, 900)),
    "sites": (shapes.sites, (30, 300), (150, 7500)),
    "assignment": (shapes.assignment, (25, 125), (120, 1440)),
    "tiers": (shapes.tiers, (4, 72), (25, 750)),
    "freight": ("freight", (30, 250), (110, 1400)),
    "discounts": ("public-tender", (12, 60), (60, 750)),
    "rebates": (shapes.rebates, (20, 100), (120, 1440)),
}
#: A way of pricing, and a size from 0 for the least to 1 for the greatest. Ties make proofs hard.
VARIANTS = [
    *(("drawn", size) for size in (0, 0.3, 0.55, 0.8, 1)),
    ("coarse", 0.6),
    ("equal", 0.35),
    ("near-ties", 0.25),
]
#: With near ties, each unit costs this much, and each bid up to 99 more.
NEAR_TIES_UNIT = 10**8


class Instance(NamedTuple):
    kind: str
    goods: int
    bids: int
    pricing: str
    seed: int

    @property
    def name(self) -> str:
        return f"{self.kind}-{self.goods}-{self.bids}-{self.pricing}"

    def auction(self) -> wdp.Auction:
        source, draw = KINDS[self.kind][0], Random(self.seed)
        if isinstance(source, str):
            drawn = wdp.generate(source, goods=self.goods, bids=self.bids, seed=self.seed)
        else:
            drawn = source(draw, self.goods, self.bids)
        return drawn if self.pricing == "drawn" else _repriced(drawn, self.pricing, draw)


def instances(seed: int) -> list[Instance]:
    found: list[Instance] = []
    for kind, (_, least, greatest) in KINDS.items():
        for number, (pricing, size) in enumerate(VARIANTS):
            goods, bids = (round(a * (b / a) ** size) for a, b in zip(least, greatest, strict=True))
            found.append(Instance(kind, goods, bids, pricing, seed * len(VARIANTS) + number))
    return found


def _repriced(auction: wdp.Auction, pricing: str, draw: Random) -> wdp.Auction:
    """`coarse` prices have one significant digit. `equal` ones are all 100."""

    def price(drawn: Decimal, units: int) -> Decimal:
        if not drawn or pricing == "coarse":
            return round(drawn, -drawn.adjusted())
        return Decimal(100 if pricing == "equal" else NEAR_TIES_UNIT * units + draw.randrange(100))

    table = table_of(auction)
    prices = tuple(price(bid.price, sum(bid.goods.values())) for bid in auction.bids)
    divisible = {
        n: d._replace(unit_price=price(d.unit_price, 1)) for n, d in table.divisible.items()
    }
    return auction_of(replace(table, prices=prices, divisible=FrozenDict(divisible)))
