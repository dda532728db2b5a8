"""The regions of a program. One further row keeps out the set that was listed.

A place in the list then takes at most three searches, however many bids win.
"""

from collections import deque
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from hybrid_wdp.analysis.ranking.order import Finding, Rank
from hybrid_wdp.backends.dispatch import award_with
from hybrid_wdp.backends.program_run import NOTHING, Goal, ProgramRun
from hybrid_wdp.formulation import Condition, Program
from hybrid_wdp.model.award import Award
from hybrid_wdp.model.evaluation import Verdict
from hybrid_wdp.payments.awards import foreign_result
from hybrid_wdp.solving.programs.resolver import MipResolver, best_value, gain_in, no_goal

#: How many of the awards that searches came across are kept as starting points.
REMEMBERED = 200


class Region(NamedTuple):
    """The sets that agree with all of `fixed`, and not with all of `avoided`, if that is given.

    Both have 1 for a bid that wins, and 0 for one that does not.
    """

    fixed: Mapping[int, int]
    avoided: Mapping[int, int] | None = None

    def holds(self, award: Award) -> bool:
        def agrees(values: Mapping[int, int]) -> bool:
            return all((bid in award) == wins for bid, wins in values.items())

        return agrees(self.fixed) and not (self.avoided and agrees(self.avoided))

    def of(self, program: Program) -> Program:
        assert self.avoided
        changes = {bid: -1 if wins else 1 for bid, wins in self.avoided.items()}
        differs = Condition(changes, lower=1 - sum(self.avoided.values()))
        return program.fixing(self.fixed).extended([differs])


class Programs:
    """A rank whose loss is `NOTHING` bounds only the shortfall."""

    def __init__(self, resolver: MipResolver, optimum: Award) -> None:
        self._resolver = resolver
        self._known = deque[tuple[Award, Verdict]](maxlen=REMEMBERED)
        verdict, terms = resolver.judge.verdict(optimum), resolver.table.terms
        program = resolver.program(verdict.short)
        self._bids: list[int] = np.flatnonzero(program.highest[: program.bids]).tolist()
        idle: dict[int, int] = {}
        if not (terms.buying or terms.in_force):  # As in a plain sale, these are in no set.
            idle = {bid: 0 for bid in self._bids if program.values[bid] <= 0}
        exact = program.objective.rounded_to is None
        loss = -gain_in(program.objective, verdict) if exact else NOTHING
        self.whole = Finding(Rank(verdict.short, loss), Region(idle), optimum)

    def split(self, region: Region, best: Award) -> Iterator[Region]:
        """Split on a bid in which the best set differs from the avoided one.

        On its side of that bid, any other set lacks one of its winners, or has them all and more.
        One row could say both, but its LP bound would be far weaker.
        """
        fixed = region.fixed
        if avoided := region.avoided:
            bid = next(bid for bid, wins in avoided.items() if (bid in best) != wins)
            if rest := {other: wins for other, wins in avoided.items() if other != bid}:
                yield Region({**fixed, bid: avoided[bid]}, rest)
            fixed = {**fixed, bid: 1 - avoided[bid]}
        winners = {bid: 1 for bid in best if bid not in fixed}
        if winners:
            yield Region(fixed, winners)
        if losers := {bid: 0 for bid in self._bids if bid not in best and bid not in fixed}:
            yield Region({**fixed, **winners}, losers)

    def search(self, region: Region, bound: Rank, cutoff: Rank | None) -> Finding[Region] | None:
        resolver, short = self._resolver, bound.short
        resolver.stop_if_due()
        if bound.loss == NOTHING and resolver.may_be_short:
            least = self._least_short(region)
            if least is None or (cutoff and least > cutoff.short):
                return None
            short = least
        floor = -cutoff.loss if cutoff and cutoff.short == short else NOTHING
        run = self._best(region, short, floor, ceiling=-bound.loss)
        if run.verdict and (run.verdict.short, -run.value) < bound:
            raise foreign_result()
        if run.value > floor:
            return Finding(Rank(short, -run.value), region, run.award)
        if floor == NOTHING and resolver.may_be_short:
            return Finding(Rank(short + 1, NOTHING), region, None)
        return None

    def _least_short(self, region: Region) -> int | None:
        program = self._resolver.program(None)
        if shortfall := program.shortfall:
            goal = Goal(shortfall.gains, lambda _, verdict: shortfall.offset - verdict.short)
        else:
            goal = no_goal(program)
        run = self._resolver.settle(region.of(program), goal)
        self._remember(run)
        return run.verdict.short if run.verdict else None

    def _best(self, region: Region, short: int, floor: int, ceiling: int) -> ProgramRun:
        """A run that proves its award the best, or that no award gains more than the floor."""
        resolver, program = self._resolver, region.of(self._resolver.program(short))

        def satisfied(run: ProgramRun) -> bool:
            resolver.pulse()
            self._remember(run)
            return run.bound <= floor

        run = ProgramRun(program, best_value(program), resolver.judge, resolver.control, satisfied)
        for award, verdict in self._known:
            if verdict.short <= short and region.holds(award):
                run.start_from(award, verdict)
        run.claim(ceiling)
        award_with(resolver.backend, run)
        if not (satisfied(run) or run.settled):
            raise resolver.failure()
        return run

    def _remember(self, run: ProgramRun) -> None:
        is_new = all(award is not run.award for award, _ in self._known)
        if is_new and run.award is not None and run.verdict:
            self._known.append((run.award, run.verdict))
