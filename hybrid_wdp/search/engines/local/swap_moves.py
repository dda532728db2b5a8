"""The kernel of the tabu search in `swaps`."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid_wdp.model.arrays import FloatVector, IntMatrix, IntVector, Mask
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
)

#: A walk moves up to this many winners, and as many losers, whose penalties fill whole vectors.
SIDE = 32
#: Missing revenue weighs this much more than oversold units, to push the walk past the incumbent.
SHORTFALL_WEIGHT = 2.0

CURSOR = layout(value=int, hash=int, swaps_left=int, work=int)


class Core(NamedTuple):
    """The bids of one walk. The first `winners` places hold its winners, the rest its losers."""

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


@kernel
def swap(core: Core, best_value: int, work: int) -> int:
    """Swap until the winners fit and beat `best_value`, the walk ends, or the work is done."""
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
