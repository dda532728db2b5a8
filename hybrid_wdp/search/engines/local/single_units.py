"""Annealing for single units. A move takes a bid and evicts the winners that conflict with it."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid_wdp.model.arrays import FloatVector, IntVector, Mask
from hybrid_wdp.model.problem import ByRow, Problem, by_row
from hybrid_wdp.search.compiled.bits import WORD, index, lowest_bit, words_for
from hybrid_wdp.search.compiled.integer_vectors import above, add_where
from hybrid_wdp.search.compiled.kernel import NONE, inlined, kernel
from hybrid_wdp.search.compiled.memory import aligned
from hybrid_wdp.search.conflicts import conflict_matrix
from hybrid_wdp.search.engines.local.walk import Walk, finish_move, flip, tolerated_loss
from hybrid_wdp.search.strategy import MOST_BIDS_FOR_A_MATRIX

#: Weights only guide, so they are scaled to short integers, of which a vector holds more.
LARGEST_GAIN = 2**30


class Holdings(NamedTuple):
    problem: Problem
    by_row: ByRow
    #: A row of bits for each bid's rivals, unless most words would be empty.
    conflicts: IntVector
    #: The winner that holds each row, or `NONE`; and the set of the winners.
    holders: IntVector
    winners: IntVector
    #: The weight of one unit of price.
    scale: float
    weights: IntVector
    #: What taking each bid would add: its weight less those of the winners in its way.
    gains: NDArray[np.int32]
    #: The winners and the gains before a kick.
    old_winners: IntVector
    old_gains: NDArray[np.int32]
    #: When each gain was last changed, so that a bid that shares several rows is changed once.
    stamps: IntVector


def new_holdings(problem: Problem) -> Holdings:
    count, wanting = len(problem.prices), by_row(problem)
    words = words_for(count)
    rivals = float(np.sum(np.diff(wanting.starts) ** 2.0)) / count
    dense = count <= MOST_BIDS_FOR_A_MATRIX and rivals > words
    gains = aligned(words * WORD, np.int32)
    gains[:count], gains[count:] = 0, -LARGEST_GAIN
    largest = float(problem.prices.max()) * (1 + np.diff(problem.starts).max())
    return Holdings(
        problem,
        wanting,
        conflict_matrix(problem, np.arange(count)).reshape(-1) if dense else np.empty(0, np.int64),
        np.full(len(problem.supply), NONE),
        np.zeros(words, np.int64),
        2.0 ** math.floor(math.log2(LARGEST_GAIN / largest)),
        np.zeros(count, np.int64),
        gains,
        np.empty(words, np.int64),
        aligned(len(gains), np.int32),
        np.full(count, NONE),
    )


@kernel
def reweigh(walk: Walk, held: Holdings, weights: FloatVector) -> None:
    """No weight may be further from 0 than its bid's price."""
    for bid in range(len(weights)):
        change = int(weights[bid] * held.scale) - held.weights[bid]
        held.gains[bid] += change
        held.weights[bid] += change
        if walk.chosen[bid]:
            _charge_rivals(walk, held, bid, -change)


@kernel
def go_to(walk: Walk, held: Holdings, chosen: Mask) -> None:
    """Make these the winners. The others leave first, so that these find their rows free."""
    for wins in (False, True):
        for bid in range(len(chosen)):
            if chosen[bid] == wins != walk.chosen[bid]:
                _switch(walk, held, bid)


@kernel
def anneal(walk: Walk, held: Holdings, temperature: float, work: int) -> None:
    """Sweep over the bids at one temperature until the cursor's count of work reaches `work`."""
    cursor = walk.cursor
    while cursor.work < work:
        word, done = cursor.next_bid >> 6, cursor.next_bid & 63
        # One draw serves a word's bids, until one of them is taken.
        loss = min(held.scale * tolerated_loss(walk, temperature) + 1, LARGEST_GAIN)
        takers = above(held.gains, word * WORD, -int(loss))
        takers &= ~held.winners[index(word)] & (-1 << done)
        cursor.work += 4
        following = (word + 1) * WORD
        if takers:
            following = word * WORD + lowest_bit(takers) + 1
            take(walk, held, following - 1)
        cursor.next_bid = following if following < len(walk.chosen) else 0


@inlined
def take(walk: Walk, held: Holdings, bid: int) -> None:
    problem = held.problem
    for entry in range(problem.starts[bid], problem.starts[bid + 1]):
        holder = held.holders[problem.rows[entry]]
        if holder != NONE:
            _switch(walk, held, holder)
    _switch(walk, held, bid)
    finish_move(walk)


@inlined
def _switch(walk: Walk, held: Holdings, bid: int) -> None:
    toggle(walk, held, bid)
    _charge_rivals(walk, held, bid, -held.weights[bid] if walk.chosen[bid] else held.weights[bid])


@inlined
def toggle(walk: Walk, held: Holdings, bid: int) -> None:
    """Let a loser win or a winner lose, and leave the gains as they are."""
    problem = held.problem
    flip(walk, bid, problem.prices[bid])
    wins = walk.chosen[bid]
    held.winners[index(bid >> 6)] ^= 1 << (bid & 63)
    for entry in range(problem.starts[bid], problem.starts[bid + 1]):
        held.holders[problem.rows[entry]] = bid if wins else NONE
    walk.cursor.work += 10 + problem.starts[bid + 1] - problem.starts[bid]


@inlined
def _charge_rivals(walk: Walk, held: Holdings, bid: int, change: int) -> None:
    problem, wanting = held.problem, held.by_row
    stamp = walk.cursor.work = walk.cursor.work + 5
    if len(held.conflicts):
        words = len(held.winners)
        for word in range(words):
            add_where(held.gains, word * WORD, held.conflicts[index(bid * words + word)], change)
        walk.cursor.work += 3 * words
        return
    for entry in range(problem.starts[bid], problem.starts[bid + 1]):
        row = problem.rows[entry]
        for position in range(index(wanting.starts[row]), index(wanting.starts[row + 1])):
            other = index(wanting.bids[position])
            held.gains[other] += change * (held.stamps[other] != stamp)
            held.stamps[other] = stamp
        walk.cursor.work += 5 + wanting.starts[row + 1] - wanting.starts[row]
