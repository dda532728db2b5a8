"""A smaller model for the solutions within given bounds."""

import math
from typing import NamedTuple

import numpy as np

from hybrid_wdp.model.arrays import IntVector, Mask
from hybrid_wdp.search.branch_and_cut.domain import (
    Domain,
    enqueue,
    new_domain,
    propagate,
    set_bounds,
)
from hybrid_wdp.search.branch_and_cut.matrix import signed, span, transposed
from hybrid_wdp.search.branch_and_cut.model import UNLIMITED, Model, Rows, close_row, new_rows
from hybrid_wdp.search.compiled.kernel import NONE, inlined, kernel

#: Dual fixing and propagation feed each other, for at most this many rounds.
ROUNDS = 5
#: The room for cuts: so many rows for each row and so many entries for each entry, and some more.
CUT_ROWS_PER_ROW, SPARE_CUT_ROWS = 1, 3000
CUT_ENTRIES_PER_ENTRY, SPARE_CUT_ENTRIES = 2, 200_000


class Reduced(NamedTuple):
    """Its solution `x` stands for `base` with `x` added at `variables`."""

    model: Model
    base: IntVector
    variables: IntVector
    #: Where each of its rows came from.
    rows: IntVector
    #: A cost `c` here is `offset + unit * c` there.
    offset: int
    unit: int


def presolve(model: Model, lowest: IntVector, highest: IntVector, cuts: Mask) -> Reduced | None:
    """Keep an optimum within these bounds, and the marked cuts. `None` means that there is none."""
    domain = new_domain(model)
    if not _narrow(model, domain, lowest, highest):
        return None
    free = domain.lowest < domain.highest
    variables = np.flatnonzero(free)
    ranges, costs = (domain.highest - domain.lowest)[variables], model.costs[variables]
    sources = np.flatnonzero(np.concatenate([np.ones(len(domain.least), np.bool_), cuts]))
    entries = int(model.rows.matrix.starts[model.rows.tally["count"]])
    rows = new_rows(
        (1 + CUT_ROWS_PER_ROW) * len(sources) + SPARE_CUT_ROWS,
        (1 + CUT_ENTRIES_PER_ENTRY) * entries + SPARE_CUT_ENTRIES,
    )
    if not _copy_rows(
        model, domain, np.where(free, np.cumsum(free) - 1, NONE), ranges, sources, rows
    ):
        return None
    unit = int(np.gcd.reduce(costs)) or 1
    columns = transposed(rows.matrix, int(rows.tally["given"]), len(variables))
    reduced, offset = Model(costs // unit, ranges, rows, columns), int(model.costs @ domain.lowest)
    return Reduced(reduced, domain.lowest, variables, sources[: rows.tally["count"]], offset, unit)


@kernel
def _narrow(model: Model, domain: Domain, lowest: IntVector, highest: IntVector) -> bool:
    for row in range(len(domain.least)):
        enqueue(domain, row)
    for variable in range(len(lowest)):
        if lowest[variable] > highest[variable]:
            return False
        if lowest[variable] or highest[variable] != domain.highest[variable]:
            set_bounds(model, domain, variable, lowest[variable], highest[variable])
    for _ in range(ROUNDS):
        if not propagate(model, domain):
            return False
        if not _fix_by_costs(model, domain):
            break
    return True


@inlined
def _fix_by_costs(model: Model, domain: Domain) -> bool:
    """Put a variable at its cheaper bound if no row can suffer by that. Says if any was."""
    rows, columns, changed = model.rows, model.columns, False
    for variable in range(len(model.costs)):
        if domain.lowest[variable] == domain.highest[variable]:
            continue
        may_fall, may_rise = model.costs[variable] >= 0, model.costs[variable] <= 0
        for entry in span(columns, variable):
            row, positive = columns.indices[entry], columns.values[entry] > 0
            floored, capped = (
                domain.least[row] < rows.lower[row],
                domain.most[row] > rows.upper[row],
            )
            may_fall &= not (floored if positive else capped)
            may_rise &= not (capped if positive else floored)
            if not (may_fall or may_rise):
                break
        if may_fall or may_rise:
            value = domain.lowest[variable] if may_fall else domain.highest[variable]
            set_bounds(model, domain, variable, value, value)
            changed = True
    return changed


@kernel
def _copy_rows(
    model: Model,
    domain: Domain,
    places: IntVector,
    ranges: IntVector,
    sources: IntVector,
    new: Rows,
) -> bool:
    """Leave out the rows that cannot be broken. `sources` ends up with the others in front."""
    rows, matrix = model.rows, new.matrix
    for row in sources:
        end = first = signed(matrix.starts[new.tally.count])
        fixed = least = most = 0
        for entry in span(rows.matrix, row):
            variable, value = rows.matrix.indices[entry], rows.matrix.values[entry]
            fixed += value * domain.lowest[variable]
            place = places[variable]
            if place != NONE and value:
                matrix.indices[end], matrix.values[end], end = place, value, end + 1
                least, most = (
                    least + min(value * ranges[place], 0),
                    most + max(value * ranges[place], 0),
                )
        lower, upper = max(rows.lower[row] - fixed, least), min(rows.upper[row] - fixed, most)
        if lower > upper:
            return False
        if lower == least and upper == most:
            continue
        matrix.starts[new.tally.count + 1] = end
        if lower == least:
            lower, upper = -UNLIMITED, upper - _clip(new, ranges, most - upper, 1)
        elif upper == most:
            lower, upper = lower + _clip(new, ranges, lower - least, -1), UNLIMITED
        divisor = _divide(new, first, end)
        sources[new.tally.count] = row
        close_row(new, end, -(-lower // divisor), upper // divisor, ranges)
        new.tally.given += row < rows.tally.given
        if new.lower[new.tally.count - 1] > new.upper[new.tally.count - 1]:
            return False
    return True


@inlined
def _clip(new: Rows, ranges: IntVector, excess: int, sign: int) -> int:
    """No coefficient need be larger than what the row's one limit can be passed by.

    `sign` is 1 for an upper limit. Returns how far the limit moves with the coefficients.
    """
    moved = 0
    for entry in span(new.matrix, new.tally.count):
        value = new.matrix.values[entry]
        if abs(value) > excess:
            moved += (abs(value) - excess) * ranges[new.matrix.indices[entry]] * (sign * value > 0)
            new.matrix.values[entry] = excess if value > 0 else -excess
    return moved


@inlined
def _divide(new: Rows, first: int, end: int) -> int:
    divisor = abs(new.matrix.values[first])
    for entry in range(first, end):
        divisor = math.gcd(divisor, new.matrix.values[entry])
        if divisor == 1:
            return 1
    for entry in range(first, end):
        new.matrix.values[entry] //= divisor
    return divisor
