"""Tenders for truckload freight: lanes between cities, and carriers that bid on tours of them."""

import math
from collections import Counter
from dataclasses import dataclass
from decimal import Decimal
from random import Random
from typing import NamedTuple

from hybrid_wdp.generators.distribution import AGAIN, Distribution, builder_for, rounded, run_length
from hybrid_wdp.model.rule import Rule
from hybrid_wdp.model.settings import real, setting, whole
from hybrid_wdp.model.table import BidTable
from hybrid_wdp.model.terms import Bidder, Terms
from hybrid_wdp.model.validation import with_terms

MAP_KM = 1000
#: What loading and unloading cost, as so many kilometres.
HANDLING_KM = 60
#: The share of its empty kilometres that a carrier charges for.
EMPTY_SHARE = 0.4
MOST_LANES_IN_A_TOUR = 5


class _Lane(NamedTuple):
    origin: complex
    destination: complex
    loads: int


class _Carrier(NamedTuple):
    name: str
    depot: complex
    price_per_km: float

    def price(self, draw: Random, tour: list[_Lane]) -> Decimal:
        """Lanes that join up into a round trip leave fewer empty kilometres to pay for."""
        km = 0.0
        for lane, following in zip(tour, [*tour[1:], tour[0]], strict=True):
            shared = min(lane.loads, following.loads)
            empty = shared * abs(following.origin - lane.destination)
            empty += (lane.loads - shared) * abs(lane.origin - lane.destination)
            empty += lane.loads * abs(lane.origin - self.depot) / 4
            km += lane.loads * (HANDLING_KM + abs(lane.destination - lane.origin))
            km += EMPTY_SHARE * empty
        return rounded(km * self.price_per_km * draw.uniform(0.92, 1.08), 0)


@dataclass(frozen=True)
class Freight(Distribution):
    """Each carrier has a capacity, the winners are few, and the incumbents keep a share.

    The first bids are the incumbents' for the lanes that they have today. Awarding just those meets
    every rule, so there is always an award.
    """

    name = "freight"

    carriers: int = setting(20, whole(1, 10**4))
    #: The share of the carriers that may win, and the share of the loads that incumbents keep.
    winners: float = setting(0.5, real(0, 1))
    floor: float = setting(0.4, real(0, 1))
    another_lane: float = setting(0.55, AGAIN)

    def table(self, draw: Random, goods: int, bids: int) -> BidTable:
        cities = [_place(draw) for _ in range(2 + math.isqrt(2 * goods))]
        lanes = [_lane(draw, cities) for _ in range(goods)]
        leaving: dict[complex, list[int]] = {city: [] for city in cities}
        for number, lane in enumerate(lanes):
            leaving[lane.origin].append(number)
        carriers = [
            _Carrier(f"carrier {number}", _place(draw), draw.uniform(1.1, 1.4))
            for number in range(self.carriers)
        ]
        most_winners = max(1, round(self.winners * self.carriers))
        incumbents = carriers[: (most_winners + 1) // 2]

        builder, today, bidding = builder_for([1] * goods), Counter[str](), set()
        for bid in range(bids):
            if bid < goods:
                carrier, tour = draw.choice(incumbents), [bid]
                today[carrier.name] += lanes[bid].loads
            else:
                carrier, tour = draw.choice(carriers), self._tour(draw, lanes, leaving)
            price = carrier.price(draw, [lanes[lane] for lane in tour])
            builder.add_numbered(sorted(tour), price, bidder=carrier.name)
            bidding.add(carrier.name)

        names = [carrier.name for carrier in carriers if carrier.name in bidding]
        terms = Terms(
            side="buy",
            coverage="all" if bids >= goods else "most",
            attributes={str(n): {"loads": Decimal(lane.loads)} for n, lane in enumerate(lanes)},
            bidders=tuple(Bidder(name, tags="incumbent") for name in names if name in today),
            rules=self._rules(draw, names, today, most_winners) if bids else (),
        )
        return with_terms(builder.table(), terms)

    def _tour(
        self, draw: Random, lanes: list[_Lane], leaving: dict[complex, list[int]]
    ) -> list[int]:
        tour = [draw.randrange(len(lanes))]
        for _ in range(run_length(draw, self.another_lane, MOST_LANES_IN_A_TOUR) - 1):
            onward = [lane for lane in leaving[lanes[tour[-1]].destination] if lane not in tour]
            home = [lane for lane in onward if lanes[lane].destination == lanes[tour[0]].origin]
            if onward:
                tour.append(draw.choice(home or onward))
        return tour

    def _rules(
        self, draw: Random, carriers: list[str], today: Counter[str], most_winners: int
    ) -> tuple[Rule, ...]:
        even_share = today.total() / most_winners
        capacities = {n: max(today[n], round(even_share * draw.uniform(0.8, 2))) for n in carriers}
        return (
            *(Rule("loads", bidders=name, at_most=most) for name, most in capacities.items()),
            Rule("winners", at_most=most_winners),
            Rule("loads", bidders="incumbent", at_least=f"{100 * self.floor:.2f}%"),
        )


def _place(draw: Random) -> complex:
    return complex(draw.uniform(0, MAP_KM), draw.uniform(0, MAP_KM))


def _lane(draw: Random, cities: list[complex]) -> _Lane:
    origin, destination = draw.sample(cities, 2)
    return _Lane(origin, destination, math.ceil(draw.lognormvariate(3, 0.8)))
