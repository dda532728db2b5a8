"""Sparse matrices for kernels."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from hybrid_wdp.model.arrays import IntVector
from hybrid_wdp.search.compiled.bits import index
from hybrid_wdp.search.compiled.kernel import inlined, kernel

#: Positions are unsigned, which spares Numba its test for counting from the end.
Positions = NDArray[np.uint32]


class Sparse(NamedTuple):
    """Line `i`, a row or a column, has the entries from `starts[i]` to `starts[i + 1]`."""

    starts: Positions
    indices: Positions
    values: NDArray[Any]


def positions(size: int) -> Positions:
    return np.empty(size, np.uint32)


def room_for(lines: int, entries: int, kind: DTypeLike = np.int64) -> Sparse:
    return Sparse(np.zeros(lines + 2, np.uint32), positions(entries), np.empty(entries, kind))


def lengths(matrix: Sparse, lines: int) -> IntVector:
    starts = matrix.starts[: lines + 1].astype(np.int64)
    return starts[1:] - starts[:-1]


def transposed(matrix: Sparse, lines: int, across: int) -> Sparse:
    """The first `lines` lines, whose indices are below `across`, the other way round."""
    result = room_for(across, int(matrix.starts[lines]))
    _transpose(matrix, lines, result, across)
    return result


@inlined
def span(matrix: Sparse, line: int) -> range:
    """The positions of a line's entries."""
    return range(np.uint64(matrix.starts[line]), np.uint64(matrix.starts[line + 1]))


@inlined
def signed(position: Any) -> int:
    """A position as a plain integer, which may be compared with `NONE` or counted down."""
    return int(np.int64(position))


@inlined
def length(matrix: Sparse, line: int) -> int:
    return signed(matrix.starts[line + 1]) - signed(matrix.starts[line])


@inlined
def upto(count: int) -> range:
    return range(index(count))


@inlined
def fill(vector: NDArray[Any], count: int, value: float) -> None:
    for position in upto(count):
        vector[position] = value


@inlined
def copy(source: NDArray[Any], target: NDArray[Any], count: int) -> None:
    for position in upto(count):
        target[position] = source[position]


@inlined
def add_line(matrix: Sparse, line: int, factor: float, vector: NDArray[Any]) -> int:
    """Add a multiple of a line to a dense vector. Returns the work."""
    for entry in span(matrix, line):
        vector[matrix.indices[entry]] += factor * matrix.values[entry]
    return 3 + length(matrix, line)


@inlined
def dot(matrix: Sparse, line: int, vector: NDArray[Any]) -> float:
    total = 0.0
    for entry in span(matrix, line):
        total += matrix.values[entry] * vector[matrix.indices[entry]]
    return total


@inlined
def transpose(matrix: Sparse, lines: int, result: Sparse, across: int) -> None:
    starts = result.starts
    fill(starts, across + 2, 0)
    for entry in range(np.uint64(matrix.starts[lines])):
        starts[matrix.indices[entry] + 2] += 1
    for line in range(2, across + 2):
        starts[line] += starts[line - 1]
    for line in range(lines):
        for entry in span(matrix, line):
            following = matrix.indices[entry] + 1
            place = starts[following]
            result.indices[place], result.values[place] = line, matrix.values[entry]
            starts[following] = place + 1


@kernel
def _transpose(matrix: Sparse, lines: int, result: Sparse, across: int) -> None:
    transpose(matrix, lines, result, across)
