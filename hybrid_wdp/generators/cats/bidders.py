"""The loop that the CATS distributions share: draw bidders until enough bids are undominated."""

from abc import abstractmethod
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from random import Random

from hybrid_wdp.generators.distribution import Distribution, builder_for, rounded
from hybrid_wdp.model.errors import InputError
from hybrid_wdp.model.table import BidTable

#: A bidder's bundles and their prices. At most one of them wins.
Alternatives = dict[frozenset[int], float]

#: Generation fails if this many bidders in a row add nothing to the number of bids.
MOST_IDLE_BIDDERS = 5000


@dataclass(frozen=True)
class XorBidders(Distribution):
    @abstractmethod
    def bidders(self, draw: Random, goods: int) -> Iterator[Alternatives]:
        """Yield the alternatives of one bidder after another, without end."""

    def table(self, draw: Random, goods: int, bids: int) -> BidTable:
        pool, most, idle = _Pool(), 0, 0
        bidders = enumerate(self.bidders(draw, goods))
        while len(pool.offers) < bids:
            pool.add(*next(bidders))
            idle = 0 if len(pool.offers) > most else idle + 1
            most = max(most, len(pool.offers))
            if idle == MOST_IDLE_BIDDERS:
                raise InputError(
                    f"{self.name}: {goods} goods leave room for only about {most} bids that no "
                    "other bid dominates; ask for more goods or fewer bids"
                )
        builder = builder_for([1] * goods)
        numbers: dict[int, int] = {}
        for offer in list(pool.offers)[:bids]:
            builder.add_numbered(
                sorted(offer.goods),
                offer.price,
                bidder=f"b{numbers.setdefault(offer.bidder, len(numbers))}",
                group=None if offer.alone else "xor",
            )
        return builder.table()


@dataclass(frozen=True, eq=False)
class _Offer:
    goods: frozenset[int]
    price: Decimal
    bidder: int
    #: Whether the bidder has no other bid. Only such a bid can dominate another bidder's.
    alone: bool

    def dominates(self, other: "_Offer") -> bool:
        return self is not other and self.price >= other.price and self.goods <= other.goods


class _Pool:
    """The undominated bids, in the order drawn.

    A bid is dominated if another bid offers at least as much for a subset of its goods.
    """

    def __init__(self) -> None:
        self.offers: dict[_Offer, None] = {}
        self._wanting: dict[int, set[_Offer]] = defaultdict(set)
        self._alone_by_first_good: dict[int, set[_Offer]] = defaultdict(set)

    def add(self, bidder: int, alternatives: Alternatives) -> None:
        alone = len(alternatives) == 1
        bidder_offers = [
            _Offer(goods, rounded(price), bidder, alone) for goods, price in alternatives.items()
        ]
        for offer in bidder_offers:
            others = (rival for good in offer.goods for rival in self._alone_by_first_good[good])
            if not offer.price or any(
                rival.dominates(offer) for rival in (*bidder_offers, *others)
            ):
                continue
            if alone:
                for beaten in list(filter(offer.dominates, self._wanting[min(offer.goods)])):
                    self._remove(beaten)
                self._alone_by_first_good[min(offer.goods)].add(offer)
            self.offers[offer] = None
            for good in offer.goods:
                self._wanting[good].add(offer)

    def _remove(self, offer: _Offer) -> None:
        del self.offers[offer]
        self._alone_by_first_good[min(offer.goods)].discard(offer)
        for good in offer.goods:
            self._wanting[good].remove(offer)
