"""VCG and the core for a tender, or for a sale with rules or divisible bids.

Without a bidder means with none of its bids winning, and with every rule still in force. Amounts
are in the terms of the auction's value, in which a bidder's money counts with its adjustment.
"""

import functools
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from fractions import Fraction

import numpy as np

from hybrid_wdp.backends.program_run import Goal
from hybrid_wdp.formulation import Condition
from hybrid_wdp.model.arrays import IntVector
from hybrid_wdp.model.award import Award
from hybrid_wdp.model.errors import AuctionWarning, InputError, quote, quote_rule
from hybrid_wdp.model.evaluation import Verdict
from hybrid_wdp.model.table import BidTable
from hybrid_wdp.payments import core
from hybrid_wdp.payments.awards import foreign_result
from hybrid_wdp.payments.batches import for_each_winner
from hybrid_wdp.payments.projection import Constraint
from hybrid_wdp.search.control import Control
from hybrid_wdp.solving.programs.resolver import MipResolver, best_value, gain_in
from hybrid_wdp.workers.dispatch import stop_if_unwanted


def margins(
    resolver: MipResolver,
    award: Award,
    owned: dict[str, IntVector],
    rule: str,
    executor: Executor | None,
    count: Callable[[], object],
) -> list[Fraction]:
    """What each winner pays below its bids, or in a tender is paid above them."""
    rivals = _Rivals(resolver, award, list(owned.values()))
    accounts = [rivals.verdict.accounts[name] for name in owned]
    for account in accounts:
        if not account.bidder.weight:
            cause = "has an adjustment of -100%, so it would win at any price"
            raise _undefined(rule, account.bidder.name, cause)
    found = [Fraction(0)] * len(owned)
    for winner, loss in rivals.losses(executor):
        if loss is None:
            raise _undefined(rule, accounts[winner].bidder.name, _indispensable(resolver))
        found[winner] = loss
        count()
    if rule == "core":
        rivals.size += int(sum(found) / rivals.step)
        found = core.discounts(rivals, found, count)
    for account, margin in zip(accounts, found, strict=True):
        if not resolver.table.terms.buying and margin > account.paid:
            cause = "is so much needed to meet the rules that the seller would have to pay it"
            raise _undefined(rule, account.bidder.name, cause)
    _warn_of_spend(resolver.table, rule)
    return [weighed / Fraction(a.bidder.weight) for weighed, a in zip(found, accounts, strict=True)]


def _undefined(rule: str, bidder: str, cause: str) -> InputError:
    return InputError(
        f"{rule} payments are not defined here: {quote(bidder)} {cause}; "
        "the payment rule bid always works"
    )


def _indispensable(resolver: MipResolver) -> str:
    if resolver.may_be_short:
        lack = "no award without it buys as much"
    else:
        lack = "no award can do without it"
    remedy = ". A reserve on its lots may set one" if resolver.table.terms.buying else ""
    return f"has no rival to set its price, as {lack}{remedy}"


def _warn_of_spend(table: BidTable, rule: str) -> None:
    if spend := next((r for r in table.terms.in_force.values() if r.measure == "spend"), None):
        message = (
            f"the rule {quote_rule(spend)} holds for the prices bid, and not for the {rule} "
            "payments; as it depends on prices, a bidder may gain by not bidding its true price"
        )
        warnings.warn(message, AuctionWarning, stacklevel=4)


class _Rivals:
    """The awards that are as little short as the best one, and do without some of its winners."""

    def __init__(self, resolver: MipResolver, award: Award, owned: list[IntVector]) -> None:
        self._resolver, self._award, self._owned = resolver, award, owned
        self.pulse, self.stop_if_due = resolver.pulse, resolver.stop_if_due
        self.verdict = resolver.judge.verdict(award)
        self._program = program = resolver.program(self.verdict.short)
        self.step = abs(Fraction(program.objective.step))
        self.size = int(np.abs(program.objective.gains) @ program.highest)

    def losses(self, executor: Executor | None) -> Iterator[tuple[int, Fraction | None]]:
        """What the value loses without each winner, or `None` if no award can do without it."""
        resolver, short = self._resolver, self.verdict.short

        def poll() -> None:
            self.pulse()
            self.stop_if_due()

        here = functools.partial(_best_without, resolver, short)
        elsewhere = functools.partial(_solve_batch, resolver.table, resolver.backend, short)
        solved = for_each_winner(self._owned, here, elsewhere, executor, resolver.control, poll)
        for winner, award in solved:
            yield winner, None if award is None else self._loss(resolver.judge.verdict(award))

    def worst(self, discounts: list[int], parts: int) -> Constraint | None:
        """Each winner gets a variable that earns its discount, if none of its bids wins."""
        objective, first = self._program.objective, len(self._program.highest)
        stays_out = [
            Condition({bid: 1, first + winner: 1}, upper=1)
            for winner, bids in enumerate(self._owned)
            for bid in bids.tolist()
        ]

        def gain_of(award: Award, verdict: Verdict) -> int:
            kept = sum(discounts[winner] for winner in self._outside(award))
            return parts * gain_in(objective, verdict) + kept

        gains = np.concatenate([objective.gains * parts, np.array(discounts, np.int64)])
        goal = Goal(gains, gain_of, objective.rounded_to is None)
        program = self._program.extended(stays_out, len(discounts))
        run = self._resolver.settle(program, goal, start=self._award)
        assert run.award is not None
        assert run.verdict is not None
        return Constraint(self._outside(run.award), self._loss(run.verdict))

    def _outside(self, award: Award) -> frozenset[int]:
        owned = enumerate(self._owned)
        return frozenset(winner for winner, bids in owned if award.keys().isdisjoint(bids.tolist()))

    def _loss(self, verdict: Verdict) -> Fraction:
        """It can be negative only if the search has rounded the prices."""
        rank = self._resolver.rank
        loss = rank(verdict)[1] - rank(self.verdict)[1]
        exact = self._program.objective.rounded_to is None
        if verdict.short < self.verdict.short or (loss < 0 and exact):
            raise foreign_result()
        return max(loss, Fraction(0))


def _best_without(resolver: MipResolver, short: int, bids: IntVector) -> Award | None:
    program = resolver.program(short).fixing(dict.fromkeys(bids.tolist(), 0))
    return resolver.settle(program, best_value(program)).award


def _solve_batch(
    table: BidTable, backend: str, short: int, seconds: float, batch: list[IntVector], threads: int
) -> list[Award | None]:
    control = Control(time_limit=seconds, threads=threads)
    with control.running():
        resolver = MipResolver(table, control, backend, stop_if_unwanted)
        return [_best_without(resolver, short, bids) for bids in batch]
