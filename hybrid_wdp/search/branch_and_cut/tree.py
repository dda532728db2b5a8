"""The search of the tree, as steps between which it can pause.

It plunges from a node into one child after another while their bounds stay promising, and then
goes to the open node with the best bound. A dive is the same search with a greedy choice of
variable, whose nodes are thrown away once it has failed a few times.
"""

import math

from hybrid_wdp.search.branch_and_cut import branching, nodes, solving, trials
from hybrid_wdp.search.branch_and_cut.domain import set_bounds
from hybrid_wdp.search.branch_and_cut.model import UNLIMITED
from hybrid_wdp.search.branch_and_cut.nodes import Nodes
from hybrid_wdp.search.branch_and_cut.state import (
    CARRY_ON,
    CHOOSE,
    EXAMINE,
    FULL,
    PROBE,
    PROPAGATE,
    SELECT,
    SOLVE,
    SPLIT,
    SURFACED,
    Tree,
)
from hybrid_wdp.search.compiled.kernel import (
    EXHAUSTED,
    NONE,
    PAUSED,
    inlined,
    kernel,
)

#: Keys below any objective, which make the heap give the deepest node first.
DEPTH_FIRST, DIVE_FIRST = -1e30, -1e60
#: A plunge ends this far along the way from the best open node to the limit.
PLUNGE = 0.2
#: A variable with a wider range goes to the smaller part of it first. Two variables could otherwise
#: push each other along by one unit at a time, and leave an open node at every step.
WIDE = 16


@kernel
def explore(tree: Tree, open_nodes: Nodes, work: int) -> int:
    """Search until the work done reaches `work`, or there is something to tell."""
    cursor, shape, outcome = tree.cursor, tree.lp.shape, CARRY_ON
    while outcome == CARRY_ON:
        if shape.work >= work:
            outcome = PAUSED
        elif cursor.step == PROPAGATE:
            solving.begin_node(tree)
        elif cursor.step == SOLVE:
            outcome = solving.solve(tree, work)
        elif cursor.step == EXAMINE:
            outcome = solving.examine(tree)
        elif cursor.step == CHOOSE:
            outcome = _choose(tree, open_nodes)
        elif cursor.step == PROBE:
            trials.try_candidates(tree)
        elif cursor.step == SPLIT:
            _split(tree, open_nodes)
        else:
            outcome = _select(tree, open_nodes)
        shape.work += 20 + tree.domain.tally.work
        tree.domain.tally.work = 0
    return outcome


@inlined
def _choose(tree: Tree, open_nodes: Nodes) -> int:
    cursor, rule = tree.cursor, tree.rule
    if open_nodes.tally.open + 2 > len(open_nodes.heap):
        return FULL
    cursor.step, cursor.upwards = SPLIT, True
    if cursor.bound > cursor.limit:
        cursor.step = SELECT
    elif not rule.tally.candidates:
        cursor.chosen, cursor.split = branching.any_split(
            tree.model, tree.domain, tree.relaxation, cursor.broken_row
        )
        if cursor.chosen == NONE:
            cursor.step = SELECT
    elif cursor.failures_left:
        if not cursor.diving:
            _keep(tree, open_nodes, cursor.objective)
            cursor.diving = True
        choice = branching.dive_choice(tree.model, tree.relaxation, rule, cursor.manner)
        cursor.chosen, cursor.upwards = choice
        cursor.split = tree.relaxation.solution[cursor.chosen]
    else:
        trials.begin_choice(tree)
    return CARRY_ON


@inlined
def _split(tree: Tree, open_nodes: Nodes) -> None:
    """Leave one child open, and go on with the other unless an open node is far more promising."""
    cursor, domain, variable = tree.cursor, tree.domain, tree.cursor.chosen
    lowest, highest = domain.lowest[variable], domain.highest[variable]
    # From 2^52 on, floats have no halves.
    below = min(math.floor(cursor.split), highest - 1)
    if highest - lowest > WIDE:
        cursor.upwards = 2 * below >= lowest + highest
    plunges = cursor.diving or cursor.limit == UNLIMITED or not open_nodes.tally.open
    if not plunges:
        best = open_nodes.records[open_nodes.heap[0]].key
        plunges = best <= DEPTH_FIRST or cursor.objective <= best + PLUNGE * (cursor.limit - best)
    cursor.depth += 1
    cursor.nodes += not cursor.diving
    cursor.variable, cursor.before = variable, cursor.objective
    for upwards in (not cursor.upwards, cursor.upwards):
        low, high = (below + 1, highest) if upwards else (lowest, below)
        set_bounds(tree.model, domain, variable, low, high)
        cursor.move = below + upwards - cursor.split
        if upwards != cursor.upwards or not plunges:
            _keep(tree, open_nodes, cursor.objective)
    cursor.step = PROPAGATE if plunges else SELECT


@inlined
def _keep(tree: Tree, open_nodes: Nodes, key: float) -> None:
    cursor = tree.cursor
    if cursor.diving or open_nodes.tally.open > cursor.most_open:
        key = (DIVE_FIRST if cursor.diving else DEPTH_FIRST) * (cursor.depth + 1)
    node = nodes.push(tree.model, tree.domain, tree.relaxation, open_nodes, key)
    node.bound, node.depth, node.in_dive = cursor.bound, cursor.depth, cursor.diving
    node.variable, node.move, node.objective = cursor.variable, cursor.move, cursor.before


@inlined
def _select(tree: Tree, open_nodes: Nodes) -> int:
    cursor = tree.cursor
    cursor.failures_left = max(cursor.failures_left - cursor.diving, 0)
    while open_nodes.tally.open:
        if cursor.diving and not open_nodes.records[open_nodes.heap[0]].in_dive:
            cursor.diving, cursor.failures_left, cursor.bound = False, 0, UNLIMITED
            return SURFACED
        place = nodes.pop(open_nodes)
        node = open_nodes.records[place]
        if node.bound > cursor.limit or (node.in_dive and not cursor.failures_left):
            continue
        if nodes.restore(tree.model, tree.domain, tree.relaxation, open_nodes, place):
            cursor.bound, cursor.depth = node.bound, node.depth
            cursor.variable, cursor.move, cursor.before = node.variable, node.move, node.objective
            cursor.step, cursor.must_load = PROPAGATE, True
            return CARRY_ON
    return EXHAUSTED
