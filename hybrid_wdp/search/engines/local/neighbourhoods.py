"""Large neighbourhood search: keep most winners, and solve for the supply of the rest exactly."""

from collections import Counter

import numpy as np

from hybrid_wdp.model.arrays import IntVector, Mask, entries_of
from hybrid_wdp.search.control import Control
from hybrid_wdp.search.engines.lp.search import LpSearch
from hybrid_wdp.search.engines.protocol import Incumbent
from hybrid_wdp.search.subproblem import restrict, transpose

FIRST_SIZE = 40
#: The most bids in a neighbourhood, which keeps its tableau small.
LARGEST_SIZE = 1500
MOST_CELLS = 2_000_000
#: The work that one neighbourhood may take, at first. It grows while nothing is found.
FIRST_ALLOWANCE = 1_000_000
LARGEST_ALLOWANCE = 100_000_000
SETUP_WORK = 250_000


class Neighbourhoods:
    """Frees, by turns, winners that share rows and bids that the LP is least sure of.

    Each kind of neighbourhood grows while it can be solved within the allowance, and shrinks when
    it cannot.
    """

    def __init__(self, best: Incumbent, random: np.random.Generator) -> None:
        self.best = best
        self._random = random
        self._by_row = transpose(best.problem)
        self._sizes = [FIRST_SIZE / 4, float(FIRST_SIZE)]
        self._allowance = float(FIRST_ALLOWANCE)
        self._rounds = 0
        self._open: _Neighbourhood | None = None

    def advance(self, work: int) -> int:
        spent = 0
        while spent < work:
            if self._open is None:
                self._rounds += 1
                self._open = self._next()
                spent += SETUP_WORK + 2 * len(self.best.problem.rows)
            current = self._open
            spent += current.advance(min(work - spent, round(self._allowance) - current.spent))
            if current.best.settled or current.spent + 1 >= self._allowance:
                self._finish(current)
        return spent

    def counters(self) -> Counter[str]:
        return Counter(neighbourhoods=self._rounds)

    def _finish(self, done: "_Neighbourhood") -> None:
        kind = self._rounds % 2
        size = self._sizes[kind] * (1.1 if done.best.settled else 0.9)
        self._sizes[kind] = min(max(size, 2), len(self.best.chosen), LARGEST_SIZE)
        if not self.best.offer(done.allocation()):
            self._allowance = min(self._allowance * 1.02, LARGEST_ALLOWANCE)
        self._open = None

    def _next(self) -> "_Neighbourhood":
        chosen = self.best.chosen
        # The LP doubts a winner with a low reduced cost, and a loser with a high one.
        confidence = np.where(chosen, self.best.reduced_costs, -self.best.reduced_costs)
        spread = np.abs(confidence) + 1e-3 * self.best.problem.prices
        confidence += spread * self._random.normal(0, 0.5, len(chosen))
        size = round(self._sizes[self._rounds % 2])
        if self._rounds % 2:
            free = np.argsort(confidence)[:size]
        else:
            losers = np.flatnonzero(~chosen)
            free = np.concatenate(
                [self._related_winners(size), losers[np.argsort(confidence[losers])]]
            )
        return _Neighbourhood(self.best, free, self._random)

    def _related_winners(self, count: int) -> IntVector:
        """The winners in the way of a random promising loser, of one beside those, and so on."""
        problem, by_row, chosen = self.best.problem, self._by_row, self.best.chosen
        released: dict[int, None] = {}
        near = np.arange(len(chosen))
        for _ in range(count):
            drawn = near[self._random.integers(len(near), size=4)]
            bid = drawn[np.argmax(np.where(chosen[drawn], -np.inf, self.best.reduced_costs[drawn]))]
            rows = problem.rows[problem.starts[bid] : problem.starts[bid + 1]]
            near = by_row.bids[entries_of(by_row.starts, rows)]
            released.update(dict.fromkeys(self._random.permutation(near[chosen[near]]).tolist()))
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
        while self.spent < before + work and not self.best.settled:
            self.spent += 1000 + self._search.advance(before + work - self.spent)
        return self.spent - before

    def allocation(self) -> Mask:
        chosen = self._kept.copy()
        chosen[self._bids] = self.best.chosen
        return chosen
