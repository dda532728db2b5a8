"""Parts of a model in which a good solution is likely, each as bounds on the variables.

`size` is about 1 at first, and grows or shrinks with how hard the last part of its kind was.
"""

from collections.abc import Callable

import numpy as np

from hybrid_wdp.model.arrays import FloatVector, IntVector, Mask
from hybrid_wdp.search.branch_and_cut.matrix import lengths
from hybrid_wdp.search.branch_and_cut.stage import Stage

Bounds = tuple[IntVector, IntVector]
Neighbourhood = Callable[[Stage, float, np.random.Generator], Bounds]

#: Besides its own variables, a part frees those with the least reduced costs: this many for each
#: that is fractional at the root, as if `SPARE` more were.
FEW, MANY, SPARE = 0.2, 1.0, 30
#: A district frees this fraction of the winners.
DISTRICT = 0.3
#: How many steps from its first winner a district is felt out.
SPREAD = 4


def rens(stage: Stage, size: float, random: np.random.Generator) -> Bounds:
    """Keep what is whole in the LP in hand: Berthold's RENS."""
    solution = stage.tree.relaxation.solution
    return _around(stage, _rounded(solution), _is_fractional(solution), FEW * size, random)


def rins(stage: Stage, size: float, random: np.random.Generator) -> Bounds:
    """Keep what the LP in hand and the incumbent agree on: Danna, Rothberg and Le Pape's RINS."""
    incumbent = stage.tree.rule.incumbent
    differs = np.abs(stage.tree.relaxation.solution - incumbent) > 0.01
    return _around(stage, incumbent, differs, FEW * size, random)


def core(stage: Stage, size: float, random: np.random.Generator) -> Bounds:
    """Free the variables that are cheapest to move at the root, and the incumbent's."""
    assert stage.root
    whole, incumbent = _rounded(stage.root.solution), stage.tree.rule.incumbent
    free = _is_fractional(stage.root.solution) | ((incumbent != whole) & incumbent.any())
    return _around(stage, whole, free, MANY * size, random)


def district(stage: Stage, size: float, random: np.random.Generator) -> Bounds:
    """Free some winners that are near each other, and all the losers."""
    assert stage.root
    incumbent, matrix = stage.tree.rule.incumbent, stage.model.rows.matrix
    rows = np.repeat(np.arange(stage.rows), lengths(matrix, stage.rows))
    columns = matrix.indices[: stage.entries]
    used = (stage.root.solution + incumbent > 1e-6)[columns]
    rows, columns = rows[used], columns[used]
    crowding = np.bincount(rows, minlength=stage.rows) + 1.0
    winners, heat = random.permutation(np.flatnonzero(incumbent)), np.zeros(stage.variables)
    heat[winners[:1]] = 1
    for _ in range(SPREAD):
        by_row = np.bincount(rows, heat[columns], stage.rows) / crowding
        heat += np.bincount(columns, by_row[rows], len(heat)) * random.random(len(heat))
    free = incumbent == 0
    count = int(min(DISTRICT * size, 0.9) * len(winners)) + 1
    free[winners[np.argsort(-heat[winners], kind="stable")[:count]]] = True
    return _around(stage, incumbent, free, 0, random)


def _around(
    stage: Stage, centre: IntVector, free: Mask, more: float, random: np.random.Generator
) -> Bounds:
    assert stage.root
    lowest, highest = stage.nodes.lowest, stage.nodes.highest
    if count := int(more * (np.count_nonzero(_is_fractional(stage.root.solution)) + SPARE)):
        costs = np.abs(stage.root.reduced_costs) * (0.5 + random.random(len(free)))
        costs[free | (lowest == highest)] = np.inf
        free[np.argpartition(costs, min(count, len(free) - 1))[:count]] = True
    centre = np.clip(centre, lowest, highest)
    return np.where(free, lowest, centre), np.where(free, highest, centre)


def _rounded(solution: FloatVector) -> IntVector:
    return np.round(np.nan_to_num(solution).clip(0, 2.0**60)).astype(np.int64)


def _is_fractional(solution: FloatVector) -> Mask:
    return np.abs(solution - np.round(solution)) > 1e-6
