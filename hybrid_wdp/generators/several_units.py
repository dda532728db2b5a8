"""Distributions with several units of each good."""

import math
from dataclasses import dataclass
from decimal import Decimal
from random import Random

from hybrid_wdp.generators.distribution import (
    AGAIN,
    PROBABILITY,
    Distribution,
    builder_for,
    rounded,
    run_length,
    some_goods,
)
from hybrid_wdp.model.settings import real, setting, whole
from hybrid_wdp.model.table import BidTable

_UNITS = whole(1, 10**6)


@dataclass(frozen=True)
class MultiUniform(Distribution):
    """After Singh, Sen and Sarkar: supply, bundle size, units and price are all uniform."""

    name = "multi-uniform"

    max_units: int = setting(8, _UNITS)
    max_price: int = setting(2000, whole(1, 10**9))

    def count(self, draw: Random, most: int) -> int:
        """Draw the number of goods in a bid, or the units of one good, from 1 to `most`."""
        return draw.randint(1, most)

    def table(self, draw: Random, goods: int, bids: int) -> BidTable:
        supply = [draw.randint(1, self.max_units) for _ in range(goods)]
        builder = builder_for(supply)
        for _ in range(bids):
            bundle = some_goods(draw, goods, self.count(draw, goods))
            units = [self.count(draw, supply[good]) for good in bundle]
            builder.add_numbered(bundle, Decimal(draw.randint(1, self.max_price)), units=units)
        return builder.table()


@dataclass(frozen=True)
class MultiDecay(MultiUniform):
    """Like `MultiUniform`, but a count of k has a weight of exp(-k / decay)."""

    name = "multi-decay"

    max_units: int = setting(5, _UNITS)
    decay: float = setting(5.0, real(0.01, 10**6))

    def count(self, draw: Random, most: int) -> int:
        share = draw.random() * -math.expm1(-most / self.decay)
        return min(1 + int(-self.decay * math.log1p(-share)), most)


@dataclass(frozen=True)
class Camus(Distribution):
    """After the CAMUS distribution of Leyton-Brown, Shoham and Tennenholtz."""

    name = "camus"

    max_units: int = setting(5, _UNITS)
    another_good: float = setting(0.8, AGAIN)
    another_unit: float = setting(0.65, AGAIN)
    #: A bid's price differs from the sum of its units' prices by up to this fraction.
    deviation: float = setting(0.5, PROBABILITY)

    def table(self, draw: Random, goods: int, bids: int) -> BidTable:
        supply = [draw.randint(1, self.max_units) for _ in range(goods)]
        prices = [draw.uniform(25, 75) for _ in range(goods)]
        builder = builder_for(supply)
        for _ in range(bids):
            size = run_length(draw, self.another_good, goods)
            bundle = dict.fromkeys(some_goods(draw, goods, size), 1)
            for _ in range(run_length(draw, self.another_unit, sum(supply)) - 1):
                if roomy := [good for good, units in bundle.items() if units < supply[good]]:
                    bundle[draw.choice(roomy)] += 1
            worth = math.fsum(prices[good] * units for good, units in bundle.items())
            price = worth * draw.uniform(1 - self.deviation, 1 + self.deviation)
            builder.add_numbered(list(bundle), rounded(price, 2), units=bundle.values())
        return builder.table()


@dataclass(frozen=True)
class ChuBeasley(Distribution):
    """Chu and Beasley's knapsacks, whose prices are correlated with their demands."""

    name = "chu-beasley"

    #: The supply of each good, as a fraction of the total demand for it.
    tightness: float = setting(0.5, PROBABILITY)

    def table(self, draw: Random, goods: int, bids: int) -> BidTable:
        demands = [[draw.randint(1, 1000) for _ in range(goods)] for _ in range(bids)]
        totals = (sum(units[good] for units in demands) for good in range(goods))
        builder = builder_for(round(self.tightness * total) for total in totals)
        for units in demands:
            price = rounded(sum(units) / goods + 500 * draw.random(), 0)
            builder.add_numbered(list(range(goods)), price, units=units)
        return builder.table()
