"""A program while it is being written: its variables, their values and its rows."""

import math
from collections.abc import Callable, Iterable
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from hybrid_wdp.model.money import EXACT
from hybrid_wdp.program.program import NONE
from hybrid_wdp.program.sums import Sum

Level = int | Fraction


class Row(NamedTuple):
    terms: Sum
    lower: int | None
    upper: int | None
    rule: int
    good: int
    #: It only gives a variable its meaning, so it stays when its rule is lifted.
    defines: bool = False


class Draft:
    """Every variable runs from 0 to its entry in `highest`."""

    def __init__(self, highest: Iterable[int], poll: Callable[[], object]) -> None:
        self._poll = poll
        self.highest = list(highest)
        #: What one unit of each variable adds to the auction's value, and the value of nothing.
        self.values = [Decimal(0)] * len(self.highest)
        self.offset = Decimal(0)
        self.rows: list[Row] = []

    def variable(self, highest: int = 1) -> int:
        self.highest.append(highest)
        self.values.append(Decimal(0))
        return len(self.highest) - 1

    def add_value(self, terms: Sum, amount: Decimal) -> None:
        for variable, coefficient in terms.items():
            self.values[variable] = EXACT.fma(amount, coefficient, self.values[variable])

    def reach(self, terms: Sum) -> tuple[int, int]:
        """The least and the most that a sum can be, going by the variables' own limits alone."""
        ends = [coefficient * self.highest[variable] for variable, coefficient in terms.items()]
        most = sum(end for end in ends if end > 0)
        return sum(ends) - most, most

    def define(self, terms: Sum, level: int, rule: int) -> None:
        """Add the equation for a variable that this rule is the first to need."""
        first = len(self.rows)
        self.require(terms, level, level, rule=rule)
        self.rows[first:] = [row._replace(defines=True) for row in self.rows[first:]]

    def require(
        self,
        terms: Sum,
        lower: Level | None = None,
        upper: Level | None = None,
        *,
        rule: int = NONE,
        good: int = NONE,
    ) -> None:
        """Add a row in its smallest integers, without any limit that cannot be passed."""
        self._poll()
        divisor = math.gcd(*terms.values()) or 1
        terms = {variable: n // divisor for variable, n in terms.items() if n}
        least, most = self.reach(terms)
        # A limit that is out of reach is brought to just out of reach, so that it stays small.
        low = least if lower is None else min(-(-lower // divisor), most + 1)
        high = most if upper is None else max(upper // divisor, least - 1)
        if low > least and high >= most and least == 0 and max(terms.values(), default=0) > low:
            # What meets a floor by itself gains nothing from going beyond it.
            self.require({v: min(n, low) for v, n in terms.items()}, low, rule=rule, good=good)
        elif low > least or high < most:
            limits = low if low > least else None, high if high < most else None
            self.rows.append(Row(terms, *limits, rule, good))
