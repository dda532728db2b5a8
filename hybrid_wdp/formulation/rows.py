"""Rows as arrays, and their smallest integers. Many are simplified at once, which is far faster."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid_wdp.formulation.program import NO_LIMIT
from hybrid_wdp.formulation.sums import Integers, largest, widened
from hybrid_wdp.model.arrays import IntVector, starts_of
from hybrid_wdp.model.money import LARGEST_TOTAL


class Rows(NamedTuple):
    """The fields are those of a `Program`, with the number of entries in each row."""

    lengths: IntVector
    columns: IntVector
    entries: Integers
    #: Until the rows are simplified, these hold Python's integers, or an infinity for no limit.
    lower: NDArray[Any]
    upper: NDArray[Any]
    rule: IntVector
    good: IntVector


class TooLarge(OverflowError):
    """The sum of a row of this rule, or of this good, could not be compared exactly."""

    def __init__(self, rule: int, good: int) -> None:
        self.rule, self.good = rule, good


def joined(blocks: Sequence[Rows]) -> Rows:
    return blocks[0] if len(blocks) == 1 else Rows(*map(np.concatenate, zip(*blocks, strict=True)))


def limiting(rows: Rows) -> Rows:
    """Those of these simplified rows that have a limit."""
    if (kept := (rows.lower > -NO_LIMIT) | (rows.upper < NO_LIMIT)).all():
        return rows
    inside = kept.repeat(rows.lengths)
    by_row = (field[kept] for field in (rows.lower, rows.upper, rows.rule, rows.good))
    return Rows(rows.lengths[kept], rows.columns[inside], rows.entries[inside], *by_row)


def each_row(operation: np.ufunc, numbers: Integers, lengths: IntVector) -> Integers:
    """Reduce the numbers of each row to one. A row that has none gets 0."""
    results, filled = np.zeros(len(lengths), numbers.dtype), lengths.nonzero()[0]
    results[filled] = operation.reduceat(numbers, starts_of(lengths)[filled])
    return results


def simplified(rows: Rows, highest: Integers) -> Rows:
    """The same rows in their smallest integers, without any limit that cannot be passed."""
    lengths, columns, entries = rows[:3]
    if not entries.all():
        kept = entries != 0
        lengths = each_row(np.add, kept.astype(np.int64), lengths)
        columns, entries = columns[kept], entries[kept]
    beyond = 1 + max(1, largest(highest)) * largest(entries) * largest(lengths)
    entries, tops = widened(entries, beyond), widened(highest, beyond)[columns]
    low, high = (limits.clip(-beyond, beyond).astype(entries.dtype) for limits in rows[3:5])
    while True:
        if largest(entries) > 1:
            divisors = np.maximum(abs(each_row(np.gcd, entries, lengths)), 1)
            entries, low, high = (
                entries // divisors.repeat(lengths),
                -(-low // divisors),
                high // divisors,
            )
        ends = entries * tops
        least = each_row(np.add, np.minimum(ends, 0), lengths)
        most = each_row(np.add, ends, lengths) - least
        # A limit that is out of reach is brought to just out of reach, so that it stays small.
        low, high = np.minimum(low, most + 1), np.maximum(high, least - 1)
        floored, capped = low > least, high < most
        # What meets a floor by itself gains nothing from going beyond it.
        excessive = (
            floored & ~capped & (least == 0) & (each_row(np.maximum, entries, lengths) > low)
        )
        if not excessive.any():
            break
        entries = np.minimum(entries, np.where(excessive, low, beyond).repeat(lengths))
    if (wide := (most - least > LARGEST_TOTAL) & (floored | capped)).any():
        raise TooLarge(rows.rule.item(wide.argmax()), rows.good.item(wide.argmax()))
    lower, upper = np.where(floored, low, -NO_LIMIT), np.where(capped, high, NO_LIMIT)
    return Rows(lengths, columns, entries, lower, upper, rows.rule, rows.good)
