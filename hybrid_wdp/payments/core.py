"""Core payments by generating constraints: Day and Raghavan, "Fair Payments for Efficient
Allocations in Public Sector Combinatorial Auctions", with the rule of Day and Cramton, "Quadratic
Core-Selecting Payment Rules for Combinatorial Auctions".

In the core, the discounts of the winners outside any coalition add up to at most the optimum
minus the revenue that the coalition could offer by itself.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

import numpy as np

from hybrid_wdp.methods.resolver import Resolver
from hybrid_wdp.model.arrays import IntVector, Mask, starts_of
from hybrid_wdp.model.money import LARGEST_TOTAL
from hybrid_wdp.model.problem import Problem
from hybrid_wdp.model.table import NO_GROUP
from hybrid_wdp.payments.projection import Constraint, Projection
from hybrid_wdp.payments.sale import Sale


class Blocking:
    """Finds blocking coalitions, by giving each winner one more bid: to stay out for its discount.

    A coalition blocks the payments exactly when the extended auction has a higher optimum.
    """

    def __init__(self, sale: Sale, plain: Resolver, owned: list[IntVector]) -> None:
        self._sale, self._plain, self._owned = sale, plain, owned
        self._prices = plain.problem.prices
        self._step = Fraction(sale.scale.step)
        self._problem = _with_bids_to_stay_out(plain.problem, sale.table.groups, owned)
        self._found: list[Mask] = []

    def searchable(self, discounts: Sequence[Fraction]) -> tuple[list[Fraction], int]:
        """The discounts, rounded down if need be, and the number of parts of a step they need."""
        room = max(1, LARGEST_TOTAL // (2 * int(self._prices.sum()) + 1))
        parts = math.lcm(*((discount / self._step).denominator for discount in discounts))
        if parts > room:
            parts = 10 ** (len(str(room)) - 1)
        unit = self._step / parts
        return [discount // unit * unit for discount in discounts], parts

    def worst(self, discounts: Sequence[Fraction]) -> Constraint | None:
        """The constraint of the coalition that would gain most, if any would."""
        kept, parts = self.searchable(discounts)
        prices = [*self._prices * parts, *(int(own / self._step * parts) for own in kept)]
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
        return Constraint(outside, (optimum - int(self._prices @ chosen)) * self._step)


def discounts(
    sale: Sale,
    resolver: Resolver,
    owned: list[IntVector],
    vcg: list[Fraction],
    count: Callable[[], object],
) -> list[Fraction]:
    """The discounts of greatest total in the core and, among those, nearest to VCG's."""
    # If prices were rounded, so are VCG's discounts. Their float noise would slow every solve.
    step = Fraction(sale.scale.step)
    point = [round(own / step) * step for own in vcg]
    projection = _projection_onto_core(point, Fraction(sale.result.value), step, resolver)
    blocking = Blocking(sale, resolver, owned)
    while True:
        constraint = blocking.worst(point)
        count()
        if constraint is None or constraint.excess(point) <= 0:
            return list(map(min, blocking.searchable(point)[0], vcg))
        projection.add(constraint)
        while projection.improve():
            resolver.pulse()
        point = projection.point


def _projection_onto_core(
    vcg: list[Fraction], value: Fraction, step: Fraction, resolver: Resolver
) -> Projection:
    """The projection with its first constraints: each discount lies between 0 and VCG's."""
    # From far enough along the diagonal, the nearest point is one of greatest total. By Hadamard's
    # bound on the determinants of zeros and ones, that point no longer moves beyond this distance.
    winners = len(vcg)
    far = (value + 1) * step.denominator * (winners + 1) ** (winners + 4)
    projection = Projection([own + far for own in vcg], resolver.stop_if_due)
    for winner, own in enumerate(vcg):
        projection.add(Constraint(frozenset([winner]), own))
        projection.add(Constraint(frozenset([winner]), Fraction(0), sign=-1))
    return projection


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
    more = starts_of([len(own) for own in wanted])
    return Problem(
        problem.prices,
        np.concatenate([problem.supply, np.ones(len(loners), np.int64)]),
        np.concatenate([starts, starts[-1] + more[1:]]),
        np.concatenate([rows, *wanted]),
        np.concatenate([np.insert(problem.units, ends, 1), np.ones(more[-1], np.int64)]),
    )
