"""The LP relaxation by a first-order method, for problems too large for a simplex tableau.

This is the primal-dual hybrid gradient with the diagonal steps of Pock and Chambolle, restarted
from its own average. It needs only passes over the entries, and its row prices give a true bound
at any time.
"""

from collections import Counter
from typing import NamedTuple

import numpy as np

from hybrid_wdp.model.arrays import FloatVector
from hybrid_wdp.model.problem import Problem
from hybrid_wdp.search.bounds import bundle_cost, certify
from hybrid_wdp.search.engine import Incumbent
from hybrid_wdp.search.greedy import bundle_sizes, pack
from hybrid_wdp.search.kernel import kernel

FIRST_EPOCH = 20
EPOCH_GROWTH = 1.3
#: The method is done once an epoch closes less than this share of the gap.
LEAST_PROGRESS = 0.002


class Iterate(NamedTuple):
    """A point of the method, or a sum of points, or the step size for each coordinate."""

    shares: FloatVector
    row_prices: FloatVector


class FirstOrder:
    """Improves the bound, and rounds the relaxation to an allocation after each epoch."""

    def __init__(self, best: Incumbent, random: np.random.Generator) -> None:
        self._best = best
        problem = best.problem
        self._sizes = bundle_sizes(problem)
        self._row_scale = np.bincount(problem.rows, problem.units) * problem.supply
        self._point = Iterate(np.zeros(len(problem.prices)), np.zeros(len(problem.supply)))
        self._load = np.empty(len(problem.supply))
        # How much a row's whole supply is worth, against a bid's share of at most 1.
        self._weight = float(np.mean(problem.prices / self._sizes))
        self._step_work = len(problem.rows) + 4 * len(problem.prices)
        self._steps = 0
        self._epoch = FIRST_EPOCH
        self._begin_epoch()
        self._last_bound = np.inf
        self.converged = False

    def advance(self, work: int) -> int:
        steps = min(max(1, work // self._step_work), self._epoch - self._taken)
        _descend(self._best.problem, self._point, self._step_sizes, self._sum, self._load, steps)
        self._taken += steps
        self._steps += steps
        if self._taken < self._epoch:
            return steps * self._step_work
        self._end_epoch()
        return (steps + 10) * self._step_work + 50_000

    def counters(self) -> Counter[str]:
        return Counter(first_order_steps=self._steps)

    def _begin_epoch(self) -> None:
        self._start = Iterate(*map(np.copy, self._point))
        self._sum = Iterate(*map(np.zeros_like, self._point))
        self._step_sizes = Iterate(1 / (self._weight * self._sizes), self._weight / self._row_scale)
        self._taken = 0

    def _end_epoch(self) -> None:
        best = self._best
        self._point = Iterate(*(total / self._taken for total in self._sum))
        found = certify(best.problem, self._point.row_prices)
        progress, self._last_bound = abs(self._last_bound - found.bound), found.bound
        self.converged = progress < LEAST_PROGRESS * (found.bound - best.value)
        best.certify(found)
        tie_break = 1e-3 * found.reduced_costs / best.problem.prices
        best.offer(pack(best.problem, np.argsort(-self._point.shares - tie_break)))
        self._balance()
        self._epoch = round(self._epoch * EPOCH_GROWTH)
        self._begin_epoch()

    def _balance(self) -> None:
        """Move the weight towards the ratio of the distances that the two sides have travelled."""
        primal = self._sizes @ (self._point.shares - self._start.shares) ** 2
        dual = self._row_scale @ (self._point.row_prices - self._start.row_prices) ** 2
        if primal > 0 and dual > 0:
            self._weight = float(np.sqrt(self._weight * np.sqrt(dual / primal)))


@kernel
def _descend(
    problem: Problem, point: Iterate, step: Iterate, total: Iterate, load: FloatVector, steps: int
) -> None:
    for _ in range(steps):
        for row in range(len(load)):
            load[row] = -problem.supply[row]
        for bid in range(len(problem.prices)):
            old = point.shares[bid]
            profit = problem.prices[bid] - bundle_cost(problem, point.row_prices, bid)
            new = point.shares[bid] = min(1.0, max(0.0, old + step.shares[bid] * profit))
            total.shares[bid] += new
            if new != 0 or old != 0:
                for entry in range(problem.starts[bid], problem.starts[bid + 1]):
                    load[problem.rows[entry]] += (2 * new - old) * problem.units[entry]
        for row in range(len(load)):
            price = max(0.0, point.row_prices[row] + step.row_prices[row] * load[row])
            point.row_prices[row] = price
            total.row_prices[row] += price
