"""The choice of the entering variable, with bound flips and Harris's tolerance."""

import numpy as np

from hybrid_wdp.search.branch_and_cut.matrix import signed, upto
from hybrid_wdp.search.branch_and_cut.simplex.lp import FEASIBLE, Lp, Workspace, list_marked
from hybrid_wdp.search.compiled.bits import index
from hybrid_wdp.search.compiled.kernel import NONE, inlined

LEAST_ENTRY = 1e-8
#: A horizon that is too near moves out by this factor, and then by its powers.
WIDENING = 8.0
#: A longer step is not worth a pivot below this fraction of one that a shorter step offers.
STABILITY = 0.05
#: The horizon shrinks while it holds more candidates than `MANY`. It is dropped after `ATTEMPTS`.
MANY, ATTEMPTS = 12, 3
#: This many candidates are gone through in order, which lets a larger pivot be preferred.
FEW = 8


@inlined
def ratio_test(lp: Lp, space: Workspace, sign: float, violation: float) -> tuple[int, int]:
    """The entering variable, or `NONE`; and how many of the first candidates flip their bounds.

    `sign` is 1 if the leaving variable is below its bounds, and -1 if it is above.
    """
    passed, count, violation = _close_in(lp, space, _collect(lp, space, sign, violation), violation)
    entering, flips, largest = NONE, 0, 0.0
    while passed < count:
        step = _longest_step(lp, space, passed, count)
        end, mended = _move_up(lp, space, passed, count, step)
        best = passed
        for place in range(passed, end):
            best = place if space.entries[place] > space.entries[best] else best
        if space.entries[best] >= STABILITY * largest:
            entering, flips = signed(space.candidates[best]), passed
            largest = max(largest, min(space.entries[best], 1.0))
        violation -= mended
        if violation <= FEASIBLE:
            return entering, flips
        passed = end
    return NONE, 0


@inlined
def _collect(lp: Lp, space: Workspace, sign: float, violation: float) -> int:
    """List the candidates within a horizon, which widens until they can mend the violation."""
    point, shape, variables = lp.point, lp.shape, lp.shape.columns + lp.shape.rows
    horizon, count = max(shape.horizon, shape.tolerance), 0
    for attempt in range(ATTEMPTS + 1):
        reach = horizon if attempt < ATTEMPTS else 1e200
        for variable in upto(variables):
            entry = -sign * space.pivot_row[variable] * point.directions[variable]
            distance = point.reduced_costs[variable] * point.directions[variable]
            space.marks[variable] = (entry > LEAST_ENTRY) & (distance <= reach * entry)
        count, mended = list_marked(space, variables), 0.0
        for place in upto(count):
            variable = space.candidates[place]
            space.entries[place] = abs(space.pivot_row[variable])
            space.distances[place] = point.reduced_costs[variable] * point.directions[variable]
            mended += space.entries[place] * (lp.upper[variable] - lp.lower[variable])
        shape.work += 20 + variables // 2 + 4 * count
        if mended > violation:
            break
        horizon *= WIDENING ** (attempt + 1)
    shape.horizon = min(horizon * (0.7 if count > MANY + variables // 64 else 1.05), 1e20)
    return count


@inlined
def _close_in(lp: Lp, space: Workspace, count: int, violation: float) -> tuple[int, int, float]:
    """Halve the candidates among which the step ends, until they are few.

    Returns where those begin and end, and what the flips of the nearer ones leave to mend.
    """
    first, end, failures = 0, count, 0
    while end - first > FEW and failures < 3:
        middle = first + (end - first) * (failures + 1) // 4
        step = (max(space.distances[middle], 0.0) + lp.shape.tolerance) / space.entries[middle]
        front, mended = _move_up(lp, space, first, end, step)
        if front == end or front == first:  # noqa: SIM109
            failures += 1
        elif mended < violation - FEASIBLE:
            first, violation = front, violation - mended
        else:
            end = front
    return first, end, violation


@inlined
def _longest_step(lp: Lp, space: Workspace, first: int, end: int) -> float:
    """The step that leaves none of these reduced costs wrong by more than the tolerance."""
    distance, entry, tolerance = np.inf, 1.0, lp.shape.tolerance
    for place in range(index(first), index(end)):
        relaxed_distance = max(space.distances[place], 0.0) + tolerance
        if relaxed_distance * entry < distance * space.entries[place]:
            distance, entry = relaxed_distance, space.entries[place]
    return (1 + 1e-12) * distance / entry


@inlined
def _move_up(lp: Lp, space: Workspace, first: int, end: int, step: float) -> tuple[int, float]:
    """Bring forward those that a step passes. Returns where they end, and what their flips mend."""
    candidates, entries, distances = space.candidates, space.entries, space.distances
    front, mended = first, 0.0
    for place in range(index(first), index(end)):
        if not distances[place] > step * entries[place]:
            variable = candidates[place]
            mended += entries[place] * (lp.upper[variable] - lp.lower[variable])
            candidates[place], candidates[front] = candidates[front], variable
            entries[place], entries[front] = entries[front], entries[place]
            distances[place], distances[front] = distances[front], distances[place]
            front += 1
    lp.shape.work += 10 + 2 * (end - first) + 8 * (front - first)
    return front, mended
