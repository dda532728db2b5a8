"""A plain branch and bound that needs no set-up, and gives up after a little work."""

from typing import NamedTuple

import numpy as np

from hybrid_wdp.live.kernels.questions import Question, ask_substitutes
from hybrid_wdp.model.arrays import FloatVector, IntVector, Mask
from hybrid_wdp.model.problem import Problem
from hybrid_wdp.search.bounds import bundle_cost, rounding_allowance
from hybrid_wdp.search.compiled.kernel import NONE, Record, inlined, kernel, layout
from hybrid_wdp.search.subproblem import adjust_supply, fits

#: A node's candidates are those from `first` to `end` in the question's list.
_NODE = layout(first=int, end=int, bid=int)


class Quick(NamedTuple):
    path: Record
    #: The question's own list stays as it is, for another search to take over.
    lists: IntVector
    row_prices: FloatVector
    best: IntVector


def new_quick(question: Question) -> Quick:
    bids = len(question.reduced_costs)
    return Quick(
        np.zeros(bids + 1, _NODE),
        np.empty_like(question.candidates),
        np.zeros(len(question.left)),
        np.empty(bids, np.int64),
    )


@kernel
def search_quickly(
    problem: Problem, ask: Question, count: int, floor: int, enough: int, work: int, quick: Quick
) -> tuple[bool, int, int]:
    """Look for the best allocation above `floor`, or for any that earns `enough`.

    Returns whether it got to the end, how many bids of `quick.best` win (`NONE` if it found
    nothing above the floor) and the number of nodes.
    """
    for position in range(count):
        quick.lists[position] = ask.candidates[position]
    quick.path[0].first, quick.path[0].end = 0, count
    depth = value = nodes = 0
    winners, best = NONE, floor
    while depth >= 0:
        node = quick.path[depth]
        if value > best:
            winners, best = depth, value
            for level in range(depth):
                quick.best[level] = quick.path[level].bid
        if best >= enough or work < 0 or 2 * node.end - node.first > len(quick.lists):
            break
        nodes += 1
        bound, entries = _bound_and_choose(problem, ask.left, node, quick)
        work -= 20 + 4 * entries
        if bound < best + 1 - value:
            depth -= 1
            if depth >= 0:
                value -= _release(problem, ask.left, quick.path[depth].bid)
        else:
            depth += 1
            value += _take_last(problem, ask.left, quick.lists, node, quick.path[depth])
    for level in range(depth):
        _release(problem, ask.left, quick.path[level].bid)
    return depth < 0 or best >= enough, winners, nodes


@kernel
def sift_beaten(
    problem: Problem,
    alive: Mask,
    bid: int,
    others: IntVector,
    ask: Question,
    work: int,
    quick: Quick,
) -> int:
    """Count, and move to the front, the `others` that substitutes may beat with a bid's help."""
    kept = 0
    for other in others:
        floor = problem.prices[other] - problem.prices[bid]
        count = ask_substitutes(problem, alive, other, bid, ask)
        finished, winners, _ = search_quickly(problem, ask, count, floor, floor + 1, work, quick)
        others[kept] = other
        kept += winners != NONE or not finished
    return kept


@inlined
def _bound_and_choose(
    problem: Problem, left: IntVector, node: Record, quick: Quick
) -> tuple[float, int]:
    """Raise dual prices until they cover every candidate, and move the likeliest to the end.

    Returns the upper bound, and the number of entries read.
    """
    lists, row_prices = quick.lists, quick.row_prices
    bound = offered = best_score = 0.0
    likeliest, entries = node.first, 0
    for position in range(node.end - 1, node.first - 1, -1):
        bid = lists[position]
        span = range(problem.starts[bid], problem.starts[bid + 1])
        price, size = float(problem.prices[bid]), 0.0
        for entry in span:
            size += problem.units[entry]
        rise = (price - bundle_cost(problem, row_prices, bid)) / size
        if rise > 0.0:
            for entry in span:
                row_prices[problem.rows[entry]] += rise
                bound += rise * left[problem.rows[entry]]
        if price * price > best_score * size:
            likeliest, best_score = position, price * price / size
        offered += price
        entries += len(span)
    for bid in lists[node.first : node.end]:
        for entry in range(problem.starts[bid], problem.starts[bid + 1]):
            row_prices[problem.rows[entry]] = 0.0
    if entries:
        lists[likeliest], lists[node.end - 1] = lists[node.end - 1], lists[likeliest]
    return min(offered, bound + rounding_allowance(entries, bound + offered)), entries


@inlined
def _take_last(
    problem: Problem, left: IntVector, lists: IntVector, node: Record, child: Record
) -> int:
    """Make the child in which the node's last candidate wins, and return its price."""
    child.first = child.end = node.end
    node.end -= 1
    node.bid = lists[node.end]
    adjust_supply(problem, node.bid, left, -1)
    for other in lists[node.first : node.end]:
        lists[child.end] = other
        child.end += fits(problem, other, left)
    return problem.prices[node.bid]


@inlined
def _release(problem: Problem, left: IntVector, bid: int) -> int:
    adjust_supply(problem, bid, left, 1)
    return problem.prices[bid]
