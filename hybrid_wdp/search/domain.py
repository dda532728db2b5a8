"""The bids that are decided at a node of the search, and the supply that they leave."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid_wdp.model.arrays import IntVector
from hybrid_wdp.model.problem import ByRow, Problem, by_row
from hybrid_wdp.search.compiled.kernel import Record, inlined, layout, record
from hybrid_wdp.search.subproblem import adjust_supply

OUT, IN, FREE = range(3)

_TALLY = layout(decided=int, value=int)


class Domain(NamedTuple):
    """Every free bid fits in what is left, so the bids that are in are always an allocation."""

    problem: Problem
    by_row: ByRow
    #: The most units that any bid wants of each row.
    largest: IntVector
    states: NDArray[np.int8]
    left: IntVector
    #: The decided bids, oldest first.
    trail: IntVector
    tally: Record


def new_domain(problem: Problem) -> Domain:
    count = len(problem.prices)
    largest = np.ones_like(problem.supply)
    np.maximum.at(largest, problem.rows, problem.units)
    return Domain(
        problem,
        by_row(problem),
        largest,
        np.full(count, FREE, np.int8),
        problem.supply.copy(),
        np.empty(count, np.int64),
        record(_TALLY),
    )


@inlined
def free_count(domain: Domain) -> int:
    return len(domain.states) - domain.tally.decided


@inlined
def reject(domain: Domain, bid: int) -> None:
    domain.states[bid] = OUT
    domain.trail[domain.tally.decided] = bid
    domain.tally.decided += 1


@inlined
def accept(domain: Domain, bid: int) -> None:
    """Take a free bid, and reject those that then no longer fit."""
    problem, entries = domain.problem, domain.by_row
    reject(domain, bid)
    domain.states[bid] = IN
    domain.tally.value += problem.prices[bid]
    for entry in range(problem.starts[bid], problem.starts[bid + 1]):
        row = problem.rows[entry]
        left = domain.left[row] = domain.left[row] - problem.units[entry]
        if left < domain.largest[row]:
            for position in range(entries.starts[row], entries.starts[row + 1]):
                other = entries.bids[position]
                if (domain.states[other] == FREE) & (entries.units[position] > left):
                    reject(domain, other)


@inlined
def undo(domain: Domain, decided: int) -> None:
    """Free all but the oldest `decided` bids."""
    for position in range(decided, domain.tally.decided):
        bid = domain.trail[position]
        if domain.states[bid] == IN:
            domain.tally.value -= domain.problem.prices[bid]
            adjust_supply(domain.problem, bid, domain.left, 1)
        domain.states[bid] = FREE
    domain.tally.decided = decided
