"""The moves that a search is made of. Each is a generator that yields the work it has done."""

from collections import Counter
from collections.abc import Generator, Iterator

import numpy as np

from hybrid_wdp.model.arrays import IntVector
from hybrid_wdp.search.branch_and_cut.model import UNLIMITED
from hybrid_wdp.search.branch_and_cut.postsolve import Postsolve
from hybrid_wdp.search.branch_and_cut.presolve import Reduced
from hybrid_wdp.search.branch_and_cut.root import Root
from hybrid_wdp.search.branch_and_cut.stage import Stage
from hybrid_wdp.search.branch_and_cut.state import RELAXED, SOLVE, TOO_LARGE
from hybrid_wdp.search.compiled.kernel import EXHAUSTED, IMPROVED
from hybrid_wdp.search.tactics import Tactics

#: The work between two chances to pause.
SLICE = 2_000_000
#: The work of presolving and setting up a stage: this, and more for each variable and entry.
STAGE_WORK, STAGE_WORK_PER_VARIABLE, STAGE_WORK_PER_ENTRY = 700_000, 60, 8
DIVE_FAILURES = 6
#: Rounds of cuts end after two that each close less than this fraction of the gap. A gap counts as
#: no more than `WIDEST_GAP` of the bound.
STALLED, WIDEST_GAP = 0.01, 0.05


class Finished(Exception):
    """No solution is left within the limit."""


class TooLarge(Exception):
    """The simplex cannot factorise a basis."""


class SearchState:
    """`limit`, `solution` and `bound` are in terms of the model that the search was given."""

    stage: Stage

    def __init__(
        self, tactics: Tactics, random: np.random.Generator, counters: Counter[str]
    ) -> None:
        self.tactics, self.random, self.counters = tactics, random, counters
        #: Only solutions that cost at most this are of interest.
        self.limit = UNLIMITED
        #: The best solution that it has found, and the best that it knows of.
        self.solution: IntVector | None = None
        self.guide: IntVector | None = None
        self.work = 0
        self._proved = -UNLIMITED
        self._has_stage = False

    @property
    def bound(self) -> int:
        """No solution costs less. It is `UNLIMITED` if there is none."""
        if self._has_stage and self._proved < UNLIMITED:
            self._proved = max(self._proved, self.stage.postsolve.cost(self.stage.bound))
        return min(self._proved, self.limit + 1, UNLIMITED)

    def lower_limit(self, limit: int, guide: IntVector | None = None) -> None:
        """Take note of a solution from elsewhere."""
        self.limit = min(self.limit, limit)
        self.guide = self.guide if guide is None else guide
        if self._has_stage:
            self.stage.set_limit(self.limit, guide)

    def take(self, solution: IntVector, costs: IntVector, postsolve: Postsolve) -> None:
        if (cost := postsolve.cost(int(costs @ solution))) <= self.limit:
            self.solution = postsolve.lifted(solution)
            self.lower_limit(cost - 1, self.solution)
            if self.bound > self.limit:
                raise Finished

    def enter(
        self, reduced: Reduced | None, postsolve: Postsolve | None, parent: Stage | None
    ) -> int:
        """Go on in a presolved model, and return the work. `postsolve` is the earlier model's."""
        if reduced is None:
            raise Finished
        model, composed = (
            reduced.model,
            postsolve.then(reduced) if postsolve else Postsolve.of(reduced),
        )
        if not model.rows.tally["given"]:
            self.take(np.where(model.costs < 0, model.highest, 0), model.costs, composed)
            raise Finished
        self.switch_to(Stage(model, composed, self.tactics, self.random))
        if parent:
            self.stage.inherit(parent, reduced)
        return work_of_a_stage(parent or self.stage)

    def switch_to(self, stage: Stage) -> None:
        self._proved = self.bound
        self.stage, self._has_stage = stage, True
        stage.set_limit(self.limit, self.guide)

    def restart(self) -> int:
        stage = self.stage
        self.counters.update(stage.new_counts(), cut_restarts=1)
        return self.enter(
            stage.reduced(stage.nodes.lowest, stage.nodes.highest), stage.postsolve, stage
        )

    def step(self) -> Generator[int, None, int]:
        """A slice of the tree's search. Returns why it stopped."""
        stage = self.stage
        outcome, work = stage.explore(SLICE)
        if outcome == IMPROVED:
            self.take(stage.tree.found, stage.model.costs, stage.postsolve)
        elif outcome == EXHAUSTED:
            raise Finished
        elif outcome == TOO_LARGE:
            raise TooLarge
        yield work
        return outcome

    def relax(self) -> Generator[int, None, Root]:
        """Solve the LP of the root."""
        while (yield from self.step()) != RELAXED:
            pass
        return self.stage.note_root()

    def dive(self, manner: int) -> Iterator[int]:
        cursor = self.stage.cursor
        cursor["failures_left"], cursor["manner"] = DIVE_FAILURES, manner
        self.counters["dives"] += 1
        while cursor["failures_left"] or cursor["diving"]:
            yield from self.step()

    def cut(self, rounds: int, budget: int, *, heavy: bool) -> Iterator[int]:
        """Add cuts at the root, whose LP must just have been solved, while they raise its bound."""
        stage, stalls, until = self.stage, 0, self.work + budget
        for _ in range(rounds):
            before = float(stage.cursor["objective"])
            made, work = stage.separator.root_round(stage.bound, heavy * (budget // rounds + SLICE))
            self.counters.update(made)
            yield work
            if not made.total():
                return
            stage.cursor["step"] = SOLVE
            root = yield from self.relax()
            whole = abs(before + stage.postsolve.offset / stage.postsolve.unit)
            gap = min(stage.limit + 1 - before, WIDEST_GAP * whole + 1)
            stalls += root.objective - before < STALLED * gap
            if stalls == 2 or self.work > until or (self.has_shrunk() and not heavy):
                return

    def has_shrunk(self, further: float = 1.0) -> bool:
        """Whether so many variables are fixed that a restart is due."""
        free, variables = self.stage.free, self.stage.variables
        return free < variables and free <= further * self.tactics.restart_below * variables


def work_of_a_stage(parent: Stage) -> int:
    by_size = STAGE_WORK_PER_VARIABLE * parent.variables + STAGE_WORK_PER_ENTRY * parent.entries
    return STAGE_WORK + by_size
