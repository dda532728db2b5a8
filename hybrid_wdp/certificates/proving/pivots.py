"""The kernels of the second search: solving a node's LP, and trying out branches."""

import math
from typing import NamedTuple

import numpy as np

from hybrid_wdp.model.arrays import FloatVector
from hybrid_wdp.search.branch_and_cut import branching
from hybrid_wdp.search.branch_and_cut.branching import DOWN, UP, WHOLE, Branching
from hybrid_wdp.search.branch_and_cut.simplex import dual
from hybrid_wdp.search.branch_and_cut.simplex.etas import copy_tally
from hybrid_wdp.search.branch_and_cut.simplex.factorisation import refresh
from hybrid_wdp.search.branch_and_cut.simplex.lp import Lp, Ordering, Point, Workspace
from hybrid_wdp.search.compiled.kernel import NONE, Record, inlined, kernel

#: The pivots of a trial, which is also the most that the etas have room for beyond a worn basis.
TRIAL_PIVOTS = 60


class Simplex(NamedTuple):
    lp: Lp
    space: Workspace
    order: Ordering
    rule: Branching
    #: One unit of a column in the LP is this many of its variable.
    units: FloatVector
    #: The LP as it was before a trial.
    saved: Point
    saved_etas: Record


@kernel
def pivot(simplex: Simplex, basics: int, cutoff: float, last_pivot: int, work: int) -> int:
    """Solve the LP from a basis of `basics` variables, or pause after this much more work."""
    lp, shape, ended = simplex.lp, simplex.lp.shape, dual.UNFINISHED
    until = shape.work + work
    while ended == dual.UNFINISHED and shape.work < until and shape.pivots < last_pivot:
        refresh(lp, simplex.space, simplex.order, basics)
        if shape.too_large:
            break
        basics = shape.rows
        ended = dual.reoptimise(lp, simplex.space, cutoff, last_pivot, until, True)
    for row in range(shape.rows):
        lp.point.values[lp.point.basic[row]] = lp.point.levels[row]
    return ended


@kernel
def learn(rule: Branching, column: int, move: float, loss: float) -> None:
    branching.observe(rule, column, move, loss)


@kernel
def choose(simplex: Simplex, cutoff: float, reliable: int, patience: int, work: int) -> int:
    """The fractional column that raises both children's bounds most, or `NONE`.

    A pseudo-cost is trusted once it has been observed `reliable` times. The choice is made once
    `patience` candidates in a row have been no better.
    """
    lp, rule = simplex.lp, simplex.rule
    _list_candidates(simplex)
    dual.copy_point(lp, lp.point, simplex.saved)
    copy_tally(lp.etas.tally, simplex.saved_etas)
    gap, until = cutoff - lp.shape.objective, lp.shape.work + work
    chosen, most, waiting = NONE, -1.0, patience
    while waiting:
        place = branching.take_best(rule)
        if place == NONE:
            break
        column = rule.candidates[place]
        down, up = branching.expected_losses(rule, column, _value(simplex, column))
        seen = min(rule.observations[column, DOWN], rule.observations[column, UP])
        if seen < reliable and lp.shape.work < until:
            for upwards in range(2):
                down, up = up, _trial(simplex, rule.rows[place], upwards, cutoff, until)
            if min(down, up) >= gap:
                return column
        merit = branching.merit(rule, min(down, gap), min(up, gap))
        waiting -= 1
        if not merit <= most:
            chosen, most, waiting = column, merit, patience
    return chosen


@inlined
def _value(simplex: Simplex, column: int) -> float:
    return simplex.lp.point.values[column] * simplex.units[column]


@inlined
def _list_candidates(simplex: Simplex) -> None:
    lp, rule, count = simplex.lp, simplex.rule, 0
    for row in range(lp.shape.rows):
        column = lp.point.basic[row]
        if column < lp.shape.columns and lp.lower[column] < lp.point.levels[row] < lp.upper[column]:
            value = _value(simplex, column)
            if WHOLE < value - math.floor(value) < 1 - WHOLE:
                down, up = branching.expected_losses(rule, column, value)
                rule.candidates[count], rule.rows[count] = column, row
                rule.scores[count] = branching.merit(rule, down, up)
                count += 1
    rule.tally.candidates = count


@inlined
def _trial(simplex: Simplex, row: int, upwards: int, cutoff: float, until: int) -> float:
    """How far a few pivots raise the objective on one side of this row's basic variable."""
    lp, shape, column = simplex.lp, simplex.lp.shape, simplex.lp.point.basic[row]
    value, before, updates, drag = (
        _value(simplex, column),
        shape.objective,
        shape.updates,
        shape.drag,
    )
    target = math.floor(value) + upwards
    if upwards:
        lp.lower[column] = lp.point.floors[row] = target / simplex.units[column]
    else:
        lp.upper[column] = lp.point.ceilings[row] = target / simplex.units[column]
    ended = dual.reoptimise(lp, simplex.space, cutoff, shape.pivots + TRIAL_PIVOTS, until, False)
    loss = max((cutoff if ended == dual.INFEASIBLE else shape.objective) - before, 0.0)
    dual.copy_point(lp, simplex.saved, lp.point)
    copy_tally(simplex.saved_etas, lp.etas.tally)
    shape.objective, shape.updates, shape.drag, shape.stale = before, updates, drag, False
    lp.lower[column], lp.upper[column] = lp.point.floors[row], lp.point.ceilings[row]
    branching.observe(simplex.rule, column, target - value, loss)
    return loss if np.isfinite(loss) else 0.0
