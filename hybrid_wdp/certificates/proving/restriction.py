"""A smaller system, without the variables that the bounds, the rows or reduced costs decide.

Every step that closes a node must cancel each variable of its system, so this keeps proofs short.
"""

from bisect import bisect_left
from fractions import Fraction
from functools import cached_property

import numpy as np

from hybrid_wdp.certificates.proving.derivations import Derivations
from hybrid_wdp.certificates.proving.system import GOAL, System, terms_of
from hybrid_wdp.certificates.proving.weighing import Weighing
from hybrid_wdp.formulation import NO_LIMIT
from hybrid_wdp.formulation.rows import each_row
from hybrid_wdp.formulation.sums import Sum, minus
from hybrid_wdp.model.arrays import IntVector, Mask, starts_of
from hybrid_wdp.model.problem import ByRow

#: What decides a variable is a side of a row, or else one of these.
FREE, BY_BOUNDS, BY_COSTS = -2, -3, -4
#: A block is divided into this many smaller ones. It is used whole if a quarter of it is needed.
PARTS, WHOLE_FROM = 8, 0.25


class Decisions:
    """For each variable, what decides it, and whether that holds it at its upper bound."""

    def __init__(self, system: System) -> None:
        lowest, highest, _, _ = system.bounds
        self.causes, self.raised = np.full(len(lowest), FREE), np.zeros(len(lowest), np.bool_)
        self.weighing: Weighing | None = None
        self._free = lowest < highest
        _, columns, entries = system.matrix
        least, most = system.reach()
        for is_lower, slack in enumerate((system.upper - least, most - system.lower)):
            hits = (np.abs(entries) > slack.repeat(system.lengths)).nonzero()[0]
            if len(hits):
                decided, first = np.unique(columns[hits], return_index=True)
                rows = system.matrix.starts.searchsorted(hits[first], "right") - 1
                self.causes[decided] = 2 * rows + is_lower
                self.raised[decided] = (entries[hits[first]] < 0) != is_lower
        self.causes[~self._free] = BY_BOUNDS

    def add(self, weighing: Weighing) -> None:
        """Reduced costs go before the rows, since one step then decides many variables."""
        hits = (np.abs(weighing.coefficients) > weighing.slack) & self._free
        self.causes[hits], self.raised[hits] = BY_COSTS, weighing.coefficients[hits] < 0
        self.weighing = weighing

    @property
    def free(self) -> Mask:
        return self.causes == FREE


