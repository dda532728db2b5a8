"""The etas of a basis, and the LP's point from scratch.

Any set of variables will do as a basis. One that depends on the others leaves it, and a row
without a pivot gets its slack. That is what lets a basis outlive a change of rows or columns.
"""

from hybrid_wdp.search.branch_and_cut.matrix import add_line, dot, fill, length, signed, span, upto
from hybrid_wdp.search.branch_and_cut.simplex.etas import (
    add_entry,
    clear_etas,
    close_eta,
    solve_backward,
    solve_forward,
)
from hybrid_wdp.search.branch_and_cut.simplex.lp import MOST_NUCLEUS, Lp, Ordering, Workspace
from hybrid_wdp.search.branch_and_cut.simplex.nucleus import (
    add_to_cell,
    cell,
    clear,
    eliminate,
    list_rows,
)
from hybrid_wdp.search.compiled.bits import insert, remove
from hybrid_wdp.search.compiled.kernel import NONE, inlined

#: A smaller entry is not taken as a pivot just because it stands alone.
LEAST_SINGLE = 1e-4


@inlined
def refresh(lp: Lp, space: Workspace, order: Ordering, basics: int) -> None:
    """Factorise the first `basics` variables of `point.basic`, and work out the point anew."""
    point, shape, before = lp.point, lp.shape, lp.shape.work
    weights = space.pivot_row
    fill(weights, shape.columns + shape.rows, 1.0)
    for place in upto(basics):
        weights[point.basic[place]] = point.weights[place]
        point.directions[point.basic[place]] = 0.0
    _factorise(lp, order, basics)
    for row in upto(shape.rows):
        variable = point.basic[row] = order.owners[row]
        point.floors[row], point.ceilings[row] = lp.lower[variable], lp.upper[variable]
        point.weights[row] = weights[variable]
    _find_reduced_costs(lp, space)
    _find_levels(lp)
    shape.factor_work, shape.factor_effort = shape.work - before, lp.etas.tally.effort
    shape.updates = shape.drag = 0
    shape.stale = False


@inlined
def _factorise(lp: Lp, order: Ordering, basics: int) -> None:
    columns, rows = lp.shape.columns, lp.shape.rows
    clear_etas(lp.etas, rows)
    fill(order.owners, rows, NONE)
    fill(order.row_counts, rows, 0)
    fill(order.column_counts, columns, NONE)
    for place in upto(basics):
        if lp.point.basic[place] >= columns:
            order.owners[lp.point.basic[place] - columns] = lp.point.basic[place]
    for place in upto(basics):
        column = lp.point.basic[place]
        if column < columns:
            order.column_counts[column] = 0
            for entry in span(lp.by_column, column):
                row = lp.by_column.indices[entry]
                order.column_counts[column] += order.owners[row] == NONE
                order.row_counts[row] += 1
            lp.shape.work += 20 + 10 * length(lp.by_column, column)
    singles = _take_single_columns(lp, order)
    _take_single_rows(lp, order)
    _factorise_nucleus(lp, order)
    for place in range(singles - 1, -1, -1):
        _write_column(lp, order.owners[order.singles[place]], signed(order.singles[place]))
    for row in range(rows):
        if order.owners[row] == NONE:
            order.owners[row] = columns + row
    lp.shape.work += 200 + 2 * columns + 10 * rows


@inlined
def _take_single_columns(lp: Lp, order: Ordering) -> int:
    """Pivot on each column with one open row, and list the rows. These etas come last."""
    waiting = singles = 0
    for column in range(lp.shape.columns):
        order.stack[waiting] = column
        waiting += order.column_counts[column] == 1
    while waiting:
        waiting -= 1
        column = signed(order.stack[waiting])
        for entry in span(lp.by_column, column):
            row = lp.by_column.indices[entry]
            if order.owners[row] == NONE and abs(lp.by_column.values[entry]) >= LEAST_SINGLE:
                order.owners[row], order.column_counts[column] = column, NONE
                order.singles[singles] = row
                singles += 1
                for place in span(lp.by_row, row):
                    other = lp.by_row.indices[place]
                    if order.column_counts[other] > 0:
                        order.column_counts[other] -= 1
                        order.stack[waiting] = other
                        waiting += order.column_counts[other] == 1
                lp.shape.work += 2 * length(lp.by_row, row)
    return singles


@inlined
def _take_single_rows(lp: Lp, order: Ordering) -> None:
    waiting = 0
    for row in range(lp.shape.rows):
        order.stack[waiting] = row
        waiting += order.row_counts[row] == 1 and order.owners[row] == NONE
    while waiting:
        waiting -= 1
        row = signed(order.stack[waiting])
        lp.shape.work += length(lp.by_row, row)
        for entry in span(lp.by_row, row):
            column = signed(lp.by_row.indices[entry])
            if order.column_counts[column] > 0 and abs(lp.by_row.values[entry]) >= LEAST_SINGLE:
                order.owners[row], order.column_counts[column] = column, NONE
                _write_column(lp, column, row)
                for place in span(lp.by_column, column):
                    other = lp.by_column.indices[place]
                    order.row_counts[other] -= 1
                    order.stack[waiting] = other
                    waiting += order.row_counts[other] == 1 and order.owners[other] == NONE
                break


