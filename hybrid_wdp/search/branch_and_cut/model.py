"""The integer program that is searched, and its rows with room for cuts."""

import math
from typing import NamedTuple

import numpy as np

from hybrid_wdp.model.arrays import FloatVector, IntVector
from hybrid_wdp.search.branch_and_cut.matrix import Sparse, room_for, span
from hybrid_wdp.search.compiled.kernel import Record, inlined, layout, record

#: More than any cost, and than any sum of a row.
UNLIMITED = 2**62

_TALLY = layout(given=int, count=int)


class Rows(NamedTuple):
    """The first `tally.given` rows define the solutions. The rest, to `tally.count`, are cuts."""

    matrix: Sparse
    lower: IntVector
    upper: IntVector
    #: The largest size of an entry, and the most that one variable can change the row's sum.
    largest: IntVector
    reach: IntVector
    #: The Euclidean length of the row.
    norms: FloatVector
    tally: Record


class Model(NamedTuple):
    """Minimise `costs @ x` in whole numbers from 0 to `highest`."""

    costs: IntVector
    highest: IntVector
    rows: Rows
    #: The given rows, by column.
    columns: Sparse


def new_rows(count: int, entries: int) -> Rows:
    lower, upper, largest, reach = np.empty((4, count), np.int64)
    return Rows(
        room_for(count, entries), lower, upper, largest, reach, np.empty(count), record(_TALLY)
    )


@inlined
def close_row(rows: Rows, end: int, lower: int, upper: int, highest: IntVector) -> None:
    """Make a row of the entries up to `end`. Its limits are narrowed to what its sum can be."""
    row, matrix = rows.tally.count, rows.matrix
    matrix.starts[row + 1] = end
    least = most = largest = reach = 0
    squares = 0.0
    for entry in span(matrix, row):
        value = matrix.values[entry]
        extreme = value * highest[matrix.indices[entry]]
        least, most = least + min(extreme, 0), most + max(extreme, 0)
        largest, reach = max(largest, abs(value)), max(reach, abs(extreme))
        squares += float(value) * value
    rows.lower[row], rows.upper[row] = max(lower, least), min(upper, most)
    rows.largest[row], rows.reach[row], rows.norms[row] = largest, reach, math.sqrt(squares)
    rows.tally.count += 1
