"""Which variable to branch on: by pseudo-costs, which trial branches make reliable."""

import math
from typing import NamedTuple

import numpy as np

from hybrid_wdp.model.arrays import FloatMatrix, FloatVector, IntVector
from hybrid_wdp.search.branch_and_cut.domain import Domain
from hybrid_wdp.search.branch_and_cut.matrix import length, signed, span
from hybrid_wdp.search.branch_and_cut.model import Model
from hybrid_wdp.search.branch_and_cut.relaxation import Relaxation
from hybrid_wdp.search.branch_and_cut.simplex.lp import Lp
from hybrid_wdp.search.compiled.kernel import NONE, Record, inlined, layout, record

#: A value this near to a whole number counts as whole.
WHOLE = 1e-6
DOWN, UP = range(2)

# How a dive chooses: the variable nearest to its next value, the one that is cheapest for the rows
# that it serves, the one with the clearest pseudo-costs, or the one nearest to the incumbent.
LARGEST, CHEAPEST, CLEAREST, GUIDED = range(4)

_TALLY = layout(candidates=int, losses=float, observations=float)


class Branching(NamedTuple):
    #: For each variable and direction: the objective's rises for one unit, summed and counted.
    losses: FloatMatrix
    observations: FloatMatrix
    #: The fractional variables, the LP's row of each, and their scores.
    candidates: IntVector
    rows: IntVector
    scores: FloatVector
    incumbent: IntVector
    tally: Record


def new_branching(variables: int, rows: int) -> Branching:
    return Branching(
        np.zeros((variables, 2)),
        np.zeros((variables, 2)),
        np.empty(rows, np.int64),
        np.empty(rows, np.int64),
        np.empty(rows),
        np.zeros(variables, np.int64),
        record(_TALLY),
    )


@inlined
def list_candidates(domain: Domain, relaxation: Relaxation, lp: Lp, rule: Branching) -> int:
    count = 0
    for row in range(lp.shape.rows):
        if lp.point.basic[row] < lp.shape.columns:
            variable = relaxation.members[lp.point.basic[row]]
            value = relaxation.solution[variable]
            inside = domain.lowest[variable] < value < domain.highest[variable]
            if inside and WHOLE < value - math.floor(value) < 1 - WHOLE:
                rule.candidates[count], rule.rows[count] = variable, row
                count += 1
    rule.tally.candidates = count
    lp.shape.work += 3 * lp.shape.rows + 30 * count
    return count


@inlined
def observe(rule: Branching, variable: int, move: float, loss: float) -> None:
    """A simplex that has broken down teaches nothing. Its NaN would spread to every score."""
    if not (math.isfinite(loss) and abs(move) > 0.0):
        return
    direction, rate = UP if move > 0.0 else DOWN, max(loss, 0.0) / abs(move)
    rule.losses[variable, direction] += rate
    rule.observations[variable, direction] += 1.0
    rule.tally.losses += rate
    rule.tally.observations += 1.0


@inlined
def expected_losses(rule: Branching, variable: int, value: float) -> tuple[float, float]:
    fraction, usual = value - math.floor(value), usual_loss(rule)
    down, up = rule.observations[variable, DOWN], rule.observations[variable, UP]
    return (
        fraction * (rule.losses[variable, DOWN] / down if down else usual),
        (1 - fraction) * (rule.losses[variable, UP] / up if up else usual),
    )


@inlined
def usual_loss(rule: Branching) -> float:
    return float((rule.tally.losses + 1e-3) / (rule.tally.observations + 1e-3))


@inlined
def merit(rule: Branching, down: float, up: float) -> float:
    least = 1e-3 * usual_loss(rule)
    return (down + least) * (up + least)


@inlined
def score_candidates(model: Model, relaxation: Relaxation, rule: Branching) -> None:
    """Until it has been tried, a variable in more rows is expected to matter more."""
    usual = model.columns.starts[len(model.costs)] / len(model.costs)
    for place in range(rule.tally.candidates):
        variable = rule.candidates[place]
        down, up = expected_losses(rule, variable, relaxation.solution[variable])
        rule.scores[place] = merit(rule, down, up)
        if rule.observations[variable, DOWN] + rule.observations[variable, UP] == 0.0:
            rule.scores[place] *= (1 + length(model.columns, variable)) / (1 + usual)


@inlined
def take_best(rule: Branching) -> int:
    """The place of the best candidate that has not been taken, or `NONE`."""
    best, most = NONE, -1.0
    for place in range(rule.tally.candidates):
        if rule.scores[place] > most:
            best, most = place, rule.scores[place]
    if best != NONE:
        rule.scores[best] = -1.0
    return best


@inlined
def dive_choice(
    model: Model, relaxation: Relaxation, rule: Branching, manner: int
) -> tuple[int, bool]:
    """The variable that a dive rounds next, and whether upwards."""
    best, upwards, least = NONE, True, np.inf
    for place in range(rule.tally.candidates):
        variable = rule.candidates[place]
        value = relaxation.solution[variable]
        fraction, rows = value - math.floor(value), 1 + length(model.columns, variable)
        up, score = True, 1 - fraction
        if manner == CHEAPEST:
            score *= (abs(model.costs[variable]) + 1.0) ** np.sign(model.costs[variable]) / rows
        elif manner == CLEAREST:
            falling, rising = expected_losses(rule, variable, value)
            up = rising < falling
            score = (min(falling, rising) + 1e-9) / (max(falling, rising) + 1e-9) / rows
        elif manner == GUIDED:
            up = rule.incumbent[variable] > value
            score = (score if up else 1 + fraction) / rows
        if best == NONE or score < least:
            best, upwards, least = variable, up, score
    return best, upwards


@inlined
def any_split(model: Model, domain: Domain, relaxation: Relaxation, row: int) -> tuple[int, float]:
    """A variable and a value to split it at, where the LP's solution suggests none.

    That happens where floats cannot tell that a bound is reached, or that a row is broken. `row` is
    such a row, or `NONE`. Its largest entry hides the most, as a flag's does beside many units.
    """
    best, most, matrix = NONE, -1.0, model.rows.matrix
    if row != NONE:
        for entry in span(matrix, row):
            variable, score = signed(matrix.indices[entry]), abs(float(matrix.values[entry]))
            if domain.lowest[variable] < domain.highest[variable] and score > most:
                best, most = variable, score
    for variable in range(len(domain.lowest) if best == NONE else 0):
        lowest, highest = domain.lowest[variable], domain.highest[variable]
        value = relaxation.solution[variable]
        value = min(value, highest) if value > lowest else lowest
        score = abs(value - round(value)) + (1e-15 if value > lowest else 0.0)
        # The proof's multipliers are rounded, which costs most for a variable far from its bounds.
        score += min(value - lowest, highest - value) * (highest - lowest > 1)
        if lowest < highest and score > most:
            best, most = variable, score
    return best, (domain.lowest[max(best, 0)] + domain.highest[max(best, 0)]) // 2 + 0.5
