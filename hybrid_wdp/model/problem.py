"""An auction as the searches see it: integers, and no names."""

from typing import Any, NamedTuple

import numpy as np

from hybrid_wdp.model.arrays import IntVector, entries_of, starts_of
from hybrid_wdp.model.table import NO_GROUP, BidTable


class Problem(NamedTuple):
    """Choose bids of greatest total price such that no row gives out more than its supply.

    Bid `j` takes `units[k]` from row `rows[k]` for `k` from `starts[j]` to `starts[j + 1]`.
    A row is a good, or a group with a supply of 1.
    """

    prices: IntVector
    supply: IntVector
    starts: IntVector
    rows: IntVector
    units: IntVector


class ByRow(NamedTuple):
    """A problem's entries by row: row `i` has those from `starts[i]` to `starts[i + 1]`."""

    starts: IntVector
    bids: IntVector
    units: IntVector


def problem_of(table: BidTable, prices: IntVector) -> Problem:
    """The goods' rows in their own order, and then a row for each group."""
    if not table.group_names:
        return Problem(prices, *map(_plain, (table.supply, table.starts, table.goods, table.units)))
    grouped = table.groups != NO_GROUP
    ends = table.starts[1:][grouped]
    return Problem(
        prices,
        np.concatenate([table.supply, np.ones(len(table.group_names), np.int64)]),
        table.starts + starts_of(grouped.astype(np.int64)),
        np.insert(table.goods, ends, len(table.supply) + table.groups[grouped]),
        np.insert(table.units, ends, 1),
    )


def _plain(array: IntVector) -> IntVector:
    # Unpickling can leave an array read-only, which to Numba is another type to compile for.
    return array if array.flags.writeable else array.copy()


def supply_left(problem: Problem, bids: IntVector) -> IntVector:
    """The units of each row that these bids leave; negative where they oversell."""
    left, entries = problem.supply.copy(), entries_of(problem.starts, bids)
    np.subtract.at(left, problem.rows[entries], problem.units[entries])
    return left


def bid_of_each_entry(problem: Problem) -> IntVector:
    return np.repeat(np.arange(len(problem.prices)), np.diff(problem.starts))


def by_row(problem: Problem) -> ByRow:
    """The entries by row, each row's bids in ascending order."""
    # Sorting each entry's row and position as one short integer is much faster than an argsort.
    position_bits, rows = len(problem.rows).bit_length(), len(problem.supply)
    kind: Any = np.int32 if rows << position_bits < 2**31 else np.int64
    keys = problem.rows.astype(kind) << position_bits
    keys |= np.arange(len(keys), dtype=kind)
    keys.sort()
    starts = keys.searchsorted(np.arange(rows + 1, dtype=kind) << position_bits)
    order = (keys & (1 << position_bits) - 1).astype(np.int64)
    return ByRow(starts, bid_of_each_entry(problem).take(order), problem.units.take(order))
