"""The depth-first search, as a machine that can stop between any two pivots.

A probe of strong branching is an ordinary first child with a limit on its pivots. If it closes, the
search goes on to its sibling; otherwise it is abandoned, and the next candidate is tried.
"""

from typing import NamedTuple

from hybrid_wdp.model.arrays import FloatVector, Mask
from hybrid_wdp.search.compiled.kernel import (
    EXHAUSTED,
    IMPROVED,
    NONE,
    PAUSED,
    Record,
    inlined,
    kernel,
    layout,
)
from hybrid_wdp.search.domain import FREE, IN, OUT, Domain, undo
from hybrid_wdp.search.engines.dense_lp.branching import (
    Branching,
    best_candidate,
    largest_fraction,
    list_candidates,
    observe,
)
from hybrid_wdp.search.engines.dense_lp.cliques import Cliques, add_violated_cliques, charge_cuts
from hybrid_wdp.search.engines.dense_lp.duality import (
    Duals,
    certified_bound,
    fix_by_reduced_cost,
    is_in_doubt,
)
from hybrid_wdp.search.engines.dense_lp.relaxation import (
    add_violated_rows,
    apply_decisions,
    round_solution,
)
from hybrid_wdp.search.engines.dense_lp.simplex import CUT_OFF, FEASIBLE, UNFINISHED, reoptimise
from hybrid_wdp.search.engines.dense_lp.snapshots import restore, save, snapshot_size
from hybrid_wdp.search.engines.dense_lp.tableau import FALLS, FIXED, Tableau, column_of, compact
from hybrid_wdp.search.engines.dense_lp.twins import Twins, decide

# More reasons for the kernel to return. A node that is `IN_DOUBT` needs its exact bound.
RELAXED, STACK_FULL, IN_DOUBT = range(EXHAUSTED + 1, EXHAUSTED + 4)

# What the search is asked to do: solve the root's LP, dive from it once, or search it all.
RELAX, DIVE, SEARCH = range(3)
# Its next step.
SOLVE, JUDGE, BRANCH, CHOOSE, BACKTRACK, DESCEND = range(6)

#: A probe only has to rank a candidate, for which a few pivots are enough.
PROBE_PIVOTS = 25
#: The root's cuts serve the whole tree, and a node's only its own subtree.
ROOT_CUT_ROUNDS, NODE_CUT_ROUNDS = 30, 1

#: A node whose second child is still to come, and the way to its current child.
FORK = layout(
    decided=int,
    snapshot=int,
    cuts=int,
    # How many nodes had been searched before it.
    nodes=int,
    bound=float,
    objective=float,
    bid=int,
    state=int,
    fraction=float,
    # Whether another thread searches the second child.
    given_away=bool,
)
CURSOR = layout(
    mode=int,
    step=int,
    depth=int,
    stack_top=int,
    nodes=int,
    # The upper bound of the current node, or of its parent until it has one.
    bound=float,
    # Whether that bound has just been computed exactly.
    exact=bool,
    # How many decisions the tableau has been told of.
    applied=int,
    pivot_limit=int,
    # The candidate being probed, or NONE.
    probed=int,
    probes_per_node=int,
    # The rounds of cuts that the current node may still have.
    cut_rounds=int,
    # The fork that the current node hangs from. It is just above the stack for a second child.
    parent=int,
    # Whether the tableau has moved on from that fork's snapshot.
    stale=bool,
    # Whether the pseudo-costs have still to learn from the current node.
    unobserved=bool,
)


class DenseTree(NamedTuple):
    twins: Twins
    cliques: Cliques
    forks: Record
    stack: FloatVector
    #: Room for a number for each bid, and for each row.
    ratios: FloatVector
    slacks: FloatVector
    #: The last allocation found.
    found: Mask
    cursor: Record


