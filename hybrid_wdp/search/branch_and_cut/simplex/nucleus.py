"""Gaussian elimination of the part of a basis that is not triangular.

Pivots follow Markowitz's rule, to keep the factors sparse. The numbers lie in a square array, and
bit sets say which of them are not zero, so only those are ever read or written.
"""

from typing import NamedTuple

import numpy as np

from hybrid_wdp.model.arrays import FloatVector, IntVector
from hybrid_wdp.search.branch_and_cut.matrix import Positions, fill, positions, signed, upto
from hybrid_wdp.search.branch_and_cut.simplex.etas import Etas, add_entry, close_eta
from hybrid_wdp.search.compiled.bits import (
    WORD,
    contains,
    index,
    insert,
    lowest_bit,
    remove,
    words_for,
)
from hybrid_wdp.search.compiled.kernel import NONE, Record, inlined, layout, record

#: A pivot must be this fraction of the largest number in its column, and at least `LEAST_PIVOT`.
STABILITY, LEAST_PIVOT = 0.1, 1e-9
CANCELLED = 1e-12
#: The count of a row or a column that is finished.
DONE = 2**30

_SHAPE = layout(size=int, words=int, work=int)


class Nucleus(NamedTuple):
    #: By column, `shape.size` to each.
    cells: FloatVector
    #: Bit sets: the rows of each column, the columns of each row, and the rows without a pivot.
    column_sets: IntVector
    row_sets: IntVector
    open_rows: IntVector
    column_counts: Positions
    row_counts: Positions
    #: What each row and column is in the LP.
    rows: Positions
    columns: Positions
    #: The row and the column of each pivot, in order.
    pivot_rows: Positions
    pivot_columns: Positions
    #: The rows of one column, as `list_rows` left them.
    listed: Positions
    shape: Record


def new_nucleus(most: int) -> Nucleus:
    words = words_for(most)
    return Nucleus(
        cells=np.empty(most * most),
        column_sets=np.empty(most * words, np.int64),
        row_sets=np.empty(most * words, np.int64),
        open_rows=np.empty(words, np.int64),
        column_counts=positions(most),
        row_counts=positions(most),
        rows=positions(most),
        columns=positions(most),
        pivot_rows=positions(most),
        pivot_columns=positions(most),
        listed=positions(most),
        shape=record(_SHAPE),
    )


@inlined
def clear(nucleus: Nucleus, size: int) -> None:
    shape = nucleus.shape
    shape.size, shape.words = size, (size + WORD - 1) // WORD
    fill(nucleus.column_sets, size * shape.words, 0)
    fill(nucleus.row_sets, size * shape.words, 0)
    fill(nucleus.open_rows, shape.words, -1)
    fill(nucleus.column_counts, size, 0)
    fill(nucleus.row_counts, size, 0)
    shape.work = size * (2 + shape.words)


@inlined
def cell(nucleus: Nucleus, row: int, column: int) -> float:
    return float(nucleus.cells[index(column * nucleus.shape.size + row)])


@inlined
def add_to_cell(nucleus: Nucleus, row: int, column: int, amount: float) -> None:
    words, place = nucleus.shape.words, index(column * nucleus.shape.size + row)
    if not contains(nucleus.column_sets, column * words, row):
        nucleus.cells[place] = amount
        insert(nucleus.column_sets, column * words, row)
        insert(nucleus.row_sets, row * words, column)
        nucleus.column_counts[index(column)] += 1
        nucleus.row_counts[index(row)] += 1
    elif abs(nucleus.cells[place] + amount) > CANCELLED:
        nucleus.cells[place] += amount
    else:
        remove(nucleus.column_sets, column * words, row)
        remove(nucleus.row_sets, row * words, column)
        nucleus.column_counts[index(column)] -= 1
        nucleus.row_counts[index(row)] -= 1


@inlined
def list_rows(nucleus: Nucleus, column: int) -> int:
    """List the open rows in which a column has a number, and return how many they are."""
    count, words = 0, nucleus.shape.words
    for word in range(words):
        bits = nucleus.column_sets[index(column * words + word)] & nucleus.open_rows[word]
        while bits:
            nucleus.listed[index(count)] = WORD * word + lowest_bit(bits)
            bits &= bits - 1
            count += 1
    nucleus.shape.work += 10 + words + 3 * count
    return count


@inlined
def eliminate(nucleus: Nucleus, etas: Etas) -> int:
    """Write the etas of L, and return the number of pivots. A dependent column gets none."""
    pivots, size = 0, nucleus.shape.size
    for _ in range(size):
        column = _sparsest_column(nucleus)
        count = list_rows(nucleus, column)
        row = _pivot_row(nucleus, column, count)
        for position in upto(count):
            other = signed(nucleus.listed[position])
            nucleus.row_counts[other] -= 1
            remove(nucleus.row_sets, other * nucleus.shape.words, column)
        nucleus.column_counts[column] = DONE
        if row != NONE:
            _pivot(nucleus, etas, row, column, count)
            nucleus.pivot_rows[pivots], nucleus.pivot_columns[pivots] = row, column
            pivots += 1
    return pivots


@inlined
def _sparsest_column(nucleus: Nucleus) -> int:
    """The column with the fewest numbers, unless some row has only one."""
    size, words = nucleus.shape.size, nucleus.shape.words
    best, single = DONE << 31, NONE
    for line in range(size):
        best = min(best, (signed(nucleus.column_counts[line]) << 31) + line)
        single = max(single, line if nucleus.row_counts[line] == 1 else NONE)
    nucleus.shape.work += size // 3
    if single != NONE and best >> 31 > 1:
        for word in range(words):
            bits = nucleus.row_sets[single * words + word]
            if bits:
                return WORD * word + lowest_bit(bits)
    return int(best & (2**31 - 1))


@inlined
def _pivot_row(nucleus: Nucleus, column: int, count: int) -> int:
    least, best, fewest = LEAST_PIVOT, NONE, DONE
    for position in upto(count):
        least = max(least, STABILITY * abs(cell(nucleus, nucleus.listed[position], column)))
    for position in upto(count):
        row = signed(nucleus.listed[position])
        if nucleus.row_counts[row] < fewest and abs(cell(nucleus, row, column)) >= least:
            best, fewest = row, signed(nucleus.row_counts[row])
    return best


@inlined
def _pivot(nucleus: Nucleus, etas: Etas, row: int, column: int, count: int) -> None:
    first, pivot, others = etas.tally.entries, cell(nucleus, row, column), 0
    for position in upto(count):
        other = signed(nucleus.listed[position])
        if other != row:
            add_entry(etas, nucleus.rows[other], cell(nucleus, other, column) / pivot)
            nucleus.listed[others] = other
            others += 1
    remove(nucleus.open_rows, 0, row)
    nucleus.row_counts[row] = DONE
    for word in range(nucleus.shape.words):
        bits = nucleus.row_sets[index(row * nucleus.shape.words + word)]
        while bits:
            changed = WORD * word + lowest_bit(bits)
            bits &= bits - 1
            nucleus.column_counts[changed] -= 1
            factor = -cell(nucleus, row, changed)
            for place in range(others):
                amount = factor * etas.values[index(first + place)]
                add_to_cell(nucleus, signed(nucleus.listed[place]), changed, amount)
            nucleus.shape.work += 8 + 5 * others
    close_eta(etas, nucleus.rows[row], 1.0)