@inlined
def _write_column(lp: Lp, column: int, row: int) -> None:
    pivot = 1.0
    for entry in span(lp.by_column, column):
        if lp.by_column.indices[entry] == row:
            pivot = lp.by_column.values[entry]
        else:
            add_entry(lp.etas, lp.by_column.indices[entry], lp.by_column.values[entry])
    close_eta(lp.etas, row, pivot)


@inlined
def _factorise_nucleus(lp: Lp, order: Ordering) -> None:
    nucleus, local = order.nucleus, order.row_counts
    most, rows, columns = len(nucleus.rows), 0, 0
    for row in range(lp.shape.rows):
        in_play = order.owners[row] == NONE and order.row_counts[row] > 0
        lp.shape.too_large |= in_play and rows == MOST_NUCLEUS
        local[row] = rows if in_play and rows < most else NONE
        if local[row] != NONE:
            nucleus.rows[rows] = row
            rows += 1
    for column in range(lp.shape.columns):
        if order.column_counts[column] > 0 and columns < most:
            nucleus.columns[columns] = column
            columns += 1
    clear(nucleus, max(rows, columns))
    for column in range(columns):
        for entry in span(lp.by_column, nucleus.columns[column]):
            row = local[lp.by_column.indices[entry]]
            if row != NONE:
                add_to_cell(nucleus, row, column, lp.by_column.values[entry])
    pivots = eliminate(nucleus, lp.etas)
    fill(nucleus.open_rows, nucleus.shape.words, 0)
    for pivot in range(pivots):
        insert(nucleus.open_rows, 0, signed(nucleus.pivot_rows[pivot]))
    for pivot in range(pivots - 1, -1, -1):
        _write_upper(lp, order, pivot)
    lp.shape.work += nucleus.shape.work


@inlined
def _write_upper(lp: Lp, order: Ordering, pivot: int) -> None:
    """A column of U has numbers in the rows of the earlier pivots, and outside the nucleus."""
    nucleus = order.nucleus
    row, column = signed(nucleus.pivot_rows[pivot]), signed(nucleus.pivot_columns[pivot])
    remove(nucleus.open_rows, 0, row)
    for place in upto(list_rows(nucleus, column)):
        other = nucleus.listed[place]
        add_entry(lp.etas, nucleus.rows[other], cell(nucleus, other, column))
    for entry in span(lp.by_column, nucleus.columns[column]):
        if order.row_counts[lp.by_column.indices[entry]] == NONE:
            add_entry(lp.etas, lp.by_column.indices[entry], lp.by_column.values[entry])
    close_eta(lp.etas, nucleus.rows[row], cell(nucleus, row, column))
    order.owners[nucleus.rows[row]] = nucleus.columns[column]


@inlined
def _find_reduced_costs(lp: Lp, space: Workspace) -> None:
    """Each nonbasic variable goes to the bound that its reduced cost asks for."""
    point, shape, prices = lp.point, lp.shape, space.spare
    for row in upto(shape.rows):
        prices[row] = lp.costs[point.basic[row]]
    shape.work += solve_backward(lp.etas, prices) + lp.by_column.starts[shape.columns]
    for variable in range(shape.columns + shape.rows):
        if variable < shape.columns:
            cost = lp.costs[variable] - dot(lp.by_column, variable, prices)
        else:
            cost = -prices[variable - shape.columns]
        direction = point.directions[variable]
        if direction == 0.0 or cost * direction < -2 * shape.tolerance:
            direction = 1.0 if cost >= 0.0 else -1.0
        point.values[variable] = lp.lower[variable] if direction > 0.0 else lp.upper[variable]
        point.directions[variable] = direction * (lp.lower[variable] < lp.upper[variable])
        point.reduced_costs[variable] = cost
    for row in upto(shape.rows):
        variable = point.basic[row]
        point.values[variable] = point.directions[variable] = point.reduced_costs[variable] = 0.0
    shape.work += 6 * (shape.columns + shape.rows)


@inlined
def _find_levels(lp: Lp) -> None:
    point, shape = lp.point, lp.shape
    shape.objective = shape.constant
    for row in range(shape.rows):
        point.levels[row] = -point.values[shape.columns + row]
    for column in range(shape.columns):
        value = point.values[column]
        if value:
            shape.work += add_line(lp.by_column, column, -value, point.levels)
            shape.objective += lp.costs[column] * value
    shape.work += solve_forward(lp.etas, point.levels)
    for row in upto(shape.rows):
        shape.objective += lp.costs[point.basic[row]] * point.levels[row]
