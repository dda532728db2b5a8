"""Depth-first branch and bound, which shows step by step that a system has no whole solution."""

import math
from collections.abc import Generator

import numpy as np

from hybrid_wdp.certificates.proving.cliques import Cliques
from hybrid_wdp.certificates.proving.derivations import ABSURD, Derivations, Solved
from hybrid_wdp.certificates.proving.relaxation import Relaxation
from hybrid_wdp.certificates.proving.restriction import Decisions, Restriction
from hybrid_wdp.certificates.proving.system import System
from hybrid_wdp.certificates.proving.weighing import Weighing, contradiction, weighed
from hybrid_wdp.formulation import NONE
from hybrid_wdp.model.arrays import IntVector
from hybrid_wdp.search.branch_and_cut.simplex import dual

#: A node goes on in a smaller system if at most this share of the variables is free, and at least
#: this many are not.
MOST_FREE, LEAST_DECIDED = 0.5, 25
#: A new system of this many variables gets rounds of cuts, while each closes this much of its gap.
LEAST_FOR_CUTS, LEAST_CLOSED = 100, 0.1
#: What rounding may cost a ray, at each attempt, and the share of the gap for reduced costs.
RAY_ERRORS, GAP_ERROR = (1e-2, 1e-8), 0.02

#: A node yields each node below it, is sent that one's step, and returns its own.
Node = Generator["Node", int, int]


class Refutation:
    def __init__(self, log: Derivations) -> None:
        self._log = log

    def refute(self, system: System) -> int:
        """The step that derives an absurdity. A tree may be deeper than Python's own stack."""
        everything = np.ones(len(system.lower), np.bool_)
        root = Restriction(system, Decisions(system), everything, self._log).system()
        path, step = [self._node(Relaxation.of(root))], None
        while True:
            try:
                path.append(next(path[-1]) if step is None else path[-1].send(step))
                step = None
            except StopIteration as closed:
                step = int(closed.value)
                path.pop()
                if not path:
                    return step

    def _node(
        self, lp: Relaxation, before: float = -math.inf, branch: tuple[int, float] | None = None
    ) -> Node:
        """`before` is the objective before a round of cuts, or before a `branch`.

        That is the column which was narrowed, and how far it must move.
        """
        ended = lp.solve(self._log.poll)
        if branch:
            reached = lp.cutoff if ended == dual.INFEASIBLE else lp.objective
            lp.learn(*branch, reached - before)
        if closing := _closing(lp, ended):
            return contradiction(lp.system, closing, self._log)
        if restriction := self._restriction(lp):
            kept = restriction.columns, restriction.rows
            return (yield from self._move(lp, restriction.system(), *kept, -math.inf))
        if not branch and ended == dual.OPTIMAL and (tighter := self._tightened(lp, before)):
            kept = np.arange(len(lp.system.variables)), np.arange(len(lp.system.lower))
            return (yield from self._move(lp, tighter, *kept, lp.objective))
        if ended == dual.OPTIMAL and (column := lp.choose()) != NONE:
            below = math.floor(lp.solution[column])
        elif closing := _broken_by_bounds(lp.system):
            return contradiction(lp.system, closing, self._log)
        else:
            column, below = _any_split(lp)
        return (yield from self._split(lp, column, below))

    def _move(
        self, lp: Relaxation, system: System, columns: IntVector, rows: IntVector, before: float
    ) -> Node:
        """Go on in another system, which has these of the columns and rows."""
        moved = lp.moved_to(system, columns, rows)
        step = yield self._node(moved, before)
        moved.hand_back(lp, columns)
        return step

    def _tightened(self, lp: Relaxation, before: float) -> System | None:
        paying = lp.objective - before > LEAST_CLOSED * max(lp.cutoff - lp.objective, 1)
        if not paying or len(lp.system.variables) < LEAST_FOR_CUTS:
            return None
        return Cliques(lp.system, lp.solution, self._log).tightened()

    def _restriction(self, lp: Relaxation) -> Restriction | None:
        system, width = lp.system, len(lp.system.variables)
        most = min(MOST_FREE * width, width - LEAST_DECIDED)
        if most < 0:
            return None
        decisions = Decisions(system)
        if np.count_nonzero(decisions.free & ~lp.dear) > most:
            return None
        weighing = weighed(system, lp.duals, 1, GAP_ERROR * (lp.cutoff - lp.objective))
        if weighing and weighing.slack >= 0:
            decisions.add(weighing)
        if np.count_nonzero(decisions.free) > (most + width) / 2:
            return None
        wanted = lp.tight
        wanted[: system.given] = True
        return Restriction(system, decisions, wanted, self._log)

    def _split(self, lp: Relaxation, column: int, below: int) -> Node:
        bounds, basis = lp.system.bounds, lp.basis
        value, before = lp.solution.item(column), lp.objective
        cases = []
        for sense, level, levels, steps in (
            ("G", below + 1, bounds.lowest, bounds.lower_steps),
            ("L", below, bounds.highest, bounds.upper_steps),
        ):
            assumption = self._log.assume(lp.system.claim({column: 1}, level, sense))
            former = levels[column], steps[column]
            levels[column], steps[column], lp.basis = level, assumption, basis
            lp.follow(column)
            cases.append(((yield self._node(lp, before, (column, level - value))), assumption))
            levels[column], steps[column] = former
        lp.follow(column)
        return self._log.join(ABSURD, *cases)


def _closing(lp: Relaxation, ended: int) -> Weighing | None:
    """The sum that closes this node, if integers confirm what the simplex found."""
    if ended == dual.INFEASIBLE:
        attempts = (weighed(lp.system, lp.ray, 0, error) for error in RAY_ERRORS)
        return next((attempt for attempt in attempts if attempt and attempt.slack < 0), None)
    margin = lp.objective - lp.system.limit
    weighing = weighed(lp.system, lp.duals, 1, max(margin, 0.01)) if margin > -0.5 else None
    return weighing if weighing and weighing.slack < 0 else None


def _broken_by_bounds(system: System) -> Weighing | None:
    """A single row, or the goal, that cannot be met. Where all is decided, floats play no part."""
    least, most = system.reach()
    signs = (least > system.upper).astype(float) - (most < system.lower)
    signs[signs.nonzero()[0][1:]] = 0
    weighing = weighed(system, signs, int(not signs.any()), math.inf)
    return weighing if weighing and weighing.slack < 0 else None


def _any_split(lp: Relaxation) -> tuple[int, int]:
    """A column and a level to split it above, where the LP suggests none. It may be a solution."""
    system, (lowest, highest, _, _) = lp.system, lp.system.bounds
    near = np.clip(np.nan_to_num(lp.solution), lowest, highest)
    whole = np.clip(np.rint(near).astype(np.int64), lowest, highest)
    sums = system.sums(whole)
    broken = ((sums < system.lower) | (sums > system.upper)).nonzero()[0]
    if not len(broken) and system.costs @ whole <= system.limit:
        raise Solved(system.lift(whole))
    # A winner has few rivals left. In a broken row, the largest entry hides the most from floats.
    scores = (whole > lowest) + np.abs(near - whole)
    for row in broken[:1].tolist():
        for column, entry in system.inequality(2 * row).terms.items():
            scores[column] = 2 + abs(entry)
    column = int(np.where(lowest < highest, scores, -1).argmax())
    return column, (lowest.item(column) + highest.item(column)) // 2
