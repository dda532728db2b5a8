"""The search for the best award: the least short first, and among those the best value."""

import contextlib
import math
from collections import Counter
from collections.abc import Callable, Mapping
from decimal import Decimal

from hybrid_wdp.awarding.greedy import greedy_award
from hybrid_wdp.awarding.journal import Standing
from hybrid_wdp.awarding.questions import Questions, best_value, no_goal
from hybrid_wdp.backends.door import award_with
from hybrid_wdp.backends.program_run import NOTHING, Goal, ProgramRun
from hybrid_wdp.model.award import Award
from hybrid_wdp.model.directory import Directory
from hybrid_wdp.model.errors import Unproved
from hybrid_wdp.model.frozen import FrozenDict
from hybrid_wdp.model.judging import Verdict
from hybrid_wdp.model.money import EXACT, total
from hybrid_wdp.model.result import gap_between
from hybrid_wdp.model.table import BidTable
from hybrid_wdp.program import Program, unavoidable_shortfall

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
        questions: Questions,
        observer: Callable[["Awarder"], object] | None = None,
        *,
        fixed: Mapping[int, int] = FrozenDict(),
        least_short: int = 0,
    ) -> None:
        self._questions, self._control, self._fixed = questions, questions.control, fixed
        self._observer = observer or (lambda _: questions.pulse())
        self._unavoidable = unavoidable_shortfall(questions.table) if questions.may_be_short else 0
        self._least_short = max(least_short, self._unavoidable)
        self._crude_bound = crude_bound(questions.table)
        self.award: Award | None = None
        self.verdict: Verdict | None = None
        self.infeasible = False
        self.counters: Counter[str] = Counter()
        #: The latest run for the value, and the shortfall that it allows.
        self.run: ProgramRun | None = None
        self._level = 0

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
        side = self._questions.table.terms.side
        return value is not None and gap_between(value, bound, side) <= self._control.gap

    @property
    def standing(self) -> Standing:
        run, verdict, bound = self.run, self.verdict, self._crude_bound
        # A run's bound says nothing about awards that are shorter than it allows.
        if run and run.bound > NOTHING and (verdict is None or verdict.short <= self._level):
            tighter = max if self._questions.table.terms.buying else min
            bound = tighter(bound, run.program.objective.money(run.bound))
        return Standing(verdict.value, bound, verdict.short) if verdict else Standing(None, bound)

    def search(self, *, greedy: bool = False) -> None:
        """Go on until there is a proof, or a limit is reached."""
        if not self._fixed:
            self._offer({})
        with contextlib.suppress(Unproved):
            if greedy:
                self._offer(greedy_award(self._questions, self._program(self._least_short)))
            if not self._questions.may_be_short:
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
            raise self._questions.failure()
        return self

    def _search_short_awards(self) -> None:
        for deadline in (self._deadline(PATIENCE), math.inf):
            self._questions.stop_if_due()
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
        return self._questions.program(most_short).fixing(self._fixed)

    def _improve_value(self, level: int, deadline: float = math.inf) -> ProgramRun:
        """Give up at the deadline if by then no award is as little short as `level`."""

        def satisfied(run: ProgramRun) -> bool:
            self._follow(run)
            return self.within_gap or (run.award is None and self._control.seconds > deadline)

        program = self._program(level)
        run = self._new_run(program, best_value(program), satisfied, level)
        self.run, self._level = run, level
        if not program.objective.offset:  # Otherwise the gains are not in proportion to the value.
            run.gap = float(self._control.gap / (1 + self._control.gap))
        self._solve(run)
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
        self._solve(run := self._new_run(program, goal, satisfied, math.inf))
        self.infeasible = run.bound == NOTHING
        if run.settled and run.verdict:
            self._least_short = run.verdict.short

    def _new_run(
        self, program: Program, goal: Goal, satisfied: Callable[[ProgramRun], bool], level: float
    ) -> ProgramRun:
        run = ProgramRun(program, goal, self._questions.judge, self._control, satisfied)
        if self.award is not None and self.verdict and self.verdict.short <= level:
            run.start_from(self.award, self.verdict)
        return run

    def _solve(self, run: ProgramRun) -> None:
        try:
            award_with(self._questions.backend, run)
        finally:
            self.counters += run.counters
        self._follow(run)

    def _follow(self, run: ProgramRun) -> None:
        if run.award is not None and run.verdict and run.award is not self.award:
            # Where gains are rounded, the run's order of the values is the one that gets proved.
            as_short = self.verdict is not None and run.verdict.short == self.verdict.short
            self._keep(run.award, run.verdict, regardless=as_short and run is self.run)
        self._observer(self)

    def _offer(self, award: Award) -> None:
        if (verdict := self._questions.judge.verdict(award)).allowed:
            self._keep(award, verdict)
        self._observer(self)

    def _keep(self, award: Award, verdict: Verdict, *, regardless: bool = False) -> None:
        rank = self._questions.rank
        if regardless or self.verdict is None or rank(verdict) < rank(self.verdict):
            self.award, self.verdict = award, verdict
        if verdict.short < self._least_short:
            self.counters["refuted_claims"] += 1
            self._least_short = self._unavoidable


def crude_bound(table: BidTable) -> Decimal:
    """Only a discount of an amount can take a tender below 0. No sale earns more than all bids."""
    if table.terms.buying:
        directory = Directory(table)
        weighed = (
            EXACT.multiply(discount.amount or 0, directory.bidder(discount.bidder).weight)
            for discount in table.terms.discounts
        )
        return EXACT.subtract(0, total(weighed))
    by_units = (
        EXACT.multiply(own.unit_price, table.units.item(table.starts[bid]))
        for bid, own in table.divisible.items()
    )
    return total([*table.prices, *by_units, table.all_reserves])
