"""The four distributions of Sandholm, "An Algorithm for Optimal Winner Determination in
Combinatorial Auctions". A bundle may be drawn more than once.
"""

import random
from abc import abstractmethod
from dataclasses import dataclass
from typing import ClassVar

from hybrid_wdp.generators.distribution import (
    AGAIN,
    DECIMALS,
    Distribution,
    builder_for,
    rounded,
    run_length,
    some_goods,
)
from hybrid_wdp.model.settings import real, setting, whole
from hybrid_wdp.model.table import BidTable


@dataclass(frozen=True)
class _RandomGoods(Distribution):
    """A bundle of goods drawn without replacement, at a uniform price above 0."""

    #: Whether the highest price is `max_price` times the bundle's size, rather than `max_price`.
    weighted: ClassVar[bool] = False

    max_price: float = setting(1.0, real(1e-6, 1e9))
    decimals: int = setting(DECIMALS, whole(0, 12))

    @abstractmethod
    def bundle_size(self, draw: random.Random, goods: int) -> int: ...

    def table(self, draw: random.Random, goods: int, bids: int) -> BidTable:
        builder, step = builder_for([1] * goods), 10.0**-self.decimals
        for _ in range(bids):
            bundle = some_goods(draw, goods, self.bundle_size(draw, goods))
            steps = round(self.max_price * (len(bundle) if self.weighted else 1) / step)
            price = draw.randint(1, max(steps, 1)) * step
            builder.add_numbered(bundle, rounded(price, self.decimals))
        return builder.table()


@dataclass(frozen=True)
class Random(_RandomGoods):
    name = "random"

    #: The most goods in a bundle. The default is the number of goods in the auction.
    max_size: int | None = setting(None, whole(1))

    def bundle_size(self, draw: random.Random, goods: int) -> int:
        return draw.randint(1, min(self.max_size or goods, goods))


@dataclass(frozen=True)
class WeightedRandom(Random):
    name = "weighted-random"
    weighted = True


@dataclass(frozen=True)
class Uniform(_RandomGoods):
    name = "uniform"

    size: int = setting(3, whole(1))

    def bundle_size(self, draw: random.Random, goods: int) -> int:
        return self.size


@dataclass(frozen=True)
class Decay(_RandomGoods):
    name = "decay"
    weighted = True

    alpha: float = setting(0.55, AGAIN)

    def bundle_size(self, draw: random.Random, goods: int) -> int:
        return run_length(draw, self.alpha, goods)
