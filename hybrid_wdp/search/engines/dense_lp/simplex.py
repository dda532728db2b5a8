"""The bounded dual simplex: steepest-edge pricing and a long-step ratio test.

Nothing here has to be exact. The search prunes only on bounds that `duality` recomputes from the
problem itself, so rounding in the tableau can cost time but never the optimum.
"""

from hybrid_wdp.model.arrays import FloatVector, IntVector
from hybrid_wdp.search.compiled.bits import index
from hybrid_wdp.search.compiled.kernel import NONE, inlined
from hybrid_wdp.search.engines.dense_lp.tableau import Tableau, pivot, shift

FEASIBLE, CUT_OFF, UNFINISHED = range(3)

#: A basic variable may be this far outside its bounds.
FEASIBILITY = 1e-9
#: Smaller cells are not pivoted on.
LEAST_PIVOT = 1e-7


@inlined
def reoptimise(lp: Tableau, ratios: FloatVector, cutoff: float, pivots: int, work: int) -> int:
    """Pivot until the basic variables are within their bounds or the objective is below `cutoff`.

    Gives up when the tableau's own counts reach `pivots` or `work`.
    """
    while lp.shape.objective >= cutoff:
        row = _most_violated_row(lp)
        if row == NONE:
            return FEASIBLE
        if lp.shape.pivots >= pivots or lp.shape.work >= work:
            return UNFINISHED
        target = lp.lower[row] if lp.values[row] < lp.lower[row] else lp.upper[row]
        column = _long_step_ratio_test(lp, ratios, row, target)
        if column == NONE:
            # Selling nothing more is always feasible, so this violation is only rounding.
            lp.values[row] = target
        else:
            pivot(lp, row, column, target)
    return CUT_OFF


@inlined
def _most_violated_row(lp: Tableau) -> int:
    worst, steepest = NONE, 0.0
    for row in range(lp.shape.rows):
        value = lp.values[index(row)]
        violation = max(lp.lower[index(row)] - value, value - lp.upper[index(row)])
        length = 1.0 + lp.norms[index(row)]
        if (violation > FEASIBILITY) & (violation * violation > steepest * length):
            worst, steepest = row, violation * violation / length
    return worst


@inlined
def _long_step_ratio_test(lp: Tableau, ratios: FloatVector, row: int, target: float) -> int:
    """The entering column. Cheaper bids that cannot mend the row alone are flipped on the way."""
    start = row * lp.shape.stride
    violation = abs(lp.values[row] - target)
    count = _list_breakpoints(lp, ratios, start, 1.0 if lp.values[row] > target else -1.0)
    for parent in range(count // 2 - 1, -1, -1):
        _sift_down(ratios, lp.listed, count, parent)
    lp.shape.work += lp.shape.columns + 5 * count

    column, step, slope, limit = NONE, 0.0, 0.0, 0.0
    while count > 0 and (column == NONE or ratios[0] <= limit):
        step, candidate = ratios[0], lp.listed[0]
        count -= 1
        ratios[0], lp.listed[0] = ratios[count], lp.listed[count]
        _sift_down(ratios, lp.listed, count, 0)
        size = abs(lp.cells[start + candidate])
        flips = lp.nonbasic[candidate] < lp.shape.bids and size < violation - FEASIBILITY
        if column == NONE and flips and count > 0:
            violation -= size
            shift(lp, candidate, lp.moves[candidate])
            lp.moves[candidate] = -lp.moves[candidate]
        elif size > slope:
            # Among breakpoints that all but tie, the largest pivot is the safest (Harris).
            reach = step + lp.shape.tolerance / size
            column, slope, limit = candidate, size, reach if column == NONE else min(limit, reach)
    if column != NONE and lp.costs[column] * lp.moves[column] > 0.0:
        lp.costs[column] = 0.0
    return column


@inlined
def _list_breakpoints(lp: Tableau, ratios: FloatVector, start: int, sign: float) -> int:
    """List the columns that move a row the right way, with the cost of each for one unit."""
    count = 0
    for column in range(lp.shape.columns):
        lp.listed[index(count)] = column
        count += sign * lp.cells[index(start + column)] * lp.moves[index(column)] > LEAST_PIVOT
    for position in range(count):
        column = lp.listed[index(position)]
        cost = max(0.0, -lp.costs[index(column)] * lp.moves[index(column)])
        ratios[index(position)] = cost / abs(lp.cells[index(start + column)])
    return count


@inlined
def _sift_down(keys: FloatVector, items: IntVector, count: int, parent: int) -> None:
    """Mend a binary heap whose least key is on top."""
    key, item = keys[index(parent)], items[index(parent)]
    while 2 * parent + 1 < count:
        child = 2 * parent + 1
        child += keys[index(min(child + 1, count - 1))] < keys[index(child)]
        if keys[index(child)] >= key:
            break
        keys[index(parent)], items[index(parent)] = keys[index(child)], items[index(child)]
        parent = child
    keys[index(parent)], items[index(parent)] = key, item
