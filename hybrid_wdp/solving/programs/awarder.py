"""The search for the best award: the least short first, and among those the best value."""

import contextlib
import math
from collections import Counter
from collections.abc import Callable, Mapping

from hybrid_wdp.backends.dispatch import award_with
from hybrid_wdp.backends.program_run import NOTHING, Goal, ProgramRun
from hybrid_wdp.formulation import Program, unavoidable_shortfall
from hybrid_wdp.model.award import Award
from hybrid_wdp.model.errors import Unproved
from hybrid_wdp.model.evaluation import Verdict
from hybrid_wdp.model.frozen import FrozenDict
from hybrid_wdp.model.result import gap_between
from hybrid_wdp.solving.journal import Standing
from hybrid_wdp.solving.programs.greedy import GreedyPlan, greedy_award
from hybrid_wdp.solving.programs.resolver import MipResolver, best_value, crude_bound, no_goal

#: The part of the time left for which a stage may hold up the later ones, which improve the award.
PATIENCE = 0.8


class Awarder:
    """Most tenders can buy all that is offered, and the rows for that are the tightest.

    So that is tried first. Only if it fails is the shortfall minimised, and then the value.

    Args:
        fixed: 1 for each bid that must win, and 0 for each that must not.
        least_short: A shortfall that no award is known to beat.
    """

    def __init__(
        self,
        resolver: MipResolver,
        observer: Callable[["Awarder"], object] | None = None,
        *,
        fixed: Mapping[int, int] = FrozenDict(),
        least_short: int = 0,
    ) -> None:
        self._resolver, self._control, self._fixed = resolver, resolver.control, fixed
        self._observer = observer or (lambda _: resolver.pulse())
        self._unavoidable = unavoidable_shortfall(resolver.table) if resolver.may_be_short else 0
        self._least_short = max(least_short, self._unavoidable)
        self._crude_bound = crude_bound(resolver.table)
        self.award: Award | None = None
        self.verdict: Verdict | None = None
        self.infeasible = False
        self.counters: Counter[str] = Counter()
        #: The back ends that `auto` relied on, in any of the runs.
        self.provers: set[str] = set()
        #: The latest run for the value, and the shortfall that it allows.
        self.run: ProgramRun | None = None
        self._level = 0
        #: `None` if no greedy award is wanted, or once it has been made.
        self._greedy: GreedyPlan | None = None

    @property
    def proved(self) -> bool:
        run = self.run
        return (
            self._shortfall_proved and run is not None and run.settled and run.award is self.award
        )

    @property
    def within_gap(self) -> bool:
        if not (self._control.gap and self._shortfall_proved):
            return False
        value, bound, _ = self.standing
        side = self._resolver.table.terms.side
        return value is not None and gap_between(value, bound, side) <= self._control.gap

    @property
    def standing(self) -> Standing:
        run, verdict, bound = self.run, self.verdict, self._crude_bound
        # A run's bound says nothing about awards that are shorter than it allows.
        if run and run.bound > NOTHING and (verdict is None or verdict.short <= self._level):
            tighter = max if self._resolver.table.terms.buying else min
            bound = tighter(bound, run.program.objective.money(run.bound))
        return Standing(verdict.value, bound, verdict.short) if verdict else Standing(None, bound)

    def search(self, *, greedy: bool = False) -> None:
        """Go on until there is a proof, or a limit is reached.

        With `greedy`, a greedy award is made if time is short, or the solver is slow.
        """
        table = self._resolver.table
        must_buy = table.terms.coverage == "all" and table.supply[table.needed].any()
        if not (self._fixed or must_buy):
            self._offer({})
        self._observer(self)
        with contextlib.suppress(Unproved):
            if greedy:
                self._greedy = GreedyPlan(self._control, self._program(self._least_short))
                if self._greedy.at_once:
                    self._make_greedy()
            if not self._resolver.may_be_short:
                self.infeasible = self._improve_value(0).bound == NOTHING
                return
            first = self._improve_value(self._least_short, self._deadline(PATIENCE))
            if first.bound == NOTHING:
                self._least_short += 1
            if first.award is None:
                self._search_short_awards()

    def best(self) -> "Awarder":
        """Search, and raise unless the award is proved the best, or proved not to exist."""
        self.search()
        if not (self.proved or self.infeasible):
            raise self._resolver.failure()
        return self

    def _make_greedy(self) -> None:
        if self._greedy:
            self._greedy = None
            with contextlib.suppress(Unproved):
                self._offer(greedy_award(self._resolver, self._program(self._least_short)))
            self._observer(self)

    def _search_short_awards(self) -> None:
        for deadline in (self._deadline(PATIENCE), math.inf):
            self._resolver.stop_if_due()
            if not self._shortfall_proved:
                self._reduce_shortfall(deadline)
            hurried = self._control.seconds > deadline
            if self.verdict:
                self._improve_value(self.verdict.short)
            if self._shortfall_proved or not hurried:
                return

    @property
    def _shortfall_proved(self) -> bool:
        return self.verdict is not None and self.verdict.short == self._least_short

    def _deadline(self, part: float) -> float:
        return self._control.seconds + part * self._control.seconds_left

    def _program(self, most_short: int | None) -> Program:
        return self._resolver.program(most_short).fixing(self._fixed)

    def _improve_value(self, level: int, deadline: float = math.inf) -> ProgramRun:
        """Give up at the deadline if by then no award is as little short as `level`."""

        def satisfied(run: ProgramRun) -> bool:
            if self._greedy and self._greedy.is_due(has_award=run.award is not None):
                self._make_greedy()
            self._follow(run)
            return self.within_gap or (run.award is None and self._control.seconds > deadline)

        program = self._program(level)
        run = ProgramRun(
            program, best_value(program), self._resolver.judge, self._control, satisfied
        )
        self.run, self._level = run, level
        if not program.objective.offset:  # Otherwise the gains are not in proportion to the value.
            run.gap = float(self._control.gap / (1 + self._control.gap))
        self._solve(run, level)
        return run

    def _reduce_shortfall(self, deadline: float) -> None:
        def satisfied(run: ProgramRun) -> bool:
            self._follow(run)
            late = self.award is not None and self._control.seconds > deadline
            return self._shortfall_proved or late

        program = self._program(None)
        if shortfall := program.shortfall:
            goal = Goal(shortfall.gains, lambda _, verdict: shortfall.offset - verdict.short)
        else:
            goal = no_goal(program)
        run = ProgramRun(program, goal, self._resolver.judge, self._control, satisfied)
        self._solve(run, math.inf)
        self.infeasible = run.bound == NOTHING
        if run.settled and run.verdict:
            self._least_short = run.verdict.short

    def _solve(self, run: ProgramRun, level: float) -> None:
        """A greedy award made meanwhile joins the run only at its end, so as not to steer it."""
        self._share(run, level)
        try:
            award_with(self._resolver.backend, run)
            if run.award is None:
                self._make_greedy()
            self._share(run, level)
        finally:
            self.counters += run.counters
            self.provers.update(run.provers)
        self._follow(run, ended=True)

    def _share(self, run: ProgramRun, level: float) -> None:
        if self.award is not None and self.verdict and self.verdict.short <= level:
            run.start_from(self.award, self.verdict)

    def _follow(self, run: ProgramRun, *, ended: bool = False) -> None:
        if run.award is not None and run.verdict and run.award is not self.award:
            # The run's award is the one that gets proved, be it tied or its gains rounded.
            as_short = self.verdict is not None and run.verdict.short == self.verdict.short
            self._keep(run.award, run.verdict, regardless=ended and as_short and run is self.run)
        self._observer(self)

    def _offer(self, award: Award) -> None:
        if (verdict := self._resolver.judge.verdict(award)).allowed:
            self._keep(award, verdict)

    def _keep(self, award: Award, verdict: Verdict, *, regardless: bool = False) -> None:
        rank = self._resolver.rank
        if regardless or self.verdict is None or rank(verdict) < rank(self.verdict):
            self.award, self.verdict = award, verdict
        if verdict.short < self._least_short:
            self.counters["refuted_claims"] += 1
            self._least_short = self._unavoidable
