"""Dual simplex pivots, with the steepest-edge weights of Forrest and Goldfarb."""

import numpy as np

from hybrid_wdp.model.arrays import FloatVector
from hybrid_wdp.search.branch_and_cut.matrix import add_line, copy, fill, signed, upto
from hybrid_wdp.search.branch_and_cut.simplex.etas import (
    close_eta,
    solve_backward,
    solve_forward,
)
from hybrid_wdp.search.branch_and_cut.simplex.lp import (
    FEASIBLE,
    MOST_UPDATES,
    Lp,
    Point,
    Workspace,
    list_nonzeros,
)
from hybrid_wdp.search.branch_and_cut.simplex.ratio_test import ratio_test
from hybrid_wdp.search.compiled.bits import index
from hybrid_wdp.search.compiled.kernel import NONE, inlined

# How a run of pivots ended. After INFEASIBLE, the slacks' part of the pivot row shows why.
OPTIMAL, CUT_OFF, INFEASIBLE, UNFINISHED = range(4)

#: The pivot is worked out twice, from its row and from its column. They must agree this closely.
AGREEMENT = 1e-6
LEAST_WEIGHT = 1e-4
ROW_BITS = 2**26 - 1


@inlined
def reoptimise(
    lp: Lp, space: Workspace, cutoff: float, pivots: int, work: int, until_worn: bool
) -> int:
    """Pivot until the LP is solved, its objective passes `cutoff`, or a count reaches its limit."""
    shape, point = lp.shape, lp.point
    while shape.objective <= cutoff:
        must_pause = shape.work >= work or shape.stale or (until_worn and is_worn(lp))
        row = _most_violated_row(lp)
        if row == NONE:
            return OPTIMAL
        if must_pause or shape.pivots >= pivots:
            return UNFINISHED
        sign = 1.0 if point.levels[row] < point.floors[row] else -1.0
        target = point.floors[row] if sign > 0.0 else point.ceilings[row]
        find_pivot_row(lp, space, row)
        entering, flips = ratio_test(lp, space, sign, abs(target - point.levels[row]))
        shape.pivots += 1
        if entering == NONE:
            for slack in range(shape.columns, shape.columns + shape.rows):
                space.pivot_row[slack] *= sign
            return INFEASIBLE
        fill(space.pivot_column, shape.rows, 0.0)
        add_column(lp, entering, 1.0, space.pivot_column)
        shape.work += solve_forward(lp.etas, space.pivot_column)
        pivot = space.pivot_row[entering]
        if not abs(space.pivot_column[row] - pivot) <= AGREEMENT * abs(pivot) and shape.updates:
            shape.stale = True
            return UNFINISHED
        _update_weights(lp, space, row)
        if flips:
            _flip(lp, space, flips)
        _exchange(lp, space, row, entering, sign)
        _extend_inverse(lp, space, row)
    return CUT_OFF


@inlined
def add_column(lp: Lp, variable: int, factor: float, vector: FloatVector) -> None:
    if variable < lp.shape.columns:
        lp.shape.work += add_line(lp.by_column, variable, factor, vector)
    else:
        vector[variable - lp.shape.columns] += factor


@inlined
def move_basics(lp: Lp, moved: FloatVector) -> None:
    """Make up for nonbasic variables whose moves, times their columns, add up to `moved`."""
    lp.shape.work += solve_forward(lp.etas, moved) + lp.shape.rows // 2
    for row in upto(lp.shape.rows):
        lp.point.levels[row] -= moved[row]


@inlined
def copy_point(lp: Lp, source: Point, target: Point) -> None:
    rows, variables = lp.shape.rows, lp.shape.rows + lp.shape.columns
    for variable in upto(variables):
        target.values[variable] = source.values[variable]
        target.reduced_costs[variable] = source.reduced_costs[variable]
        target.directions[variable] = source.directions[variable]
    for row in upto(rows):
        target.basic[row], target.levels[row] = source.basic[row], source.levels[row]
        target.floors[row], target.ceilings[row] = source.floors[row], source.ceilings[row]
        target.weights[row] = source.weights[row]
    lp.shape.work += variables + 2 * rows


@inlined
def find_pivot_row(lp: Lp, space: Workspace, row: int) -> None:
    columns, rows = lp.shape.columns, lp.shape.rows
    fill(space.pivot_row, columns + rows, 0.0)
    inverse = space.pivot_row[columns:]
    inverse[row] = 1.0
    work = solve_backward(lp.etas, inverse)
    for place in upto(list_nonzeros(space, inverse, rows)):
        other = space.candidates[place]
        work += 4 + add_line(lp.by_row, other, inverse[other], space.pivot_row)
    lp.shape.work += work + rows + columns // 4