@kernel
def explore(
    tree: DenseTree,
    lp: Tableau,
    domain: Domain,
    duals: Duals,
    rule: Branching,
    cutoff: int,
    work: int,
) -> int:
    """Look for an allocation above `cutoff` until the tableau's count of work reaches `work`."""
    cursor = tree.cursor
    target = cutoff + 1.0
    while lp.shape.work < work:
        if cursor.step == BACKTRACK and not _backtrack(tree, target):
            return EXHAUSTED
        if cursor.step == DESCEND:
            _descend(tree, lp, domain)
        if cursor.step == SOLVE:
            _solve(tree, lp, domain, rule, target, work)
        if cursor.step == JUDGE:
            _judge(tree, lp, domain, duals, target)
            if cursor.step == JUDGE:
                return IN_DOUBT
            if cursor.mode == RELAX:
                return RELAXED
        if cursor.step == BRANCH and cursor.cut_rounds > 0:
            _cut(tree, lp, domain)
        if cursor.step == BRANCH:
            if list_candidates(rule, lp) == 0:
                if round_solution(lp, domain, tree.found, cutoff):
                    cursor.step = SOLVE
                    return IMPROVED
                _list_any_free_bid(rule, domain)
            if rule.tally.candidates == 0:
                cursor.step = BACKTRACK
            elif not _fork(tree, lp, domain, rule):
                return STACK_FULL
        if cursor.step == CHOOSE:
            _choose(tree, rule)
    return PAUSED


@inlined
def _solve(
    tree: DenseTree, lp: Tableau, domain: Domain, rule: Branching, target: float, work: int
) -> None:
    cursor = tree.cursor
    apply_decisions(lp, domain, cursor.applied)
    cursor.applied = domain.tally.decided
    outcome = reoptimise(lp, tree.ratios, target, cursor.pivot_limit, work)
    if outcome == UNFINISHED and lp.shape.pivots < cursor.pivot_limit:
        return
    if outcome == FEASIBLE and add_violated_rows(lp, domain, tree.slacks, work):
        return
    cursor.step = JUDGE
    if cursor.unobserved:
        cursor.unobserved = False
        fork = tree.forks[cursor.parent]
        loss = fork.objective - lp.shape.objective
        observe(rule, fork.bid, fork.state, fork.fraction, loss)
        if cursor.probed != NONE:
            rule.expected[cursor.probed, fork.state] = max(loss, 0.0)
    if cursor.probed != NONE and outcome != CUT_OFF:
        cursor.step = CHOOSE


@inlined
def _judge(tree: DenseTree, lp: Tableau, domain: Domain, duals: Duals, target: float) -> None:
    """Prune a solved node by its upper bound, or else fix bids by their reduced costs."""
    cursor = tree.cursor
    if cursor.probed != NONE:
        cursor.probed, cursor.pivot_limit = NONE, lp.shape.pivots + lp.shape.patience
    cut_prices = charge_cuts(tree.cliques, lp, domain, duals.charges)
    bound, allowance = certified_bound(lp, domain, duals, cut_prices)
    cursor.bound = min(cursor.bound, bound)
    exact, cursor.exact = cursor.exact, False
    if cursor.mode == RELAX:
        cursor.step = SOLVE
    elif cursor.bound >= target and not exact and is_in_doubt(bound, allowance, target):
        cursor.step = JUDGE
    elif cursor.bound < target or not fix_by_reduced_cost(domain, duals, bound - target):
        cursor.step = BACKTRACK
    elif _agrees(lp, domain, cursor.applied):
        for position in range(cursor.applied, domain.tally.decided):
            column = column_of(lp, domain.trail[position])
            if column != NONE:
                lp.moves[column] = FIXED
        cursor.step = BRANCH
    else:
        cursor.step = SOLVE


@inlined
def _cut(tree: DenseTree, lp: Tableau, domain: Domain) -> None:
    tree.cursor.cut_rounds -= 1
    compact(lp)
    if add_violated_cliques(tree.cliques, lp, domain):
        tree.cursor.step = SOLVE
    else:
        tree.cursor.cut_rounds = 0


@inlined
def _agrees(lp: Tableau, domain: Domain, since: int) -> bool:
    """Whether the newest decisions, all on nonbasic bids, leave the LP's solution as it is."""
    for position in range(since, domain.tally.decided):
        bid = domain.trail[position]
        column = column_of(lp, bid)
        if column == NONE or (lp.moves[column] == FALLS) != (domain.states[bid] == IN):
            return False
    return True


