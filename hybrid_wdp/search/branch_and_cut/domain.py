"""The variables' bounds at a node, and what the rows make of them."""

from typing import NamedTuple

import numpy as np

from hybrid_wdp.model.arrays import IntVector, Mask
from hybrid_wdp.search.branch_and_cut.matrix import Positions, length, positions, span
from hybrid_wdp.search.branch_and_cut.model import Model
from hybrid_wdp.search.compiled.kernel import Record, inlined, kernel, layout, record

#: Two rows can push a wide variable's bounds along by one unit at a time. So one propagation
#: looks at no more than this many rows for each that there is.
VISITS_PER_ROW = 8

_TALLY = layout(waiting=int, work=int)


class Domain(NamedTuple):
    lowest: IntVector
    highest: IntVector
    #: The least and the most that each given row's sum can be.
    least: IntVector
    most: IntVector
    #: The rows that may narrow a variable, and whether each row is among them.
    waiting: Positions
    is_waiting: Mask
    tally: Record


def new_domain(model: Model) -> Domain:
    rows = int(model.rows.tally["given"])
    least, most = np.zeros((2, rows), np.int64)
    bounds = np.zeros_like(model.highest), model.highest.copy()
    domain = Domain(*bounds, least, most, positions(rows), np.zeros(rows, np.bool_), record(_TALLY))
    _sum_rows(model, domain)
    return domain


@inlined
def set_bounds(model: Model, domain: Domain, variable: int, lowest: int, highest: int) -> None:
    rows, columns = model.rows, model.columns
    raised, lowered = lowest - domain.lowest[variable], highest - domain.highest[variable]
    domain.lowest[variable], domain.highest[variable] = lowest, highest
    for entry in span(columns, variable):
        row, value = columns.indices[entry], columns.values[entry]
        rise, fall = (raised, lowered) if value > 0 else (lowered, raised)
        least, most = domain.least[row] + value * rise, domain.most[row] + value * fall
        domain.least[row], domain.most[row] = least, most
        room = rows.upper[row] - least if rise else rows.reach[row]
        if fall:
            room = min(room, most - rows.lower[row])
        if room < rows.reach[row] and not domain.is_waiting[row]:
            enqueue(domain, row)
    domain.tally.work += 5 + 3 * length(columns, variable)


@inlined
def enqueue(domain: Domain, row: int) -> None:
    domain.waiting[domain.tally.waiting], domain.is_waiting[row] = row, True
    domain.tally.waiting += 1


@inlined
def propagate(model: Model, domain: Domain) -> bool:
    """Narrow the variables as the waiting rows demand. False means that a row cannot be met."""
    rows, possible = model.rows, True
    visits = VISITS_PER_ROW * len(domain.least)
    while domain.tally.waiting:
        domain.tally.waiting -= 1
        row = domain.waiting[domain.tally.waiting]
        least, most = domain.least[row], domain.most[row]
        possible = possible and max(least, rows.lower[row]) <= min(most, rows.upper[row])
        if possible and visits and (least < rows.lower[row] or most > rows.upper[row]):
            visits -= 1
            possible = _narrow_by_row(model, domain, row)
        domain.is_waiting[row] = False
    return possible


@inlined
def _narrow_by_row(model: Model, domain: Domain, row: int) -> bool:
    rows = model.rows
    above, below = rows.upper[row] - domain.least[row], domain.most[row] - rows.lower[row]
    room = min(above, below)
    domain.tally.work += 10 + 2 * length(rows.matrix, row)
    for entry in span(rows.matrix, row):
        variable, value = rows.matrix.indices[entry], rows.matrix.values[entry]
        lowest, highest = domain.lowest[variable], domain.highest[variable]
        if abs(value) * (highest - lowest) > room:
            rise, fall = (above, below) if value > 0 else (below, above)
            low = max(lowest, highest - fall // abs(value))
            high = min(highest, lowest + rise // abs(value))
            if low > high:
                return False
            set_bounds(model, domain, variable, low, high)
    return bool(domain.least[row] <= rows.upper[row] and domain.most[row] >= rows.lower[row])


@kernel
def _sum_rows(model: Model, domain: Domain) -> None:
    matrix = model.rows.matrix
    for row in range(len(domain.least)):
        least = most = 0
        for entry in span(matrix, row):
            extreme = matrix.values[entry] * domain.highest[matrix.indices[entry]]
            least, most = least + min(extreme, 0), most + max(extreme, 0)
        domain.least[row], domain.most[row] = least, most
