"""Annealing for several units. A move takes a bid and evicts enough winners to make room."""

from typing import NamedTuple

import numpy as np

from hybrid_wdp.model.arrays import FloatVector, IntVector, Mask, starts_of
from hybrid_wdp.model.problem import Problem, bid_of_each_entry
from hybrid_wdp.search.compiled.bits import next_random, random_below
from hybrid_wdp.search.compiled.kernel import NONE, inlined, kernel
from hybrid_wdp.search.engines.local.walk import Walk, finish_move, flip, tolerated_loss
from hybrid_wdp.search.subproblem import adjust_supply

#: A victim is the cheapest, for the units that it frees, of this many drawn from a row's winners.
DRAWS_FOR_A_VICTIM = 3
#: A move that evicts more winners than this is hardly ever accepted.
MOST_VICTIMS = 16


class Holdings(NamedTuple):
    problem: Problem
    bid_of_entry: IntVector
    weights: IntVector
    left: IntVector
    #: The winners' entries in row `i` are the first `counts[i]` in `held` from `starts[i]`.
    starts: IntVector
    counts: IntVector
    held: IntVector
    #: Where each winner's entry is in `held`.
    slots: IntVector
    victims: IntVector


def new_holdings(problem: Problem) -> Holdings:
    rows = len(problem.supply)
    return Holdings(
        problem,
        bid_of_each_entry(problem),
        problem.prices.copy(),
        problem.supply.copy(),
        starts_of(np.bincount(problem.rows, minlength=rows)),
        np.zeros(rows, np.int64),
        np.empty_like(problem.rows),
        np.empty_like(problem.rows),
        np.empty(MOST_VICTIMS, np.int64),
    )


def reweigh(walk: Walk, held: Holdings, weights: FloatVector) -> None:
    held.weights[:] = weights


@kernel
def go_to(walk: Walk, held: Holdings, chosen: Mask) -> None:
    """Make these the winners."""
    for bid in range(len(chosen)):
        if chosen[bid] != walk.chosen[bid]:
            adjust_supply(held.problem, bid, held.left, -1 if chosen[bid] else 1)
            _switch(walk, held, bid)


@kernel
def anneal(walk: Walk, held: Holdings, temperature: float, work: int) -> None:
    """Sweep over the bids at one temperature until the cursor's count of work reaches `work`."""
    cursor, problem = walk.cursor, held.problem
    while cursor.work < work:
        bid = cursor.next_bid
        cursor.next_bid = bid + 1 if bid + 1 < len(walk.chosen) else 0
        cursor.work += 3
        if walk.chosen[bid]:
            continue
        affordable = held.weights[bid] + tolerated_loss(walk, temperature)
        victims = _make_room(walk, held, bid, affordable) if affordable >= 0 else NONE
        if victims != NONE:
            adjust_supply(problem, bid, held.left, -1)
            for victim in held.victims[:victims]:
                _switch(walk, held, victim)
            _switch(walk, held, bid)
            finish_move(walk)


@inlined
def _make_room(walk: Walk, held: Holdings, bid: int, affordable: float) -> int:
    """List victims and free their units. Returns how many, or `NONE` if they cost too much."""
    problem = held.problem
    count, entry, end = 0, problem.starts[bid], problem.starts[bid + 1]
    while entry < end:
        lacking = problem.units[entry] - held.left[problem.rows[entry]]
        if lacking <= 0:
            entry += 1
            continue
        victim = _draw_victim(walk, held, problem.rows[entry], lacking)
        if victim == NONE or held.weights[victim] > affordable or count == MOST_VICTIMS:
            break
        affordable -= held.weights[victim]
        held.victims[count], walk.chosen[victim] = victim, False
        count += 1
        adjust_supply(problem, victim, held.left, 1)
        walk.cursor.work += 10 + 2 * (problem.starts[victim + 1] - problem.starts[victim])
    walk.cursor.work += 10 + entry - problem.starts[bid]
    for victim in held.victims[:count]:
        walk.chosen[victim] = True
        if entry < end:
            adjust_supply(problem, victim, held.left, -1)
    return count if entry == end else NONE


@inlined
def _draw_victim(walk: Walk, held: Holdings, row: int, lacking: int) -> int:
    cursor, problem = walk.cursor, held.problem
    victim, least = NONE, np.inf
    for _ in range(min(DRAWS_FOR_A_VICTIM, held.counts[row])):
        cursor.random = next_random(cursor.random)
        entry = held.held[held.starts[row] + random_below(cursor.random, held.counts[row])]
        holder = held.bid_of_entry[entry]
        cost = held.weights[holder] / min(problem.units[entry], lacking)
        if walk.chosen[holder] and cost < least:
            victim, least = holder, cost
        cursor.work += 7
    return victim


@inlined
def _switch(walk: Walk, held: Holdings, bid: int) -> None:
    problem = held.problem
    flip(walk, bid, problem.prices[bid])
    for entry in range(problem.starts[bid], problem.starts[bid + 1]):
        row = problem.rows[entry]
        if walk.chosen[bid]:
            slot = held.slots[entry] = held.starts[row] + held.counts[row]
            held.held[slot] = entry
            held.counts[row] += 1
        else:
            held.counts[row] -= 1
            last = held.held[held.starts[row] + held.counts[row]]
            held.held[held.slots[entry]], held.slots[last] = last, held.slots[entry]
        walk.cursor.work += 4
