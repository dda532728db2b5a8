"""Bids for one single unit, folded into the prices of the others.

Such a bid can take its unit whenever no other winner does. Its price is therefore as good as
earned, and every bid on that unit is worth so much less. Bids that are left with no price are
dropped. This is weight transfer at a simplicial vertex, as in reductions for independent sets.
"""

import numpy as np

from hybrid_wdp.model.arrays import IntVector, Mask
from hybrid_wdp.model.problem import Problem
from hybrid_wdp.search.compiled.kernel import NONE, kernel
from hybrid_wdp.search.greedy import pack


def fold(problem: Problem) -> tuple[Problem, IntVector]:
    """A restricted problem with its prices lowered, and the bids whose prices were taken off."""
    best, prices = np.full(len(problem.supply), NONE), np.empty_like(problem.prices)
    _lower_prices(problem, best, prices)
    return problem._replace(prices=prices), best[best != NONE]


def unfold(problem: Problem, chosen: Mask, folded: list[IntVector]) -> Mask:
    """Add each folded bid whose unit is free, those that were folded last first."""
    if not folded:
        return chosen
    return pack(problem, np.concatenate([np.flatnonzero(chosen), *reversed(folded)]))


@kernel
def _lower_prices(problem: Problem, best: IntVector, prices: IntVector) -> None:
    for bid in range(len(prices)):
        if problem.starts[bid + 1] - problem.starts[bid] == 1:
            row = problem.rows[problem.starts[bid]]
            dearest = best[row] == NONE or problem.prices[bid] > problem.prices[best[row]]
            if dearest and problem.supply[row] == 1:
                best[row] = bid
    for bid in range(len(prices)):
        price = problem.prices[bid]
        for entry in range(problem.starts[bid], problem.starts[bid + 1]):
            if best[problem.rows[entry]] != NONE:
                price -= problem.prices[best[problem.rows[entry]]]
        prices[bid] = max(price, 0)
