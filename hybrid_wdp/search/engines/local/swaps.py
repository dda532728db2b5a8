"""Tabu search for knapsacks: auctions in which most bids want some of most goods.

A good allocation there fills many rows almost to the brim, and no small change leads from one to
another. The walk therefore oversells, as in Vasquez and Hao, "A hybrid approach for the 0-1
multidimensional knapsack problem". It keeps the number of winners, and swaps one for a loser so as
to come nearest to an allocation that both fits and beats the best. No swap leads to a set that
another has led to. Each walk moves only the bids with a reduced cost near zero.
"""

import math
from collections import Counter
from typing import Self

import numpy as np

from hybrid_wdp.model.arrays import IntVector
from hybrid_wdp.model.problem import bid_of_each_entry, supply_left
from hybrid_wdp.search.compiled.kernel import (
    EXHAUSTED,
    IMPROVED,
    record,
)
from hybrid_wdp.search.engines.local.swap_moves import CURSOR, SIDE, Core, swap
from hybrid_wdp.search.engines.protocol import Engine, Role, Situation
from hybrid_wdp.search.engines.structure import Structure
from hybrid_wdp.search.incumbent import Incumbent
from hybrid_wdp.search.subproblem import select

#: Early walks are short, to try each number of winners soon. Later ones grow, up to a limit.
FIRST_SWAPS, MOST_SWAPS, LENGTHENING = 1000, 10_000, 1.1
#: Walks take these numbers of winners in turn, counted from that of the best walk so far.
MORE_WINNERS = (0, 1, 0, -1)
#: Reduced costs get noise of this relative size, so that each walk moves other bids.
NOISE = 0.3
#: The slots in the table of sets already seen. There are far more than swaps, so few sets clash.
HASHES = 2**18
#: The work of beginning a walk: a fixed amount, for each entry, and for each bid.
SETUP_WORK, SETUP_WORK_PER_ENTRY, SETUP_WORK_PER_BID = 200_000, 5, 50
#: Its weight against large neighbourhood search, whose small changes seldom help in a knapsack.
WEIGHT = 4.0


class Swaps(Engine):
    role = Role.LOCAL

    def __init__(self, best: Incumbent, random: np.random.Generator) -> None:
        super().__init__(best, random)
        self._length = float(FIRST_SWAPS)
        self._walks = 0
        #: The number of winners in the best walk, less the number that the LP suggests.
        self._offset = self._best_offset = 0
        self._begin_walk()

    @classmethod
    def suits(cls, structure: Structure) -> bool:
        return structure.is_knapsack

    @classmethod
    def weight(cls, now: Situation, started: Self | None) -> float:
        return WEIGHT

    def most_threads(self, structure: Structure) -> float:
        return math.inf

    def advance(self, work: int) -> int:
        spent = 0
        while spent < work:
            core = self._core
            core.cursor["work"] = 0
            outcome = swap(core, self.best.value, work - spent)
            spent += int(core.cursor["work"])
            if outcome == IMPROVED:
                chosen = self._kept.copy()
                chosen[core.bids[: core.winners]] = True
                self.best.offer(chosen)
                self._best_offset = self._offset
            elif outcome == EXHAUSTED:
                self._begin_walk()
                spent += SETUP_WORK + SETUP_WORK_PER_ENTRY * len(self.best.problem.rows)
                spent += SETUP_WORK_PER_BID * len(self._kept)
        return spent

    def counters(self) -> Counter[str]:
        return Counter(swap_runs=self._walks)

    def _begin_walk(self) -> None:
        problem, reduced_costs = self.best.problem, self.best.reduced_costs
        count, doubts = len(reduced_costs), np.abs(reduced_costs)
        supply_worth = max(self.best.bound - np.maximum(reduced_costs, 0).sum(), 1)
        costs = (problem.prices - reduced_costs)[np.argsort(-reduced_costs)]
        self._offset = self._best_offset + MORE_WINNERS[self._walks % len(MORE_WINNERS)]
        winners = int(np.searchsorted(np.cumsum(costs), supply_worth)) + self._offset
        winners = min(max(winners, 1), count - 1)
        spread = doubts + NOISE * np.sort(doubts)[min(2 * SIDE, count - 1)]
        order = np.argsort(spread * self.random.normal(0, NOISE, count) - reduced_costs)
        first = max(winners - SIDE, 0)
        self._kept = np.zeros(count, np.bool_)
        self._kept[order[:first]] = True
        self._core = self._new_core(order[: winners + SIDE], first, winners, supply_worth)
        self._walks += 1
        self._length = min(self._length * LENGTHENING, MOST_SWAPS)

    def _new_core(self, order: IntVector, first: int, winners: int, supply_worth: float) -> Core:
        """Of the bids in this order so many win, and those from `first` may move."""
        problem, bids = self.best.problem, order[first:].copy()
        part, rows = select(problem, bids), len(problem.supply)
        units = np.zeros((rows, len(bids)), np.int64)
        units[part.rows, bid_of_each_entry(part)] = part.units
        worth = supply_worth / rows / problem.supply
        loads = np.zeros((rows, SIDE), np.float32)
        loads[:, : len(order) - winners] = units[:, winners - first :] * worth[:, None]
        cursor = record(CURSOR)
        cursor["value"] = problem.prices[order[:winners]].sum()
        cursor["swaps_left"] = self._length
        return Core(
            winners - first,
            bids,
            part.prices,
            self.random.integers(HASHES, size=len(bids)),
            units,
            supply_left(problem, order[:winners]),
            worth,
            loads.reshape(-1),
            np.empty(SIDE, np.float32),
            np.zeros(HASHES, np.bool_),
            cursor,
        )
