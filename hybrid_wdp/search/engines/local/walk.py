"""What the annealing kernels share: a walk among allocations, and the best one it has met."""

from typing import NamedTuple

import numpy as np

from hybrid_wdp.model.arrays import FloatVector, IntVector, Mask
from hybrid_wdp.search.compiled.bits import index, next_random
from hybrid_wdp.search.compiled.kernel import Record, inlined, layout, record

_DRAWS = 1024
#: Evenly spread quantiles of the exponential distribution, so that a draw needs no logarithm.
EXPONENTIAL = -np.log((np.arange(_DRAWS) + 0.5) / _DRAWS)

_CURSOR = layout(
    # The revenue now, the most in this cooling, and the most ever.
    value=int,
    peak=int,
    best_value=int,
    changed=int,
    next_bid=int,
    random=int,
    moves=int,
    work=int,
)


class Walk(NamedTuple):
    chosen: Mask
    best: Mask
    #: The bids that may differ between the two, as a list and as a mask. Copying only those keeps
    #: the cost of a new best from growing with the auction.
    changes: IntVector
    has_changed: Mask
    draws: FloatVector
    cursor: Record


def new_walk(bids: int, seed: int) -> Walk:
    cursor = record(_CURSOR)
    cursor["random"] = seed
    chosen, best, has_changed = np.zeros((3, bids), np.bool_)
    return Walk(chosen, best, np.empty(bids, np.int64), has_changed, EXPONENTIAL, cursor)


@inlined
def tolerated_loss(walk: Walk, temperature: float) -> float:
    """Metropolis's rule: a move may lose this much."""
    walk.cursor.random = next_random(walk.cursor.random)
    return temperature * walk.draws[index((walk.cursor.random >> 50) & (_DRAWS - 1))]


@inlined
def flip(walk: Walk, bid: int, price: int) -> None:
    cursor = walk.cursor
    walk.chosen[bid] = not walk.chosen[bid]
    cursor.value += price if walk.chosen[bid] else -price
    if not walk.has_changed[bid]:
        walk.has_changed[bid] = True
        walk.changes[cursor.changed] = bid
        cursor.changed += 1


@inlined
def finish_move(walk: Walk) -> None:
    cursor = walk.cursor
    cursor.moves += 1
    cursor.peak = max(cursor.peak, cursor.value)
    if cursor.value > cursor.best_value:
        for position in range(cursor.changed):
            bid = walk.changes[position]
            walk.best[bid], walk.has_changed[bid] = walk.chosen[bid], False
        cursor.best_value, cursor.changed = cursor.value, 0
