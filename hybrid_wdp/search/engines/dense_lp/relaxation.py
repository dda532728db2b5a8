"""Keeping a tableau true to its node: the decided bids, and the rows that it has left out."""

import numpy as np

from hybrid_wdp.model.arrays import FloatVector, Mask
from hybrid_wdp.search.compiled.bits import index
from hybrid_wdp.search.compiled.float_vectors import subtract_multiple
from hybrid_wdp.search.compiled.kernel import NONE, inlined
from hybrid_wdp.search.domain import FREE, IN, OUT, Domain, accept, undo
from hybrid_wdp.search.engines.dense_lp.tableau import (
    FALLS,
    FIXED,
    Tableau,
    column_of,
    row_of,
    shift,
)

#: A row that is left out may be violated by this fraction of its largest demand.
OVERSOLD = 1e-7


@inlined
def apply_decisions(lp: Tableau, domain: Domain, since: int) -> None:
    """Pin the bids on the trail from `since` onwards."""
    for position in range(since, domain.tally.decided):
        bid = domain.trail[index(position)]
        column = column_of(lp, bid)
        if column != NONE:
            step = (1.0 if domain.states[bid] == IN else 0.0) - (lp.moves[column] == FALLS)
            if step != 0.0 and lp.moves[column] != FIXED:
                shift(lp, column, step)
            lp.moves[column] = FIXED
    for row in range(lp.shape.rows):
        variable = lp.basic[index(row)]
        if variable < lp.shape.bids:
            lp.lower[index(row)] = domain.states[index(variable)] == IN
            lp.upper[index(row)] = domain.states[index(variable)] != OUT
        else:
            lp.lower[index(row)], lp.upper[index(row)] = 0.0, np.inf
    lp.shape.work += 10 + 2 * lp.shape.rows + 5 * (domain.tally.decided - since)


@inlined
def fraction_of(lp: Tableau, domain: Domain, bid: int) -> float:
    """How much of a bid the LP takes."""
    row = row_of(lp, bid)
    if row != NONE:
        return lp.values[row]
    if domain.states[bid] == FREE:
        return 1.0 if lp.moves[lp.places[bid]] == FALLS else 0.0
    return 1.0 if domain.states[bid] == IN else 0.0


@inlined
def round_solution(lp: Tableau, domain: Domain, found: Mask, cutoff: int) -> bool:
    """Take the LP's whole bids, in integers, and keep them if they earn more than `cutoff`."""
    decided = domain.tally.decided
    for bid in range(len(found)):
        if domain.states[bid] == FREE and fraction_of(lp, domain, bid) > 0.5:
            accept(domain, bid)
    improves = domain.tally.value > cutoff
    if improves:
        for bid in range(len(found)):
            found[bid] = domain.states[bid] == IN
    undo(domain, decided)
    lp.shape.work += 5 * len(found)
    return improves


@inlined
def add_violated_rows(lp: Tableau, domain: Domain, slacks: FloatVector, work: int) -> bool:
    """Bring in the rows that the LP's solution oversells, and say whether there were any."""
    shape = lp.shape
    if shape.rows == len(slacks) == len(lp.basic):  # All are in, and there are no cuts.
        return False
    for row in range(len(slacks)):
        slacks[row] = domain.left[row]
    for row in range(shape.rows):
        bid = lp.basic[index(row)]
        if bid < shape.bids:
            shape.work += _use_up(domain, slacks, bid, lp.values[row] - (domain.states[bid] == IN))
    for column in range(shape.columns):
        if lp.moves[index(column)] == FALLS:
            shape.work += _use_up(domain, slacks, lp.nonbasic[column], 1.0)
    shape.work += len(slacks) + shape.columns
    rows = shape.rows
    for row in range(len(slacks)):
        if slacks[row] < -OVERSOLD * domain.largest[row]:
            slack = shape.bids + row
            if row_of(lp, slack) == NONE and column_of(lp, slack) == NONE:
                _add_row(lp, domain, row, slacks[row])
                if shape.work >= work:
                    break
    return shape.rows > rows


@inlined
def _use_up(domain: Domain, slacks: FloatVector, bid: int, fraction: float) -> int:
    problem = domain.problem
    if fraction == 0.0:
        return 1
    for entry in range(index(problem.starts[bid]), index(problem.starts[bid + 1])):
        slacks[index(problem.rows[entry])] -= fraction * problem.units[entry]
    return 5 + problem.starts[bid + 1] - problem.starts[bid]


@inlined
def _add_row(lp: Tableau, domain: Domain, problem_row: int, slack: float) -> None:
    """Express a row's slack, in units of its largest demand, by the nonbasic variables."""
    by_row, scale = domain.by_row, 1.0 / domain.largest[problem_row]
    begin_row(lp)
    for entry in range(by_row.starts[problem_row], by_row.starts[problem_row + 1]):
        add_term(lp, by_row.bids[entry], by_row.units[entry] * scale)
    end_row(lp, lp.shape.bids + problem_row, slack * scale)


@inlined
def begin_row(lp: Tableau) -> None:
    start = lp.shape.rows * lp.shape.stride
    for position in range(index(start), index(start + lp.shape.stride)):
        lp.cells[position] = 0.0


@inlined
def add_term(lp: Tableau, bid: int, units: float) -> None:
    """Count a bid into the row that has been begun."""
    shape = lp.shape
    column, row, start = column_of(lp, bid), row_of(lp, bid), shape.rows * shape.stride
    if column != NONE:
        lp.cells[index(start + column)] += units
    elif row != NONE:
        subtract_multiple(lp.cells, start, units, lp.cells, row * shape.stride, shape.stride)
        shape.work += shape.stride // 8
    shape.work += 3


@inlined
def end_row(lp: Tableau, slack: int, value: float) -> None:
    shape = lp.shape
    row, start = shape.rows, shape.rows * shape.stride
    lp.norms[row] = subtract_multiple(lp.cells, start, 0.0, lp.cells, start, shape.stride)
    lp.basic[row], lp.places[slack] = slack, row
    lp.values[row], lp.lower[row], lp.upper[row] = value, 0.0, np.inf
    shape.rows += 1
    shape.work += 20 + shape.stride // 2
