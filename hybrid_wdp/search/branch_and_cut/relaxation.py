"""The LP of a node. It holds only the rows and the columns that have turned out to matter."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid_wdp.model.arrays import FloatVector, IntVector
from hybrid_wdp.search.branch_and_cut.domain import Domain
from hybrid_wdp.search.branch_and_cut.matrix import (
    Positions,
    fill,
    length,
    positions,
    signed,
    span,
    transpose,
    upto,
)
from hybrid_wdp.search.branch_and_cut.model import Model
from hybrid_wdp.search.branch_and_cut.simplex.dual import add_column, move_basics
from hybrid_wdp.search.branch_and_cut.simplex.lp import Lp, Workspace
from hybrid_wdp.search.compiled.bits import index
from hybrid_wdp.search.compiled.kernel import NONE, inlined

# The status of a column or a row. A column that is left out is at its lower bound. A row's status
# is that of its slack, so AT_LOWER means that its sum is at the upper limit.
LEFT_OUT, BASIC, AT_LOWER, AT_UPPER = range(4)

#: Costs are lowered at random, to break ties: by this fraction of a typical cost at the most, and
#: by so little that a bound loses no more than `LOSS` steps.
PERTURBATION, LOSS = 1e-6, 0.1
#: The tolerance on reduced costs is this fraction of the perturbation, if floats are that fine.
TOLERANCE, PRECISION = 1e-3, 2e-15

Statuses = NDArray[np.uint8]


class Relaxation(NamedTuple):
    """`statuses`, `weights` and `ages` have a place for each variable, and then for each row."""

    statuses: Statuses
    weights: FloatVector
    #: For how many LPs in a row each has played no part.
    ages: Positions
    #: The LP's solution, and its perturbed costs.
    solution: FloatVector
    costs: FloatVector
    #: One unit of a column in the LP is this many of its variable.
    units: FloatVector
    #: Each variable's column in the LP, or `NONE`.
    places: IntVector
    #: What each of the LP's variables is here, and what each of its rows was multiplied by.
    members: Positions
    scales: FloatVector


def new_relaxation(model: Model, lp: Lp, random: np.random.Generator) -> Relaxation:
    variables, rows = len(model.costs), len(model.rows.lower)
    count = int(model.rows.tally["count"])
    costs, lp.shape["tolerance"] = perturbed(model.costs, model.highest, count, random)
    return Relaxation(
        np.zeros(variables + rows, np.uint8),
        np.ones(variables + rows),
        np.zeros(variables + rows, np.uint32),
        np.zeros(variables),
        costs,
        np.sqrt(model.highest),
        np.full(variables, NONE),
        positions(variables + rows),
        np.empty(rows),
    )


def perturbed(
    costs: IntVector | FloatVector, highest: IntVector, rows: int, random: np.random.Generator
) -> tuple[FloatVector, float]:
    """The LP's costs, and its tolerance on reduced costs."""
    sizes, variables = np.abs(costs), len(costs)
    typical = sizes.mean() if variables else 0
    shift = min(PERTURBATION * max(typical, 1), LOSS / (min(variables, rows) + 1))
    tolerance = max(TOLERANCE * shift, PRECISION * sizes.max(initial=0))
    shifts = max(shift, 4 * tolerance) * (1 - random.random(variables) / 2) / highest
    return costs - shifts, tolerance


@inlined
def load(model: Model, domain: Domain, relaxation: Relaxation, lp: Lp) -> int:
    """Build the LP from the statuses, and return the number of basic variables."""
    _load_columns(domain, relaxation, lp)
    shape, point, variables = lp.shape, lp.point, len(model.costs)
    shape.rows = 0
    for row in range(model.rows.tally.count):
        if relaxation.statuses[variables + row] != LEFT_OUT:
            _load_row(model, domain, relaxation, lp, row)
    transpose(lp.by_row, shape.rows, lp.by_column, shape.columns)
    basics = 0
    for variable in upto(shape.columns + shape.rows):
        member = relaxation.members[variable]
        status = relaxation.statuses[member]
        point.directions[variable] = -1.0 if status == AT_UPPER else 1.0
        if status == BASIC and basics < shape.rows:
            point.basic[basics], point.weights[basics] = variable, relaxation.weights[member]
            basics += 1
    shape.work += 3 * variables + model.rows.tally.count + 4 * lp.by_row.starts[shape.rows]
    return basics


