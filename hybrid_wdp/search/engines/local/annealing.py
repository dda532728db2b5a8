"""Simulated annealing as an engine: it cools again and again, each time more slowly."""

import itertools
import math
from collections import Counter
from collections.abc import Iterator
from typing import Self

import numpy as np

from hybrid_wdp.model.arrays import Mask
from hybrid_wdp.search.engines.local.cooling import Cooling, Start
from hybrid_wdp.search.engines.protocol import Engine, Role, Situation
from hybrid_wdp.search.engines.structure import Structure
from hybrid_wdp.search.incumbent import Incumbent

#: The starts range widely in heat and in the weight of the dual prices, since no one suits all.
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
#: The first cooling is short, to find something soon: this much work for each entry, and some more.
FIRST_WORK_PER_ENTRY, LEAST_WORK = 200, 200_000
#: How much longer each cooling is than the last. Kicks settle soon, so many short ones serve them.
SLOWING, KICKING_SLOWING = 1.3, 1.04
#: After each round of all the starts, those that have done best go again, in this order of rank.
ENCORES = (0, 1, 0, 2, 0, 1, 0, 3)
#: A start's score keeps this much of its past, so that one lucky cooling does not decide its rank.
MEMORY = 0.7
#: Its weight against large neighbourhood search. Kicks do best on single units. With several,
#: neighbourhoods do best, unless the problem is too large for a tableau.
WITH_SINGLE_UNITS, WITH_TABLEAU, WITHOUT_TABLEAU = 85 / 15, 10 / 90, 60 / 40
#: In a dense problem it is the only local search, and leaves half their time to the bitset search.
WHEN_DENSE = 0.5


class Annealing(Engine):
    """No one start suits every auction, so it tries them all, and favours those that do best."""

    role = Role.LOCAL

    def __init__(self, best: Incumbent, random: np.random.Generator) -> None:
        super().__init__(best, random)
        self._cooling = Cooling(best, random)
        plain_plan = ((start, None) for start in itertools.cycle(STARTS))
        self._plan = self._kicking_plan() if self._cooling.can_kick else plain_plan
        self._length = float(FIRST_WORK_PER_ENTRY * len(best.problem.rows) + LEAST_WORK)

    @classmethod
    def suits(cls, structure: Structure) -> bool:
        return not (structure.district_size or structure.is_knapsack)

    @classmethod
    def weight(cls, now: Situation, started: Self | None) -> float:
        if now.dense:
            return WHEN_DENSE
        if now.structure.fits_matrix:
            return WITH_SINGLE_UNITS
        return WITH_TABLEAU if now.structure.fits_tableau else WITHOUT_TABLEAU

    def most_threads(self, structure: Structure) -> float:
        return math.inf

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
        """Even hot kicks stay near a good allocation, so their coolings start from nothing."""
        nothing = np.zeros_like(self.best.chosen)
        scores = np.zeros(len(KICKING_STARTS))
        while True:
            for number, start in enumerate(KICKING_STARTS):
                yield start, nothing
                scores[number] = MEMORY * scores[number] + self._cooling.peak
            ranked = np.argsort(-scores)
            for rank in ENCORES:
                yield KICKING_STARTS[ranked[rank]], nothing
