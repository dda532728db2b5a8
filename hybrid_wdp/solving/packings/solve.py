"""Solving a sale that has no rules, or only caps. Every engine and every method takes it."""

from collections.abc import Sequence
from decimal import Decimal
from functools import partial
from typing import NamedTuple

import numpy as np

from hybrid_wdp.backends.dispatch import chosen_backend, further_backend, solve_with
from hybrid_wdp.methods import Auto, Method
from hybrid_wdp.methods.algorithms import search_by_method
from hybrid_wdp.model import money
from hybrid_wdp.model.arrays import IntVector
from hybrid_wdp.model.errors import impossible_answer
from hybrid_wdp.model.frozen import FrozenDict
from hybrid_wdp.model.problem import Problem
from hybrid_wdp.model.result import Result
from hybrid_wdp.model.table import BidTable
from hybrid_wdp.search.run import Run
from hybrid_wdp.solving.journal import Journal, Standing
from hybrid_wdp.solving.programs.resolver import MipResolver
from hybrid_wdp.solving.programs.ties import settle_awards


class Packing(NamedTuple):
    """A sale as integers. These count only the `surpluses`: what bids offer above the reserves."""

    table: BidTable
    problem: Problem
    scale: money.Scale
    surpluses: Sequence[Decimal]
    #: Only a sale with caps has these.
    resolver: MipResolver | None = None

    @classmethod
    def of(cls, resolver: MipResolver) -> "Packing":
        program, problem = resolver.program(None), resolver.packing
        assert problem is not None
        scale = money.Scale(program.objective.step, program.objective.rounded_to)
        return cls(resolver.table, problem, scale, program.values, resolver)

    def winners(self, run: Run) -> IntVector:
        """Under caps, a bid that would lose money has the price 0 in the problem."""
        return np.flatnonzero(
            run.chosen & (self.problem.prices > 0) if self.resolver else run.chosen
        )

    def value(self, winners: IntVector) -> Decimal:
        surpluses = map(self.surpluses.__getitem__, winners.tolist())
        return money.total([*surpluses, self.table.all_reserves])

    def standing(self, run: Run) -> Standing:
        reserves = self.table.all_reserves
        if self.scale.rounded_to is None:
            value = money.EXACT.add(self.scale.money(run.value), reserves)
        else:
            value = self.value(self.winners(run))
        return Standing(value, money.EXACT.add(self.scale.bound(run.bound), reserves))

    def holds(self, winners: IntVector, value: Decimal) -> bool:
        if self.resolver is None:
            return self.table.allows(winners)
        verdict = self.resolver.judge.verdict(dict.fromkeys(winners.tolist()))
        return verdict.allowed and verdict.value == value


def solve_packing(
    packing: Packing, journal: Journal, method: Method, backend: str, ties: str
) -> Result:
    table, control = packing.table, journal.control
    noted = None

    def observe(run: Run) -> None:
        nonlocal noted
        if noted == (run.value, run.bound):
            journal.beat()
        else:
            noted = run.value, run.bound
            journal.note(packing.standing(run))

    step = float(packing.scale.step)
    run = Run(packing.problem, control, observe, goods=len(table.names), step=step)
    control.on_compile = lambda: journal.announce_compiling(packing.standing(run))
    tied, winners = None, None
    try:
        solve_with(backend, run, partial(search_by_method, method))
        run.report()
        if ties != "any" and run.bound == run.value:
            tied, winners = _settle_ties(packing, run, backend, earliest=ties == "earliest")
    except KeyboardInterrupt:
        control.interrupted = True
    winners = packing.winners(run) if winners is None else winners
    value, bound = packing.value(winners), packing.standing(run).bound
    # The answer was checked against the integer problem. This checks the translation as well.
    if not packing.holds(winners, value) or bound < value:
        raise impossible_answer("it does not hold for the auction as given")
    left, provers = table.unsold(winners), run.provers or (chosen_backend(backend),)
    return journal.result(
        value,
        bound,
        {**+run.counters, **run.stats},
        proved=run.bound == run.value,
        within_gap=run.within_gap,
        winners=tuple(map(table.bid, winners.tolist())),
        unsold=FrozenDict((table.names[g], left.item(g)) for g in np.flatnonzero(left).tolist()),
        method=str(method),
        backend=provers[-1] if isinstance(method, Auto) else method.solver(backend),
        proved_by=provers,
        rounded_to=packing.scale.rounded_to,
        tied=tied,
    )


def _settle_ties(
    packing: Packing, run: Run, backend: str, *, earliest: bool
) -> tuple[bool | None, IntVector]:
    """Under rules every allowed award counts, but our engines never see a bid that adds nothing."""
    if resolver := packing.resolver:
        program = resolver.program(None)
        if ((program.objective.gains == 0) & (program.highest > 0)).any():
            award = dict.fromkeys(packing.winners(run).tolist())
            tied, chosen = settle_awards(resolver, program, award, run.value, earliest=earliest)
            return tied, np.array(sorted(chosen), np.int64)
    with run.control.starting_up():
        from hybrid_wdp.solving.packings.ties import settle_ties
    return settle_ties(run, further_backend(backend), earliest=earliest), packing.winners(run)
