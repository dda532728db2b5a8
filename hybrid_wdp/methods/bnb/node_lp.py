"""The LP bound for Gonen and Lehmann's search.

A child that takes a bid starts from its parent's tableau, and any other node from the root's.
"""

from typing import NamedTuple

import numpy as np

from hybrid_wdp.model.arrays import FloatVector
from hybrid_wdp.model.problem import Problem
from hybrid_wdp.search.compiled.kernel import Record, inlined, layout, record
from hybrid_wdp.search.compiled.memory import aligned
from hybrid_wdp.search.domain import Domain
from hybrid_wdp.search.engines.dense_lp.branching import WHOLE
from hybrid_wdp.search.engines.dense_lp.duality import Duals, new_duals
from hybrid_wdp.search.engines.dense_lp.relaxation import add_violated_rows, apply_decisions
from hybrid_wdp.search.engines.dense_lp.simplex import FEASIBLE, UNFINISHED, reoptimise
from hybrid_wdp.search.engines.dense_lp.snapshots import largest_snapshot, restore, save
from hybrid_wdp.search.engines.dense_lp.tableau import Tableau, new_tableau

#: `exact` says that the node's exact bound has just been found to leave it open.
_STATE = layout(
    exact=bool, applied=int, root_decided=int, has_root=bool, stale=bool, pivot_limit=int
)


class NodeLp(NamedTuple):
    tableau: Tableau
    duals: Duals
    root: FloatVector
    ratios: FloatVector
    slacks: FloatVector
    state: Record


def new_node_lp(problem: Problem) -> NodeLp:
    return NodeLp(
        new_tableau(problem, np.random.default_rng(0)),
        new_duals(problem),
        aligned(largest_snapshot(problem)),
        np.empty(len(problem.prices)),
        np.empty(len(problem.supply)),
        record(_STATE),
    )


@inlined
def begin(lp: NodeLp, domain: Domain) -> None:
    """Bring the tableau to the domain's node. `stale` says that the search has backtracked."""
    state = lp.state
    if state.stale:
        restore(lp.tableau, lp.root, 0)
        state.applied, state.stale = state.root_decided, False
    apply_decisions(lp.tableau, domain, state.applied)
    state.applied = domain.tally.decided
    state.pivot_limit = lp.tableau.shape.pivots + lp.tableau.shape.patience


@inlined
def advance(lp: NodeLp, domain: Domain, target: float, work: int) -> bool:
    """Do about this much work on the node's LP, and say whether its bound is ready to use."""
    tableau, state = lp.tableau, lp.state
    work += tableau.shape.work
    outcome = reoptimise(tableau, lp.ratios, target, state.pivot_limit, work)
    if outcome == UNFINISHED and tableau.shape.pivots < state.pivot_limit:
        return False
    if outcome == FEASIBLE and add_violated_rows(tableau, domain, lp.slacks, work):
        return False
    if not state.has_root:
        save(tableau, lp.root, 0)
        state.has_root, state.root_decided = True, domain.tally.decided
    return True


@inlined
def is_integral(lp: NodeLp) -> bool:
    tableau = lp.tableau
    for row in range(tableau.shape.rows):
        fraction = tableau.values[row]
        if (
            tableau.basic[row] < tableau.shape.bids
            and min(abs(fraction), abs(fraction - 1)) > WHOLE
        ):
            return False
    return True
