"""Core payments by generating constraints: Day and Raghavan, "Fair Payments for Efficient
Allocations in Public Sector Combinatorial Auctions", with the rule of Day and Cramton, "Quadratic
Core-Selecting Payment Rules for Combinatorial Auctions".

In the core, the discounts of the winners outside any coalition add up to at most the optimum
minus the revenue that the coalition could offer by itself. In a tender, a winner's discount is
what it is paid above its bids.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Protocol

from hybrid_wdp.model.money import LARGEST_TOTAL
from hybrid_wdp.payments.projection import Constraint, Projection


class Coalitions(Protocol):
    """The search for coalitions that block some discounts."""

    #: What one integer gain is worth, and how many of them the search can add up at most.
    step: Fraction
    size: int

    def worst(self, discounts: list[int], parts: int) -> Constraint | None:
        """The constraint of the coalition that gains most. Discounts are in parts of a step."""

    def pulse(self) -> object:
        """Report progress."""

    def stop_if_due(self) -> None:
        """Raise if Ctrl-C was pressed or the time is up."""


def discounts(
    coalitions: Coalitions, vcg: list[Fraction], count: Callable[[], object]
) -> list[Fraction]:
    """The discounts of greatest total in the core and, among those, nearest to VCG's."""
    # If prices were rounded, so are VCG's discounts. Their float noise would slow every solve.
    step = coalitions.step
    point = [round(discount / step) * step for discount in vcg]
    projection = _projection_onto_core(point, coalitions)
    while True:
        kept, parts = _searchable(point, coalitions)
        constraint = coalitions.worst(kept, parts)
        count()
        if constraint is None or constraint.excess(point) <= 0:
            return list(map(min, (discount * step / parts for discount in kept), vcg))
        projection.add(constraint)
        while projection.improve():
            coalitions.pulse()
        point = projection.point


def _searchable(discounts: Sequence[Fraction], coalitions: Coalitions) -> tuple[list[int], int]:
    """The discounts in parts of a step, rounded down if need be, and the number of those parts."""
    room = max(1, LARGEST_TOTAL // (coalitions.size + 1))
    parts = math.lcm(*((discount / coalitions.step).denominator for discount in discounts))
    if parts > room:
        parts = 10 ** (len(str(room)) - 1)
    return [discount * parts // coalitions.step for discount in discounts], parts


def _projection_onto_core(vcg: list[Fraction], coalitions: Coalitions) -> Projection:
    """The projection with its first constraints: each discount lies between 0 and VCG's."""
    # From far enough along the diagonal, the nearest point is one of greatest total. By Hadamard's
    # bound on the determinants of zeros and ones, that point no longer moves beyond this distance.
    winners = len(vcg)
    far = (sum(vcg) + 1) * coalitions.step.denominator * (winners + 1) ** (winners + 4)
    projection = Projection([discount + far for discount in vcg], coalitions.stop_if_due)
    for winner, discount in enumerate(vcg):
        projection.add(Constraint(frozenset([winner]), discount))
        projection.add(Constraint(frozenset([winner]), Fraction(0), sign=-1))
    return projection