@inlined
def _load_columns(domain: Domain, relaxation: Relaxation, lp: Lp) -> None:
    columns, constant = 0, 0.0
    for variable in upto(len(domain.lowest)):
        status, lowest = relaxation.statuses[variable], domain.lowest[variable]
        if status == BASIC or (status != LEFT_OUT and lowest < domain.highest[variable]):
            unit = relaxation.units[variable]
            relaxation.places[variable], relaxation.members[columns] = columns, variable
            lp.lower[columns], lp.upper[columns] = lowest / unit, domain.highest[variable] / unit
            lp.costs[columns] = relaxation.costs[variable] * unit
            columns += 1
        else:
            relaxation.places[variable], relaxation.statuses[variable] = NONE, LEFT_OUT
            relaxation.solution[variable] = lowest
            constant += relaxation.costs[variable] * lowest
    lp.shape.columns, lp.shape.constant = columns, constant


@inlined
def _load_row(model: Model, domain: Domain, relaxation: Relaxation, lp: Lp, row: int) -> None:
    matrix, by_row, place = model.rows.matrix, lp.by_row, lp.shape.rows
    end, outside, largest = signed(by_row.starts[place]), 0, 1.0
    for entry in span(matrix, row):
        variable, value = matrix.indices[entry], matrix.values[entry]
        column = relaxation.places[variable]
        by_row.indices[index(end)], by_row.values[index(end)] = column, value
        end += column != NONE
        outside += value * domain.lowest[variable] * (column == NONE)
    by_row.starts[place + 1] = end
    for entry in span(by_row, place):
        by_row.values[entry] *= relaxation.units[relaxation.members[by_row.indices[entry]]]
        largest = max(largest, abs(by_row.values[entry]))
    scale = relaxation.scales[place] = 1.0 / max(largest, model.rows.largest[row])
    for entry in span(by_row, place):
        by_row.values[entry] *= scale
    slack = lp.shape.columns + place
    lp.lower[slack] = scale * (outside - model.rows.upper[row])
    lp.upper[slack] = scale * (outside - model.rows.lower[row])
    lp.costs[slack], relaxation.members[slack] = 0.0, len(model.costs) + row
    lp.shape.rows += 1
    lp.shape.work += 20 + length(matrix, row)


@inlined
def store(relaxation: Relaxation, lp: Lp) -> None:
    """Take the LP's basis and solution."""
    point, shape = lp.point, lp.shape
    for row in upto(shape.rows):
        point.values[point.basic[row]] = point.levels[row]
    for variable in upto(shape.columns + shape.rows):
        falls = point.directions[variable] < 0.0
        relaxation.statuses[relaxation.members[variable]] = AT_UPPER if falls else AT_LOWER
    for column in upto(shape.columns):
        member = relaxation.members[column]
        relaxation.solution[member] = point.values[column] * relaxation.units[member]
    for row in upto(shape.rows):
        member = relaxation.members[point.basic[row]]
        relaxation.statuses[member], relaxation.weights[member] = BASIC, point.weights[row]
    shape.work += 3 * shape.columns + 4 * shape.rows


@inlined
def follow(domain: Domain, relaxation: Relaxation, lp: Lp, space: Workspace) -> bool:
    """Narrow the LP's bounds to the domain's. False means that it must be loaded again."""
    point, shape, moved = lp.point, lp.shape, False
    for variable in upto(len(domain.lowest)):
        left_out = relaxation.places[variable] == NONE
        moved |= left_out & (relaxation.solution[variable] != domain.lowest[variable])
    if moved:
        return False
    fill(space.spare, shape.rows, 0.0)
    for column in range(shape.columns):
        member, direction = relaxation.members[column], point.directions[column]
        lower = domain.lowest[member] / relaxation.units[member]
        upper = domain.highest[member] / relaxation.units[member]
        lp.lower[column], lp.upper[column] = lower, upper
        if direction != 0.0:
            move = (lower if direction > 0.0 else upper) - point.values[column]
            point.directions[column] = direction * (lower < upper)
            if move != 0.0:
                add_column(lp, column, move, space.spare)
                point.values[column] += move
                shape.objective += point.reduced_costs[column] * move
    move_basics(lp, space.spare)
    for row in upto(shape.rows):
        variable = point.basic[row]
        point.floors[row], point.ceilings[row] = lp.lower[variable], lp.upper[variable]
    shape.work += len(domain.lowest) // 2 + 4 * shape.columns + 2 * shape.rows
    return True
