"""Smaller problems made from a larger one."""

import math
from typing import NamedTuple

import numpy as np

from hybrid_wdp.model.arrays import IntVector, entries_of, starts_of
from hybrid_wdp.model.problem import Problem
from hybrid_wdp.search.compiled.bits import index
from hybrid_wdp.search.compiled.kernel import NONE, Record, inlined, kernel, layout

_ROW_SUMMARY = layout(total=int, least=int, second_least=int, divisor=int, renumbered=int)
_NO_UNITS_YET = 2**61


class Subproblem(NamedTuple):
    problem: Problem
    #: The position of each of its bids in the problem that it came from.
    bids: IntVector


def restrict(problem: Problem, bids: IntVector, taken: IntVector | None = None) -> Subproblem:
    """The problem of these bids, in this order, on the supply that the `taken` bids leave.

    Bids that offer nothing or do not fit are dropped, and so are rows that cannot bind. A row that
    no two bids can share gets a supply of 1; any other is divided by its greatest common divisor.
    Rows are numbered in the order in which the bids meet them.
    """
    supply = problem.supply.copy()
    kept = bids.copy()
    rows = np.zeros(len(supply), _ROW_SUMMARY)
    count, entries = _summarise(problem, bids[:0] if taken is None else taken, supply, kept, rows)
    kept = kept[:count]
    roomy = Problem(
        problem.prices[kept],
        *(np.empty(size, np.int64) for size in (len(supply), count + 1, entries, entries)),
    )
    row_count = _copy(problem, kept, supply, rows, roomy)
    used = roomy.starts[-1]
    return Subproblem(
        Problem(
            roomy.prices,
            roomy.supply[:row_count],
            roomy.starts,
            roomy.rows[:used],
            roomy.units[:used],
        ),
        kept,
    )


def select(problem: Problem, bids: IntVector) -> Problem:
    """The problem of these bids, with every row as it is."""
    entries, starts = entries_of(problem.starts, bids), starts_of(np.diff(problem.starts)[bids])
    return Problem(
        problem.prices[bids], problem.supply, starts, problem.rows[entries], problem.units[entries]
    )


def has_single_units(problem: Problem) -> bool:
    """Whether, in a problem that `restrict` made, bids can win together unless two conflict."""
    return bool(problem.supply.max(initial=1) == 1)


@inlined
def bundle(problem: Problem, bid: int) -> range:
    """The positions of a bid's entries. They are unsigned, which makes faster indices."""
    return range(index(problem.starts[index(bid)]), index(problem.starts[index(bid + 1)]))


@inlined
def fits(problem: Problem, bid: int, left: IntVector) -> bool:
    for entry in bundle(problem, bid):
        if problem.units[entry] > left[index(problem.rows[entry])]:
            return False
    return True


@inlined
def adjust_supply(problem: Problem, bid: int, left: IntVector, sign: int) -> None:
    """Give a bid's bundle back (`sign` 1) or hand it out (`sign` -1)."""
    for entry in bundle(problem, bid):
        left[problem.rows[entry]] += sign * problem.units[entry]


@kernel
def _summarise(
    problem: Problem, taken: IntVector, supply: IntVector, bids: IntVector, rows: Record
) -> tuple[int, int]:
    """Move the bids that can win to the front, and sum up what they ask of each row."""
    for bid in taken:
        adjust_supply(problem, bid, supply, -1)
    for row in range(len(rows)):
        rows[row].least = rows[row].second_least = _NO_UNITS_YET
        rows[row].renumbered = NONE
    count = entries = 0
    for bid in bids:
        if problem.prices[bid] == 0 or not fits(problem, bid, supply):
            continue
        bids[count] = bid
        count += 1
        entries += problem.starts[bid + 1] - problem.starts[bid]
        for entry in bundle(problem, bid):
            summary, units = rows[index(problem.rows[entry])], problem.units[entry]
            summary.total = min(summary.total + units, _NO_UNITS_YET)
            summary.second_least = min(summary.second_least, max(summary.least, units))
            summary.least = min(summary.least, units)
            if summary.divisor != 1:
                summary.divisor = math.gcd(summary.divisor, units)
    return count, entries


@kernel
def _copy(problem: Problem, bids: IntVector, supply: IntVector, rows: Record, new: Problem) -> int:
    row_count = entries = new.starts[0] = 0
    for position in range(len(bids)):
        for entry in bundle(problem, bids[position]):
            row = index(problem.rows[entry])
            summary = rows[row]
            if summary.total <= supply[row]:
                continue
            exclusive = summary.least + summary.second_least > supply[row]
            if summary.renumbered == NONE:
                summary.renumbered = row_count
                new.supply[row_count] = 1 if exclusive else supply[row] // summary.divisor
                row_count += 1
            new.rows[entries] = summary.renumbered
            new.units[entries] = 1 if exclusive else problem.units[entry] // summary.divisor
            entries += 1
        new.starts[position + 1] = entries
    return row_count
