"""Simulated annealing as an engine: it cools again and again, each time more slowly.

The walk weighs a bid by its price less a share of what its bundle costs at the LP's row prices,
as if unsold goods kept that share of their worth. Evicting a large bid then loses little more than
its surplus, so the walk can replace it piece by piece. The share falls to 0 as the walk cools.
"""

from collections import Counter
from typing import Any

import numpy as np

from hybrid_wdp.search.engine import Incumbent
from hybrid_wdp.search.local import several_units, single_units
from hybrid_wdp.search.local.walk import new_walk
from hybrid_wdp.search.subproblem import has_single_units

#: No one start suits every auction, so coolings take these in turn: a temperature, as a share of a
#: winner's mean price, and the share of the row prices.
STARTS = ((0.1, 0.8), (0.04, 0.9), (0.2, 0.5), (0.08, 0.95), (0.3, 0.8))
#: The last temperature of a cooling, as a share of its first.
COOLING = 0.2
STAGES = 10
FIRST_STAGE_WORK_PER_ENTRY = 20
SLOWING = 1.3


class Annealing:
    """Needs memory only in proportion to the problem, so it serves at any size."""

    def __init__(self, best: Incumbent, random: np.random.Generator) -> None:
        self.best = best
        problem = best.problem
        self._moves: Any = single_units if has_single_units(problem) else several_units
        self._held = self._moves.new_holdings(problem)
        self._walk = new_walk(len(problem.prices), int(random.integers(2**62)))
        self._stage_work = FIRST_STAGE_WORK_PER_ENTRY * len(problem.rows) + 20_000
        self._stages = self._stage_end = 0
        self._temperature = 0.0

    def advance(self, work: int) -> int:
        cursor = self._walk.cursor
        before = int(cursor["work"])
        while cursor["work"] < before + work:
            if cursor["work"] >= self._stage_end:
                self._next_stage()
            limit = min(self._stage_end, before + work)
            self._moves.anneal(self._walk, self._held, self._temperature, limit)
        if cursor["best_value"] > self.best.value:
            self.best.offer(self._walk.best)
        return int(cursor["work"]) - before

    def counters(self) -> Counter[str]:
        return Counter(annealing_moves=int(self._walk.cursor["moves"]))

    def _next_stage(self) -> None:
        best, prices = self.best, self.best.problem.prices
        coolings, stage = divmod(self._stages, STAGES)
        self._stages += 1
        heat, share = STARTS[coolings % len(STARTS)]
        cooled = stage / (STAGES - 1)
        mean_price = best.value / max(int(best.chosen.sum()), 1)
        self._temperature = float(mean_price * heat * COOLING**cooled)
        costs = np.minimum(prices - best.reduced_costs, 2.0 * prices)
        weights = prices - (share * (1 - cooled**2) * costs).astype(np.int64)
        self._moves.reweigh(self._walk, self._held, weights)
        self._stage_end = int(self._walk.cursor["work"] + self._stage_work * SLOWING**coolings)
