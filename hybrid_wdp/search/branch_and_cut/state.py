"""All that the search of a tree keeps between two calls."""

from typing import NamedTuple

import numpy as np

from hybrid_wdp.model.arrays import FloatVector, IntVector
from hybrid_wdp.search.branch_and_cut.branching import Branching, new_branching
from hybrid_wdp.search.branch_and_cut.domain import Domain, new_domain
from hybrid_wdp.search.branch_and_cut.model import UNLIMITED, Model
from hybrid_wdp.search.branch_and_cut.proof import Proof, new_proof
from hybrid_wdp.search.branch_and_cut.relaxation import Relaxation, new_relaxation
from hybrid_wdp.search.branch_and_cut.simplex import etas
from hybrid_wdp.search.branch_and_cut.simplex.lp import (
    Lp,
    Ordering,
    Point,
    Workspace,
    new_lp,
    new_ordering,
    new_point,
    new_workspace,
)
from hybrid_wdp.search.compiled.kernel import (
    NONE,
    Record,
    layout,
    record,
)

# Further reasons to return: a node's LP is solved and the caller asked to see it, a dive has
# ended, the open nodes need more room, or the LP is beyond the simplex.
RELAXED, SURFACED, FULL, TOO_LARGE, CARRY_ON = range(3, 8)
# The steps.
PROPAGATE, SOLVE, EXAMINE, CHOOSE, PROBE, SPLIT, SELECT = range(7)

_CURSOR = layout(
    step=int,
    #: Only solutions that cost at most this are of interest.
    limit=int,
    nodes=int,
    # The node in hand, and the branch that led to it.
    bound=int,
    objective=float,
    depth=int,
    variable=int,
    move=float,
    before=float,
    # The solving of its LP. It is in doubt once floats have claimed what integers did not confirm.
    must_load=bool,
    in_doubt=bool,
    rounds=int,
    last_pivot=int,
    #: A row that the LP's solution breaks although it looks whole, or `NONE`.
    broken_row=int,
    # The best branch so far.
    chosen=int,
    split=float,
    merit=float,
    upwards=bool,
    # A dive begins at the next branch if `failures_left` is set.
    diving=bool,
    manner=int,
    failures_left=int,
    # The caller's settings: whether to return at each solved LP, the open nodes beyond which the
    # search goes depth first, and how many columns to bring in besides those for each row.
    shows_nodes=bool,
    most_open=int,
    spare_columns=int,
)
_TRIAL = layout(
    #: The place among the candidates of the variable on trial, or `NONE`.
    place=int,
    upwards=bool,
    down_loss=float,
    trials_left=int,
    patience_left=int,
    # What it has changed, and must put back.
    is_saved=bool,
    lowest=int,
    highest=int,
    updates=int,
    drag=int,
)


class Tree(NamedTuple):
    model: Model
    domain: Domain
    relaxation: Relaxation
    lp: Lp
    space: Workspace
    order: Ordering
    proof: Proof
    rule: Branching
    #: A trial branch, and the LP as it was before.
    trial: Record
    saved: Point
    saved_etas: Record
    #: The latest solution, and room for the rows' sums and for scores.
    found: IntVector
    sums: IntVector
    scratch: FloatVector
    cursor: Record


def new_tree(model: Model, random: np.random.Generator) -> Tree:
    variables, rows = len(model.costs), len(model.rows.lower)
    lp = new_lp(rows, variables, len(model.rows.matrix.indices) + 1)
    cursor, trial = record(_CURSOR), record(_TRIAL)
    cursor["bound"] = np.minimum(model.costs, 0) @ model.highest
    cursor["limit"], cursor["must_load"], cursor["shows_nodes"] = UNLIMITED, True, True
    cursor["variable"] = trial["place"] = NONE
    return Tree(
        model,
        new_domain(model),
        new_relaxation(model, lp, random),
        lp,
        new_workspace(rows, variables),
        new_ordering(rows, variables),
        new_proof(model),
        new_branching(variables, rows),
        trial,
        new_point(rows, variables),
        record(etas.TALLY),
        np.zeros(variables, np.int64),
        np.empty(rows, np.int64),
        np.empty(2 * variables + rows),
        cursor,
    )
