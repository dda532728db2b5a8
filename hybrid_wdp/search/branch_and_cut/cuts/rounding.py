"""Gomory's mixed-integer cut from any whole multiples of rows, in exact arithmetic.

The multiples add up to an equation in the variables and the rows' sums. Count each of those from
its nearer bound, and look at the equation modulo some number. If the right side leaves a
remainder, they cannot all be zero, and the cut says by how much. Multiples from the simplex give
Gomory's cuts, a single row gives mixed-integer rounding, and the modulus 2 gives zero-half cuts.
"""

import math
from typing import NamedTuple

import numpy as np

from hybrid_wdp.model.arrays import FloatVector, IntVector
from hybrid_wdp.search.branch_and_cut.cuts.draft import (
    SAFE,
    Draft,
    add_row,
    discard,
    finish,
    is_nearer_highest,
)
from hybrid_wdp.search.branch_and_cut.matrix import length, upto
from hybrid_wdp.search.branch_and_cut.model import Rows
from hybrid_wdp.search.compiled.kernel import inlined, kernel

#: The product of these two fits in 64 bits.
LARGEST_MODULUS, FINEST = 2**38, 2**24
#: A remainder within this fraction of the modulus from its ends gives too flat a cut.
MARGIN = 0.02


class Combination(NamedTuple):
    rows: IntVector
    multipliers: IntVector
    #: Every row's sum at the point to cut off. Only those of the rows in use need be right.
    sums: FloatVector


def new_combination(rows: int) -> Combination:
    return Combination(np.empty(rows, np.int64), np.empty(rows, np.int64), np.zeros(rows))


@kernel
def round_combination(draft: Draft, combination: Combination, count: int, modulus: int) -> bool:
    """Make the cut from the first `count` rows, whose multipliers are overwritten."""
    if modulus > LARGEST_MODULUS or not _is_safe(draft.model.rows, combination, count):
        return False
    remainder = _add_up(draft, combination, count) % modulus
    if MARGIN * modulus < remainder < (1 - MARGIN) * modulus:
        exact = float(remainder) * (modulus - remainder) <= FINEST
        scale = remainder * (modulus - remainder) if exact else FINEST
        reached = _weigh(draft, combination, count, modulus, remainder, scale)
        if reached < (1 - MARGIN) * scale and _is_safe(draft.model.rows, combination, count):
            for place in range(count):
                multiplier = combination.multipliers[place]
                if multiplier:
                    add_row(draft, combination.rows[place], multiplier)
            return finish(draft)
    discard(draft)
    return False


@inlined
def is_nearer_upper(rows: Rows, combination: Combination, row: int) -> bool:
    return bool(2 * combination.sums[row] > rows.lower[row] + rows.upper[row])


@inlined
def _is_safe(rows: Rows, combination: Combination, count: int) -> bool:
    size = 0.0
    for place in range(count):
        row = combination.rows[place]
        size += (
            abs(float(combination.multipliers[place])) * rows.reach[row] * length(rows.matrix, row)
        )
    return size < SAFE


@inlined
def _add_up(draft: Draft, combination: Combination, count: int) -> int:
    """Write the equation's coefficients into the draft, and return its right side."""
    rows, right = draft.model.rows, 0
    for place in range(count):
        row, multiplier = combination.rows[place], combination.multipliers[place]
        add_row(draft, row, multiplier)
        upper = is_nearer_upper(rows, combination, row)
        right += multiplier * (rows.upper[row] if upper else rows.lower[row])
    for place in upto(draft.tally.count):
        variable = draft.listed[place]
        high = is_nearer_highest(draft, variable)
        right -= draft.coefficients[variable] * (draft.highest if high else draft.lowest)[variable]
    return right


@inlined
def _weigh(
    draft: Draft, combination: Combination, count: int, modulus: int, remainder: int, scale: int
) -> float:
    """Turn the equation into the cut, whose weighted distances must add up to `scale`.

    Returns what they add up to at the LP's solution, or infinity if the numbers grow too large.
    """
    rows, reached, size = draft.model.rows, 0.0, 0.0
    draft.tally.limit = -scale
    for place in upto(draft.tally.count):
        variable = draft.listed[place]
        sign = -1 if is_nearer_highest(draft, variable) else 1
        end = (draft.lowest if sign > 0 else draft.highest)[variable]
        weight = _weight(sign * draft.coefficients[variable], modulus, remainder, scale)
        draft.coefficients[variable] = -sign * weight
        draft.tally.limit -= sign * weight * end
        reached += weight * abs(draft.solution[variable] - end)
        size += float(weight) * draft.model.highest[variable]
    for place in range(count):
        row = combination.rows[place]
        sign = -1 if is_nearer_upper(rows, combination, row) else 1
        end = (rows.lower if sign > 0 else rows.upper)[row]
        weight = _weight(-sign * combination.multipliers[place], modulus, remainder, scale)
        weight *= rows.lower[row] < rows.upper[row]
        combination.multipliers[place] = -sign * weight
        draft.tally.limit -= sign * weight * end
        reached += weight * abs(combination.sums[row] - end)
    draft.tally.work += 20 * (draft.tally.count + count)
    return reached if size < SAFE else math.inf


@inlined
def _weight(coefficient: int, modulus: int, remainder: int, scale: int) -> int:
    residue = coefficient % modulus
    if residue <= remainder:
        return -(-scale * residue // remainder)
    return -(-scale * (modulus - residue) // (modulus - remainder))
