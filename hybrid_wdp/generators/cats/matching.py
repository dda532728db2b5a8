"""Airlines that bid for a take-off slot at one airport and a landing slot at another."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from random import Random

from hybrid_wdp.generators.cats.bidders import Alternatives, XorBidders
from hybrid_wdp.generators.distribution import PROBABILITY
from hybrid_wdp.model.settings import real, setting, whole

AIRPORTS = ((-87.75, 41.98), (-77.03, 38.85), (-73.78, 40.65), (-73.87, 40.77))
#: The last two airports serve one city, so nobody flies between them.
DISTANCES = {
    (start, end): math.dist(AIRPORTS[start], AIRPORTS[end])
    for start, end in itertools.permutations(range(len(AIRPORTS)), 2)
    if {start, end} != {2, 3}
}
LONGEST_FLIGHT = 10


@dataclass(frozen=True)
class Matching(XorBidders):
    """Good `4 * slot + airport` is a slot at an airport."""

    name = "matching"
    least_goods = 2 * len(AIRPORTS)

    max_cost: float = setting(5.0, real(0.01, 10**6))
    deviation: float = setting(0.5, PROBABILITY)
    early: int = setting(1, whole(0, 100))
    late: int = setting(2, whole(0, 100))
    #: The price is multiplied by this factor for each slot of extra flying time.
    delay: float = setting(0.9, PROBABILITY)

    def bidders(self, draw: Random, goods: int) -> Iterator[Alternatives]:
        airports = len(AIRPORTS)
        slots = goods // airports
        costs = [draw.uniform(0, self.max_cost) for _ in AIRPORTS]
        slots_per_distance = min(LONGEST_FLIGHT, slots - 1) / max(DISTANCES.values())
        while True:
            (start, end), distance = draw.choice(list(DISTANCES.items()))
            flight = max(1, round(distance * slots_per_distance))
            wanted = draw.randrange(slots - flight)
            factor = draw.uniform(1 - self.deviation, 1 + self.deviation)
            price = factor * (costs[start] + costs[end])
            last_landing = min(wanted + flight + self.late, slots - 1)
            yield {
                frozenset([airports * take_off + start, airports * landing + end]): (
                    price * self.delay ** (landing - take_off - flight)
                )
                for take_off in range(max(0, wanted - self.early), wanted + self.late + 1)
                for landing in range(take_off + flight, last_landing + 1)
            }
