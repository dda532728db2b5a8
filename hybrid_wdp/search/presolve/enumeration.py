"""Plain search for components so small that setting up an engine would cost more."""

from hybrid_wdp.model.arrays import IntVector, Mask
from hybrid_wdp.model.problem import Problem
from hybrid_wdp.search.compiled.kernel import inlined, kernel
from hybrid_wdp.search.subproblem import adjust_supply, fits


@kernel
def solve_small_components(
    problem: Problem, starts: IntVector, left: IntVector, chosen: Mask
) -> None:
    """Put the best bids of each range from `starts[k]` to `starts[k + 1]` into `chosen`."""
    for component in range(len(starts) - 1):
        first, count = starts[component], starts[component + 1] - starts[component]
        best = _best_subset(problem, first, count, left)
        for offset in range(count):
            chosen[first + offset] = best >> offset & 1


@inlined
def _best_subset(problem: Problem, first: int, count: int, left: IntVector) -> int:
    """Depth first, taking a bid before leaving it. Subsets are the bits of one word."""
    undecided = 0
    for offset in range(count):
        undecided += problem.prices[first + offset]
    best = best_value = taken = value = offset = 0
    while True:
        while offset < count and value + undecided > best_value:
            undecided -= problem.prices[first + offset]
            if fits(problem, first + offset, left):
                adjust_supply(problem, first + offset, left, -1)
                value += problem.prices[first + offset]
                taken |= 1 << offset
            offset += 1
        if value > best_value:
            best, best_value = taken, value
        if taken == 0:
            return best
        while not taken >> (offset - 1) & 1:
            offset -= 1
            undecided += problem.prices[first + offset]
        adjust_supply(problem, first + offset - 1, left, 1)
        value -= problem.prices[first + offset - 1]
        taken ^= 1 << (offset - 1)
