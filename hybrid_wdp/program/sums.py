"""Linear sums of variables. Their coefficients are Python's integers, which cannot overflow."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from hybrid_wdp.model import money

#: The coefficient of each variable.
Sum = dict[int, int]


def added(sums: Iterable[Sum]) -> Sum:
    total: Sum = {}
    for terms in sums:
        for variable, coefficient in terms.items():
            total[variable] = total.get(variable, 0) + coefficient
    return total


def times(terms: Sum, factor: int) -> Sum:
    return {variable: factor * coefficient for variable, coefficient in terms.items()}


def minus(terms: Sum, other: Sum, factor: int = 1) -> Sum:
    """`terms` - `factor` * `other`."""
    difference = dict(terms)
    for variable, coefficient in other.items():
        difference[variable] = difference.get(variable, 0) - factor * coefficient
    return difference


def as_integers(numbers: Sequence[Decimal]) -> tuple[list[int], int]:
    """The numbers times the power of ten that makes all of them whole, and that power."""
    # An exact sum has as many decimals as the finest of its terms.
    scale = 10 ** -int(money.total(numbers).as_tuple().exponent)
    return [int(money.EXACT.multiply(number, scale)) for number in numbers], scale
