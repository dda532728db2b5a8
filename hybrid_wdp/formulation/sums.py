"""Linear sums of variables. Their coefficients are Python's integers, which cannot overflow."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

#: The coefficient of each variable.
Sum = dict[int, int]
#: Integers of 64 bits, or Python's own where those could overflow.
Integers = NDArray[Any]

_SAFE = 2**62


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


def vector_of(numbers: list[int]) -> Integers:
    try:
        return np.fromiter(numbers, np.int64, len(numbers))
    except OverflowError:
        return np.array(numbers, object)


def largest(numbers: Integers) -> int:
    """The greatest absolute value."""
    return max(int(numbers.max()), -int(numbers.min())) if len(numbers) else 0


def widened(numbers: Integers, most: int) -> Integers:
    """The numbers, in a type in which results up to `most` are exact."""
    return numbers if most < _SAFE else numbers.astype(object)
