"""Zero-half cuts: sets of nearly tight rows whose sum is even on the left and odd on the right.

They are found by Gaussian elimination modulo 2, as in Koster, Zymolka and Kutschka, "Algorithms to
Separate {0, 1/2}-Chvátal-Gomory Cuts".
"""

import numpy as np

from hybrid_wdp.model.arrays import FloatVector, IntMatrix, IntVector
from hybrid_wdp.search.branch_and_cut.cuts.draft import Draft, is_nearer_highest
from hybrid_wdp.search.branch_and_cut.cuts.rounding import (
    Combination,
    is_nearer_upper,
    round_combination,
)
from hybrid_wdp.search.branch_and_cut.matrix import length, span
from hybrid_wdp.search.compiled.bits import WORD, bit_count, contains, insert, lowest_bit, words_for
from hybrid_wdp.search.compiled.kernel import NONE, inlined, kernel

#: Elimination takes cubic time, so it gets only this many rows and variables.
MOST_LINES = 4000
#: A row with more slack is not used, and a cut must be violated by half of 1 - `MOST_WEIGHT`.
MOST_SLACK, MOST_WEIGHT = 0.5, 0.9


def zero_half_cuts(draft: Draft, combination: Combination, rows: IntVector, most: int) -> int:
    """A line of the matrix is a bit set: the odd variables, the rows used, and the right side."""
    limits, sums = draft.model.rows, combination.sums[rows]
    slacks = np.minimum(limits.upper[rows] - sums, sums - limits.lower[rows])
    order = np.argsort(slacks, kind="stable")[
        : min(np.count_nonzero(slacks < MOST_SLACK), MOST_LINES)
    ]
    distances = np.minimum(draft.solution - draft.lowest, draft.highest - draft.solution)
    variables = np.flatnonzero(distances > 1e-6)
    if not len(order) or len(variables) > MOST_LINES:
        return 0
    variables = variables[np.argsort(-distances[variables], kind="stable")]
    places = np.full(len(distances), NONE)
    places[variables] = np.arange(len(variables))
    weights = np.concatenate([distances[variables], np.maximum(slacks[order], 0), [0]])
    lines, rows = np.zeros((len(order), words_for(len(weights))), np.int64), rows[order]
    scores = np.empty(len(rows))
    _eliminate(draft, combination, rows, places, weights, lines, scores)
    best = np.argsort(scores, kind="stable")[: min(np.count_nonzero(scores < np.inf), 2 * most)]
    return _round_lines(draft, combination, rows, lines[best], len(variables), most)


@kernel
def _eliminate(
    draft: Draft,
    combination: Combination,
    rows: IntVector,
    places: IntVector,
    weights: FloatVector,
    lines: IntMatrix,
    scores: FloatVector,
) -> None:
    """Score each line that gives a violated cut. Those of fewer rows are better."""
    right, words = len(weights) - 1, lines.shape[1]
    variables = right - len(rows)
    for line, row in enumerate(rows):
        if _write_line(draft, combination, row, places, lines[line]):
            insert(lines[line], 0, right)
        insert(lines[line], 0, variables + line)
        scores[line] = 0.0
    for variable in range(variables):
        pivot, fewest = NONE, np.inf
        for line in range(len(rows)):
            if contains(lines[line], 0, variable):
                cost = scores[line] + 1e6 * weights[variables + line]
                if cost < fewest and weights[variables + line] < weights[variable]:
                    pivot, fewest = line, cost
        for line in range(len(rows) if pivot != NONE else 0):
            if line != pivot and contains(lines[line], 0, variable):
                bits = 0
                for word in range(words):
                    lines[line, word] ^= lines[pivot, word]
                    bits += bit_count(lines[line, word])
                scores[line] = bits if scores[line] < np.inf else np.inf
                draft.tally.work += words
        if pivot != NONE:
            scores[pivot] = np.inf
        draft.tally.work += 4 * len(rows)
    for line in range(len(rows)):
        weight, count = 0.0, 0
        for word in range(words):
            bits = lines[line, word]
            while bits:
                weight, count = weight + weights[WORD * word + lowest_bit(bits)], count + 1
                bits &= bits - 1
        violated = contains(lines[line], 0, right) and weight < MOST_WEIGHT
        scores[line] = count / (1 - weight) ** 2 if violated else np.inf


@inlined
def _write_line(
    draft: Draft, combination: Combination, row: int, places: IntVector, line: IntVector
) -> bool:
    """Mark the row's odd variables, and say whether its right side is odd."""
    rows = draft.model.rows
    right = rows.upper[row] if is_nearer_upper(rows, combination, row) else rows.lower[row]
    for entry in span(rows.matrix, row):
        if rows.matrix.values[entry] & 1:
            variable = rows.matrix.indices[entry]
            right += (draft.highest if is_nearer_highest(draft, variable) else draft.lowest)[
                variable
            ]
            if places[variable] != NONE:
                insert(line, 0, places[variable])
    draft.tally.work += 3 * length(rows.matrix, row)
    return bool(right & 1)


@kernel
def _round_lines(
    draft: Draft, combination: Combination, rows: IntVector, lines: IntMatrix, first: int, most: int
) -> int:
    made = 0
    for line in range(len(lines)):
        count = 0
        for place, row in enumerate(rows):
            if contains(lines[line], 0, first + place):
                combination.rows[count], combination.multipliers[count] = row, 1
                count += 1
        draft.tally.work += len(rows)
        made += made < most and round_combination(draft, combination, count, 2)
    return made
