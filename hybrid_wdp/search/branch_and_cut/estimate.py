"""A rough solution of the LP by a first-order method, from which the simplex starts.

It is the method of `engines/first_order.py`, for rows with two limits. It shows which rows and
columns the LP will need, and its prices for the equations take the simplex most of its way.
"""

from typing import NamedTuple

import numpy as np

from hybrid_wdp.model.arrays import FloatVector, IntVector
from hybrid_wdp.search.branch_and_cut.matrix import add_line, dot, fill, length, span
from hybrid_wdp.search.branch_and_cut.model import Model
from hybrid_wdp.search.compiled.kernel import inlined, kernel

#: The steps of the first epoch, and how much longer each later one is.
FIRST_EPOCH, EPOCH_GROWTH = 20, 1.3
#: An epoch keeps at least this many columns for each in use, and adds this fraction of new ones.
COLUMNS_PER_USED, NEWCOMERS = 1.5, 0.3
#: The work of ending an epoch: for each variable, and for the calls to NumPy.
END_WORK_PER_VARIABLE, END_WORK = 25, 100_000


class Iterate(NamedTuple):
    values: FloatVector
    prices: FloatVector


class Estimate:
    """Each epoch works only on the columns that looked best after the one before."""

    def __init__(self, model: Model, wanted: int) -> None:
        self._model, self._wanted = model, wanted
        rows = int(model.rows.tally["given"])
        self.values, self.prices = np.zeros(len(model.costs)), np.zeros(rows)
        self.reduced_costs = model.costs.astype(np.float64)
        #: The columns in play.
        self.columns = np.arange(len(model.costs))
        #: How far the estimate is from being optimal, as a fraction of its costs.
        self.error = np.inf
        self._length = FIRST_EPOCH
        lengths = np.diff(model.columns.starts[: len(model.costs) + 1])
        self._weight = float(np.mean(np.abs(model.costs) / np.maximum(lengths, 1))) or 1.0

    def epoch(self) -> int:
        """Returns the work."""
        model, columns = self._model, self.columns
        anchor = Iterate(self.values[columns], self.prices)
        point, image, steps = (Iterate(*map(np.copy, anchor)) for _ in range(3))
        sums = np.empty(len(self.prices))
        work = _descend(
            model, columns, anchor, point, image, steps, sums, self._weight, self._length
        )
        self.values.fill(0.0)
        self.values[columns], self.prices = image
        self.error = _assess(model, Iterate(self.values, self.prices), self.reduced_costs, sums)
        primal, dual = (
            ((a - b) ** 2 / c).sum() for a, b, c in zip(image, anchor, steps, strict=True)
        )
        if primal > 0 and dual > 0:
            self._weight *= float(dual / primal) ** 0.25
        self._length = round(self._length * EPOCH_GROWTH)
        self.columns = self.best(self._wanted)
        entries = int(model.columns.starts[len(self.values)])
        return work + entries + END_WORK_PER_VARIABLE * len(self.values) + END_WORK

    def best(self, count: int) -> IntVector:
        """The best columns of those in play, and fewer of the others. Prices swing without both."""
        count = max(count, int(COLUMNS_PER_USED * np.count_nonzero(self.values)))
        if count >= len(self.values):
            return np.arange(len(self.values))
        scores = np.where(self.values > 0, -1e30 * (1 + self.values), self.reduced_costs)
        kept = self.columns[_least(scores[self.columns], count)]
        scores[kept] = np.inf
        return np.sort(
            np.concatenate(
                [kept, _least(scores, min(int(NEWCOMERS * count), len(scores) - len(kept)))]
            )
        )


def _least(scores: FloatVector, count: int) -> IntVector:
    return np.argpartition(scores, count)[:count] if count < len(scores) else np.arange(len(scores))


@kernel
def _descend(
    model: Model,
    columns: IntVector,
    anchor: Iterate,
    point: Iterate,
    image: Iterate,
    steps: Iterate,
    sums: FloatVector,
    weight: float,
    count: int,
) -> int:
    work = _find_steps(model, columns, steps, weight)
    for step in range(count):
        pull = 1.0 / (step + 2)
        fill(sums, len(sums), 0.0)
        for place, column in enumerate(columns):
            old = point.values[place]
            moved = old - steps.values[place] * (
                model.costs[column] - dot(model.columns, column, point.prices)
            )
            new = image.values[place] = min(max(moved, 0.0), float(model.highest[column]))
            reflected = 2 * new - old
            point.values[place] = reflected + pull * (anchor.values[place] - reflected)
            if abs(reflected) > 1e-9:
                add_line(model.columns, column, reflected, sums)
        for row in range(len(sums)):
            old, size = point.prices[row], steps.prices[row]
            rise = old + size * (model.rows.lower[row] - sums[row])
            fall = old + size * (model.rows.upper[row] - sums[row])
            new = image.prices[row] = (rise if rise > 0.0 else 0.0) + (fall if fall < 0.0 else 0.0)
            reflected = 2 * new - old
            point.prices[row] = reflected + pull * (anchor.prices[row] - reflected)
    return count * (work + 2 * len(sums))


@inlined
def _find_steps(model: Model, columns: IntVector, steps: Iterate, weight: float) -> int:
    """Pock and Chambolle's steps, for rows whose largest entry is 1. Returns one pass's work."""
    largest, work = model.rows.largest, 0
    fill(steps.prices, len(steps.prices), 0.0)
    for place, column in enumerate(columns):
        total = 0.0
        for entry in span(model.columns, column):
            row = model.columns.indices[entry]
            size = abs(model.columns.values[entry]) / largest[row]
            total += size
            steps.prices[row] += size
        steps.values[place] = 1.0 / (weight * max(total, 1e-9))
        work += 8 + length(model.columns, column)
    for row in range(len(steps.prices)):
        steps.prices[row] = weight / (max(steps.prices[row], 1.0) * float(largest[row]) ** 2)
    return work


@kernel
def _assess(model: Model, point: Iterate, reduced_costs: FloatVector, sums: FloatVector) -> float:
    """Fill in the reduced costs. Returns how far the point is from complementary slackness."""
    error, size = 0.0, 1.0
    fill(sums, len(sums), 0.0)
    for column in range(len(reduced_costs)):
        cost = reduced_costs[column] = model.costs[column] - dot(
            model.columns, column, point.prices
        )
        value = point.values[column]
        error += cost * (value if cost > 0.0 else value - model.highest[column])
        if value:
            size += abs(model.costs[column]) * value
            add_line(model.columns, column, value, sums)
    for row, price in enumerate(point.prices):
        error += abs(
            price * (sums[row] - (model.rows.lower if price > 0.0 else model.rows.upper)[row])
        )
    return error / size
