"""From a problem to the independent parts of it that still need a search."""

from typing import NamedTuple

import numpy as np

from hybrid_wdp.model.arrays import IntVector, Mask
from hybrid_wdp.model.problem import Problem
from hybrid_wdp.search.control import Control
from hybrid_wdp.search.presolve.components import by_component, component
from hybrid_wdp.search.presolve.dominance import undominated
from hybrid_wdp.search.presolve.enumeration import solve_small_components
from hybrid_wdp.search.presolve.folding import fold
from hybrid_wdp.search.presolve.locality import breadth_first
from hybrid_wdp.search.strategy import Strategy
from hybrid_wdp.search.subproblem import Subproblem, restrict

#: A reduction is repeated while a round of it removes this fraction of the bids.
WORTHWHILE = 0.05
#: The time limit and Ctrl-C are checked after enumerating this many components.
COMPONENTS_PER_SLICE = 500


class Presolved(NamedTuple):
    #: With the folded bids, an allocation as good as the one given. Outside the parts it is final.
    chosen: Mask
    #: That allocation's revenue. The parts' prices say what a change in them adds to it.
    value: int
    folded: list[IntVector]
    parts: list[Subproblem]


class _Reduced:
    """What is left of a problem, with each bid's first position and whether it is chosen."""

    def __init__(self, left: Subproblem, chosen: Mask, earned: int) -> None:
        self.problem, self.bids = left
        self.chosen = chosen[self.bids]
        #: The revenue that no longer depends on what is left.
        self.earned = earned
        self.folded: list[IntVector] = []

    def keep(self, left: Subproblem) -> bool:
        """Go on with a part of what is left, and say whether that is worthwhile progress."""
        shrank = len(left.bids) < (1 - WORTHWHILE) * len(self.bids)
        self.problem, self.bids, self.chosen = (
            left.problem,
            self.bids[left.bids],
            self.chosen[left.bids],
        )
        return shrank

    def fold(self) -> bool:
        lowered, singles = fold(self.problem)
        if len(singles) == 0:
            return False
        self.earned += int(self.problem.prices[singles].sum())
        self.folded.append(self.bids[singles])
        return self.keep(restrict(lowered, np.arange(len(self.bids))))

    def drop_dominated(self) -> bool:
        kept = np.flatnonzero(undominated(self.problem, self.chosen))
        return len(kept) < len(self.bids) and self.keep(restrict(self.problem, kept))


def presolve(
    problem: Problem, chosen: Mask, undecided: Mask, control: Control, strategy: Strategy
) -> Presolved | None:
    """Reduce the problem of the `undecided` bids, the others staying as they are in `chosen`.

    Small components are solved on the spot. Returns `None` if the solve must stop first.
    """
    taken, small = chosen & ~undecided, strategy.small
    bids = np.flatnonzero(undecided)
    if len(bids) > strategy.most_unordered_bids:
        bids = breadth_first(problem, undecided)
    restricted = restrict(problem, bids, np.flatnonzero(taken))
    left = _Reduced(restricted, chosen, int(problem.prices @ taken))
    while (
        len(left.bids) > small and not control.must_stop and (left.fold() or left.drop_dominated())
    ):
        pass
    if control.must_stop:
        return None

    ordered, starts = by_component(left.problem)
    left.keep(ordered)
    solved = int(np.count_nonzero(np.diff(starts) <= max(small, 1)))
    supply = left.problem.supply.copy()
    for first in range(0, solved, COMPONENTS_PER_SLICE):
        if control.must_stop:
            return None
        end = min(first + COMPONENTS_PER_SLICE, solved)
        solve_small_components(left.problem, starts[first : end + 1], supply, left.chosen)
    taken[left.bids] = left.chosen
    value = left.earned + int(left.problem.prices @ left.chosen)
    return Presolved(taken, value, left.folded, _parts(left.problem, left.bids, starts[solved:]))


def _parts(problem: Problem, bids: IntVector, starts: IntVector) -> list[Subproblem]:
    spans = zip(starts[:-1].tolist(), starts[1:].tolist(), strict=True)
    return [Subproblem(component(problem, first, end), bids[first:end]) for first, end in spans]
