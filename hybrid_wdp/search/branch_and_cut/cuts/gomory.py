"""Rows to round: those of the simplex tableau, and single rows of the model."""

import math

from hybrid_wdp.model.arrays import FloatVector, IntVector
from hybrid_wdp.search.branch_and_cut.cuts.draft import Draft
from hybrid_wdp.search.branch_and_cut.cuts.rounding import Combination, round_combination
from hybrid_wdp.search.branch_and_cut.matrix import dot, fill, length, span
from hybrid_wdp.search.branch_and_cut.relaxation import Relaxation
from hybrid_wdp.search.branch_and_cut.simplex.etas import solve_backward
from hybrid_wdp.search.branch_and_cut.simplex.lp import Lp
from hybrid_wdp.search.compiled.kernel import inlined, kernel

#: Multipliers are often simple fractions. Every number up to 16 divides this modulus, which keeps
#: their cuts exact. Other multipliers are rounded to the fine one.
SIMPLE_MODULUS, FINE_MODULUS = 720_720, 2**36
#: The divisors to try on one row.
DIVISORS = 3


@kernel
def find_sums(draft: Draft, combination: Combination, rows: IntVector) -> None:
    for row in rows:
        combination.sums[row] = dot(draft.model.rows.matrix, row, draft.solution)
        draft.tally.work += 5 + length(draft.model.rows.matrix, row)


@kernel
def gomory_cuts(
    draft: Draft,
    combination: Combination,
    relaxation: Relaxation,
    lp: Lp,
    inverse: FloatVector,
    basics: IntVector,
    most: int,
    work: int,
) -> int:
    """Try the tableau's rows of these basic variables in turn, and return how many gave a cut."""
    made = 0
    for row in basics:
        if made == most or draft.tally.work > work:
            break
        fill(inverse, lp.shape.rows, 0.0)
        inverse[row] = relaxation.units[relaxation.members[lp.point.basic[row]]]
        draft.tally.work += solve_backward(lp.etas, inverse) + 4 * lp.shape.rows
        count, modulus = _whole_multipliers(draft, combination, relaxation, lp, inverse)
        made += round_combination(draft, combination, count, modulus)
    return made


@inlined
def _whole_multipliers(
    draft: Draft, combination: Combination, relaxation: Relaxation, lp: Lp, inverse: FloatVector
) -> tuple[int, int]:
    simple = True
    for row in range(lp.shape.rows):
        value = inverse[row] * relaxation.scales[row]
        # Whole multiples of a row change no remainder.
        inverse[row] = value = value - round(value) if abs(value) < 1e9 else 0.0
        simple = simple and abs(value * SIMPLE_MODULUS - round(value * SIMPLE_MODULUS)) < 1e-5
    divisor = modulus = SIMPLE_MODULUS if simple else FINE_MODULUS
    count = 0
    for row in range(lp.shape.rows):
        multiplier = round(inverse[row] * modulus)
        if multiplier:
            member = relaxation.members[lp.shape.columns + row]
            combination.rows[count] = member - len(draft.solution)
            combination.multipliers[count], divisor = multiplier, math.gcd(divisor, multiplier)
            count += 1
    for place in range(count):
        combination.multipliers[place] //= divisor
    return count, modulus // divisor


@kernel
def row_cuts(draft: Draft, combination: Combination, rows: IntVector) -> int:
    """Round each row by the coefficient of a variable that is strictly between its bounds."""
    matrix, made = draft.model.rows.matrix, 0
    for row in rows:
        tried = 0
        for entry in span(matrix, row):
            variable, divisor = matrix.indices[entry], abs(matrix.values[entry])
            value = draft.solution[variable]
            if (
                divisor > 1
                and draft.lowest[variable] + 0.01 < value < draft.highest[variable] - 0.01
            ):
                combination.rows[0], combination.multipliers[0] = row, 1
                found = round_combination(draft, combination, 1, divisor)
                made, tried = made + found, tried + 1
                if found or tried == DIVISORS:
                    break
    return made