@inlined
def _most_violated_row(lp: Lp) -> int:
    """Each row goes into the last bits of its score, so that one maximum finds both."""
    point, best = lp.point, 0
    for row in upto(lp.shape.rows):
        level = point.levels[row]
        below, above = point.floors[row] - level, level - point.ceilings[row]
        violation = below if below > above else above
        score = signed(np.float64(violation * violation / point.weights[row]).view(np.int64))
        best = max(best, (score & ~ROW_BITS | signed(row)) if violation > FEASIBLE else 0)
    lp.shape.work += 100 + lp.shape.rows // 2
    return best & ROW_BITS if best else NONE


@inlined
def _update_weights(lp: Lp, space: Workspace, row: int) -> None:
    rows, weights, products = lp.shape.rows, lp.point.weights, space.spare
    copy(space.pivot_row[lp.shape.columns :], products, rows)
    pivot_weight = 0.0
    for other in upto(rows):
        pivot_weight += products[other] * products[other]
    lp.shape.work += solve_forward(lp.etas, products) + rows
    inverse = 1.0 / space.pivot_column[row]
    for other in upto(rows):
        ratio = space.pivot_column[other] * inverse
        weight = weights[other] + ratio * (ratio * pivot_weight - 2.0 * products[other])
        weights[other] = weight if weight > LEAST_WEIGHT else LEAST_WEIGHT
    weights[row] = max(pivot_weight * inverse * inverse, LEAST_WEIGHT)


@inlined
def _flip(lp: Lp, space: Workspace, flips: int) -> None:
    point = lp.point
    fill(space.spare, lp.shape.rows, 0.0)
    for place in upto(flips):
        variable = signed(space.candidates[place])
        point.directions[variable] *= -1.0
        value = lp.lower[variable] if point.directions[variable] > 0.0 else lp.upper[variable]
        add_column(lp, variable, value - point.values[variable], space.spare)
        lp.shape.objective += point.reduced_costs[variable] * (value - point.values[variable])
        point.values[variable] = value
    move_basics(lp, space.spare)


@inlined
def _exchange(lp: Lp, space: Workspace, row: int, entering: int, sign: float) -> None:
    point, shape, leaving = lp.point, lp.shape, lp.point.basic[row]
    target = point.floors[row] if sign > 0.0 else point.ceilings[row]
    move = (point.levels[row] - target) / space.pivot_column[row]
    cost = point.reduced_costs[entering]
    cost = cost if cost * point.directions[entering] > 0.0 else 0.0
    step = cost / space.pivot_row[entering]
    for variable in upto(shape.columns + shape.rows):
        point.reduced_costs[variable] -= step * space.pivot_row[variable]
    for other in upto(shape.rows):
        point.levels[other] -= move * space.pivot_column[other]
    shape.objective += cost * move
    point.values[leaving], point.reduced_costs[leaving] = target, -step
    point.directions[leaving] = sign * (point.floors[row] < point.ceilings[row])
    point.basic[row], point.levels[row] = entering, point.values[entering] + move
    point.floors[row], point.ceilings[row] = lp.lower[entering], lp.upper[entering]
    point.directions[entering] = point.reduced_costs[entering] = 0.0
    shape.work += (shape.columns + 2 * shape.rows) // 3


@inlined
def _extend_inverse(lp: Lp, space: Workspace, row: int) -> None:
    etas, shape, column = lp.etas, lp.shape, space.pivot_column
    pivot, end = column[row], etas.tally.entries
    column[row] = 0.0
    count = list_nonzeros(space, column, shape.rows)
    for place in range(count):
        other = space.candidates[place]
        etas.indices[index(end + place)], etas.values[index(end + place)] = other, column[other]
    etas.tally.entries += count
    close_eta(etas, row, pivot)
    shape.updates += 1
    shape.drag += 2 * (etas.tally.effort - shape.factor_effort)
    shape.work += shape.rows


@inlined
def is_worn(lp: Lp) -> bool:
    """Whether the updates have slowed the pivots by as much as a new factorisation would take."""
    return bool(lp.shape.drag > lp.shape.factor_work or lp.shape.updates >= MOST_UPDATES)