@inlined
def _list_any_free_bid(rule: Branching, domain: Domain) -> None:
    """Only rounding keeps a node with a whole solution open, and then any bid will split it."""
    for bid in range(len(domain.states)):
        if domain.states[bid] == FREE:
            rule.bids[0], rule.fractions[0] = bid, 0.5
            rule.doubtful[0, OUT] = rule.doubtful[0, IN] = False
            rule.tally.candidates = 1
            return


@inlined
def _fork(tree: DenseTree, lp: Tableau, domain: Domain, rule: Branching) -> bool:
    """Put the node on the stack, if there is room. A dive comes back only to its root."""
    cursor = tree.cursor
    compact(lp)
    fork = tree.forks[cursor.depth]
    fork.decided, fork.snapshot = domain.tally.decided, cursor.stack_top
    fork.bound, fork.objective = cursor.bound, lp.shape.objective
    fork.cuts, fork.given_away = tree.cliques.tally.count, False
    fork.nodes = cursor.nodes
    cursor.parent = cursor.depth
    if cursor.mode == SEARCH or cursor.depth == 0:
        if cursor.stack_top + snapshot_size(lp) > len(tree.stack):
            return False
        save(lp, tree.stack, cursor.stack_top)
        cursor.stack_top += snapshot_size(lp)
        cursor.depth += 1
    rule.tally.probes_left = cursor.probes_per_node if rule.tally.candidates > 1 else 0
    cursor.stale = False
    cursor.step = CHOOSE
    return True


@inlined
def _choose(tree: DenseTree, rule: Branching) -> None:
    """Aim the newest fork at its next probe or, after the last, at its first child."""
    cursor = tree.cursor
    fork = tree.forks[cursor.parent]
    fork.state = IN
    candidate = NONE
    if cursor.mode == DIVE:
        cursor.probed, candidate = NONE, largest_fraction(rule)
    elif cursor.probed != NONE and rule.doubtful[cursor.probed, OUT]:
        candidate = cursor.probed
    else:
        cursor.probed = best_candidate(rule, True) if rule.tally.probes_left > 0 else NONE
        rule.tally.probes_left -= 1
        candidate = best_candidate(rule, False) if cursor.probed == NONE else cursor.probed
    if cursor.probed != NONE:
        fork.state = IN if rule.doubtful[candidate, IN] else OUT
        rule.doubtful[candidate, fork.state] = False
    fork.bid, fork.fraction = rule.bids[candidate], rule.fractions[candidate]
    cursor.step = DESCEND


@inlined
def _backtrack(tree: DenseTree, target: float) -> bool:
    """Aim the newest fork that is still worth it at its second child. False if there is none."""
    cursor = tree.cursor
    cursor.probed = NONE
    while cursor.depth > 0:
        cursor.depth -= 1
        fork = tree.forks[cursor.depth]
        cursor.stack_top = fork.snapshot
        if fork.bound >= target and not fork.given_away:
            fork.state = OUT if fork.state == IN else IN
            cursor.parent, cursor.stale, cursor.step = cursor.depth, True, DESCEND
            if cursor.mode == DIVE:  # The dive is over, and the search starts from its root.
                fork.bid = NONE
                cursor.mode = SEARCH
            return True
    return False


@inlined
def _descend(tree: DenseTree, lp: Tableau, domain: Domain) -> None:
    cursor = tree.cursor
    fork = tree.forks[cursor.parent]
    if cursor.stale:
        undo(domain, fork.decided)
        restore(lp, tree.stack, fork.snapshot)
        tree.cliques.tally.count = fork.cuts
    cursor.stale, cursor.exact = True, False
    cursor.applied, cursor.bound = fork.decided, fork.bound
    cursor.unobserved = fork.bid != NONE
    cursor.nodes += cursor.probed == NONE
    patience = PROBE_PIVOTS if cursor.probed != NONE else lp.shape.patience
    cursor.pivot_limit = lp.shape.pivots + patience
    cursor.cut_rounds = ROOT_CUT_ROUNDS if fork.bid == NONE else NODE_CUT_ROUNDS
    if cursor.mode == DIVE or tree.cliques.tally.most == 0:
        cursor.cut_rounds = 0
    cursor.step = SOLVE if decide(domain, tree.twins, fork.bid, fork.state) else BACKTRACK
    lp.shape.work += 50
