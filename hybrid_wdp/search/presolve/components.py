"""Sets of bids that share no row with the rest, and so can be solved apart."""

import numpy as np

from hybrid_wdp.model.arrays import IntVector, starts_of
from hybrid_wdp.model.problem import Problem
from hybrid_wdp.search.compiled.kernel import inlined, kernel
from hybrid_wdp.search.subproblem import Subproblem, restrict


def by_component(problem: Problem) -> tuple[Subproblem, IntVector]:
    """Reorder a restricted problem so that each component is a range of bids, the smallest first.

    Also returns where each range starts, and where the last ends.
    """
    count = len(problem.prices)
    labels = np.arange(count)
    _label(problem, labels, np.full(len(problem.supply), count))
    sizes = np.bincount(labels)
    if len(sizes) <= 1:
        return Subproblem(problem, np.arange(count)), starts_of(sizes)
    order = np.argsort(sizes[labels] * count + labels, kind="stable")
    return restrict(problem, order), starts_of(np.sort(sizes[sizes > 0]))


def component(problem: Problem, first: int, end: int) -> Problem:
    """The bids from `first` to `end` of a problem that `by_component` has ordered."""
    entries = slice(problem.starts[first], problem.starts[end])
    rows = problem.rows[entries]
    first_row, end_row = (rows[0], rows.max() + 1) if len(rows) else (0, 0)
    return Problem(
        problem.prices[first:end],
        problem.supply[first_row:end_row],
        problem.starts[first : end + 1] - entries.start,
        rows - first_row,
        problem.units[entries],
    )


@kernel
def _label(problem: Problem, parent: IntVector, first_bid: IntVector) -> None:
    """Union-find, which leaves each bid labelled with the first bid of its component."""
    for bid in range(len(parent)):
        for entry in range(problem.starts[bid], problem.starts[bid + 1]):
            row = problem.rows[entry]
            first_bid[row] = min(first_bid[row], bid)
            ours, theirs = _root(parent, bid), _root(parent, first_bid[row])
            parent[max(ours, theirs)] = min(ours, theirs)
    for bid in range(len(parent)):
        parent[bid] = parent[parent[bid]]


@inlined
def _root(parent: IntVector, bid: int) -> int:
    while parent[bid] != bid:
        parent[bid] = parent[parent[bid]]
        bid = parent[bid]
    return bid
