"""Bundles that grow along links between goods: on a grid, or between all pairs."""

import math
from abc import abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from random import Random

import numpy as np

from hybrid_wdp.generators.cats.bidders import Alternatives, XorBidders
from hybrid_wdp.generators.distribution import AGAIN, PROBABILITY, run_length
from hybrid_wdp.model.arrays import FloatVector
from hybrid_wdp.model.settings import one_of, real, setting, whole

#: Adds the weights of one good's links to a vector over all the goods.
AddLinks = Callable[[int, FloatVector], None]

MAX_COMMON_VALUE = 100
PRIVATE_RANGE = 50
PRIVATE_DEVIATION = 30


@dataclass(frozen=True)
class _LinkedGoods(XorBidders):
    another_good: float = setting(0.9, AGAIN)
    additivity: float = setting(0.2, real(-1, 2))
    substitutes: int = setting(5, whole(0))
    #: A substitute's price is at most this multiple of the first bundle's.
    budget: float = setting(1.5, real(0, 1000))
    #: A substitute has at least this fraction of the first bundle's common value.
    resale: float = setting(0.5, real(0, 1000))
    private: str = setting("either", one_of("uniform", "normal", "either"))
    #: The probability that a bundle next gains a random good, instead of a linked one.
    jump: float = setting(0.0, PROBABILITY)

    @abstractmethod
    def links(self, draw: Random, goods: int) -> AddLinks: ...

    def bidders(self, draw: Random, goods: int) -> Iterator[Alternatives]:
        add_links = self.links(draw, goods)
        # Unlike NumPy's newer generators, this one gives the same numbers in every release.
        vectors = np.random.RandomState(draw.getrandbits(32))
        common = vectors.uniform(1, MAX_COMMON_VALUE, goods)
        kind = draw.choice(["uniform", "normal"]) if self.private == "either" else self.private
        while True:
            if kind == "uniform":
                private = vectors.uniform(-PRIVATE_RANGE, PRIVATE_RANGE, goods)
            else:
                private = vectors.normal(0, PRIVATE_DEVIATION, goods)
            bidder = _Bidder(draw, private - private.min() + 1e-9, add_links, self.jump)
            yield self._alternatives(bidder, common, common + private)

    def _alternatives(
        self, bidder: "_Bidder", common: FloatVector, values: FloatVector
    ) -> Alternatives:
        size = run_length(bidder.draw, self.another_good, len(common))

        def worth(bundle: frozenset[int], each: FloatVector) -> float:
            return math.fsum(each[list(bundle)])

        first = bidder.bundle(bidder.pick(bidder.interest), size)
        bonus = size ** (1 + self.additivity)
        if (price := worth(first, values) + bonus) <= 0:
            return {}
        grown = (bidder.bundle(good, size) for good in sorted(first))
        prices = {bundle: worth(bundle, values) + bonus for bundle in grown if bundle != first}
        acceptable = [
            (bundle, offered)
            for bundle, offered in prices.items()
            if 0 <= offered <= self.budget * price
            and worth(bundle, common) >= self.resale * worth(first, common)
        ]
        acceptable.sort(key=lambda substitute: -substitute[1])
        return {first: price, **dict(acceptable[: self.substitutes])}


@dataclass
class _Bidder:
    draw: Random
    interest: FloatVector
    add_links: AddLinks
    jump: float

    def bundle(self, first: int, size: int) -> frozenset[int]:
        bundle = [first]
        outside, linked = np.ones(len(self.interest)), np.zeros(len(self.interest))
        while len(bundle) < size:
            outside[bundle[-1]] = 0
            self.add_links(bundle[-1], linked)
            weights = self.interest * linked * outside
            jumps = self.draw.random() < self.jump or not weights.any()
            bundle.append(self.pick(outside if jumps else weights))
        return frozenset(bundle)

    def pick(self, weights: FloatVector) -> int:
        running = np.cumsum(weights)
        return int(np.searchsorted(running, (1 - self.draw.random()) * running[-1]))


@dataclass(frozen=True)
class Regions(_LinkedGoods):
    """Plots of land on a square grid, whose last row may be short."""

    name = "regions"

    jump: float = setting(0.05, PROBABILITY)
    side_link: float = setting(0.9, PROBABILITY)
    diagonal_link: float = setting(0.2, PROBABILITY)

    def links(self, draw: Random, goods: int) -> AddLinks:
        width = math.isqrt(goods - 1) + 1
        neighbours: list[list[int]] = [[] for _ in range(goods)]

        def link(good: int, down: int, across: int) -> None:
            other = good + down * width + across
            if 0 <= good % width + across < width and 0 <= other < goods:
                neighbours[good].append(other)
                neighbours[other].append(good)

        for good in range(goods):
            for down, across in ((0, 1), (1, 0)):
                if draw.random() < self.side_link:
                    link(good, down, across)
            if draw.random() < self.diagonal_link:
                link(good, 1, draw.choice([-1, 1]))
        for good in range(goods):
            while goods > 1 and not neighbours[good]:
                link(good, *draw.choice([(0, 1), (1, 0), (0, -1), (-1, 0)]))

        def add_links(good: int, weights: FloatVector) -> None:
            weights[neighbours[good]] += 1

        return add_links


@dataclass(frozen=True)
class Arbitrary(_LinkedGoods):
    """Every pair of goods has a link, whose weight is drawn uniformly."""

    name = "arbitrary"

    def links(self, draw: Random, goods: int) -> AddLinks:
        # A pair's weight is a hash of its two random keys, which avoids storing a square matrix.
        keys = np.array([draw.getrandbits(64) | 1 for _ in range(goods)], np.uint64)

        def add_links(good: int, weights: FloatVector) -> None:
            weights += (keys * keys[good]) / 2.0**64

        return add_links
