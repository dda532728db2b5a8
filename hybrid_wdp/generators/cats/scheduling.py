"""Jobs that bid for consecutive time slots on one machine."""

from collections.abc import Iterator
from dataclasses import dataclass
from random import Random

from hybrid_wdp.generators.cats.bidders import Alternatives, XorBidders
from hybrid_wdp.generators.distribution import AGAIN, PROBABILITY
from hybrid_wdp.model.settings import real, setting, whole


@dataclass(frozen=True)
class Scheduling(XorBidders):
    name = "scheduling"

    max_length: int = setting(10, whole(1))
    deviation: float = setting(0.5, PROBABILITY)
    another_deadline: float = setting(0.7, AGAIN)
    additivity: float = setting(0.2, real(-1, 2))

    def bidders(self, draw: Random, goods: int) -> Iterator[Alternatives]:
        while True:
            length = draw.randint(1, min(self.max_length, goods))
            factor = draw.uniform(1 - self.deviation, 1 + self.deviation)
            deadlines = [draw.randint(length, goods)]
            while deadlines[-1] < goods and draw.random() < self.another_deadline:
                deadlines.append(draw.randint(deadlines[-1] + 1, goods))
            on_time = factor * length ** (1 + self.additivity)
            yield {
                frozenset(range(end - length, end)): (
                    on_time * deadlines[0] / next(met for met in deadlines if met >= end)
                )
                for end in range(length, deadlines[-1] + 1)
            }
