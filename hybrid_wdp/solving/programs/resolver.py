"""Many solves of one auction with terms, which share its judge and its programs."""

import math
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

import numpy as np

from hybrid_wdp.backends.dispatch import award_with
from hybrid_wdp.backends.program_run import Goal, ProgramRun
from hybrid_wdp.formulation import Objective, Program, packing_of, program_of
from hybrid_wdp.model.award import Award
from hybrid_wdp.model.directory import Directory
from hybrid_wdp.model.errors import Unproved
from hybrid_wdp.model.evaluation import Judge, Verdict
from hybrid_wdp.model.money import EXACT, total
from hybrid_wdp.model.problem import Problem
from hybrid_wdp.model.table import BidTable
from hybrid_wdp.search.control import Control

#: Writing the rows and a first award may pass the time limit by this much, so that no limit leaves
#: a small tender without an award.
GRACE_SECONDS = 0.2


class MipResolver:
    """`pulse` is called often during every solve."""

    def __init__(
        self, table: BidTable, control: Control, backend: str, pulse: Callable[[], object]
    ) -> None:
        self.table, self.control, self.pulse = table, control, pulse
        self.judge, self.backend = Judge(table, self._stop_if_overdue), backend
        self._programs: dict[int | None, Program] = {}

    def about(self, table: BidTable) -> "MipResolver":
        """For a variant of the auction, with the same clock and back end."""
        return MipResolver(table, self.control, self.backend, self.pulse)

    @cached_property
    def packing(self) -> Problem | None:
        if self.table.terms.buying or self.table.divisible:
            return None
        return packing_of(self.table, self.program(None))

    @property
    def beyond_packing(self) -> str | None:
        """What the auction is, in words that follow "this is", unless it is a packing problem."""
        if self.packing is not None:
            return None
        by_rules = not (self.table.terms.buying or self.table.divisible)
        return "a sale with other rules" if by_rules else self.table.complication

    @property
    def may_be_short(self) -> bool:
        return self.table.terms.may_be_short

    @property
    def overdue(self) -> bool:
        return self.control.interrupted or self.control.seconds_left < -GRACE_SECONDS

    def program(self, most_short: int | None) -> Program:
        key = most_short if self.may_be_short else None
        if key not in self._programs:
            self._stop_if_overdue()
            self._programs[key] = program_of(self.table, key, self._stop_if_overdue)
        return self._programs[key]

    def rank(self, verdict: Verdict) -> tuple[int, Fraction]:
        """Of two awards, the better has the lower rank."""
        return verdict.short, Fraction(verdict.value) * (1 if self.table.terms.buying else -1)

    def settle(
        self,
        program: Program,
        goal: Goal,
        *,
        start: Award | None = None,
        any_award: bool = False,
        judge: Judge | None = None,
        backend: str | None = None,
    ) -> ProgramRun:
        """A run that proves its award the best, or with `any_award` has one, or proves none."""

        def satisfied(run: ProgramRun) -> bool:
            self.pulse()
            return any_award and run.award is not None

        run = ProgramRun(program, goal, judge or self.judge, self.control, satisfied)
        if start is not None:
            run.start_from(start, run.judge.verdict(start))
        with self.control.without_gap():
            award_with(backend or self.backend, run)
        if not (run.settled or satisfied(run)):
            raise self.failure()
        return run

    def failure(self) -> BaseException:
        return KeyboardInterrupt() if self.control.interrupted else Unproved()

    def stop_if_due(self) -> None:
        if self.control.must_stop:
            raise self.failure()

    def _stop_if_overdue(self) -> None:
        self.pulse()
        if self.overdue:
            raise self.failure()


def gain_in(objective: Objective, verdict: Verdict) -> int:
    """An award's value as a gain. Where gains were rounded up, its solution gains at least this."""
    amount = EXACT.subtract(verdict.value, objective.offset)
    return math.ceil(Fraction(amount) / Fraction(objective.step))


def best_value(program: Program) -> Goal:
    objective = program.objective
    exact = objective.rounded_to is None
    return Goal(objective.gains, lambda _, verdict: gain_in(objective, verdict), exact)


def no_goal(program: Program) -> Goal:
    return Goal(np.zeros_like(program.highest), lambda award, verdict: 0)


def crude_bound(table: BidTable) -> Decimal:
    """Only credits and discounts of amounts take a tender below 0. No sale beats all its bids."""
    if table.terms.buying:
        directory = Directory(table)
        weighed = (
            EXACT.multiply(discount.amount, directory.bidder(discount.bidder).weight)
            for discount in table.terms.discounts
            if discount.amount
        )
        credits = (EXACT.multiply(bidder.credit, bidder.weight) for bidder in table.terms.bidders)
        return EXACT.subtract(0, total([*weighed, *filter(None, credits)]))
    by_units = (
        EXACT.multiply(divisible.unit_price, table.units.item(table.starts[bid]))
        for bid, divisible in table.divisible.items()
    )
    return total([*table.prices, *by_units, table.all_reserves])
