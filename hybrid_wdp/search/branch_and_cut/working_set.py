"""Which rows and columns the LP holds: the violated rows, and the columns that would pay."""

import numpy as np

from hybrid_wdp.model.arrays import FloatVector
from hybrid_wdp.search.branch_and_cut.domain import Domain
from hybrid_wdp.search.branch_and_cut.matrix import add_line, dot, fill, length, upto
from hybrid_wdp.search.branch_and_cut.model import UNLIMITED, Model
from hybrid_wdp.search.branch_and_cut.proof import Proof
from hybrid_wdp.search.branch_and_cut.relaxation import (
    AT_LOWER,
    AT_UPPER,
    BASIC,
    LEFT_OUT,
    Relaxation,
)
from hybrid_wdp.search.branch_and_cut.simplex.lp import Lp
from hybrid_wdp.search.compiled.kernel import inlined

#: A row that is left out may be violated by this fraction of its largest entry. A cut must be
#: further than `DISTANCE` from the LP's solution to be worth its place.
VIOLATION, DISTANCE = 1e-6, 1e-3
#: The reduced cost that separates the best columns from the rest is judged from this many.
SAMPLE = 256
ANY_SCORE, RAY_TOLERANCE = 1e300, 1e-9
#: A row leaves the LP once it has been slack this many times in a row.
IDLE_ROUNDS = 3


@inlined
def add_violated_rows(model: Model, relaxation: Relaxation, lp: Lp, sums: FloatVector) -> bool:
    rows, solution, variables = model.rows, relaxation.solution, len(model.costs)
    if lp.shape.rows == rows.tally.count:
        return False
    fill(sums, rows.tally.given, 0.0)
    for variable in range(variables):
        if solution[variable] != 0.0:
            lp.shape.work += add_line(model.columns, variable, solution[variable], sums)
    added = False
    for row in range(rows.tally.count):
        if relaxation.statuses[variables + row] == LEFT_OUT:
            if row < rows.tally.given:
                total, allowed = sums[row], VIOLATION * rows.largest[row]
            else:
                total, allowed = dot(rows.matrix, row, solution), DISTANCE * rows.norms[row]
                lp.shape.work += 5 + length(rows.matrix, row)
            if max(rows.lower[row] - total, total - rows.upper[row]) > allowed:
                relaxation.statuses[variables + row], relaxation.ages[variables + row] = BASIC, 0
                relaxation.weights[variables + row] = 1.0
                added = True
    lp.shape.work += variables + 2 * rows.tally.count
    return added


@inlined
def age_rows(relaxation: Relaxation, lp: Lp) -> None:
    for slack in range(lp.shape.columns, lp.shape.columns + lp.shape.rows):
        member = relaxation.members[slack]
        idle = relaxation.statuses[member] == BASIC
        relaxation.ages[member] = (relaxation.ages[member] + 1) * idle


@inlined
def drop_idle_rows(model: Model, relaxation: Relaxation) -> None:
    for member in range(len(model.costs), len(model.costs) + model.rows.tally.count):
        if relaxation.ages[member] > IDLE_ROUNDS and relaxation.statuses[member] == BASIC:
            relaxation.statuses[member] = LEFT_OUT


@inlined
def score_columns(
    model: Model,
    domain: Domain,
    relaxation: Relaxation,
    lp: Lp,
    proof: Proof,
    scores: FloatVector,
    is_ray: bool,
) -> bool:
    """Score each column that may join by its reduced cost. Says if one left out would pay."""
    if proof.tally.total == -UNLIMITED:
        return False
    scale, pays = 0.5**proof.tally.shift, False
    enough = -RAY_TOLERANCE if is_ray else -2 * lp.shape.tolerance
    for variable in upto(len(model.costs)):
        score = proof.reduced_costs[variable] * scale
        if not is_ray:
            score += relaxation.costs[variable] - model.costs[variable]
        width = domain.highest[variable] - domain.lowest[variable]
        paying = (relaxation.statuses[variable] == LEFT_OUT) & (score * width < enough)
        scores[variable] = score if (paying if is_ray else width > 0) else np.inf
        pays |= paying
    lp.shape.work += len(model.costs)
    return pays


@inlined
def take_best_columns(
    relaxation: Relaxation, lp: Lp, scores: FloatVector, wanted: int, may_drop: bool
) -> None:
    """Bring in about the `wanted` best, and at least the one that pays most."""
    statuses, variables, least = relaxation.statuses, len(relaxation.costs), 0.0
    for variable in upto(variables):
        least = min(least, scores[variable] if statuses[variable] == LEFT_OUT else 0.0)
    threshold = max(least, _threshold(relaxation, scores, wanted))
    may_drop = may_drop and lp.shape.columns > 2 * wanted + lp.shape.rows
    for variable in upto(variables):
        if statuses[variable] == LEFT_OUT and scores[variable] <= threshold:
            statuses[variable] = AT_LOWER
        elif may_drop and statuses[variable] == AT_LOWER and scores[variable] > max(threshold, 0.0):
            statuses[variable] = LEFT_OUT
    lp.shape.work += 4 * variables + 20 * SAMPLE


@inlined
def _threshold(relaxation: Relaxation, scores: FloatVector, wanted: int) -> float:
    """About the `wanted`-th least score of the columns at their lower bounds."""
    variables = len(relaxation.costs)
    stride = max(1, min(variables // SAMPLE, wanted // 32))
    sample, count = scores[variables:], 0
    for variable in range(0, variables, stride):
        status = relaxation.statuses[variable]
        if (scores[variable] < np.inf) & (status != BASIC) & (status != AT_UPPER):
            sample[count] = scores[variable]
            count += 1
    rank = wanted // stride
    return _select(sample, count, rank) if rank < count else ANY_SCORE


@inlined
def _select(values: FloatVector, count: int, rank: int) -> float:
    """The value that would have this rank in order, by Hoare's method."""
    first, last = 0, count - 1
    while first < last:
        middle, left, right = values[rank], first, last
        while left <= right:
            while values[left] < middle:
                left += 1
            while values[right] > middle:
                right -= 1
            if left <= right:
                values[left], values[right] = values[right], values[left]
                left, right = left + 1, right - 1
        first, last = left if right < rank else first, right if rank < left else last
    return float(values[rank])
