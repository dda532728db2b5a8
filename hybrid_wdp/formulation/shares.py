"""The rows of limits that are shares of the amount over all bidders."""

import math
from collections.abc import Callable
from fractions import Fraction

from hybrid_wdp.formulation.bids import Bids
from hybrid_wdp.formulation.sums import Sum, minus, times

#: The amount over all bidders gets a variable once more than two rows would repeat its sum, and
#: that would add this many entries.
MOST_REPEATED_ENTRIES = 100


class Overall:
    """One measure on some goods over all bidders, which is `terms` + `constant`."""

    def __init__(self, bids: Bids, terms: Sum) -> None:
        self._draft, self._terms, self._constant = bids.draft, terms, 0
        self._lowest, self._highest = -bids.most(times(terms, -1)), bids.most(terms)
        self._rows = 0

    def expect(self, rows: int, rule: int) -> None:
        """Prepare for this many more rows."""
        self._rows += rows
        long = (self._rows - 1) * len(self._terms) > MOST_REPEATED_ENTRIES
        if self._rows > 2 and long and len(self._terms) > 1:
            step = math.gcd(*self._terms.values()) or 1
            self._constant = self._lowest // step * step
            total = {self._draft.variable((self._highest - self._constant) // step): step}
            self._draft.define(minus(self._terms, total), self._constant, rule)
            self._terms = total

    def hold(
        self, amount: Sum, sign: int, share: Fraction, wins: Callable[[], Sum] | None, rule: int
    ) -> None:
        """Keep an amount above this share, or with a sign of -1 below it.

        Given `wins`, that need hold only if its sum is 1. Otherwise the amount is 0.
        """
        weight = sign * share.numerator
        terms = minus(times(amount, sign * share.denominator), self._terms, weight)
        floor = weight * self._constant
        # The most that the row can lack when the amount is 0.
        if wins and (excuse := max(weight * self._highest, weight * self._lowest)):
            terms, floor = minus(terms, wins(), excuse), floor - excuse
        self._draft.require(terms, floor, rule=rule)
