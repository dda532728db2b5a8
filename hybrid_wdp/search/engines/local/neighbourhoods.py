"""Large neighbourhood search: keep most winners, and solve for the supply of the rest exactly."""

import math
from collections import Counter
from typing import Self

import numpy as np

from hybrid_wdp.model.arrays import IntVector, Mask, entries_of
from hybrid_wdp.model.problem import by_row
from hybrid_wdp.search.control import Control
from hybrid_wdp.search.engines.dense_lp.search import LpSearch
from hybrid_wdp.search.engines.protocol import Engine, Role, Situation
from hybrid_wdp.search.engines.structure import Structure
from hybrid_wdp.search.incumbent import Incumbent
from hybrid_wdp.search.subproblem import restrict

#: The first size of each kind of neighbourhood: of related winners, each of which lets several
#: losers in, and of bids with a reduced cost near zero.
FIRST_SIZES = (10.0, 40.0)
#: A kind grows after one that was solved within the allowance, and shrinks after one that was not.
GROWTH, SHRINKAGE = 1.1, 0.9
#: The most bids and cells in a neighbourhood, which keeps its tableau small.
LARGEST_SIZE, MOST_CELLS = 1500, 2_000_000
#: The work that one neighbourhood may take. While nothing is found it grows, and so do they.
FIRST_ALLOWANCE, ALLOWANCE_GROWTH, LARGEST_ALLOWANCE = 1_000_000, 1.02, 100_000_000
#: The work of setting one up: a fixed amount, and so much for each entry of the whole problem.
SETUP_WORK, SETUP_WORK_PER_ENTRY = 250_000, 2
#: The work of one call to the LP search from Python.
CALL_WORK = 1000
#: Reduced costs get noise of this relative size, so that no two neighbourhoods are the same.
NOISE = 0.5
#: A reduced cost of zero gets noise too, as if it were this fraction of its bid's price.
LEAST_SPREAD = 1e-3
#: A promising loser is the best of this many random ones: good, but not always the same.
DRAWS = 4


class Neighbourhoods(Engine):
    """Frees, by turns, winners that share rows and bids with a reduced cost near zero."""

    role = Role.LOCAL

    def __init__(self, best: Incumbent, random: np.random.Generator) -> None:
        super().__init__(best, random)
        self._by_row = by_row(best.problem)
        self._sizes = list(FIRST_SIZES)
        self._allowance = float(FIRST_ALLOWANCE)
        self._rounds = 0
        self._open: _Neighbourhood | None = None

    @classmethod
    def suits(cls, structure: Structure) -> bool:
        return True

    @classmethod
    def weight(cls, now: Situation, started: Self | None) -> float:
        """It solves LPs, whose bounds are too weak in a dense problem."""
        return 0.0 if now.dense else 1.0

    def most_threads(self, structure: Structure) -> float:
        return math.inf

    def advance(self, work: int) -> int:
        spent = 0
        while spent < work:
            if self._open is None:
                self._rounds += 1
                self._open = self._next()
                spent += SETUP_WORK + SETUP_WORK_PER_ENTRY * len(self.best.problem.rows)
            current = self._open
            spent += current.advance(min(work - spent, round(self._allowance) - current.spent))
            if current.best.within_gap or current.spent + 1 >= self._allowance:
                self._finish(current)
        return spent

    def counters(self) -> Counter[str]:
        return Counter(neighbourhoods=self._rounds)

    def _finish(self, done: "_Neighbourhood") -> None:
        kind = self._rounds % 2
        size = self._sizes[kind] * (GROWTH if done.best.within_gap else SHRINKAGE)
        self._sizes[kind] = min(max(size, 2), len(self.best.chosen), LARGEST_SIZE)
        if not self.best.offer(done.allocation()):
            self._allowance = min(self._allowance * ALLOWANCE_GROWTH, LARGEST_ALLOWANCE)
        self._open = None

    def _next(self) -> "_Neighbourhood":
        chosen = self.best.chosen
        # A winner with a low reduced cost is likely to change, and so is a loser with a high one.
        confidence = np.where(chosen, self.best.reduced_costs, -self.best.reduced_costs)
        spread = np.abs(confidence) + LEAST_SPREAD * self.best.problem.prices
        confidence += spread * self.random.normal(0, NOISE, len(chosen))
        size = round(self._sizes[self._rounds % 2])
        if self._rounds % 2:
            free = np.argsort(confidence)[:size]
        else:
            losers = np.flatnonzero(~chosen)
            free = np.concatenate(
                [self._related_winners(size), losers[np.argsort(confidence[losers])]]
            )
        return _Neighbourhood(self.best, free, self.random)

    def _related_winners(self, count: int) -> IntVector:
        """The winners in the way of a random promising loser, of one beside those, and so on."""
        problem, wanting, chosen = self.best.problem, self._by_row, self.best.chosen
        released: dict[int, None] = {}
        near = np.arange(len(chosen))
        for _ in range(count):
            drawn = near[self.random.integers(len(near), size=DRAWS)]
            bid = drawn[np.argmax(np.where(chosen[drawn], -np.inf, self.best.reduced_costs[drawn]))]
            rows = problem.rows[problem.starts[bid] : problem.starts[bid + 1]]
            near = wanting.bids[entries_of(wanting.starts, rows)]
            released.update(dict.fromkeys(self.random.permutation(near[chosen[near]]).tolist()))
            if len(released) >= count:
                break
        return np.array(list(released)[:count], np.int64)


class _Neighbourhood:
    """The problem of the `free` bids, the likeliest first, beside the winners not among them."""

    def __init__(self, outer: Incumbent, free: IntVector, random: np.random.Generator) -> None:
        self._kept = outer.chosen.copy()
        self._kept[free] = False
        taken = np.flatnonzero(self._kept)
        problem, self._bids = restrict(outer.problem, free, taken)
        while len(self._bids) > LARGEST_SIZE or len(self._bids) * len(problem.supply) > MOST_CELLS:
            problem, self._bids = restrict(outer.problem, self._bids[: len(self._bids) // 2], taken)
        self.best = Incumbent(problem, outer.chosen[self._bids], Control())
        self.spent = 0
        if len(problem.supply):
            self._search = LpSearch(self.best, random, cuts=False)
        else:
            self.best.offer(np.ones_like(self.best.chosen))

    def advance(self, work: int) -> int:
        before = self.spent
        while self.spent < before + work and not self.best.within_gap:
            self.spent += CALL_WORK + self._search.advance(before + work - self.spent)
        return self.spent - before

    def allocation(self) -> Mask:
        chosen = self._kept.copy()
        chosen[self._bids] = self.best.chosen
        return chosen
