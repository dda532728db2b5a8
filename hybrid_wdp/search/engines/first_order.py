"""The LP relaxation by a first-order method, which needs only passes over the entries.

This is the primal-dual hybrid gradient with the diagonal steps of Pock and Chambolle, in the
restarted and reflected Halpern form of Lu and Yang. Its row prices give a true bound at any time.
Each epoch works only on the bids that the last one left in doubt, which makes its steps both
cheaper and longer.
"""

from collections import Counter
from typing import NamedTuple

import numpy as np

from hybrid_wdp.model.arrays import FloatVector, IntVector
from hybrid_wdp.model.problem import Problem
from hybrid_wdp.search.bounds import bundle_cost, certify
from hybrid_wdp.search.compiled.bits import index
from hybrid_wdp.search.compiled.kernel import kernel
from hybrid_wdp.search.engines.protocol import Incumbent
from hybrid_wdp.search.greedy import bundle_sizes, pack
from hybrid_wdp.search.subproblem import select

FIRST_EPOCH = 25
EPOCH_GROWTH = 1.25
#: The method is done once its two sides agree to within this fraction of the gap.
ACCURACY = 0.02
#: An epoch takes this many bids for each that has a fraction.
DOUBTFUL = 2.0


class Iterate(NamedTuple):
    """A point of the method, or the step size for each coordinate."""

    fractions: FloatVector
    row_prices: FloatVector


class Epoch(NamedTuple):
    problem: Problem
    anchor: Iterate
    point: Iterate
    #: Where a plain step from `point` leads. Unlike that, it is within the bounds.
    image: Iterate
    steps: Iterate
    load: FloatVector


class FirstOrder:
    """Improves the bound, and rounds the relaxation to an allocation after each epoch."""

    def __init__(self, best: Incumbent, random: np.random.Generator) -> None:
        self.best = best
        problem = best.problem
        self._sizes = bundle_sizes(problem)
        self._point = Iterate(np.zeros(len(problem.prices)), np.zeros(len(problem.supply)))
        # How much a row's whole supply is worth, against a bid's fraction of at most 1.
        self._weight = float(np.mean(problem.prices / self._sizes))
        self._steps = 0
        self._length = FIRST_EPOCH
        self._begin_epoch(np.arange(len(problem.prices)))
        self.converged = False

    def advance(self, work: int) -> int:
        problem = self._epoch.problem
        step_work = len(problem.rows) + 5 * len(problem.prices) + len(problem.supply)
        steps = min(max(1, work // step_work), self._length - self._taken)
        _descend(self._epoch, self._taken, steps)
        self._taken += steps
        self._steps += steps
        if self._taken < self._length:
            return steps * step_work
        self._end_epoch()
        return steps * step_work + 5 * len(self.best.problem.rows) + 30 * len(self._sizes) + 80_000

    def counters(self) -> Counter[str]:
        return Counter(first_order_steps=self._steps)

    def _begin_epoch(self, bids: IntVector) -> None:
        problem = select(self.best.problem, bids)
        demand = np.bincount(problem.rows, problem.units, len(problem.supply))
        self._bids, self._row_scale = bids, np.maximum(demand, 1) * problem.supply
        anchor = Iterate(self._point.fractions[bids], self._point.row_prices)
        steps = Iterate(1 / (self._weight * self._sizes[bids]), self._weight / self._row_scale)
        point, image = (Iterate(*map(np.copy, anchor)) for _ in range(2))
        self._epoch = Epoch(problem, anchor, point, image, steps, np.empty(len(demand)))
        self._taken = 0

    def _end_epoch(self) -> None:
        best, image = self.best, self._epoch.image
        self._point = Iterate(np.zeros(len(self._sizes)), image.row_prices)
        self._point.fractions[self._bids] = image.fractions
        found = certify(best.problem, image.row_prices)
        best.certify(found)
        promise = found.reduced_costs / best.problem.prices
        order = np.argsort(-self._point.fractions - 1e-3 * np.minimum(promise, 1))
        best.offer(pack(best.problem, order))
        error = abs(found.bound - float(self._epoch.problem.prices @ image.fractions))
        self.converged = error < ACCURACY * (found.bound - max(best.value, best.floor))
        self._balance()
        self._length = round(self._length * EPOCH_GROWTH)
        wanted = np.count_nonzero((self._point.fractions > 0) | (promise > 0))
        self._begin_epoch(np.sort(order[: round(DOUBTFUL * wanted) + 10]))

    def _balance(self) -> None:
        """Move the weight towards the ratio of the distances that the two sides have travelled."""
        anchor, image = self._epoch.anchor, self._epoch.image
        primal = self._sizes[self._bids] @ (image.fractions - anchor.fractions) ** 2
        dual = self._row_scale @ (image.row_prices - anchor.row_prices) ** 2
        if primal > 0 and dual > 0:
            self._weight = float(np.sqrt(self._weight * np.sqrt(dual / primal)))


@kernel
def _descend(epoch: Epoch, first: int, steps: int) -> None:
    """Each step reflects the point in its image, and then pulls it a little towards the anchor."""
    problem, point, image, load = epoch.problem, epoch.point, epoch.image, epoch.load
    for step in range(first, first + steps):
        pull = 1.0 / (step + 2)
        for row in range(len(load)):
            load[row] = -problem.supply[row]
        for bid in range(len(problem.prices)):
            old = point.fractions[bid]
            profit = problem.prices[bid] - bundle_cost(problem, point.row_prices, bid)
            new = image.fractions[bid] = min(
                1.0, max(0.0, old + epoch.steps.fractions[bid] * profit)
            )
            reflected = 2 * new - old
            point.fractions[bid] = reflected + pull * (epoch.anchor.fractions[bid] - reflected)
            if reflected != 0.0:
                for entry in range(index(problem.starts[bid]), index(problem.starts[bid + 1])):
                    load[index(problem.rows[entry])] += reflected * problem.units[entry]
        for row in range(len(load)):
            old = point.row_prices[row]
            new = image.row_prices[row] = max(0.0, old + epoch.steps.row_prices[row] * load[row])
            reflected = 2 * new - old
            point.row_prices[row] = reflected + pull * (epoch.anchor.row_prices[row] - reflected)
