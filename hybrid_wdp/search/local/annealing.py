"""Simulated annealing as an engine: it cools again and again, each time more slowly.

The walk weighs a bid by its price less a share of what its bundle costs at the LP's row prices,
as if unsold goods kept that share of their worth. Evicting a large bid then loses little more than
its surplus, so the walk can replace it piece by piece. The share falls to 0 as the walk cools.
"""

from collections import Counter
from typing import Any, NamedTuple

import numpy as np

from hybrid_wdp.search.engine import Incumbent
from hybrid_wdp.search.local import kicks, several_units, single_units
from hybrid_wdp.search.local.walk import new_walk
from hybrid_wdp.search.subproblem import has_single_units


class Start(NamedTuple):
    #: The temperature, as a share of a winner's mean price.
    heat: float
    #: The share of the row prices.
    share: float
    #: A cooling with draws moves by kicks.
    draws: int = 0


#: No one start suits every auction, so coolings take these in turn.
STARTS = (Start(0.1, 0.8), Start(0.04, 0.9), Start(0.2, 0.5), Start(0.08, 0.95), Start(0.3, 0.8))
KICKING_STARTS = (
    Start(0.7, 0.6, 8),
    Start(0.5, 0.9, 32),
    Start(0.9, 0.6, 128),
    Start(1.2, 0.9, 6),
    Start(0.3, 0.5),
    Start(0.6, 0.3, 32),
    Start(0.4, 0.8),
)
#: The last temperature of a cooling, as a share of its first.
COOLING = 0.2
STAGES = 10
FIRST_STAGE_WORK_PER_ENTRY = 20
SLOWING = 1.3
#: Kicks settle soon, so many short coolings serve them better than a few long ones.
KICKING_SLOWING = 1.04
#: Among them, a cooling without kicks is this many times as long.
PLAIN_FACTOR = 2


class Annealing:
    """Needs memory only in proportion to the problem, so it serves at any size."""

    def __init__(self, best: Incumbent, random: np.random.Generator) -> None:
        self.best = best
        problem = best.problem
        self._moves: Any = single_units if has_single_units(problem) else several_units
        self._held = self._moves.new_holdings(problem)
        self._walk = new_walk(len(problem.prices), int(random.integers(2**62)))
        self._stage_work = FIRST_STAGE_WORK_PER_ENTRY * len(problem.rows) + 20_000
        self._starts: tuple[Start, ...] = STARTS
        self._slowing = SLOWING
        if self._moves is single_units and len(self._held.conflicts):
            self._starts, self._slowing = KICKING_STARTS, KICKING_SLOWING
            self._before = self._held.winners.copy()
            # Have this compiled now: later it might be on a thread that cannot stop the clock.
            single_units.anneal(self._walk, self._held, 0.0, 0)
        self._stages = self._stage_end = self._draws = 0
        self._temperature = 0.0

    def advance(self, work: int) -> int:
        cursor = self._walk.cursor
        before = int(cursor["work"])
        while cursor["work"] < before + work:
            if cursor["work"] >= self._stage_end:
                self._next_stage()
            limit = min(self._stage_end, before + work)
            walk, held, temperature = self._walk, self._held, self._temperature
            if self._draws:
                kicks.kick(walk, held, self._before, self._draws, temperature, limit)
            else:
                self._moves.anneal(walk, held, temperature, limit)
        if cursor["best_value"] > self.best.value:
            self.best.offer(self._walk.best)
        return int(cursor["work"]) - before

    def counters(self) -> Counter[str]:
        return Counter(annealing_moves=int(self._walk.cursor["moves"]))

    def _next_stage(self) -> None:
        best, prices = self.best, self.best.problem.prices
        coolings, stage = divmod(self._stages, STAGES)
        self._stages += 1
        heat, share, self._draws = self._starts[coolings % len(self._starts)]
        if self._draws and stage == 0 and coolings // len(self._starts) % 2 == 0:
            # No heat makes kicks forget a good allocation, so half the coolings start from none.
            kicks.go_back(self._walk, self._held, np.zeros_like(self._before))
        cooled = stage / (STAGES - 1)
        mean_price = best.value / max(int(best.chosen.sum()), 1)
        self._temperature = float(mean_price * heat * COOLING**cooled)
        costs = np.minimum(prices - best.reduced_costs, 2.0 * prices)
        weights = prices - (share * (1 - cooled ** (6 if self._draws else 2)) * costs).astype(
            np.int64
        )
        self._moves.reweigh(self._walk, self._held, weights)
        length = self._stage_work * self._slowing**coolings
        length *= PLAIN_FACTOR if self._starts is KICKING_STARTS and not self._draws else 1
        self._stage_end = int(self._walk.cursor["work"] + length)
