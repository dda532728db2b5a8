"""The LP in hand: a working set of the model's columns and rows, and a basis for it.

Its variables are the columns, and then a slack for each row. A slack is minus its row's sum, so
that the matrix of the slacks is the identity. Rows and columns are scaled.
"""

from typing import NamedTuple

import numpy as np

from hybrid_wdp.model.arrays import FloatVector, IntVector, Mask
from hybrid_wdp.search.branch_and_cut.matrix import (
    Positions,
    Sparse,
    positions,
    room_for,
    signed,
    upto,
)
from hybrid_wdp.search.branch_and_cut.simplex.etas import NOISE, Etas, new_etas
from hybrid_wdp.search.branch_and_cut.simplex.nucleus import Nucleus, new_nucleus
from hybrid_wdp.search.compiled.bits import index, lowest_bit
from hybrid_wdp.search.compiled.kernel import Record, inlined, layout, record
from hybrid_wdp.search.compiled.lanes import LANES
from hybrid_wdp.search.compiled.memory import aligned

#: The basis is factorised afresh after at most this many pivots.
MOST_UPDATES = 200
#: The rows of a basis that are not triangular. At this limit, their array takes 128 MiB.
MOST_NUCLEUS = 4096
#: A variable may be this far outside its bounds.
FEASIBLE = 1e-7

SHAPE = layout(
    rows=int,
    columns=int,
    objective=float,
    #: The cost of the columns that are left out.
    constant=float,
    #: A reduced cost may have the wrong sign by this much.
    tolerance=float,
    #: How long a step the ratio test expects at the most.
    horizon=float,
    #: The pivots since the last factorisation, what that took, and the work that they have added.
    updates=int,
    factor_work=int,
    factor_effort=int,
    drag=int,
    #: Whether the basis must be factorised before the next pivot, and whether that proved too much.
    stale=bool,
    too_large=bool,
    pivots=int,
    work=int,
)


class Point(NamedTuple):
    """All that a pivot changes."""

    #: For each variable. Its direction is 1 if it may rise, -1 if it may fall, and else 0.
    values: FloatVector
    reduced_costs: FloatVector
    directions: FloatVector
    #: For each row: its basic variable, and that one's value, bounds and steepest-edge weight.
    basic: Positions
    levels: FloatVector
    floors: FloatVector
    ceilings: FloatVector
    weights: FloatVector


class Lp(NamedTuple):
    by_row: Sparse
    by_column: Sparse
    costs: FloatVector
    lower: FloatVector
    upper: FloatVector
    point: Point
    etas: Etas
    shape: Record


class Workspace(NamedTuple):
    #: The pivot's row of the tableau. The slacks' part of it is a row of the inverse.
    pivot_row: FloatVector
    pivot_column: FloatVector
    spare: FloatVector
    #: The ratio test's variables, with their entries and the size of their reduced costs.
    candidates: Positions
    entries: FloatVector
    distances: FloatVector
    #: A byte for each variable, and the same memory as words.
    marks: Mask
    mark_words: IntVector


class Ordering(NamedTuple):
    """The state of a factorisation."""

    #: How many entries each row and each basic column has where there is no pivot yet.
    row_counts: IntVector
    column_counts: IntVector
    #: The variable that pivots on each row.
    owners: IntVector
    stack: Positions
    singles: Positions
    nucleus: Nucleus


def new_point(rows: int, columns: int) -> Point:
    values, reduced_costs, directions = np.empty((3, rows + columns))
    return Point(values, reduced_costs, directions, positions(rows), *np.zeros((4, rows + LANES)))


def new_lp(rows: int, columns: int, entries: int) -> Lp:
    """Most of the memory is never touched, and so costs nothing."""
    square = min(rows, columns, MOST_NUCLEUS) ** 2
    costs, lower, upper = np.zeros((3, rows + columns))
    return Lp(
        room_for(rows, entries, np.float64),
        room_for(columns, entries, np.float64),
        costs,
        lower,
        upper,
        new_point(rows, columns),
        new_etas(2 * (rows + MOST_UPDATES), entries + square + 2 * MOST_UPDATES * rows),
        record(SHAPE),
    )


def new_workspace(rows: int, columns: int) -> Workspace:
    pivot_row, entries, distances = np.empty((3, rows + columns + LANES))
    candidates = positions(rows + columns + 1)
    words = np.empty((rows + columns) // 8 + 2, np.int64)
    vectors = pivot_row, _vector(rows), _vector(rows)
    return Workspace(*vectors, candidates, entries, distances, words.view(np.bool_), words)


@inlined
def list_marked(space: Workspace, size: int) -> int:
    """List the marked places below `size` as candidates, and return how many they are.

    Marking is a loop that the compiler vectorises, and most words then have no mark at all.
    """
    count = 0
    for place in range(size, size + 8):
        space.marks[place] = False
    for word in upto((size + 7) // 8):
        bits = space.mark_words[word]
        while bits:
            space.candidates[index(count)] = 8 * signed(word) + (lowest_bit(bits) >> 3)
            bits &= bits - 1
            count += 1
    return count


@inlined
def list_nonzeros(space: Workspace, vector: FloatVector, size: int) -> int:
    for place in upto(size):
        space.marks[place] = abs(vector[place]) > NOISE
    return list_marked(space, size)


def _vector(rows: int) -> FloatVector:
    """Whole columns are applied to it in full vectors, which may reach past the last row."""
    vector = aligned(rows + LANES)
    vector.fill(0.0)
    return vector


def new_ordering(rows: int, columns: int) -> Ordering:
    counts = np.empty(rows, np.int64), np.empty(columns, np.int64), np.empty(rows, np.int64)
    nucleus = new_nucleus(min(rows, columns, MOST_NUCLEUS))
    return Ordering(*counts, positions(rows + columns), positions(rows), nucleus)
