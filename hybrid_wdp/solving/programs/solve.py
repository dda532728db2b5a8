"""Solving a tender, or a sale that is no packing problem."""

import contextlib

from hybrid_wdp.backends.dispatch import chosen_backend
from hybrid_wdp.model.award import NoAward
from hybrid_wdp.model.errors import Unproved, impossible_answer
from hybrid_wdp.model.evaluation import Verdict
from hybrid_wdp.model.result import AppliedDiscount, Result
from hybrid_wdp.model.table import BidTable
from hybrid_wdp.solving.journal import Journal
from hybrid_wdp.solving.programs.awarder import Awarder
from hybrid_wdp.solving.programs.conflicts import find_conflict
from hybrid_wdp.solving.programs.resolver import MipResolver
from hybrid_wdp.solving.programs.ties import settle_awards


def solve_program(
    resolver: MipResolver, journal: Journal, method: str, backend: str, ties: str
) -> Result:
    """`method` and `backend` are the names that were asked for."""
    table, control = resolver.table, resolver.control
    awarder = Awarder(resolver, lambda awarder: journal.note(awarder.standing))
    tied, award = None, None
    try:
        awarder.search(greedy=True)
        if ties != "any" and awarder.proved and (run := awarder.run) and run.award is not None:
            earliest = ties == "earliest"
            tied, award = settle_awards(
                resolver, run.program, run.award, run.value, earliest=earliest
            )
    except KeyboardInterrupt:
        control.interrupted = True
    if awarder.award is None:
        if control.interrupted:
            raise KeyboardInterrupt
        raise NoAward(awarder.infeasible, _conflict(resolver) if awarder.infeasible else ())
    award = awarder.award if award is None else award
    verdict, bound = resolver.judge.verdict(award), awarder.standing.bound
    buying = table.terms.buying
    if not verdict.allowed or (verdict.value < bound if buying else verdict.value > bound):
        raise impossible_answer("it does not hold for the auction as given")
    # Our own engines come first, as they hand over to CP-SAT.
    provers = tuple(sorted(awarder.provers, reverse=True)) or (chosen_backend(backend),)
    return journal.result(
        verdict.value,
        bound,
        awarder.counters,
        proved=awarder.proved,
        within_gap=awarder.within_gap,
        winners=tuple(table.awarded(bid, award[bid]) for bid in sorted(award)),
        unsold=verdict.unawarded,
        short=verdict.short,
        cost=verdict.cost if buying else None,
        discounts=_applied(table, verdict),
        method=method,
        backend=provers[-1],
        proved_by=provers,
        rounded_to=awarder.run and awarder.run.program.objective.rounded_to,
        tied=tied,
    )


def _conflict(resolver: MipResolver) -> list[str]:
    table = resolver.table
    with contextlib.suppress(Unproved):
        rules, goods = find_conflict(resolver)
        return [*(str(table.terms.rules[n]) for n in rules), *(table.names[n] for n in goods)]
    return []


def _applied(table: BidTable, verdict: Verdict) -> tuple[AppliedDiscount, ...]:
    savings = (saving for account in verdict.accounts.values() for saving in account.savings)
    return tuple(
        AppliedDiscount(
            discount=saving.discount,
            bidder=saving.discount.bidder,
            bids=tuple(table.ids[bid] for bid in saving.bids),
            base=saving.base,
            amount=saving.amount,
        )
        for saving in sorted(savings, key=lambda saving: saving.position)
    )
