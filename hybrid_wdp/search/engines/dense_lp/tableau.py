"""The LP relaxation at one node, as a dense tableau that holds only what the node needs.

The variables are the fraction of each bid that wins, and after those a slack for each row of the
problem. Moving nonbasic variables by t moves the basic ones by -cells @ t and the objective by
costs @ t. Decided bids lose their columns, and a row of the problem joins only while it is
violated or tight, so the tableau shrinks as the search deepens.
"""

from typing import NamedTuple

import numpy as np

from hybrid_wdp.model.arrays import FloatVector, IntVector
from hybrid_wdp.model.problem import Problem
from hybrid_wdp.search.compiled.bits import index
from hybrid_wdp.search.compiled.float_vectors import copy_lanes, subtract_multiple
from hybrid_wdp.search.compiled.kernel import NONE, Record, inlined, layout, record
from hybrid_wdp.search.compiled.lanes import LANES, padded
from hybrid_wdp.search.compiled.memory import aligned

#: The way in which a nonbasic variable can move, from its lower or from its upper bound.
RISES, FIXED, FALLS = 1.0, 0.0, -1.0
#: A smaller cell is taken for rounding noise.
NEGLIGIBLE = 1e-11
#: Ties stall a simplex. Prices are raised at random, by less than this much all told.
PERTURBATION = 0.4
#: The ratio test's tolerance grows with the prices. Above this much of a price step it would blur
#: near ties, and so it is then cut to a small fraction of a price's perturbation.
BLURRING, FINE = 0.01, 0.01
#: A pivot row with fewer than one in this many cells filled is applied cell by cell.
SPARSE_BELOW = 10
#: A row with more slack than this is dropped, unless the tableau has only a few.
LOOSE = 1e-6
FEW_ROWS = 10
#: Moving every cell pays only if it leaves the rows at most this fraction of their length.
WORTH_COMPACTING = 7 / 8
#: A solve that takes more pivots than this for each bid and row is taken to be cycling.
PIVOTS_PER_LINE = 20

_SHAPE = layout(
    bids=int,
    rows=int,
    columns=int,
    stride=int,
    objective=float,
    tolerance=float,
    pivots=int,
    # No solve needs more pivots than this, unless it is cycling.
    patience=int,
    work=int,
)


class Tableau(NamedTuple):
    """A row for each basic variable, and a column for each nonbasic one."""

    #: Row after row, each `shape.stride` long and filled up with zeros.
    cells: FloatVector
    basic: IntVector
    values: FloatVector
    lower: FloatVector
    upper: FloatVector
    #: The sum of the squares of each row, for steepest-edge pricing.
    norms: FloatVector
    nonbasic: IntVector
    costs: FloatVector
    moves: FloatVector
    #: Each variable's row or column. It is stale unless `basic` or `nonbasic` agrees.
    places: IntVector
    #: Room for a list of columns.
    listed: IntVector
    shape: Record


