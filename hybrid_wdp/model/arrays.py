"""Names for the array types, and index arithmetic on sparse rows."""

from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

IntVector = NDArray[np.int64]
IntMatrix = NDArray[np.int64]
FloatVector = NDArray[np.float64]
FloatMatrix = NDArray[np.float64]
Mask = NDArray[np.bool_]


def starts_of(lengths: IntVector | list[int]) -> IntVector:
    """Where each span begins when spans of these lengths lie end to end, and where all end."""
    starts = np.zeros(len(lengths) + 1, np.int64)
    np.add.accumulate(lengths, dtype=np.int64, out=starts[1:])
    return starts


def entries_of(starts: IntVector, spans: IntVector) -> IntVector:
    """The positions of all the entries of the given spans."""
    first = starts[spans]
    lengths = starts[spans + 1] - first
    packed = starts_of(lengths)
    return (first - packed[:-1]).repeat(lengths) + np.arange(packed[-1])


def split(numbers: IntVector, lengths: IntVector) -> list[list[int]]:
    """A list for each span, where spans of these lengths lie end to end."""
    flat = numbers.tolist()
    return [flat[start:end] for start, end in pairwise(starts_of(lengths).tolist())]


def grouped(keys: IntVector, count: int) -> tuple[IntVector, IntVector]:
    """Where each key below `count` starts once the keys are sorted, and their stable order."""
    # Sorting each key and its position as one short integer is much faster than an argsort.
    position_bits = len(keys).bit_length()
    kind: Any = np.int32 if count << position_bits < 2**31 else np.int64
    both = keys.astype(kind) << position_bits
    both |= np.arange(len(keys), dtype=kind)
    both.sort()
    starts = both.searchsorted(np.arange(count + 1, dtype=kind) << position_bits)
    return starts, (both & (1 << position_bits) - 1).astype(np.int64)
