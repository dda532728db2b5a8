"""From a problem to the independent parts of it that still need a search."""

from typing import NamedTuple

import numpy as np

from hybrid_wdp.model.arrays import IntVector, Mask
from hybrid_wdp.model.problem import Problem
from hybrid_wdp.search.components import by_component, component
from hybrid_wdp.search.control import Control
from hybrid_wdp.search.dominance import undominated
from hybrid_wdp.search.enumeration import solve_small_components
from hybrid_wdp.search.subproblem import Subproblem, restrict

#: Dominance is repeated while a round removes this share of the bids.
WORTHWHILE = 0.1
COMPONENTS_PER_SLICE = 500


class Presolved(NamedTuple):
    #: An allocation as good as the one given. Outside the parts it is final.
    chosen: Mask
    parts: list[Subproblem]


def presolve(
    problem: Problem, chosen: Mask, undecided: Mask, control: Control, small: int
) -> Presolved | None:
    """Reduce the problem of the `undecided` bids, the others staying as they are in `chosen`.

    Components of at most `small` bids are solved on the spot. Returns `None` if the solve must
    stop first.
    """
    taken = chosen & ~undecided
    problem, bids = restrict(problem, np.flatnonzero(undecided), np.flatnonzero(taken))
    chosen = chosen[bids]
    shrinking = True
    while shrinking and len(bids) > small:
        if control.must_stop:
            return None
        kept = np.flatnonzero(undominated(problem, chosen))
        shrinking = len(kept) < (1 - WORTHWHILE) * len(bids)
        if len(kept) < len(bids):
            problem, bids, chosen = restrict(problem, kept).problem, bids[kept], chosen[kept]
    if control.must_stop:
        return None

    (problem, order), starts = by_component(problem)
    bids, chosen = bids[order], chosen[order]
    solved = int(np.count_nonzero(np.diff(starts) <= max(small, 1)))
    left = problem.supply.copy()
    for first in range(0, solved, COMPONENTS_PER_SLICE):
        if control.must_stop:
            return None
        end = min(first + COMPONENTS_PER_SLICE, solved)
        solve_small_components(problem, starts[first : end + 1], left, chosen)
    taken[bids] = chosen
    return Presolved(taken, _parts(problem, bids, starts[solved:]))


def _parts(problem: Problem, bids: IntVector, starts: IntVector) -> list[Subproblem]:
    spans = zip(starts[:-1].tolist(), starts[1:].tolist(), strict=True)
    return [Subproblem(component(problem, first, end), bids[first:end]) for first, end in spans]
