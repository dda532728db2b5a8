"""Strong branching: a few pivots in each child show what a branch is worth."""

import math

from hybrid_wdp.search.branch_and_cut import branching
from hybrid_wdp.search.branch_and_cut.domain import set_bounds
from hybrid_wdp.search.branch_and_cut.model import UNLIMITED
from hybrid_wdp.search.branch_and_cut.simplex import dual
from hybrid_wdp.search.branch_and_cut.simplex.etas import copy_tally
from hybrid_wdp.search.branch_and_cut.state import (
    PROBE,
    PROPAGATE,
    SOLVE,
    SPLIT,
    Tree,
)
from hybrid_wdp.search.compiled.kernel import (
    NONE,
    inlined,
)

#: A node tries at most this many variables, each with this many pivots in each direction.
TRIALS, TRIAL_PIVOTS = 12, 30
#: The choice is made once this many candidates in a row have been no better.
PATIENCE = 4
#: A pseudo-cost is trusted once it has been observed this often.
RELIABLE_AFTER = 2


@inlined
def begin_choice(tree: Tree) -> None:
    branching.score_candidates(tree.model, tree.relaxation, tree.rule)
    tree.cursor.step, tree.cursor.merit, tree.trial.is_saved = PROBE, -1.0, False
    tree.cursor.chosen = tree.rule.candidates[0]
    tree.cursor.split = tree.relaxation.solution[tree.cursor.chosen]
    tree.trial.trials_left, tree.trial.patience_left = TRIALS, PATIENCE


@inlined
def try_candidates(tree: Tree) -> None:
    """Go through the candidates from the best, trying out those that are not yet reliable."""
    cursor, rule, trial = tree.cursor, tree.rule, tree.trial
    while trial.patience_left:
        place = branching.take_best(rule)
        if place == NONE:
            break
        variable = rule.candidates[place]
        seen = min(
            rule.observations[variable, branching.DOWN], rule.observations[variable, branching.UP]
        )
        if seen < RELIABLE_AFTER and trial.trials_left and not tree.lp.shape.stale:
            trial.trials_left -= 1
            if not trial.is_saved:
                dual.copy_point(tree.lp, tree.lp.point, tree.saved)
                copy_tally(tree.lp.etas.tally, tree.saved_etas)
                trial.is_saved = True
                trial.updates, trial.drag = tree.lp.shape.updates, tree.lp.shape.drag
            trial.place = place
            _begin_trial(tree, False)
            return
        down, up = branching.expected_losses(rule, variable, tree.relaxation.solution[variable])
        _consider(tree, variable, down, up)
    cursor.step = SPLIT


@inlined
def _consider(tree: Tree, variable: int, down: float, up: float) -> None:
    cursor, trial, merit = tree.cursor, tree.trial, branching.merit(tree.rule, down, up)
    trial.patience_left -= 1
    if not merit <= cursor.merit:
        cursor.chosen, cursor.split = variable, tree.relaxation.solution[variable]
        cursor.merit, trial.patience_left = merit, PATIENCE


@inlined
def _begin_trial(tree: Tree, upwards: bool) -> None:
    """Narrow a variable for the LP and for the proof. The rows' sums are not told."""
    cursor, lp, domain, trial = tree.cursor, tree.lp, tree.domain, tree.trial
    variable, row = tree.rule.candidates[trial.place], tree.rule.rows[trial.place]
    value, unit = tree.relaxation.solution[variable], tree.relaxation.units[variable]
    column = lp.point.basic[row]
    trial.lowest, trial.highest = domain.lowest[variable], domain.highest[variable]
    if upwards:
        domain.lowest[variable] = math.ceil(value)
        lp.lower[column] = lp.point.floors[row] = math.ceil(value) / unit
    else:
        domain.highest[variable] = math.floor(value)
        lp.upper[column] = lp.point.ceilings[row] = math.floor(value) / unit
    cursor.step, trial.upwards, cursor.in_doubt = SOLVE, upwards, False
    cursor.last_pivot = lp.shape.pivots + TRIAL_PIVOTS


@inlined
def end_trial(tree: Tree, ended: int, closed: bool) -> None:
    """Put the LP back. If the branch is closed, the variable must go the other way."""
    cursor, lp, domain, rule, trial = tree.cursor, tree.lp, tree.domain, tree.rule, tree.trial
    variable, row = rule.candidates[trial.place], rule.rows[trial.place]
    value, loss = tree.relaxation.solution[variable], lp.shape.objective - cursor.objective
    if ended == dual.INFEASIBLE:
        unknown = cursor.limit == UNLIMITED
        loss = max(loss, branching.usual_loss(rule)) if unknown else cursor.limit - cursor.objective
    loss = loss if loss > 0.0 else 0.0
    dual.copy_point(lp, tree.saved, lp.point)
    copy_tally(tree.saved_etas, lp.etas.tally)
    lp.shape.objective, lp.shape.stale = cursor.objective, False
    lp.shape.updates, lp.shape.drag = trial.updates, trial.drag
    column, lowest, highest = lp.point.basic[row], trial.lowest, trial.highest
    lp.lower[column], lp.upper[column] = lp.point.floors[row], lp.point.ceilings[row]
    domain.lowest[variable], domain.highest[variable] = lowest, highest
    below = math.floor(value)
    branching.observe(rule, variable, below + trial.upwards - value, loss)
    if closed:
        lowest, highest = (lowest, below) if trial.upwards else (below + 1, highest)
        set_bounds(tree.model, domain, variable, lowest, highest)
        cursor.step, trial.place = PROPAGATE, NONE
    elif trial.upwards:
        _consider(tree, variable, trial.down_loss, loss)
        cursor.step, trial.place = PROBE, NONE
    else:
        trial.down_loss = loss
        _begin_trial(tree, True)
