"""The coalitions that block the payments of a plain sale."""

from fractions import Fraction

import numpy as np

from hybrid_wdp.model.arrays import IntVector, Mask, starts_of
from hybrid_wdp.model.problem import Problem
from hybrid_wdp.model.table import NO_GROUP
from hybrid_wdp.payments.projection import Constraint
from hybrid_wdp.payments.sale import Sale
from hybrid_wdp.solving.packings.resolver import Resolver


class Blocking:
    """Finds blocking coalitions, by giving each winner one more bid: to stay out for its discount.

    A coalition blocks the payments exactly when the extended auction has a higher optimum.
    """

    def __init__(self, sale: Sale, plain: Resolver, owned: list[IntVector]) -> None:
        self._sale, self._plain, self._owned = sale, plain, owned
        self._prices = plain.problem.prices
        self.step, self.size = Fraction(sale.scale.step), 2 * int(self._prices.sum())
        self.pulse, self.stop_if_due = plain.pulse, plain.stop_if_due
        self._problem = _with_bids_to_stay_out(plain.problem, sale.table.groups, owned)
        self._found: list[Mask] = []

    def worst(self, discounts: list[int], parts: int) -> Constraint | None:
        prices = [*self._prices * parts, *discounts]
        problem = self._problem._replace(prices=np.array(prices, np.int64))
        resolver = Resolver(problem, self._plain.control, self._plain.backend, self._plain.pulse)
        for earlier in self._found:
            resolver.remember(earlier)
        optimum = int(self._prices @ self._sale.chosen)
        found = resolver.best(np.ones(len(prices), np.bool_), floor=optimum * parts)
        if found is None:
            return None
        self._found.append(found)
        chosen = found[: len(self._prices)]
        self._plain.check(chosen, optimum)
        outside = frozenset(n for n, bids in enumerate(self._owned) if not chosen[bids].any())
        return Constraint(outside, (optimum - int(self._prices @ chosen)) * self.step)


def _with_bids_to_stay_out(problem: Problem, groups: IntVector, owned: list[IntVector]) -> Problem:
    """Add the bids to stay out. Each conflicts with all the real bids of its bidder."""
    # A bid in a group conflicts through the group's row. Any other bid needs a new row.
    loners = np.array(sorted(b for bids in owned for b in bids[groups[bids] == NO_GROUP]), np.int64)
    ends, gains = problem.starts[1:][loners], np.zeros(len(problem.prices), np.int64)
    gains[loners] = 1
    rows = np.insert(problem.rows, ends, len(problem.supply) + np.arange(len(loners)))
    starts = problem.starts + starts_of(gains)
    # A bid's last row is now its group's, or its own.
    wanted = [np.unique(rows[starts[bids + 1] - 1]) for bids in owned]
    more = starts_of([len(wanted_rows) for wanted_rows in wanted])
    return Problem(
        problem.prices,
        np.concatenate([problem.supply, np.ones(len(loners), np.int64)]),
        np.concatenate([starts, starts[-1] + more[1:]]),
        np.concatenate([rows, *wanted]),
        np.concatenate([np.insert(problem.units, ends, 1), np.ones(more[-1], np.int64)]),
    )
