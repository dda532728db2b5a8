"""Annealing for large auctions whose bids have few and near neighbours, a district at a time.

A district is a run of bids in breadth-first order, beside the winners outside it. It fits the
processor's cache, and is small enough for the conflict matrix that kicks need. Its gain is kept
whatever happens elsewhere, so each thread works on a district of its own, and their gains add up.
"""

import math
from collections import Counter
from typing import NamedTuple

import numpy as np

from hybrid_wdp.model.arrays import IntVector
from hybrid_wdp.model.problem import Problem, supply_left
from hybrid_wdp.search.bounds import Certificate
from hybrid_wdp.search.engines.local.cooling import Cooling, Start
from hybrid_wdp.search.engines.protocol import Incumbent
from hybrid_wdp.search.scheduling.parallel import Threads
from hybrid_wdp.search.subproblem import restrict, transpose

#: Each sweep over the auction takes the next of these, and cools more slowly than the last.
STARTS = (Start(0.2, 0.3, 8), Start(0.1, 0.6, 8), Start(0.3, 0.5, 8), Start(0.05, 0.9, 8))
FIRST_WORK_PER_ENTRY = 300
SLOWING = 1.2
#: Handing in an allocation reads every bid, so a turn lasts at least this much work for each.
LEAST_WORK_PER_BID = 60
SETUP_WORK_PER_ENTRY = 100


def district_size(problem: Problem, most: int) -> int:
    """How many bids a district has, or 0 if the problem is small or its rows reach too far.

    A district must be much longer than a row, or the winners outside it leave it no choice.
    """
    if len(problem.prices) <= most:
        return 0
    size = max(5 * reach(problem) // 2, most // 3, 2)
    return size if size <= most else 0


def reach(problem: Problem) -> int:
    """How far apart the first and the last bid of a typical row are. Each row must have a bid."""
    by_row = transpose(problem)
    return int(np.median(by_row.bids[by_row.starts[1:] - 1] - by_row.bids[by_row.starts[:-1]]))


class Districts:
    def __init__(
        self, best: Incumbent, random: np.random.Generator, threads: Threads, size: int
    ) -> None:
        self.best = best
        self._random, self._threads, self._size = random, threads, size
        self._sweeps = 0
        self._counters: Counter[str] = Counter()
        self._waiting: list[IntVector] = []
        self._open: list[_District] = []
        self._adopt()

    def advance(self, work: int) -> int:
        if self.best.value > self._value:
            self._adopt()
        spent, work = 0, max(work, LEAST_WORK_PER_BID * len(self._chosen))
        while spent < work:
            if not self._open:
                spent += self._open_next()
                continue
            coolings = [district.cooling for district in self._open]
            spent += max(self._threads.advance(coolings, work - spent))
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
            borders = np.arange(self._random.integers(1, self._size), count, self._size)
            self._waiting = np.split(np.arange(count), borders)
        threads = min(self._threads.size, len(self._waiting))
        places = [number * len(self._waiting) // threads for number in reversed(range(threads))]
        return sum(self._open_at(self._waiting.pop(place)) for place in places)

    def _open_at(self, bids: IntVector) -> int:
        outer = self.best
        problem, free = restrict(outer.problem._replace(supply=self._supply_for(bids)), bids)
        if len(problem.supply):
            best = Incumbent(problem, self._chosen[free], outer.control)
            best.certificate = Certificate(math.inf, outer.reduced_costs[free])
            cooling = Cooling(best, self._random)
            length = FIRST_WORK_PER_ENTRY * len(problem.rows) * SLOWING ** (self._sweeps - 1)
            cooling.heat(STARTS[(self._sweeps - 1) % len(STARTS)], length, best.chosen)
            self._open.append(_District(bids, free, cooling))
        else:
            self._replace(bids, free)
        return SETUP_WORK_PER_ENTRY * (len(problem.rows) + len(bids)) + 10 * len(self._left)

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
