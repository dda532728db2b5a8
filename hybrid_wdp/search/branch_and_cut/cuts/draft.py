"""A cut while it is being written, and the test of whether it is worth keeping."""

import math
from typing import NamedTuple

import numpy as np

from hybrid_wdp.model.arrays import FloatVector, IntVector, Mask
from hybrid_wdp.search.branch_and_cut.matrix import Positions, length, positions, signed, span, upto
from hybrid_wdp.search.branch_and_cut.model import UNLIMITED, Model, close_row
from hybrid_wdp.search.compiled.kernel import Record, inlined, layout, record

#: Larger coefficients are rounded, as they would make the LP and its bounds less precise.
LARGEST_COEFFICIENT = 2**17
#: No sum of a cut may pass this.
LARGEST_SUM = 2.0**53
#: While it is written, no sum may pass this, which leaves room to add a few.
SAFE = 2.0**59

_TALLY = layout(count=int, limit=int, longest=int, least_distance=float, work=int)


class Draft(NamedTuple):
    """The cut is `coefficients @ x <= tally.limit`, over the first `tally.count` of `listed`."""

    model: Model
    #: The point to cut off, and the bounds that hold in the whole tree.
    solution: FloatVector
    lowest: IntVector
    highest: IntVector
    coefficients: IntVector
    listed: Positions
    is_listed: Mask
    tally: Record


def new_draft(model: Model, solution: FloatVector, lowest: IntVector, highest: IntVector) -> Draft:
    variables = len(model.costs)
    terms = np.zeros(variables, np.int64), positions(variables + 1), np.zeros(variables, np.bool_)
    return Draft(model, solution, lowest, highest, *terms, record(_TALLY))


@inlined
def add_term(draft: Draft, variable: int, coefficient: int) -> None:
    draft.coefficients[variable] += coefficient
    draft.listed[draft.tally.count] = variable
    draft.tally.count += not draft.is_listed[variable]
    draft.is_listed[variable] = True


@inlined
def add_row(draft: Draft, row: int, multiplier: int) -> None:
    matrix = draft.model.rows.matrix
    for entry in span(matrix, row):
        add_term(draft, matrix.indices[entry], multiplier * matrix.values[entry])
    draft.tally.work += 5 + 3 * length(matrix, row)


@inlined
def discard(draft: Draft) -> None:
    for place in upto(draft.tally.count):
        draft.coefficients[draft.listed[place]], draft.is_listed[draft.listed[place]] = 0, False
    draft.tally.count = draft.tally.limit = 0


@inlined
def is_nearer_highest(draft: Draft, variable: int) -> bool:
    return bool(2 * draft.solution[variable] > draft.lowest[variable] + draft.highest[variable])


@inlined
def finish(draft: Draft) -> bool:
    """Add the cut to the model's rows, if it is short and deep enough and there is room."""
    rows, coefficients = draft.model.rows, draft.coefficients
    sound = _simplify(draft)
    first = end = signed(rows.matrix.starts[rows.tally.count])
    last = min(first + draft.tally.longest, len(rows.matrix.indices))
    total = squares = size = 0.0
    for place in upto(draft.tally.count):
        variable = draft.listed[place]
        value = coefficients[variable]
        if value:
            if end < last:
                rows.matrix.indices[end], rows.matrix.values[end] = variable, value
            end += 1
            total, squares = (
                total + value * draft.solution[variable],
                squares + float(value) * value,
            )
            size += abs(float(value)) * draft.model.highest[variable]
    deep = sound and total - draft.tally.limit > draft.tally.least_distance * math.sqrt(squares)
    fits = first < end <= last and rows.tally.count < len(rows.lower) and size < LARGEST_SUM
    if deep and fits:
        close_row(rows, end, -UNLIMITED, draft.tally.limit, draft.model.highest)
        # A cut that nothing meets would leave the LP a slack with no value to take.
        row = rows.tally.count - 1
        rows.upper[row] = max(rows.upper[row], rows.lower[row])
    draft.tally.work += 100 + 20 * draft.tally.count
    discard(draft)
    return bool(deep and fits)


@inlined
def _simplify(draft: Draft) -> bool:
    """Take out the fixed variables, and divide by a common divisor, or else round.

    False means that the limit may have overflowed.
    """
    coefficients, divisor, largest = draft.coefficients, 0, 0
    for place in upto(draft.tally.count):
        variable = draft.listed[place]
        if draft.lowest[variable] == draft.highest[variable]:
            draft.tally.limit -= coefficients[variable] * draft.lowest[variable]
            coefficients[variable] = 0
        largest = max(largest, abs(coefficients[variable]))
        divisor = divisor if divisor == 1 else math.gcd(divisor, coefficients[variable])
    divisor = max(divisor, 1)
    if largest // divisor > LARGEST_COEFFICIENT:
        divisor = largest // LARGEST_COEFFICIENT + 1
    if divisor == 1:
        return True
    size = 0.0
    for place in upto(draft.tally.count):
        variable = draft.listed[place]
        value, lowest, highest = (
            coefficients[variable],
            draft.lowest[variable],
            draft.highest[variable],
        )
        rounded = -(-value // divisor) if is_nearer_highest(draft, variable) else value // divisor
        if abs(float(value)) * (highest - lowest) < 4 * divisor and largest > 1000 * divisor:
            rounded = 0
        change = rounded * divisor - value
        draft.tally.limit += change * (highest if change > 0 else lowest)
        coefficients[variable], size = rounded, size + abs(float(change)) * highest
    draft.tally.limit //= divisor
    return size < SAFE
