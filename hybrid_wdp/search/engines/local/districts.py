"""Annealing for large auctions whose bids have few and near neighbours, a district at a time.

A district is a range of bids in breadth-first order, beside the winners outside it. It fits the
processor's cache, and is small enough for the conflict matrix that kicks need. Its gain is kept
whatever happens elsewhere, so each thread works on a district of its own, and their gains add up.
"""

import math
from collections import Counter
from typing import NamedTuple, Self

import numpy as np

from hybrid_wdp.model.arrays import IntVector
from hybrid_wdp.model.problem import supply_left
from hybrid_wdp.search.engines.local.cooling import Cooling, Start
from hybrid_wdp.search.engines.protocol import Engine, Role, Situation, ThreadPool
from hybrid_wdp.search.engines.structure import Structure
from hybrid_wdp.search.incumbent import DualBound, Incumbent
from hybrid_wdp.search.subproblem import restrict

#: Each sweep over the auction takes the next of these.
STARTS = (Start(0.2, 0.3, 8), Start(0.1, 0.6, 8), Start(0.3, 0.5, 8), Start(0.05, 0.9, 8))
#: The first sweep is short, so that every district is improved soon. Each later one takes longer.
FIRST_WORK_PER_ENTRY, SLOWING = 300, 1.2
#: Handing in an allocation reads every bid, so a turn lasts at least this much work for each.
LEAST_WORK_PER_BID = 60
#: The work of opening a district: for each of its entries, and for each row of the whole problem.
SETUP_WORK_PER_ENTRY, SETUP_WORK_PER_ROW = 100, 10
#: Its weight against large neighbourhood search, whose every step reads the whole large problem.
WEIGHT = 9.0


class Districts(Engine):
    """It hands its districts to the threads itself, so the scheduler never copies it."""

    role = Role.LOCAL

    def __init__(
        self, best: Incumbent, random: np.random.Generator, pool: ThreadPool, size: int
    ) -> None:
        super().__init__(best, random)
        self._pool, self._size = pool, size
        self._sweeps = 0
        self._counters: Counter[str] = Counter()
        self._waiting: list[IntVector] = []
        self._open: list[_District] = []
        self._adopt()

    @classmethod
    def start(
        cls, structure: Structure, best: Incumbent, random: np.random.Generator, pool: ThreadPool
    ) -> Self:
        return cls(best, random, pool, structure.district_size)

    @classmethod
    def suits(cls, structure: Structure) -> bool:
        return structure.district_size > 0

    @classmethod
    def weight(cls, now: Situation, started: Self | None) -> float:
        return WEIGHT

    def advance(self, work: int) -> int:
        if self.best.value > self._value:
            self._adopt()
        spent, work = 0, max(work, LEAST_WORK_PER_BID * len(self._chosen))
        while spent < work:
            if not self._open:
                spent += self._open_next()
                continue
            coolings = [district.cooling for district in self._open]
            spent += max(self._pool.advance(coolings, work - spent))
            for bids, free, cooling in self._open:
                if cooling.finished:
                    self._counters.update(districts=1, annealing_moves=cooling.moves)
                    self._replace(bids, free[cooling.best.chosen])
            self._open = [district for district in self._open if not district.cooling.finished]
        if self._value > self.best.value:
            self.best.offer(self._chosen)
        return spent

    def counters(self) -> Counter[str]:
        return self._counters

    def _adopt(self) -> None:
        self._chosen, self._value = self.best.chosen.copy(), self.best.value
        self._left = supply_left(self.best.problem, np.flatnonzero(self._chosen))

    def _open_next(self) -> int:
        """Open a district for each thread, far apart, and return the work of that."""
        if not self._waiting:
            self._sweeps += 1
            count = len(self._chosen)
            borders = np.arange(self.random.integers(1, self._size), count, self._size)
            self._waiting = np.split(np.arange(count), borders)
        threads = min(self._pool.size, len(self._waiting))
        places = [number * len(self._waiting) // threads for number in reversed(range(threads))]
        return sum(self._open_at(self._waiting.pop(place)) for place in places)

    def _open_at(self, bids: IntVector) -> int:
        outer = self.best
        problem, free = restrict(outer.problem._replace(supply=self._supply_for(bids)), bids)
        if len(problem.supply):
            best = Incumbent(problem, self._chosen[free], outer.control)
            best.dual_bound = DualBound(math.inf, outer.reduced_costs[free])
            cooling = Cooling(best, self.random)
            length = FIRST_WORK_PER_ENTRY * len(problem.rows) * SLOWING ** (self._sweeps - 1)
            cooling.heat(STARTS[(self._sweeps - 1) % len(STARTS)], length, best.chosen)
            self._open.append(_District(bids, free, cooling))
        else:
            self._replace(bids, free)
        return SETUP_WORK_PER_ENTRY * (len(problem.rows) + len(bids)) + SETUP_WORK_PER_ROW * len(
            self._left
        )

    def _supply_for(self, bids: IntVector) -> IntVector:
        """What the winners outside these bids leave."""
        problem = self.best.problem
        return self._left + problem.supply - supply_left(problem, bids[self._chosen[bids]])

    def _replace(self, bids: IntVector, winners: IntVector) -> None:
        """Keep a district's winners if they earn more, and fit beside what has changed since."""
        problem = self.best.problem
        gain = int(problem.prices[winners].sum() - problem.prices[bids] @ self._chosen[bids])
        if gain > 0:
            left = supply_left(problem._replace(supply=self._supply_for(bids)), winners)
            if left.min() >= 0:
                self._chosen[bids], self._chosen[winners] = False, True
                self._left, self._value = left, self._value + gain


class _District(NamedTuple):
    bids: IntVector
    #: Those of them that fit beside the winners outside, which are the cooling's bids.
    free: IntVector
    cooling: Cooling
