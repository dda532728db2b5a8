"""Annealing for single units. A move takes a bid and evicts the winners that conflict with it."""

from typing import NamedTuple

import numpy as np

from hybrid_wdp.model.arrays import IntVector
from hybrid_wdp.model.problem import ByRow, Problem
from hybrid_wdp.search.bits import index
from hybrid_wdp.search.kernel import NONE, inlined, kernel
from hybrid_wdp.search.local.walk import LARGEST_DRAW, Walk, finish_move, flip, tolerated_loss
from hybrid_wdp.search.subproblem import transpose


class Holdings(NamedTuple):
    problem: Problem
    by_row: ByRow
    #: The winner that holds each row, or `NONE`.
    holders: IntVector
    weights: IntVector
    #: What taking each bid would add: its weight less those of the winners in its way.
    gains: IntVector
    #: When each gain was last changed, so that a bid that shares several rows is changed once.
    stamps: IntVector


def new_holdings(problem: Problem) -> Holdings:
    holders = np.full(len(problem.supply), NONE)
    stamps = np.full(len(problem.prices), NONE)
    return Holdings(
        problem, transpose(problem), holders, problem.prices.copy(), problem.prices.copy(), stamps
    )


@kernel
def reweigh(walk: Walk, held: Holdings, weights: IntVector) -> None:
    for bid in range(len(weights)):
        held.gains[bid] += weights[bid] - held.weights[bid]
        if walk.chosen[bid]:
            _charge_rivals(walk, held, bid, held.weights[bid] - weights[bid])
        held.weights[bid] = weights[bid]


@kernel
def anneal(walk: Walk, held: Holdings, temperature: float, work: int) -> None:
    """Sweep over the bids at one temperature until the cursor's count of work reaches `work`."""
    cursor, count = walk.cursor, len(held.gains)
    hopeless = -int(temperature * LARGEST_DRAW) - 1
    while cursor.work < work:
        first, bid = cursor.next_bid, cursor.next_bid
        while bid < count and held.gains[index(bid)] <= hopeless:
            bid += 1
        cursor.work += 5 + (bid - first) // 2
        cursor.next_bid = bid + 1 if bid < count else 0
        if bid == count or walk.chosen[bid]:
            continue
        if held.gains[bid] + tolerated_loss(walk, temperature) >= 0:
            _take(walk, held, bid)


@inlined
def _take(walk: Walk, held: Holdings, bid: int) -> None:
    problem = held.problem
    for entry in range(problem.starts[bid], problem.starts[bid + 1]):
        holder = held.holders[problem.rows[entry]]
        if holder != NONE:
            _switch(walk, held, holder)
    _switch(walk, held, bid)
    finish_move(walk)


@inlined
def _switch(walk: Walk, held: Holdings, bid: int) -> None:
    problem = held.problem
    flip(walk, bid, problem.prices[bid])
    wins = walk.chosen[bid]
    for entry in range(problem.starts[bid], problem.starts[bid + 1]):
        held.holders[problem.rows[entry]] = bid if wins else NONE
    _charge_rivals(walk, held, bid, -held.weights[bid] if wins else held.weights[bid])


@inlined
def _charge_rivals(walk: Walk, held: Holdings, bid: int, change: int) -> None:
    problem, by_row = held.problem, held.by_row
    stamp = walk.cursor.work = walk.cursor.work + 10
    for entry in range(problem.starts[bid], problem.starts[bid + 1]):
        row = problem.rows[entry]
        for position in range(index(by_row.starts[row]), index(by_row.starts[row + 1])):
            other = index(by_row.bids[position])
            held.gains[other] += change * (held.stamps[other] != stamp)
            held.stamps[other] = stamp
        walk.cursor.work += 5 + by_row.starts[row + 1] - by_row.starts[row]
