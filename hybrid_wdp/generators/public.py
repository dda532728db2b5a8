"""Public tenders: firms price single lots, and offer discounts for winning several."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from random import Random

from hybrid_wdp.generators.distribution import PROBABILITY, Distribution, builder_for, rounded
from hybrid_wdp.model.rule import Rule
from hybrid_wdp.model.settings import real, setting, whole
from hybrid_wdp.model.table import BidTable
from hybrid_wdp.model.terms import Discount, Terms
from hybrid_wdp.model.validation import with_terms


@dataclass(frozen=True)
class PublicTender(Distribution):
    """Nobody may win more than a share of the lots.

    The first bids deal the lots out among the firms in turn. The cap is never below what that gives
    each, so there is always an award.
    """

    name = "public-tender"

    #: The share of the lots that a firm bids on, which decides how many firms there are.
    interest: float = setting(0.5, real(0.001, 1))
    #: The share of the lots that one firm may win.
    cap: float = setting(0.25, PROBABILITY)
    #: The most steps in a firm's ladder, and the chance that it offers a discount on a set as well.
    steps: int = setting(3, whole(0, 20))
    set_discount: float = setting(0.5, PROBABILITY)

    def table(self, draw: Random, goods: int, bids: int) -> BidTable:
        firms = max(1, math.ceil(bids / (goods * self.interest)))
        # Place p is the bid on lot p % goods by the firm that comes p // goods turns after its own.
        places = [
            *range(min(goods, bids)),
            *draw.sample(range(goods, goods * firms), max(bids - goods, 0)),
        ]
        lots_of: dict[int, list[int]] = {}
        for turn, lot in (divmod(place, goods) for place in places):
            lots_of.setdefault((lot + turn) % firms, []).append(lot)

        estimates = [10_000 + draw.lognormvariate(11, 0.7) for _ in range(goods)]
        most_lots = max(math.ceil(goods / firms), round(self.cap * goods))
        builder, discounts = builder_for([1] * goods), list[Discount]()
        for firm, lots in sorted(lots_of.items()):
            name, level = f"firm {firm}", draw.uniform(0.93, 1.07)
            for lot in sorted(lots):
                price = estimates[lot] * level * draw.uniform(0.88, 1.12)
                builder.add_numbered([lot], rounded(price, 0), bidder=name)
            discounts += self._discounts(draw, name, lots, min(len(lots), most_lots))
        terms = Terms(
            side="buy",
            coverage="all" if bids >= goods else "most",
            discounts=tuple(discounts),
            rules=(Rule("lots", per="bidder", at_most=most_lots),),
        )
        return with_terms(builder.table(), terms)

    def _discounts(self, draw: Random, firm: str, lots: list[int], most: int) -> Iterator[Discount]:
        percent = 0.0
        for step in sorted(draw.sample(range(2, most + 1), min(self.steps, most - 1))):
            percent += draw.randint(2, 6) / 2
            yield Discount(firm, at_least=step, percent=percent)
        if most > 1 and draw.random() < self.set_discount:
            together = sorted(draw.sample(lots, draw.randint(2, min(most, 4))))
            yield Discount(firm, goods=together, percent=draw.randint(4, 12))