class Restriction:
    """Its system has the `columns` and the `rows` of its parent that are still open.

    The variables with one cause are a block, and one step says that none of them leaves its bound.
    """

    def __init__(self, parent: System, decisions: Decisions, wanted: Mask, log: Derivations):
        """`wanted` marks the rows to keep, as long as they can still be broken."""
        self._parent, self._decisions, self._log = parent, decisions, log
        self._bounds = bounds = parent.bounds.of(np.arange(len(parent.variables)))
        free, (_, columns, entries) = decisions.free, parent.matrix
        self._levels = np.where(decisions.raised, bounds.highest, bounds.lowest) * ~free
        self._blocks: dict[tuple[int, int, int], int] = {}
        self._singles: dict[int, int] = {}

        taken, kept = parent.sums(self._levels), free[columns]
        least, most = parent.reach(free)
        lower = np.where(parent.lower - taken > least, parent.lower - taken, -NO_LIMIT)
        upper = np.where(parent.upper - taken < most, parent.upper - taken, NO_LIMIT)
        wanted = wanted & ((lower > -NO_LIMIT) | (upper < NO_LIMIT))
        kept &= wanted.repeat(parent.lengths)
        self.columns, self.rows = free.nonzero()[0], wanted.nonzero()[0]
        lengths = each_row(np.add, kept.astype(np.int64), parent.lengths)[wanted]
        self._matrix = ByRow(starts_of(lengths), (free.cumsum() - 1)[columns[kept]], entries[kept])
        self._limits = lower[wanted], upper[wanted]

    def system(self) -> System:
        parent = self._parent
        return System(
            variables=parent.variables[self.columns],
            bounds=self._bounds.of(self.columns),
            matrix=self._matrix,
            lower=self._limits[0],
            upper=self._limits[1],
            costs=parent.costs[self.columns],
            limit=parent.limit - int(parent.costs @ self._levels),
            given=int(self.rows.searchsorted(parent.given)),
            derive=self._derive,
            lift=self._lift,
        )

    def _lift(self, values: IntVector) -> IntVector:
        levels = self._levels.copy()
        levels[self.columns] = values
        return self._parent.lift(levels)

    @cached_property
    def _causes(self) -> list[int]:
        causes: list[int] = self._decisions.causes.tolist()
        return causes

    @cached_property
    def _signs(self) -> list[int]:
        """The direction in which each decided variable would leave its bound."""
        signs: list[int] = np.where(self._decisions.raised, -1, 1).tolist()
        return signs

    @cached_property
    def _members(self) -> dict[int, list[int]]:
        members: dict[int, list[int]] = {}
        for column, cause in enumerate(self._causes):
            members.setdefault(cause, []).append(column)
        return members

    @cached_property
    def _ends(self) -> list[list[int]]:
        return [vector.tolist() for vector in self._bounds]

    def _derive(self, system: System, side: int) -> int:
        """The parent's side, less its decided variables."""
        former = GOAL if side == GOAL else 2 * self.rows.item(side // 2) + side % 2
        causes, signs, step = self._causes, self._signs, self._parent.step(former)
        left = {j: a for j, a in self._parent.inequality(former).terms.items() if causes[j] != FREE}
        if not left:
            return step
        multipliers = {step: 1}
        # These need more than their own bounds: the sum would gain if they moved.
        moving: dict[int, list[int]] = {}
        for column, coefficient in left.items():
            if coefficient * signs[column] < 0 and causes[column] != BY_BOUNDS:
                moving.setdefault(causes[column], []).append(column)
        for cause, columns in moving.items():
            members = self._members[cause]
            if len(columns) >= WHOLE_FROM * len(members):
                times = max(abs(left[column]) for column in columns)
                multipliers[self._block(cause, 0, len(members))] = times
                for column in members:
                    left[column] = left.get(column, 0) + times * signs[column]
            else:
                multipliers |= {self._single(column): abs(left.pop(column)) for column in columns}
        claimed = system.claim(*system.inequality(side))
        return self._log.add_up(claimed, multipliers | self._cancelling(left))

    def _cancelling(self, terms: Sum) -> Sum:
        """The multiples of bounds that take these terms out of an inequality."""
        _, _, lower, upper = self._ends
        return {lower[j] if a > 0 else upper[j]: -a for j, a in terms.items() if a}

    def _least(self, terms: Sum) -> int:
        lowest, highest, _, _ = self._ends
        return sum([a * (lowest[j] if a > 0 else highest[j]) for j, a in terms.items()])

    def _single(self, column: int) -> int:
        if column not in self._singles:
            cause = self._causes[column]
            start, end = 0, len(self._members[cause])
            place = bisect_left(self._members[cause], column)
            step = self._block(cause, start, end)
            while end - start > 1:
                outer, size = (start, end), -(-(end - start) // PARTS)
                start += (place - start) // size * size
                end = min(start + size, end)
                step = self._block(cause, start, end, outer)
            self._singles[column] = step
        return self._singles[column]

    def _block(self, cause: int, start: int, end: int, outer: tuple[int, int] | None = None) -> int:
        """The step that holds these members at their bounds, given that of the `outer` block."""
        if (cause, start, end) not in self._blocks:
            members, signs = self._members[cause], self._signs
            block = {column: signs[column] for column in members[start:end]}
            if outer is None:
                step = self._rounded(cause, block)
            else:
                others = members[outer[0] : start] + members[end : outer[1]]
                multipliers = self._cancelling({column: signs[column] for column in others})
                multipliers[self._blocks[cause, *outer]] = 1
                step = self._log.add_up(self._parent.claim(block, self._least(block)), multipliers)
            self._blocks[cause, start, end] = step
        return self._blocks[cause, start, end]

    def _rounded(self, cause: int, block: Sum) -> int:
        """Each member would use more than the slack of its cause, and so the same amount of it."""
        parent, weighing = self._parent, self._decisions.weighing
        if weighing and cause == BY_COSTS:
            terms, limit = terms_of(weighing.coefficients), weighing.limit
            premises = list(
                zip(parent.steps(weighing.sides), weighing.multipliers.tolist(), strict=True)
            )
        else:
            (terms, limit), premises = parent.inequality(cause), [(parent.step(cause), 1)]
        slack = max(limit - self._least(terms), 0)
        scaled = {column: (slack + 1) * sign for column, sign in block.items()}
        multipliers = dict(premises) | self._cancelling(minus(terms, scaled))
        step = self._log.add_up(parent.claim(scaled, self._least(scaled) + slack), multipliers)
        if not slack:
            return step
        return self._log.round(
            parent.claim(block, self._least(block)), {step: Fraction(1, slack + 1)}
        )
