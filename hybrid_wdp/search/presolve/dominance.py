"""Bids that another bid can always replace.

A bid dominates another if it offers at least as much, asks for no more of any row, and the two
cannot both win. Without the last condition the rule is wrong: with two units, one-unit bids of
5 and 4 both win.
"""

import numpy as np

from hybrid_wdp.model.arrays import IntVector, Mask
from hybrid_wdp.model.problem import ByRow, Problem, by_row
from hybrid_wdp.search.compiled.bits import index
from hybrid_wdp.search.compiled.kernel import NONE, inlined, kernel
from hybrid_wdp.search.subproblem import bundle

#: Comparing all pairs is quadratic, so the search gives up after this much work for each entry.
WORK_PER_ENTRY = 30
#: A small problem still gets a few milliseconds, and a large one no more than a few dozen.
LEAST_WORK, MOST_WORK = 3_000_000, 40_000_000


def undominated(problem: Problem, chosen: Mask) -> Mask:
    """The bids to keep. In `chosen`, a dropped bid is replaced by the bid that dominates it."""
    kept = np.ones(len(problem.prices), np.bool_)
    work = min(LEAST_WORK + WORK_PER_ENTRY * len(problem.rows), MOST_WORK)
    # Small bundles dominate most, and what they remove need not be looked at again.
    order = np.argsort(np.diff(problem.starts))
    signatures = np.empty(len(kept), np.int64)
    wanted = np.zeros(len(problem.supply), np.int64)
    _sweep(problem, by_row(problem), order, signatures, wanted, kept, chosen, work)
    return kept


@kernel
def _sweep(
    problem: Problem,
    wanting: ByRow,
    order: IntVector,
    signatures: IntVector,
    wanted: IntVector,
    kept: Mask,
    chosen: Mask,
    work: int,
) -> None:
    _sign(problem, signatures)
    for bid in order:
        if work < 0:
            return
        row = _rarest_row(problem, wanting, bid) if kept[bid] else NONE
        if row == NONE:
            continue
        entries = range(problem.starts[bid], problem.starts[bid + 1])
        for entry in entries:
            wanted[problem.rows[entry]] = problem.units[entry]
        price, signature = problem.prices[bid], signatures[bid]
        work -= wanting.starts[row + 1] - wanting.starts[row]
        for other in wanting.bids[wanting.starts[row] : wanting.starts[row + 1]]:
            lacks_rows = signature & ~signatures[index(other)] != 0
            unlikely = lacks_rows | (problem.prices[index(other)] > price)
            if unlikely or other == bid or not kept[other]:
                continue
            work -= problem.starts[other + 1] - problem.starts[other]
            if _contains_and_conflicts(problem, other, wanted, len(entries)):
                kept[other] = False
                chosen[bid] |= chosen[other]
                chosen[other] = False
        for entry in entries:
            wanted[problem.rows[entry]] = 0


@inlined
def _sign(problem: Problem, signatures: IntVector) -> None:
    """Fold each bundle into one word. A subset's word has no bit that its superset's lacks."""
    for bid in range(len(signatures)):
        signature = 0
        for entry in bundle(problem, bid):
            signature |= 1 << (problem.rows[entry] & 63)
        signatures[bid] = signature


@inlined
def _rarest_row(problem: Problem, wanting: ByRow, bid: int) -> int:
    rarest, fewest = NONE, len(problem.prices) + 1
    for entry in bundle(problem, bid):
        row = problem.rows[entry]
        if wanting.starts[row + 1] - wanting.starts[row] < fewest:
            rarest, fewest = row, wanting.starts[row + 1] - wanting.starts[row]
    return rarest


@inlined
def _contains_and_conflicts(problem: Problem, bid: int, wanted: IntVector, size: int) -> bool:
    """Whether a bid holds all of the bundle `wanted`, of `size` rows, and cannot win beside it."""
    covered, conflict = 0, False
    for entry in bundle(problem, bid):
        row, units = index(problem.rows[entry]), problem.units[entry]
        covered += (wanted[row] > 0) & (wanted[row] <= units)
        conflict |= wanted[row] + units > problem.supply[row]
    return conflict and covered == size
