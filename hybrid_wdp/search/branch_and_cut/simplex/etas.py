"""The inverse of a basis, as a product of elementary matrices.

Each of these *etas* differs from the identity in one column. The factors L and U and the later
pivots all take this form, so one loop applies them all. An eta with many entries is kept as a whole
column, which vector instructions apply several times faster.
"""

from typing import NamedTuple

import numpy as np

from hybrid_wdp.model.arrays import FloatVector
from hybrid_wdp.search.branch_and_cut.matrix import Positions, positions, signed
from hybrid_wdp.search.compiled.bits import index
from hybrid_wdp.search.compiled.float_vectors import dot_lanes, subtract_multiple
from hybrid_wdp.search.compiled.kernel import NONE, Record, inlined, layout, record
from hybrid_wdp.search.compiled.lanes import padded
from hybrid_wdp.search.compiled.memory import aligned

#: A number below this is what is left of terms that cancel.
NOISE = 1e-13
#: This many cells of a whole column take as long as one listed entry.
CELLS_PER_ENTRY = 6
#: The room for whole columns, 16 MiB. More would not stay in the processor's caches.
MOST_CELLS = 2**21

#: An eta multiplies the place `pivot` by `scale`, and takes that many of its column away. The
#: column starts at `cell` if it is whole, and else has the entries from `first` to `end`.
_ETA = np.dtype(
    [
        ("pivot", np.uint32),
        ("cell", np.int32),
        ("first", np.uint32),
        ("end", np.uint32),
        ("scale", np.float64),
    ]
)
#: `closed` counts the entries of the finished etas, and `effort` the work of applying them all.
TALLY = layout(count=int, entries=int, closed=int, cells=int, rows=int, effort=int)


class Etas(NamedTuple):
    heads: Record
    indices: Positions
    values: FloatVector
    cells: FloatVector
    tally: Record


def new_etas(count: int, entries: int) -> Etas:
    listed = positions(entries), np.empty(entries)
    return Etas(np.empty(count, _ETA), *listed, aligned(MOST_CELLS), record(TALLY))


@inlined
def add_entry(etas: Etas, row: int, value: float) -> None:
    place = index(etas.tally.entries)
    etas.indices[place], etas.values[place] = row, value
    etas.tally.entries += 1


@inlined
def close_eta(etas: Etas, row: int, pivot: float) -> None:
    """Make an eta of the entries since the last, unless it would change nothing."""
    tally, head = etas.tally, etas.heads[index(etas.tally.count)]
    size, width = tally.entries - tally.closed, padded(tally.rows)
    if pivot == 1.0 and not size:
        return
    head.pivot, head.scale, head.cell = row, 1.0 / pivot, NONE
    if CELLS_PER_ENTRY * (size - 2) > width and tally.cells + width <= MOST_CELLS:
        column = etas.cells[tally.cells :]
        for cell in range(index(width)):
            column[cell] = 0.0
        for entry in range(index(tally.closed), index(tally.entries)):
            column[etas.indices[entry]] = etas.values[entry]
        head.cell, tally.cells, tally.entries = tally.cells, tally.cells + width, tally.closed
        size = 2 + width // CELLS_PER_ENTRY
    head.first, head.end, tally.closed = tally.closed, tally.entries, tally.entries
    tally.count += 1
    tally.effort += 3 + size


@inlined
def clear_etas(etas: Etas, rows: int) -> None:
    tally = etas.tally
    tally.count = tally.entries = tally.closed = tally.cells = tally.effort = 0
    tally.rows = rows


@inlined
def copy_tally(source: Record, target: Record) -> None:
    """Going back to an earlier tally takes away the etas since."""
    target.count, target.cells, target.effort = source.count, source.cells, source.effort
    target.entries = target.closed = source.closed


@inlined
def solve_forward(etas: Etas, vector: FloatVector) -> int:
    """Multiply a column by the inverse, in place. Returns the work."""
    work, width = etas.tally.count, padded(etas.tally.rows)
    for eta in range(index(etas.tally.count)):
        head = etas.heads[eta]
        value = vector[head.pivot]
        if abs(value) > NOISE:
            value *= head.scale
            if head.cell != NONE:
                subtract_multiple(vector, 0, value, etas.cells, signed(head.cell), width)
                work += width // CELLS_PER_ENTRY
            for entry in range(np.uint64(head.first), np.uint64(head.end)):
                vector[etas.indices[entry]] -= value * etas.values[entry]
            vector[head.pivot] = value
            work += 4 + signed(head.end - head.first)
    return int(work)


@inlined
def solve_backward(etas: Etas, vector: FloatVector) -> int:
    """Multiply a row by the inverse, in place. Returns the work."""
    width = padded(etas.tally.rows)
    for padding in range(etas.tally.rows, width):
        vector[padding] = 0.0
    for eta in range(etas.tally.count - 1, -1, -1):
        head = etas.heads[index(eta)]
        total = vector[head.pivot]
        if head.cell != NONE:
            total -= dot_lanes(etas.cells, signed(head.cell), vector, width)
        for entry in range(np.uint64(head.first), np.uint64(head.end)):
            total -= etas.values[entry] * vector[etas.indices[entry]]
        vector[head.pivot] = total * head.scale
    return int(etas.tally.effort)
