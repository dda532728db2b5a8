"""Rows that are to be shown to have no whole solution, and the steps that prove each of them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hybrid_wdp.certificates.proving.derivations import claim
from hybrid_wdp.formulation import NO_LIMIT, NONE
from hybrid_wdp.formulation.rows import each_row
from hybrid_wdp.formulation.sums import Integers, Sum
from hybrid_wdp.model.arrays import FloatVector, IntVector, Mask
from hybrid_wdp.model.problem import ByRow

#: Row `i` has the sides `2 * i`, its upper limit, and `2 * i + 1`, its lower. The goal is one more.
GOAL = -1


class Inequality(NamedTuple):
    """The sum of `terms` is at most `limit`."""

    terms: Sum
    limit: int


class Bounds(NamedTuple):
    """The bounds of each variable, and the steps that state them."""

    lowest: IntVector
    highest: IntVector
    lower_steps: IntVector
    upper_steps: IntVector

    def of(self, columns: IntVector) -> "Bounds":
        return Bounds(*(vector[columns] for vector in self))


@dataclass(frozen=True, eq=False, kw_only=True)
class System:
    """Each row lies from `lower` to `upper`, and the goal is that `costs @ x` is at most `limit`.

    A side is derived only once a step needs it, always in the form of an `Inequality`. The search
    narrows `bounds` in place, and puts them back.
    """

    #: The position in the statement of each column.
    variables: IntVector
    bounds: Bounds
    matrix: ByRow
    lower: IntVector
    upper: IntVector
    costs: Integers
    limit: int
    #: How many of the rows are the statement's. The rest are cuts.
    given: int
    #: Writes the step of a side. It is given the system, so that neither keeps the other in memory.
    derive: Callable[["System", int], int]
    #: From values of the columns to those of all the statement's variables.
    lift: Callable[[IntVector], IntVector]

    @cached_property
    def lengths(self) -> IntVector:
        return np.diff(self.matrix.starts)

    @cached_property
    def sizes(self) -> FloatVector:
        """For each row, more than the size of its sum and of its limit can add up to."""
        _, columns, entries = self.matrix
        terms = np.abs(entries) * np.maximum(self.bounds.highest, 1.0)[columns]
        limits = np.abs([self.lower, self.upper])
        return each_row(np.add, terms, self.lengths) + (limits * (limits < NO_LIMIT)).max(axis=0)

    @cached_property
    def goal_size(self) -> float:
        return abs(self.limit) + float(np.abs(self.costs) @ np.maximum(self.bounds.highest, 1.0))

    @cached_property
    def _steps(self) -> IntVector:
        return np.full(2 * len(self.lower) + 1, NONE)

    def step(self, side: int) -> int:
        if self._steps[side] == NONE:
            self._steps[side] = self.derive(self, side)
        return self._steps.item(side)

    def steps(self, sides: IntVector) -> list[int]:
        known: list[int] = self._steps[sides].tolist()
        return list(map(self.step, sides.tolist())) if NONE in known else known

    def inequality(self, side: int) -> Inequality:
        if side == GOAL:
            return Inequality(terms_of(self.costs), self.limit)
        row, is_lower = divmod(side, 2)
        span = slice(self.matrix.starts.item(row), self.matrix.starts.item(row + 1))
        entries = -self.matrix.units[span] if is_lower else self.matrix.units[span]
        terms = dict(zip(self.matrix.bids[span].tolist(), entries.tolist(), strict=True))
        return Inequality(terms, -self.lower.item(row) if is_lower else self.upper.item(row))

    @cached_property
    def _positions(self) -> list[int]:
        positions: list[int] = self.variables.tolist()
        return positions

    def claim(self, terms: Sum, limit: int, sense: str = "L") -> bytes:
        return claim(sense, limit, list(map(self._positions.__getitem__, terms)), terms.values())

    def reach(self, among: Mask | bool = True) -> tuple[IntVector, IntVector]:
        """The least and the most that these columns can add to each row within their bounds."""
        (_, columns, entries), (lowest, highest, _, _) = self.matrix, self.bounds
        ends = entries * (lowest * among)[columns], entries * (highest * among)[columns]
        return (
            each_row(np.add, np.minimum(*ends), self.lengths),
            each_row(np.add, np.maximum(*ends), self.lengths),
        )

    def sums(self, values: IntVector) -> IntVector:
        return each_row(np.add, self.matrix.units * values[self.matrix.bids], self.lengths)


def terms_of(coefficients: Integers) -> Sum:
    columns = coefficients.nonzero()[0]
    return dict(zip(columns.tolist(), coefficients[columns].tolist(), strict=True))
