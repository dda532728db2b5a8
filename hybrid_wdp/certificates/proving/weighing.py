"""Exact sums of a system's rows, with whole multipliers near those that the LP suggests."""

import math
from typing import NamedTuple

import numpy as np

from hybrid_wdp.certificates.proving.derivations import Derivations
from hybrid_wdp.certificates.proving.system import GOAL, System
from hybrid_wdp.formulation import NO_LIMIT
from hybrid_wdp.formulation.sums import Integers
from hybrid_wdp.model.arrays import FloatVector, IntVector
from hybrid_wdp.model.problem import ByRow
from hybrid_wdp.search.compiled.kernel import interpreted, kernel

#: Sums that may be larger are worked out in Python's own integers.
MOST_IN_WORDS = 2.0**61


class Weighing(NamedTuple):
    """These multiples of these sides add up to `coefficients @ x <= limit`."""

    sides: IntVector
    multipliers: Integers
    coefficients: Integers
    limit: int
    #: How far the least that the sum can be, within the bounds, is below the limit.
    slack: int


def weighed(system: System, duals: FloatVector, goal: int, error: float) -> Weighing | None:
    """The goal, once or not at all, and `duals` times the rows; all times a common scale.

    The scale is the smallest at which rounding costs less than `error`, which keeps numbers short.
    """
    usable = np.where(duals > 0, system.upper, system.lower)
    rows = (duals * (np.abs(usable) < NO_LIMIT)).nonzero()[0]
    duals, sizes = duals[rows], system.sizes[rows]
    size = float(np.abs(duals) @ sizes) + goal * system.goal_size
    if not (math.isfinite(size) and error > 0):
        return None
    spread = float(sizes.sum())
    scale = 1 << max(math.frexp(spread / error / 2)[1], 0)
    whole = np.rint(duals * scale)
    rows, whole = rows[whole != 0], whole[whole != 0]
    matrix, costs, limits = system.matrix, system.costs, usable[rows]
    if size * scale + spread < MOST_IN_WORDS and costs.dtype != object:
        multipliers, add = whole.astype(np.int64), _add_rows
    else:
        multipliers, add = np.array(list(map(int, whole.tolist())), object), interpreted(_add_rows)
        matrix, costs = matrix._replace(units=matrix.units.astype(object)), costs.astype(object)
    coefficients = costs * (goal * scale)
    add(matrix, rows, multipliers, coefficients)
    limit = int(multipliers @ limits) + goal * scale * system.limit
    least = coefficients @ np.where(coefficients > 0, system.bounds.lowest, system.bounds.highest)
    sides, multipliers = 2 * rows + (whole < 0), np.abs(multipliers)
    if goal:
        extra = np.array([scale], multipliers.dtype)
        sides, multipliers = np.concatenate([sides, [GOAL]]), np.concatenate([multipliers, extra])
    return Weighing(sides, multipliers, coefficients, limit, limit - int(least))


def contradiction(system: System, weighing: Weighing, log: Derivations) -> int:
    """The step for a sum whose slack is below 0. The bounds cancel its variables."""
    bounds, columns = system.bounds, weighing.coefficients.nonzero()[0]
    left = weighing.coefficients[columns]
    cancelling = np.where(left > 0, bounds.lower_steps[columns], bounds.upper_steps[columns])
    return log.contradict(
        system.steps(weighing.sides) + cancelling.tolist(),
        weighing.multipliers.tolist() + (-left).tolist(),
    )


@kernel
def _add_rows(matrix: ByRow, rows: IntVector, multipliers: IntVector, total: IntVector) -> None:
    """Run as plain Python, it takes arrays of Python's own integers too."""
    for place in range(len(rows)):
        for entry in range(matrix.starts[rows[place]], matrix.starts[rows[place] + 1]):
            total[matrix.bids[entry]] += multipliers[place] * matrix.units[entry]
