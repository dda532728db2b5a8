"""What a solve can do with no kernel: a greedy start, and the proof of a tiny auction.

The outside solvers start from here, so that they need neither Numba nor its compiler.
"""

import math
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hybrid_wdp.model.arrays import IntVector, Mask, entries_of
from hybrid_wdp.model.problem import Problem, bid_of_each_entry
from hybrid_wdp.search.run import Run

#: Bids are ranked by price / size ** exponent. The first is that of Gonen and Lehmann.
SIZE_EXPONENTS = (0.5, 1.0, 0.0)
#: With more entries than this, one greedy pass has to do once the solve must stop.
QUICK_ENTRIES = 100_000
#: NumPy sifts this many bids at a time, so that Python sees few that cannot fit.
BATCH = 500
#: Enumeration takes at most this many bids, and gives up after reading this many entries.
MOST_ENUMERATED, ENUMERATION_ENTRIES = 40, 100_000


def start(run: Run) -> None:
    """Give a run its first allocation and upper bound, however little time it has."""
    problem = run.problem
    sizes = 1e-18 + _by_bid(problem, problem.units / np.maximum(1, problem.supply[problem.rows]))
    for exponent in SIZE_EXPONENTS:
        run.offer(pack(problem, np.argsort(-problem.prices / sizes**exponent)))
        if run.control.must_stop and len(problem.rows) > QUICK_ENTRIES:
            break
    run.tighten(_unit_price_bound(problem))


def pack(problem: Problem, order: IntVector) -> Mask:
    """Take the bids in this order, each one if it offers anything and still fits."""
    chosen = np.zeros(len(problem.prices), np.bool_)
    supply = problem.supply.copy()
    # Python reads single numbers faster through a view.
    left, starts, rows, units = supply.data, *(array.data for array in problem[2:])
    for first in range(0, len(order), BATCH):
        for bid in _fitting(problem, order[first : first + BATCH], supply).tolist():
            entries = range(starts[bid], starts[bid + 1])
            if not chosen[bid] and all(units[entry] <= left[rows[entry]] for entry in entries):
                chosen[bid] = True
                for entry in entries:
                    left[rows[entry]] -= units[entry]
    return chosen


def repair(problem: Problem, proposed: IntVector) -> Mask:
    """Keep the proposed bids as far as they fit, and fill up with the highest other bids."""
    return pack(problem, np.concatenate([proposed, np.argsort(-problem.prices)]))


def enumerate_if_tiny(run: Run) -> None:
    """Prove the optimum by trying every allocation that could be better, if that is quick."""
    problem = run.problem
    if len(problem.prices) > MOST_ENUMERATED or len(problem.rows) > ENUMERATION_ENTRIES:
        return
    prices, left, starts, rows, units = (array.tolist() for array in problem)
    bundles = [
        list(zip(rows[first:end], units[first:end], strict=True)) for first, end in pairwise(starts)
    ]
    chosen = np.zeros(len(prices), np.bool_)
    budget = ENUMERATION_ENTRIES

    def extend(value: int, bids: list[int]) -> None:
        nonlocal budget
        budget -= sum(1 + len(bundles[bid]) for bid in bids)
        bids = [bid for bid in bids if all(n <= left[row] for row, n in bundles[bid])]
        if value > run.value:
            run.offer(chosen)
        for position, bid in enumerate(bids):
            if budget < 0 or value + sum(prices[later] for later in bids[position:]) <= run.to_beat:
                return
            take(bid, 1)
            extend(value + prices[bid], bids[position + 1 :])
            take(bid, -1)

    def take(bid: int, sign: int) -> None:
        chosen[bid] = sign > 0
        for row, count in bundles[bid]:
            left[row] -= sign * count

    extend(0, [bid for bid in np.argsort(-problem.prices).tolist() if prices[bid]])
    if budget >= 0:
        run.tighten(run.to_beat)


def _fitting(problem: Problem, bids: IntVector, left: IntVector) -> IntVector:
    """Those of the bids that offer anything, and that would each fit alone."""
    entries = entries_of(problem.starts, bids)
    owners = np.repeat(np.arange(len(bids)), problem.starts[bids + 1] - problem.starts[bids])
    fits = problem.prices[bids] > 0
    fits[owners[problem.units[entries] > left[problem.rows[entries]]]] = False
    return bids[fits]


def _by_bid(problem: Problem, numbers: NDArray[Any]) -> NDArray[Any]:
    """For each bid, the sum of the numbers of its entries."""
    return np.bincount(bid_of_each_entry(problem), numbers, len(problem.prices))


def _unit_price_bound(problem: Problem) -> int:
    """Each row at the best unit price among its bids, and each empty bundle at its own price."""
    units = _by_bid(problem, problem.units)
    unit_prices = np.repeat(problem.prices / np.maximum(units, 1), np.diff(problem.starts))
    row_prices = np.zeros(len(problem.supply))
    np.maximum.at(row_prices, problem.rows, unit_prices)
    # No term is negative, so each operation on the way adds at most this relative error.
    rounding = (len(problem.rows) + len(problem.supply) + 8) * 2.0**-52
    worth = float((row_prices * problem.supply).sum()) * (1 + rounding)
    return math.floor(worth) + int(problem.prices[units == 0].sum())
