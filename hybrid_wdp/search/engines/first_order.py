"""The LP relaxation by a first-order method, which needs only passes over the entries.

This is the primal-dual hybrid gradient with the diagonal steps of Pock and Chambolle, in the
restarted and reflected Halpern form of Lu and Yang. Its dual prices give a true upper bound at any
time. Each epoch works only on the bids that ranked highest in the last one, which makes its steps
both cheaper and longer.
"""

from collections import Counter
from typing import NamedTuple, Self

import numpy as np

from hybrid_wdp.model.arrays import FloatVector, IntVector
from hybrid_wdp.model.problem import Problem
from hybrid_wdp.search.bounds import bundle_cost, dual_bound_at
from hybrid_wdp.search.compiled.bits import index
from hybrid_wdp.search.compiled.kernel import kernel
from hybrid_wdp.search.engines.protocol import TRICKLE, Engine, Role, Situation
from hybrid_wdp.search.engines.structure import Structure
from hybrid_wdp.search.greedy import bundle_sizes, pack
from hybrid_wdp.search.incumbent import Incumbent
from hybrid_wdp.search.subproblem import select

#: The steps of the first epoch. It is short, so that the other engines soon have dual prices.
FIRST_EPOCH = 25
#: Each epoch is longer than the last, since the method needs ever more steps for the same gain.
EPOCH_GROWTH = 1.25
#: The method is done once its primal and dual values agree to within this fraction of the gap.
ACCURACY = 0.02
#: An epoch takes this many bids for each that looks like winning, and a few more, so that bids
#: near the margin can still enter.
BIDS_PER_WINNER, SPARE_BIDS = 2.0, 10
#: Bids are ranked by their LP value. Reduced costs weigh so little that they only break ties.
TIE_BREAK = 1e-3
#: The work of a step for each bid. Each entry and each row counts 1.
STEP_WORK_PER_BID = 5
#: The work of ending an epoch: for each entry, for each bid, and for the calls to NumPy.
END_WORK_PER_ENTRY, END_WORK_PER_BID, END_WORK = 5, 30, 80_000
#: The method goes before the simplex for about as long as the simplex would take. That grows with
#: the tableau's cells: this much work for each, and 1 more for each so many rows.
HEAD_START_PER_CELL, ROWS_PER_HEAD_START = 3, 20
#: Its weight where no simplex runs, and so it is the only source of dual prices.
WITHOUT_SIMPLEX = 0.5


class Iterate(NamedTuple):
    """A point of the method, or the step size for each coordinate."""

    fractions: FloatVector
    row_prices: FloatVector


class Epoch(NamedTuple):
    problem: Problem
    anchor: Iterate
    point: Iterate
    #: Where a plain step from `point` leads. Unlike `point`, it is within the variables' bounds.
    image: Iterate
    steps: Iterate
    load: FloatVector


class FirstOrder(Engine):
    """Improves the bound, and rounds the relaxation to an allocation after each epoch."""

    role = Role.BOUND

    def __init__(self, best: Incumbent, random: np.random.Generator) -> None:
        super().__init__(best, random)
        problem = best.problem
        self._sizes = bundle_sizes(problem)
        self._point = Iterate(np.zeros(len(problem.prices)), np.zeros(len(problem.supply)))
        # How much a row's whole supply is worth, against a bid's fraction of at most 1.
        self._primal_weight = float(np.mean(problem.prices / self._sizes))
        self._steps = 0
        self._length = FIRST_EPOCH
        self._begin_epoch(np.arange(len(problem.prices)))
        self._converged = False

    @classmethod
    def suits(cls, structure: Structure) -> bool:
        return True

    @classmethod
    def weight(cls, now: Situation, started: Self | None) -> float:
        if now.relaxed:
            return 0.0
        if now.dense:
            return TRICKLE
        if not now.has_simplex:
            return WITHOUT_SIMPLEX
        return float(cls.goes_first(now, started))

    @classmethod
    def goes_first(cls, now: Situation, started: Self | None) -> bool:
        """On a large tableau, its prices often decide most bids before any simplex runs."""
        if now.dense:
            return False
        if not now.has_simplex:
            return now.best.dual_bound is None
        cells, rows = now.structure.cells, len(now.best.problem.supply)
        head_start = cells * (HEAD_START_PER_CELL + rows / ROWS_PER_HEAD_START)
        large = cells >= now.structure.strategy.least_first_order_cells
        return large and now.work[cls] < head_start

    @property
    def relaxed(self) -> bool:
        return self._converged

    def advance(self, work: int) -> int:
        problem = self._epoch.problem
        step_work = (
            len(problem.rows) + STEP_WORK_PER_BID * len(problem.prices) + len(problem.supply)
        )
        steps = min(max(1, work // step_work), self._length - self._taken)
        _descend(self._epoch, self._taken, steps)
        self._taken += steps
        self._steps += steps
        if self._taken < self._length:
            return steps * step_work
        self._end_epoch()
        entries, bids = len(self.best.problem.rows), len(self._sizes)
        return steps * step_work + END_WORK_PER_ENTRY * entries + END_WORK_PER_BID * bids + END_WORK

    def counters(self) -> Counter[str]:
        return Counter(first_order_steps=self._steps)

    def _begin_epoch(self, bids: IntVector) -> None:
        problem = select(self.best.problem, bids)
        demand = np.bincount(problem.rows, problem.units, len(problem.supply))
        self._bids, self._row_scale = bids, np.maximum(demand, 1) * problem.supply
        anchor = Iterate(self._point.fractions[bids], self._point.row_prices)
        steps = Iterate(
            1 / (self._primal_weight * self._sizes[bids]), self._primal_weight / self._row_scale
        )
        point, image = (Iterate(*map(np.copy, anchor)) for _ in range(2))
        self._epoch = Epoch(problem, anchor, point, image, steps, np.empty(len(demand)))
        self._taken = 0

    def _end_epoch(self) -> None:
        best, image = self.best, self._epoch.image
        self._point = Iterate(np.zeros(len(self._sizes)), image.row_prices)
        self._point.fractions[self._bids] = image.fractions
        found = dual_bound_at(best.problem, image.row_prices)
        best.take_dual_bound(found)
        promise = found.reduced_costs / best.problem.prices
        order = np.argsort(-self._point.fractions - TIE_BREAK * np.minimum(promise, 1))
        best.offer(pack(best.problem, order))
        error = abs(found.bound - float(self._epoch.problem.prices @ image.fractions))
        self._converged = error < ACCURACY * (found.bound - best.to_beat)
        self._balance()
        self._length = round(self._length * EPOCH_GROWTH)
        wanted = np.count_nonzero((self._point.fractions > 0) | (promise > 0))
        self._begin_epoch(np.sort(order[: round(BIDS_PER_WINNER * wanted) + SPARE_BIDS]))

    def _balance(self) -> None:
        """Move the primal weight towards the ratio of how far the dual and the primal moved."""
        anchor, image = self._epoch.anchor, self._epoch.image
        primal = self._sizes[self._bids] @ (image.fractions - anchor.fractions) ** 2
        dual = self._row_scale @ (image.row_prices - anchor.row_prices) ** 2
        if primal > 0 and dual > 0:
            self._primal_weight = float(np.sqrt(self._primal_weight * np.sqrt(dual / primal)))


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
