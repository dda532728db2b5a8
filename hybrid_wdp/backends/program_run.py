"""What is known about a program while it is being solved."""

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hybrid_wdp.backends.job import IntegerModel
from hybrid_wdp.formulation import NO_LIMIT, Program
from hybrid_wdp.model.arrays import IntVector
from hybrid_wdp.model.award import Award
from hybrid_wdp.model.errors import impossible_answer
from hybrid_wdp.model.evaluation import Judge, Verdict
from hybrid_wdp.search.claims import Claims
from hybrid_wdp.search.control import Control

#: The value of a run that has no award, and the bound of a program that has no solution.
NOTHING = -NO_LIMIT


class Goal(NamedTuple):
    """What to maximise: `gains @ x`."""

    gains: IntVector
    #: By the judge's verdict, a gain that some solution for this award reaches.
    gain_of: Callable[[Award, Verdict], int]
    #: Whether that is also the most that any solution for the award gains.
    exact: bool = True


class ProgramRun:
    """The best award and the least upper bound on the gains. It is a `Job` for a solver."""

    is_program = True

    def __init__(
        self,
        program: Program,
        goal: Goal,
        judge: Judge,
        control: Control,
        satisfied: Callable[["ProgramRun"], object],
    ) -> None:
        """`satisfied` is called often, and ends the run by returning something true."""
        self.program, self.goal, self.judge, self.control = program, goal, judge, control
        self.model = IntegerModel(
            goal.gains, *(getattr(program, name) for name in IntegerModel._fields[1:])
        )
        self.counters: Counter[str] = Counter()
        self.gap = 0.0
        self.award: Award | None = None
        self.verdict: Verdict | None = None
        self.value = NOTHING
        #: The best that the variables' own limits allow. Our own arithmetic proves this bound.
        self.ideal = np.where(goal.gains > 0, program.highest, program.lowest)
        self.proved_bound = NOTHING if program.unreachable_rows().any() else self._gain(self.ideal)
        #: The back ends on whose work the bound rests. `auto` sets it, as it may use two.
        self.provers: tuple[str, ...] = ()
        self.claims = Claims(self.counters)
        self._satisfied = satisfied

    @property
    def bound(self) -> int:
        return self.claims.tightened(self.proved_bound)

    @property
    def settled(self) -> bool:
        """Whether the award is proved to be the best, or it is proved that there is none."""
        return self.bound <= self.value

    def start_from(self, award: Award, verdict: Verdict) -> None:
        """Keep an allowed award, for which the program must have a solution, if it is the best."""
        self._keep(award, verdict, self.goal.gain_of(award, verdict))

    def take(self, solution: IntVector) -> bool:
        """A solver's tolerances may break a row. But what meets the rows must pass the judge."""
        if not self.program.admits(solution):
            self.counters["unsound_solutions"] += 1
            return False
        award, gain = self.program.award(solution), self._gain(solution)
        if not (verdict := self.judge.verdict(award)).allowed:
            raise impossible_answer(verdict.faults[0])
        judged = self.goal.gain_of(award, verdict)
        if gain > judged and self.goal.exact:
            raise impossible_answer("its award is not worth what was said")
        self._keep(award, verdict, max(gain, judged))
        return True

    def tighten(self, bound: int) -> None:
        """Take an upper bound that our own arithmetic has proved."""
        self.proved_bound = min(self.proved_bound, bound)

    def claim(self, bound: int) -> None:
        """Take another solver's upper bound. If an award ever beats one, none counts."""
        self.claims.take(bound, self.value)

    def claim_infeasible(self) -> None:
        self.claim(NOTHING)

    def limit_reached(self) -> bool:
        return bool(self._satisfied(self)) or self.control.must_stop

    def _gain(self, solution: IntVector) -> int:
        return int(self.goal.gains @ solution)

    def _keep(self, award: Award, verdict: Verdict, gain: int) -> None:
        if gain > self.value:
            self.award, self.verdict, self.value = award, verdict, gain
            self.claims.test(self.value)
