"""Simulated annealing as an engine: it cools again and again, each time more slowly."""

import itertools
from collections import Counter
from collections.abc import Iterator

import numpy as np

from hybrid_wdp.model.arrays import Mask
from hybrid_wdp.search.engines.local.cooling import Cooling, Start
from hybrid_wdp.search.engines.protocol import Incumbent

STARTS = (Start(0.1, 0.8), Start(0.04, 0.9), Start(0.2, 0.5), Start(0.08, 0.95), Start(0.3, 0.8))
KICKING_STARTS = (
    Start(0.7, 0.6, 8),
    Start(0.5, 0.9, 32),
    Start(0.9, 0.6, 128),
    Start(0.4, 0.3, 8),
    Start(1.2, 0.9, 6),
    Start(0.3, 0.5),
    Start(0.3, 0.6, 8),
    Start(0.6, 0.3, 32),
)
FIRST_WORK_PER_ENTRY = 200
LEAST_WORK = 200_000
#: How much longer each cooling is than the last. Kicks settle soon, so many short ones serve them.
SLOWING, KICKING_SLOWING = 1.3, 1.04
#: After each round of all the starts, those that have done best go again, in this order of rank.
ENCORES = (0, 1, 0, 2, 0, 1, 0, 3)


class Annealing:
    """No one start suits every auction, so it tries them all, and favours those that do best."""

    def __init__(self, best: Incumbent, random: np.random.Generator) -> None:
        self.best = best
        self._cooling = Cooling(best, random)
        plain_plan = ((start, None) for start in itertools.cycle(STARTS))
        self._plan = self._kicking_plan() if self._cooling.can_kick else plain_plan
        self._length = float(FIRST_WORK_PER_ENTRY * len(best.problem.rows) + LEAST_WORK)

    def advance(self, work: int) -> int:
        self._cooling.best = self.best
        spent = 0
        while spent < work:
            if self._cooling.finished:
                start, origin = next(self._plan)
                self._cooling.heat(start, self._length, origin)
                self._length *= KICKING_SLOWING if self._cooling.can_kick else SLOWING
            spent += self._cooling.advance(work - spent)
        return spent

    def counters(self) -> Counter[str]:
        return Counter(annealing_moves=self._cooling.moves)

    def _kicking_plan(self) -> Iterator[tuple[Start, Mask | None]]:
        """No heat makes kicks forget a good allocation, so their coolings start from none."""
        nothing = np.zeros_like(self.best.chosen)
        scores = np.zeros(len(KICKING_STARTS))
        while True:
            for number, start in enumerate(KICKING_STARTS):
                yield start, nothing
                scores[number] = 0.7 * scores[number] + self._cooling.peak
            ranked = np.argsort(-scores)
            for rank in ENCORES:
                yield KICKING_STARTS[ranked[rank]], nothing
