"""Local search for variables of 0 or 1, which may break rows on its way.

It keeps the cost within the limit, and mends one broken row at a time. A row gains weight for as
long as it is broken, as in Gao, Yao, Weise and Li, "An Efficient Local Search Heuristic with Row
Weighting for the Unicost Set Covering Problem".
"""

from typing import NamedTuple

import numpy as np

from hybrid_wdp.model.arrays import FloatVector, IntVector
from hybrid_wdp.search.branch_and_cut.matrix import add_line, length, signed, span
from hybrid_wdp.search.branch_and_cut.model import Model
from hybrid_wdp.search.compiled.bits import next_random, random_below
from hybrid_wdp.search.compiled.kernel import NONE, Record, inlined, kernel, layout, record

#: A flip that saves costs is the best of at most this many.
SAMPLE = 200
#: A variable stays as it is for this many steps after a flip, and at random up to as many more.
TENURE = 2

_TALLY = layout(cost=int, step=int, random=int, work=int)
_COUNT = layout(count=int)


class Bag(NamedTuple):
    """A set: its members in no order, and the place among them of each number, or `NONE`."""

    members: IntVector
    places: IntVector
    tally: Record


class Walk(NamedTuple):
    model: Model
    values: IntVector
    sums: IntVector
    weights: FloatVector
    #: For each variable, the weighted breaches that its flip would mend, less those it would cause.
    scores: FloatVector
    #: The size of each cost, but at least a half.
    sizes: FloatVector
    #: The step from which each variable may flip again.
    free_from: IntVector
    broken: Bag
    #: The variables whose flip would lower the cost.
    saving: Bag
    tally: Record


def new_walk(model: Model, values: IntVector, seed: int) -> Walk:
    variables, rows = len(values), int(model.rows.tally["given"])
    broken, saving = (
        Bag(np.empty(size, np.int64), np.full(size, NONE), record(_COUNT))
        for size in (rows, variables)
    )
    walk = Walk(
        model,
        values.copy(),
        np.zeros(rows, np.int64),
        1.0 / model.rows.largest[:rows],
        np.zeros(variables),
        np.maximum(np.abs(model.costs), 0.5),
        np.zeros(variables, np.int64),
        broken,
        saving,
        record(_TALLY),
    )
    walk.tally["cost"], walk.tally["random"] = model.costs @ values, seed
    _begin(walk)
    return walk


@kernel
def wander(walk: Walk, limit: int, work: int) -> bool:
    """Go on until the work done reaches `work`, or `values` is a solution within the limit."""
    tally, rows = walk.tally, walk.model.rows
    while tally.work < work:
        if tally.cost <= limit and not walk.broken.tally.count:
            return True
        tally.step += 1
        tally.work += 50
        mending = tally.cost <= limit or (walk.broken.tally.count > 0 and tally.step % 16 == 0)
        variable = _best_mend(walk) if mending else _best_saving(walk)
        if variable != NONE:
            _flip(walk, variable)
        for row in walk.broken.members[: min(walk.broken.tally.count, SAMPLE) * mending]:
            walk.weights[row] += 1.0 / rows.largest[row]
            _score_row(walk, row, walk.sums[row], 1.0 / rows.largest[row])
    return False


@kernel
def _begin(walk: Walk) -> None:
    for variable, value in enumerate(walk.values):
        add_line(walk.model.columns, variable, value, walk.sums)
        _set(walk.saving, variable, walk.model.costs[variable] * (1 - 2 * value) < 0)
    for row, total in enumerate(walk.sums):
        _score_row(walk, row, total, walk.weights[row])
        _set(walk.broken, row, _breach(walk, row, total) > 0)


@inlined
def _best_mend(walk: Walk) -> int:
    """The flip that helps a random broken row, and does most for what it costs."""
    matrix, best, most = walk.model.rows.matrix, NONE, -np.inf
    row = walk.broken.members[_random_below(walk, walk.broken.tally.count)]
    wanted = 1 if walk.sums[row] < walk.model.rows.lower[row] else -1
    for entry in span(matrix, row):
        variable = signed(matrix.indices[entry])
        helps = wanted * matrix.values[entry] * (1 - 2 * walk.values[variable]) > 0
        if helps and _merit(walk, variable) > most:
            best, most = variable, _merit(walk, variable)
    walk.tally.work += 3 * length(matrix, row)
    return best


@inlined
def _best_saving(walk: Walk) -> int:
    count, best, most = walk.saving.tally.count, NONE, -np.inf
    for place in range(min(count, SAMPLE)):
        variable = walk.saving.members[place if count <= SAMPLE else _random_below(walk, count)]
        if _merit(walk, variable) > most:
            best, most = variable, _merit(walk, variable)
    walk.tally.work += 3 * min(count, SAMPLE)
    return best


@inlined
def _merit(walk: Walk, variable: int) -> float:
    """Of two equal flips, the one that has waited longer is better."""
    if walk.free_from[variable] > walk.tally.step:
        return -np.inf
    return float(walk.scores[variable] / walk.sizes[variable] - 1e-15 * walk.free_from[variable])


@inlined
def _flip(walk: Walk, variable: int) -> None:
    columns, change = walk.model.columns, 1 - 2 * walk.values[variable]
    for entry in span(columns, variable):
        row = signed(columns.indices[entry])
        _score_row(walk, row, walk.sums[row], -walk.weights[row])
    walk.values[variable] += change
    for entry in span(columns, variable):
        row = signed(columns.indices[entry])
        walk.sums[row] += change * columns.values[entry]
        _score_row(walk, row, walk.sums[row], walk.weights[row])
        _set(walk.broken, row, _breach(walk, row, walk.sums[row]) > 0)
    walk.tally.cost += change * walk.model.costs[variable]
    _set(walk.saving, variable, change * walk.model.costs[variable] > 0)
    walk.free_from[variable] = walk.tally.step + TENURE + _random_below(walk, TENURE + 1)


@inlined
def _score_row(walk: Walk, row: int, total: int, weight: float) -> None:
    """Add a row's part to its variables' scores. It has none while no flip can reach a limit."""
    rows = walk.model.rows
    lower, upper, reach = rows.lower[row], rows.upper[row], rows.reach[row]
    walk.tally.work += 5
    if total - reach < lower or total + reach > upper:
        now = max(lower - total, total - upper, 0)
        for entry in span(rows.matrix, row):
            variable = rows.matrix.indices[entry]
            after = total + rows.matrix.values[entry] * (1 - 2 * walk.values[variable])
            walk.scores[variable] += weight * (now - max(lower - after, after - upper, 0))
        walk.tally.work += 3 * length(rows.matrix, row) // 2


@inlined
def _breach(walk: Walk, row: int, total: int) -> int:
    return int(max(walk.model.rows.lower[row] - total, total - walk.model.rows.upper[row]))


@inlined
def _set(bag: Bag, member: int, present: bool) -> None:
    place = bag.places[member]
    if present and place == NONE:
        bag.members[bag.tally.count], bag.places[member] = member, bag.tally.count
        bag.tally.count += 1
    elif place != NONE and not present:
        bag.tally.count -= 1
        last = bag.members[place] = bag.members[bag.tally.count]
        bag.places[last], bag.places[member] = place, NONE


@inlined
def _random_below(walk: Walk, limit: int) -> int:
    walk.tally.random = next_random(walk.tally.random)
    return random_below(walk.tally.random, limit)
