"""Solving the LP of a node: rounds of pivots, a proved bound, and a wider working set."""

import numpy as np

from hybrid_wdp.search.branch_and_cut import branching, working_set
from hybrid_wdp.search.branch_and_cut.domain import propagate
from hybrid_wdp.search.branch_and_cut.matrix import add_line, fill
from hybrid_wdp.search.branch_and_cut.model import UNLIMITED
from hybrid_wdp.search.branch_and_cut.proof import fix_by_reduced_costs, prove
from hybrid_wdp.search.branch_and_cut.relaxation import follow, load, store
from hybrid_wdp.search.branch_and_cut.simplex import dual
from hybrid_wdp.search.branch_and_cut.simplex.factorisation import refresh
from hybrid_wdp.search.branch_and_cut.state import (
    CARRY_ON,
    CHOOSE,
    EXAMINE,
    PROPAGATE,
    RELAXED,
    SELECT,
    SOLVE,
    TOO_LARGE,
    Tree,
)
from hybrid_wdp.search.branch_and_cut.trials import end_trial
from hybrid_wdp.search.compiled.kernel import IMPROVED, NONE, inlined

#: The LP's objective must pass the limit by this much before a proof is tried.
MARGIN = 0.01
#: An LP is given up after this many pivots for each variable and row, and some more.
PIVOTS_PER_LINE, SPARE_PIVOTS = 20, 1000
#: After this many rounds at one node, the working set only grows, so that the rounds end.
DROPPING_ROUNDS = 40
#: The columns to bring in for each of the LP's rows.
COLUMNS_PER_ROW = 0.75


@inlined
def begin_node(tree: Tree) -> None:
    cursor, shape = tree.cursor, tree.lp.shape
    lines = len(tree.found) + tree.model.rows.tally.count
    cursor.step, cursor.in_doubt, cursor.rounds = SOLVE, False, 0
    cursor.last_pivot = shape.pivots + PIVOTS_PER_LINE * lines + SPARE_PIVOTS
    if not propagate(tree.model, tree.domain):
        cursor.step = SELECT
    elif not cursor.must_load:
        cursor.must_load = shape.stale or not follow(
            tree.domain, tree.relaxation, tree.lp, tree.space
        )


@inlined
def solve(tree: Tree, work: int) -> int:
    """Go on with the LP of the node, or of a trial branch."""
    model, domain, lp, cursor, shape = tree.model, tree.domain, tree.lp, tree.cursor, tree.lp.shape
    on_trial = tree.trial.place != NONE
    if not on_trial:
        _prepare(tree)
    if shape.too_large:
        return TOO_LARGE
    cutoff = np.inf if cursor.in_doubt else cursor.limit + MARGIN
    ended = dual.reoptimise(lp, tree.space, cutoff, cursor.last_pivot, work, not on_trial)
    at_an_end = shape.pivots >= cursor.last_pivot or (on_trial and shape.stale)
    if ended == dual.UNFINISHED and not at_an_end:
        return CARRY_ON
    is_ray, bound = ended == dual.INFEASIBLE, -UNLIMITED
    if not on_trial or is_ray or ended == dual.CUT_OFF:
        slacks = tree.space.pivot_row if is_ray else lp.point.reduced_costs
        bound = prove(model, domain, tree.relaxation, lp, tree.proof, slacks, is_ray, cursor.limit)
    closed = bound > cursor.limit or bound == UNLIMITED
    if on_trial:
        end_trial(tree, ended, closed)
    elif closed:
        if cursor.variable != NONE and cursor.limit < UNLIMITED:
            loss = max(cursor.limit, shape.objective) - cursor.before
            branching.observe(tree.rule, cursor.variable, cursor.move, loss)
        cursor.step = SELECT
    else:
        cursor.bound = max(cursor.bound, bound)
        _end_round(tree, ended)
    return CARRY_ON


@inlined
def _prepare(tree: Tree) -> None:
    lp, cursor, basics = tree.lp, tree.cursor, tree.lp.shape.rows
    if cursor.must_load:
        if cursor.rounds < DROPPING_ROUNDS:
            working_set.drop_idle_rows(tree.model, tree.relaxation)
        basics = load(tree.model, tree.domain, tree.relaxation, lp)
        cursor.must_load, lp.shape.stale = False, True
    if lp.shape.stale or dual.is_worn(lp):
        refresh(lp, tree.space, tree.order, basics)


@inlined
def _end_round(tree: Tree, ended: int) -> None:
    """Widen the LP's working set, or else accept its solution."""
    model, domain, relaxation, lp = tree.model, tree.domain, tree.relaxation, tree.lp
    cursor, proof, is_ray = tree.cursor, tree.proof, ended == dual.INFEASIBLE
    cursor.rounds += 1
    store(relaxation, lp)
    ruled_out = not is_ray and fix_by_reduced_costs(
        model, domain, proof, cursor.limit, relaxation.solution
    )
    if lp.shape.pivots < cursor.last_pivot:
        if working_set.score_columns(model, domain, relaxation, lp, proof, tree.scratch, is_ray):
            wanted = int(COLUMNS_PER_ROW * lp.shape.rows) + cursor.spare_columns
            may_drop = cursor.rounds < DROPPING_ROUNDS and not is_ray
            working_set.take_best_columns(relaxation, lp, tree.scratch, wanted, may_drop)
            cursor.must_load = True
        if ended == dual.OPTIMAL:
            working_set.age_rows(relaxation, lp)
            cursor.must_load |= working_set.add_violated_rows(model, relaxation, lp, tree.scratch)
        elif not (cursor.must_load or cursor.in_doubt):
            cursor.in_doubt = lp.shape.stale = True
            return
    if ruled_out:
        cursor.step = PROPAGATE
    elif not cursor.must_load:
        cursor.step, cursor.objective = EXAMINE, lp.shape.objective


@inlined
def examine(tree: Tree) -> int:
    """Learn from the solved LP, and see whether its solution is whole."""
    cursor = tree.cursor
    if cursor.variable != NONE:
        branching.observe(tree.rule, cursor.variable, cursor.move, cursor.objective - cursor.before)
        cursor.variable = NONE
    cursor.step, cursor.broken_row = CHOOSE, NONE
    fractional = branching.list_candidates(tree.domain, tree.relaxation, tree.lp, tree.rule)
    cost = UNLIMITED if fractional else _rounded_cost(tree)
    if cost <= min(cursor.limit, UNLIMITED - 1):
        cursor.limit, cursor.step = cost - 1, SOLVE
        cursor.failures_left = 0
        return IMPROVED
    return RELAXED if cursor.shows_nodes and not cursor.diving else CARRY_ON


@inlined
def _rounded_cost(tree: Tree) -> int:
    """Round the LP's solution into `found`. Returns its cost, or `UNLIMITED` if it breaks a row."""
    model, domain, rows, cost = tree.model, tree.domain, tree.model.rows, 0
    fill(tree.sums, rows.tally.given, 0)
    for variable in range(len(tree.found)):
        near, lowest = tree.relaxation.solution[variable], domain.lowest[variable]
        value = round(min(near, domain.highest[variable])) if near > lowest else lowest
        tree.found[variable] = value
        if value:
            cost += model.costs[variable] * value
            tree.lp.shape.work += add_line(model.columns, variable, value, tree.sums)
    tree.lp.shape.work += 2 * len(tree.found) + 2 * rows.tally.given
    for row in range(rows.tally.given):
        if not rows.lower[row] <= tree.sums[row] <= rows.upper[row]:
            tree.cursor.broken_row = row
            return UNLIMITED
    return cost
