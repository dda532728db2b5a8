"""A program while it is being written: its variables, their values and its rows."""

import math
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from itertools import chain, repeat
from operator import mul

import numpy as np

from hybrid_wdp.formulation.program import NO_LIMIT, NONE
from hybrid_wdp.formulation.rows import Rows, joined, limiting, simplified
from hybrid_wdp.formulation.sums import Sum, vector_of
from hybrid_wdp.model.arrays import IntVector
from hybrid_wdp.model.money import EXACT, ZERO


class Draft:
    """Every variable runs from 0 to its entry in `highest`."""

    def __init__(self, highest: list[int], poll: Callable[[], object]) -> None:
        self._poll, self.highest = poll, highest
        #: What one unit of each variable adds to the auction's value, and the value of nothing.
        self.values = [ZERO] * len(highest)
        self.offset = ZERO
        #: Rows pass from single sums to blocks, and from there to the blocks that are simplified.
        self._single: list[tuple[Sum, float, float, int]] = []
        self._blocks: list[Rows] = []
        self._simple: list[Rows] = []
        self._count = 0
        self._definitions: list[int] = []
        self._uncapped: list[int] = []
        self._members: list[Sequence[int]] = []
        self._heads: list[int] = []

    def variable(self, highest: int = 1) -> int:
        return self.variables([highest])[0]

    def variables(self, highest: list[int]) -> range:
        self.highest += highest
        self.values += [ZERO] * len(highest)
        return range(len(self.highest) - len(highest), len(self.highest))

    def add_value(self, terms: Sum, amount: Decimal) -> None:
        for variable, coefficient in terms.items():
            self.values[variable] = EXACT.fma(amount, coefficient, self.values[variable])

    def reach(self, terms: Sum) -> tuple[int, int]:
        """The least and the most that a sum can be, going by the variables' own limits alone."""
        ends = list(map(mul, terms.values(), map(self.highest.__getitem__, terms)))
        least = sum([end for end in ends if end < 0]) if ends and min(ends) < 0 else 0
        return least, sum(ends) - least

    def require(
        self, terms: Sum, lower: int | None = None, upper: int | None = None, *, rule: int = NONE
    ) -> int:
        """Add a row, and return its number. `terms` must not change afterwards."""
        self._poll()
        low, high = -math.inf if lower is None else lower, math.inf if upper is None else upper
        self._single.append((terms, low, high, rule))
        self._count += 1
        return self._count - 1

    def require_all(self, rows: Rows) -> None:
        self._poll()
        self._gather()
        self._blocks.append(rows)
        self._count += len(rows.lengths)

    def link(self, members: Sequence[Sequence[int]], heads: int | Iterable[int]) -> None:
        """Keep the sum of each set of variables to at most its head. All of them are 0 or 1.

        Most rows are of this kind, and they are as simple as they can be.
        """
        self._poll()
        self._members += members
        self._heads += repeat(heads, len(members)) if isinstance(heads, int) else heads

    def define(self, terms: Sum, level: int, rule: int) -> None:
        """Add the equation for a variable that this rule is the first to need.

        It only gives the variable its meaning, so it stays when its rule is lifted.
        """
        self._definitions.append(self.require(terms, level, level, rule=rule))

    def uncap(self, row: int) -> None:
        self._uncapped.append(row)

    def required(self) -> Rows:
        """The rows so far, simplified, without the links."""
        self._gather()
        if self._blocks:
            self._simple.append(simplified(joined(self._blocks), vector_of(self.highest)))
            self._simple, self._blocks = [joined(self._simple)], []
        return self._simple[0]

    def finished(self) -> Rows:
        """All the rows that limit anything."""
        rows = self.required()
        rows.upper[self._uncapped], rows.rule[self._definitions] = NO_LIMIT, NONE
        return joined([limiting(rows), self._links()]) if self._heads else limiting(rows)

    def _gather(self) -> None:
        if not self._single:
            return
        sums, lower, upper, rules = zip(*self._single, strict=True)
        self._single = []
        self._blocks.append(
            Rows(
                _vector(map(len, sums)),
                _vector(chain.from_iterable(sums)),
                vector_of(list(chain.from_iterable(map(dict.values, sums)))),
                np.array(lower, object),
                np.array(upper, object),
                _vector(rules),
                np.full(len(sums), NONE),
            )
        )

    def _links(self) -> Rows:
        lengths = _vector(map(len, self._members)) + 1
        last, none = lengths.cumsum() - 1, np.full(len(lengths), NONE)
        entries = np.ones(last[-1] + 1, np.int64)
        entries[last] = -1
        columns = np.empty_like(entries)
        columns[entries > 0], columns[last] = (
            _vector(chain.from_iterable(self._members)),
            self._heads,
        )
        limits = np.full_like(lengths, -NO_LIMIT), np.zeros_like(lengths)
        return Rows(lengths, columns, entries, *limits, none, none)


def _vector(numbers: Iterable[int]) -> IntVector:
    return np.fromiter(numbers, np.int64)
