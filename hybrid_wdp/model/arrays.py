"""Names for the array types, and index arithmetic on sparse rows."""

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
    np.cumsum(lengths, out=starts[1:])
    return starts


def entries_of(starts: IntVector, spans: IntVector) -> IntVector:
    """The positions of all the entries of the given spans."""
    first = starts[spans]
    lengths = starts[spans + 1] - first
    return np.repeat(first - starts_of(lengths)[:-1], lengths) + np.arange(lengths.sum())
