"""Tabu search for knapsacks: auctions in which most bids want some of most goods.

A good allocation there fills many rows almost to the brim, and no small change leads from one to
another. The walk therefore oversells, as in Vasquez and Hao, "A hybrid approach for the 0-1
multidimensional knapsack problem". It keeps the number of winners, and swaps one for a loser so as
to come nearest to an allocation that both fits and beats the best. No swap leads to a set that
another has led to. Each run moves only the bids that the LP is least sure of.
"""

from collections import Counter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid_wdp.model.arrays import FloatVector, IntMatrix, IntVector, Mask
from hybrid_wdp.model.problem import bid_of_each_entry, supply_left
from hybrid_wdp.search.compiled.bits import index
from hybrid_wdp.search.compiled.integer_vectors import add_excess
from hybrid_wdp.search.compiled.kernel import (
    EXHAUSTED,
    IMPROVED,
    NONE,
    PAUSED,
    Record,
    inlined,
    kernel,
    layout,
    record,
)
from hybrid_wdp.search.engines.protocol import Incumbent
from hybrid_wdp.search.subproblem import select

#: A run moves up to this many winners, and as many losers.
SIDE = 32
FIRST_SWAPS, MOST_SWAPS, LENGTHENING = 1000, 10_000, 1.1
#: Runs take these numbers of winners in turn, counted from that of the best run so far.
MORE_WINNERS = (0, 1, 0, -1)
#: How much revenue that is lacking weighs against the worth of units that are oversold.
SHORTFALL_WEIGHT = 2.0
NOISE = 0.3
HASHES = 2**18
SETUP_WORK = 200_000

_CURSOR = layout(value=int, hash=int, swaps_left=int, work=int)


class Core(NamedTuple):
    """The bids of one run. The first `winners` places hold its winners, and the rest its losers."""

    winners: int
    bids: IntVector
    prices: IntVector
    keys: IntVector
    #: A line for each row, and a column for each place.
    units: IntMatrix
    left: IntVector
    #: What a unit of each row is worth, and so each loser's units, with `SIDE` columns.
    worth: FloatVector
    loads: NDArray[np.float32]
    penalties: NDArray[np.float32]
    seen: Mask
    cursor: Record


class Swaps:
    def __init__(self, best: Incumbent, random: np.random.Generator) -> None:
        self.best = best
        self._random = random
        self._runs = 0
        #: The number of winners in the best run, less the number that the LP suggests.
        self._offset = self._best_offset = 0
        self._begin_run()

    def advance(self, work: int) -> int:
        spent = 0
        while spent < work:
            core = self._core
            core.cursor["work"] = 0
            outcome = _swap(core, self.best.value, work - spent)
            spent += int(core.cursor["work"])
            if outcome == IMPROVED:
                chosen = self._kept.copy()
                chosen[core.bids[: core.winners]] = True
                self.best.offer(chosen)
                self._best_offset = self._offset
            elif outcome == EXHAUSTED:
                self._begin_run()
                spent += SETUP_WORK + 5 * len(self.best.problem.rows) + 50 * len(self._kept)
        return spent

    def counters(self) -> Counter[str]:
        return Counter(swap_runs=self._runs)

    def _begin_run(self) -> None:
        problem, reduced_costs = self.best.problem, self.best.reduced_costs
        count, doubts = len(reduced_costs), np.abs(reduced_costs)
        supply_worth = max(self.best.bound - np.maximum(reduced_costs, 0).sum(), 1)
        costs = (problem.prices - reduced_costs)[np.argsort(-reduced_costs)]
        self._offset = self._best_offset + MORE_WINNERS[self._runs % len(MORE_WINNERS)]
        winners = int(np.searchsorted(np.cumsum(costs), supply_worth)) + self._offset
        winners = min(max(winners, 1), count - 1)
        spread = doubts + NOISE * np.sort(doubts)[min(2 * SIDE, count - 1)]
        order = np.argsort(spread * self._random.normal(0, NOISE, count) - reduced_costs)
        first = max(winners - SIDE, 0)
        self._kept = np.zeros(count, np.bool_)
        self._kept[order[:first]] = True
        self._core = self._new_core(order[: winners + SIDE], first, winners, supply_worth)
        self._runs += 1

    def _new_core(self, order: IntVector, first: int, winners: int, supply_worth: float) -> Core:
        """Of the bids in this order so many win, and those from `first` may move."""
        problem, bids = self.best.problem, order[first:].copy()
        part, rows = select(problem, bids), len(problem.supply)
        units = np.zeros((rows, len(bids)), np.int64)
        units[part.rows, bid_of_each_entry(part)] = part.units
        worth = supply_worth / rows / problem.supply
        loads = np.zeros((rows, SIDE), np.float32)
        loads[:, : len(order) - winners] = units[:, winners - first :] * worth[:, None]
        cursor = record(_CURSOR)
        cursor["value"] = problem.prices[order[:winners]].sum()
        cursor["swaps_left"] = min(FIRST_SWAPS * LENGTHENING ** min(self._runs, 99), MOST_SWAPS)
        return Core(
            winners - first,
            bids,
            part.prices,
            self._random.integers(HASHES, size=len(bids)),
            units,
            supply_left(problem, order[:winners]),
            worth,
            loads.reshape(-1),
            np.empty(SIDE, np.float32),
            np.zeros(HASHES, np.bool_),
            cursor,
        )


