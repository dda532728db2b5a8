"""The rules of inference. Every variable is a whole number, and all arithmetic is exact."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

Number = int | Fraction
#: The coefficient of each variable, by its position. None is 0.
Terms = dict[int, Number]

AT_MOST, EXACTLY, AT_LEAST = -1, 0, 1
SENSES = {"L": AT_MOST, "E": EXACTLY, "G": AT_LEAST}
#: Python reads integers of up to 4,300 digits.
MOST_DIGITS = 4000
_TOO_LARGE = 10**MOST_DIGITS


class Flaw(Exception):
    """Why a proof fails. The checker adds where."""


@dataclass(slots=True)
class Constraint:
    """The sum of `terms` is at most, exactly or at least `limit`, wherever the assumptions hold."""

    sense: int
    limit: Number
    terms: Terms
    #: The indices of the constraints that it assumes.
    assumptions: frozenset[int] = frozenset()
    #: The common denominator of its numbers as they were read. It serves only to limit the work.
    denominator: int = 1

    def admits(self, total: Number) -> bool:
        """Whether it holds where its terms add up to `total`."""
        if self.sense == EXACTLY:
            return total == self.limit
        return total <= self.limit if self.sense == AT_MOST else total >= self.limit

    @property
    def is_absurd(self) -> bool:
        """Whether it says something like 0 >= 1."""
        return not self.terms and not self.admits(0)

    def implies(self, other: "Constraint") -> bool:
        """Whether it is absurd, or limits the same sum at least as tightly."""
        same_kind = self.terms == other.terms and self.sense in (EXACTLY, other.sense)
        return self.is_absurd or (same_kind and other.admits(self.limit))


def combined(
    sources: Sequence[Constraint], multipliers: Sequence[Number], divisor: int
) -> Constraint:
    """The sum of each source times its multiplier, over a positive divisor."""
    common_denominator({source.denominator for source in sources})
    total: Terms = {}
    limit: Number = 0
    assumptions: set[int] = set()
    at_least = at_most = False
    for source, multiplier in zip(sources, multipliers, strict=True):
        if (direction := source.sense * multiplier) > 0:
            at_least = True
        elif direction < 0:
            at_most = True
        if source.assumptions:
            assumptions |= source.assumptions
        if source.limit:
            limit += multiplier * source.limit
        for variable, coefficient in source.terms.items():
            total[variable] = total.get(variable, 0) + multiplier * coefficient
    if at_least and at_most:
        raise Flaw("a multiplier has the wrong sign, so the sum mixes upper and lower limits")
    sense = AT_LEAST if at_least else AT_MOST if at_most else EXACTLY
    terms = {variable: _divided(factor, divisor) for variable, factor in total.items() if factor}
    return Constraint(sense, _divided(limit, divisor), terms, frozenset(assumptions))


def rounded(source: Constraint) -> Constraint:
    """A whole sum that is at most 2.5 is at most 2. An equation stays as it is."""
    if not _are_whole(source.terms.values()):
        raise Flaw("the sum cannot be rounded, as a coefficient is not a whole number")
    limit = source.limit
    if source.sense != EXACTLY:
        limit = math.floor(limit) if source.sense == AT_MOST else math.ceil(limit)
    return Constraint(source.sense, limit, source.terms, source.assumptions)


def require_split(one: Constraint, other: Constraint) -> None:
    """One of the two must always hold: a whole sum is at most k, or at least k + 1."""
    low, high = (one, other) if one.sense == AT_MOST else (other, one)
    if (low.sense, high.sense) != (AT_MOST, AT_LEAST) or low.terms != high.terms:
        raise Flaw("the two cases are not an upper and a lower limit on the same sum")
    if not _are_whole([low.limit, *low.terms.values()]):
        raise Flaw("the two cases have a number that is not whole")
    if high.limit != low.limit + 1:
        raise Flaw("the limits of the two cases are not k and k + 1")


def common_denominator(denominators: Iterable[int]) -> int:
    """It is limited, because a sum of many unrelated fractions could take hours."""
    common = 1
    for denominator in denominators:
        if (common := math.lcm(common, denominator)) >= _TOO_LARGE:
            raise Flaw(f"the fractions' common denominator has more than {MOST_DIGITS} digits")
    return common


def _divided(number: Number, divisor: int) -> Number:
    """Whole numbers stay `int`, which is many times faster than `Fraction`."""
    return Fraction(number, divisor) if number % divisor else number // divisor


def _are_whole(numbers: Iterable[Number]) -> bool:
    return all(number.denominator == 1 for number in numbers)