def cells_for(problem: Problem) -> int:
    """The size of a tableau that holds all of a problem."""
    return len(problem.supply) * -(-len(problem.prices) // LANES) * LANES


def new_tableau(
    problem: Problem, random: np.random.Generator, cut_rows: int = 0, cuts: int = 0
) -> Tableau:
    """The LP with no rows yet, whose optimum takes every bid.

    It has room for `cut_rows` rows more than the problem's, and numbers for the slacks of `cuts`.
    """
    bids, rows = len(problem.prices), len(problem.supply) + cut_rows
    stride = cells_for(problem) // len(problem.supply)
    costs = np.zeros(stride)
    costs[:bids] = problem.prices + random.random(bids) * (PERTURBATION / bids)
    shape = record(_SHAPE)
    shape["bids"] = shape["columns"] = bids
    shape["stride"] = stride
    shape["patience"] = PIVOTS_PER_LINE * (bids + rows)
    shape["objective"] = total = costs.sum()
    tolerance = NEGLIGIBLE * total / bids
    shape["tolerance"] = tolerance if tolerance <= BLURRING else FINE * PERTURBATION / bids
    return Tableau(
        aligned(rows * stride),
        np.empty(rows, np.int64),
        np.empty(rows),
        np.empty(rows),
        np.empty(rows),
        np.empty(rows),
        np.arange(bids),
        costs,
        np.full(bids, FALLS),
        np.arange(bids + len(problem.supply) + cuts),
        np.empty(bids, np.int64),
        shape,
    )


@inlined
def row_of(lp: Tableau, variable: int) -> int:
    row = lp.places[variable]
    return row if row < lp.shape.rows and lp.basic[row] == variable else NONE


@inlined
def column_of(lp: Tableau, variable: int) -> int:
    column = lp.places[variable]
    return column if column < lp.shape.columns and lp.nonbasic[column] == variable else NONE


@inlined
def shift(lp: Tableau, column: int, step: float) -> None:
    """Move a nonbasic variable, and the basic ones and the objective with it."""
    stride = lp.shape.stride
    for row in range(lp.shape.rows):
        lp.values[index(row)] -= step * lp.cells[index(row * stride + column)]
    lp.shape.objective += step * lp.costs[column]
    lp.shape.work += 5 + lp.shape.rows


@inlined
def pivot(lp: Tableau, row: int, column: int, target: float) -> None:
    """Swap a basic variable, which goes to its bound `target`, with a nonbasic one."""
    start = row * lp.shape.stride
    inverse = 1.0 / lp.cells[start + column]
    step = (lp.values[row] - target) * inverse
    entering, leaving = lp.nonbasic[column], lp.basic[row]
    value = step + (lp.moves[column] == FALLS)

    lp.cells[start + column] = 1.0
    filled = _scale_row(lp, row, inverse)
    _eliminate(lp, row, column, step, filled)
    cost = lp.costs[column]
    lp.costs[column] = 0.0
    subtract_multiple(lp.costs, 0, cost, lp.cells, start, lp.shape.stride)
    lp.shape.objective += step * cost

    if lp.lower[row] == lp.upper[row]:
        lp.moves[column] = FIXED
    else:
        lp.moves[column] = RISES if target == 0.0 else FALLS
    lp.basic[row], lp.places[entering] = entering, row
    lp.nonbasic[column], lp.places[leaving] = leaving, column
    lp.values[row], lp.lower[row] = value, 0.0
    lp.upper[row] = 1.0 if entering < lp.shape.bids else np.inf
    lp.shape.pivots += 1


@inlined
def _scale_row(lp: Tableau, row: int, factor: float) -> int:
    """Multiply a row and clear its noise. Returns the number of cells that are not zero."""
    start = row * lp.shape.stride
    norm, filled = 0.0, 0
    for position in range(index(start), index(start + lp.shape.stride)):
        cell = lp.cells[position] * factor
        significant = abs(cell) > NEGLIGIBLE
        lp.cells[position] = cell if significant else 0.0
        norm += cell * cell
        filled += significant
    lp.norms[row] = norm
    return filled


@inlined
def _eliminate(lp: Tableau, pivot_row: int, column: int, step: float, filled: int) -> None:
    stride = lp.shape.stride
    source = pivot_row * stride
    sparse = filled * SPARSE_BELOW < stride
    if sparse:
        count = 0
        for other in range(lp.shape.columns):
            if lp.cells[index(source + other)] != 0.0:
                lp.listed[index(count)] = other
                count += 1
    changed = 0
    for row in range(lp.shape.rows):
        start = row * stride
        factor = lp.cells[index(start + column)]
        if abs(factor) <= NEGLIGIBLE or row == pivot_row:
            continue
        changed += 1
        lp.cells[index(start + column)] = 0.0
        lp.values[index(row)] -= step * factor
        if sparse:
            norm = lp.norms[row] - factor * factor
            for position in range(filled):
                other = lp.listed[index(position)]
                old = lp.cells[index(start + other)]
                new = old - factor * lp.cells[index(source + other)]
                lp.cells[index(start + other)] = new
                norm += new * new - old * old
            lp.norms[row] = max(norm, 0.0)
        else:
            lp.norms[row] = subtract_multiple(lp.cells, start, factor, lp.cells, source, stride)
    each_row = 2 * filled if sparse else stride // 8
    lp.shape.work += 40 + stride + 2 * lp.shape.rows + changed * (5 + each_row)


@inlined
def compact(lp: Tableau) -> None:
    """Drop the columns of decided bids, and the rows whose slack is basic and not near zero."""
    shape = lp.shape
    columns = 0
    for column in range(shape.columns):
        lp.listed[index(columns)] = column
        columns += lp.moves[index(column)] != FIXED
    stride = padded(columns)
    _drop_slack_rows(lp)
    if stride > WORTH_COMPACTING * shape.stride:
        return
    for row in range(shape.rows):
        source, start = row * shape.stride, row * stride
        norm = 0.0
        for column in range(columns):
            cell = lp.cells[index(source + lp.listed[index(column)])]
            lp.cells[index(start + column)] = cell
            norm += cell * cell
        for column in range(columns, stride):
            lp.cells[index(start + column)] = 0.0
        lp.norms[row] = norm
    for column in range(columns):
        old = lp.listed[column]
        lp.nonbasic[column], lp.costs[column] = lp.nonbasic[old], lp.costs[old]
        lp.moves[column] = lp.moves[old]
        lp.places[lp.nonbasic[column]] = column
    shape.columns, shape.stride = columns, stride
    shape.work += (shape.rows + 4) * stride // 2


@inlined
def _drop_slack_rows(lp: Tableau) -> None:
    shape = lp.shape
    if shape.rows <= FEW_ROWS:
        return
    for row in range(shape.rows - 1, -1, -1):
        if lp.basic[row] >= shape.bids and lp.values[row] > LOOSE:
            last = shape.rows = shape.rows - 1
            copy_lanes(lp.cells, row * shape.stride, lp.cells, last * shape.stride, shape.stride)
            lp.basic[row], lp.values[row] = lp.basic[last], lp.values[last]
            lp.lower[row], lp.upper[row] = lp.lower[last], lp.upper[last]
            lp.norms[row] = lp.norms[last]
            lp.places[lp.basic[row]] = row