@kernel
def _swap(core: Core, best_value: int, work: int) -> int:
    """Swap until the winners fit and beat `best_value`, the run ends, or the work is done."""
    cursor = core.cursor
    while cursor.work < work:
        winner, loser = _best_swap(core, best_value + 1 - cursor.value)
        cursor.work += core.winners * (60 + 4 * len(core.left))
        cursor.swaps_left -= 1
        if winner == NONE or cursor.swaps_left < 0:
            return EXHAUSTED
        if _exchange(core, winner, loser) and cursor.value > best_value:
            return IMPROVED
    return PAUSED


@inlined
def _best_swap(core: Core, shortfall: int) -> tuple[int, int]:
    """The two places whose swap has the least penalty, and leads to a set not seen before."""
    best, least = (NONE, NONE), np.inf
    for winner in range(core.winners):
        _weigh_oversold(core, winner)
        hashed = core.cursor.hash ^ core.keys[winner]
        for loser in range(core.winners, len(core.bids)):
            lacking = max(shortfall + core.prices[winner] - core.prices[index(loser)], 0)
            penalty = core.penalties[index(loser - core.winners)] + SHORTFALL_WEIGHT * lacking
            if penalty < least and not core.seen[hashed ^ core.keys[loser]]:
                best, least = (winner, loser), penalty
    return best


@inlined
def _weigh_oversold(core: Core, winner: int) -> None:
    """For each loser, the worth of what would be oversold if it took this winner's place."""
    for loser in range(SIDE):
        core.penalties[loser] = 0
    for row in range(len(core.left)):
        room = np.float32((core.left[row] + core.units[row, winner]) * core.worth[row])
        add_excess(core.penalties, core.loads, row * SIDE, SIDE, room)


@inlined
def _exchange(core: Core, winner: int, loser: int) -> bool:
    """Let the bids at two places change places, and say whether the winners then fit."""
    cursor, fits = core.cursor, True
    cursor.value += core.prices[loser] - core.prices[winner]
    cursor.hash ^= core.keys[winner] ^ core.keys[loser]
    core.seen[cursor.hash] = True
    for column in (core.bids, core.prices, core.keys):
        column[winner], column[loser] = column[loser], column[winner]
    for row in range(len(core.left)):
        freed, taken = core.units[row, winner], core.units[row, loser]
        core.units[row, winner], core.units[row, loser] = taken, freed
        core.loads[row * SIDE + loser - core.winners] = freed * core.worth[row]
        core.left[row] += freed - taken
        fits &= core.left[row] >= 0
    return fits
