"""From a file that has been read to its whole answer. The commands and the server share this."""

import dataclasses
import functools
import time
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import takewhile
from typing import Any, NamedTuple

from hybrid_wdp.analysis import Alternative, find_alternatives, rule_costs, solve_scenarios
from hybrid_wdp.backends.dispatch import further_backend
from hybrid_wdp.backends.first_run import waiting_for_compiler
from hybrid_wdp.certificates.proving.certificate import (
    MOST_MEGABYTES,
    Certificate,
    Destination,
    NoCertificate,
)
from hybrid_wdp.clearing.doubts import Doubt, without_doubts
from hybrid_wdp.clearing.outcome import Clearing
from hybrid_wdp.clearing.outlook import Outlook
from hybrid_wdp.formats.reading import Reading
from hybrid_wdp.model.auction import Auction, table_of
from hybrid_wdp.model.award import NoAward
from hybrid_wdp.model.errors import AuctionWarning, InputError, SolverError, quote, unknown_id
from hybrid_wdp.model.result import Interrupted, Progress, Result
from hybrid_wdp.model.settings import whole
from hybrid_wdp.payments import compute_payments, verify
from hybrid_wdp.sheets.account import Account
from hybrid_wdp.sheets.complaints import Remedy
from hybrid_wdp.solving.solve import solve

#: The time for trying all the other readings of a sheet, and the most bids for which that is done.
SECONDS_FOR_DOUBTS, MOST_BIDS_FOR_DOUBTS = 2.0, 5000
_KEYS_WITH_A_SUBJECT = ("columns", "rows", "bundles", "spellings", "measures")


class Display(NamedTuple):
    """Where progress is shown. Each of these opens a listener for the length of one step."""

    #: For one search, with its value and bound.
    search: Callable[[Auction], AbstractContextManager[Callable[[Progress], object] | None]]
    #: For a step of many solves, under a label. Its listener gets those done, and their total.
    solves: Callable[[str], AbstractContextManager[Callable[[int, int | None], object]]]


@dataclass(frozen=True, kw_only=True)
class Plan:
    """What is asked for, and how it is to be searched for."""

    #: The payment rule. Without one, no payments are computed, and the bids stand for them.
    payments: str | None = None
    step: Decimal | None = None
    ties: str = "any"
    verify: bool = False
    rule_costs: bool = False
    #: How many of the best awards to list.
    top: int | None = None
    certificate: Destination | None = None
    certificate_megabytes: float = MOST_MEGABYTES
    method: str = "auto"
    backend: str = "auto"
    time_limit: float | None = None
    gap: float = 0
    threads: int | None = None
    seed: int = 0
    executor: Executor | None = None


class Procedure:
    """Finds the winners, and then takes each further step that the plan asks for."""

    def __init__(self, plan: Plan, display: Display) -> None:
        self._plan, self._display = plan, display
        #: The best winners found, should `clear` be cut short. They come without any further step,
        #: unless `is_settled`: then they lack only the certificate or some runners-up.
        self.best: Clearing | None = None
        self.is_settled = False
        #: The certificate once it is written, which may be one that there is no award.
        self.certificate: Certificate | None = None

    def clear(self, reading: Reading, noted: Sequence[str], scenario: str | None) -> Clearing:
        """`noted` is the list of `noted_warnings`, and `scenario` the one that was read."""
        plan, auction = self._plan, reading.auction
        if plan.rule_costs and not table_of(auction).terms.in_force:
            raise InputError("--rule-costs needs a rule, and none is in force")
        if plan.top is not None:
            whole(1).apply("--top", plan.top)
        clearing_of = functools.partial(
            Clearing,
            auction,
            origins=reading.origins,
            account=_account_to_keep(reading),
            doubts=weighed_doubts(reading),
            scenario=scenario,
        )
        # CP-SAT cannot confirm its own proof, and CBC is too inexact for many sales.
        waiting = waiting_for_compiler(plan.verify and auction.side == "sell")
        try:
            with waiting, self._display.search(auction) as on_progress:
                result = solve(
                    auction,
                    method=plan.method,
                    backend=plan.backend,
                    time_limit=plan.time_limit,
                    gap=plan.gap,
                    threads=plan.threads,
                    seed=plan.seed,
                    on_progress=on_progress,
                    ties=plan.ties,
                )
        except Interrupted as interrupted:
            self.best = clearing_of(interrupted.result, warnings=without_doubts(noted))
            raise
        except NoAward as no_award:
            if no_award.proved and (failure := self._certify(auction, None)):
                warnings.warn(str(failure), AuctionWarning, stacklevel=2)
            raise
        self.best = clearing_of(
            result, warnings=without_doubts(noted), ties=plan.ties.strip().lower()
        )
        clearing = self._verified(self.best) if plan.verify else self.best
        clearing = self._with_rule_costs(clearing) if plan.rule_costs else clearing
        self.best, self.is_settled = self.with_payments(clearing), True
        failure = self._certify(auction, result)
        self.best = dataclasses.replace(self.best, certificate=self.certificate)
        if plan.top is not None:
            self.best = self._with_alternatives(self.best, plan.top)
        if failure:
            raise failure
        return self.best

    def with_payments(self, clearing: Clearing) -> Clearing:
        if (plan := self._plan).payments is None:
            return clearing
        with self._display.solves("Solves for the payments") as show:
            payments = compute_payments(
                clearing.auction,
                clearing.result,
                plan.payments,
                step=plan.step,
                backend=further_backend(plan.backend),
                time_limit=plan.time_limit,
                threads=plan.threads,
                executor=plan.executor,
                on_progress=show,
            )
        return dataclasses.replace(clearing, rule=plan.payments, step=plan.step, payments=payments)

    def compare_scenarios(self, reading: Reading, noted: Sequence[str]) -> Outlook:
        plan, auction, origins = self._plan, reading.auction, reading.origins
        if not auction.scenarios:
            raise InputError(
                f"{origins[0].name} has no scenarios; give a rule the name of a scenario, "
                "in the sheet of rules or in the file for --rules"
            )
        with self._display.solves("Scenarios") as show:
            solved = solve_scenarios(
                auction,
                backend=plan.backend,
                time_limit=plan.time_limit,
                gap=plan.gap,
                threads=plan.threads,
                ties=plan.ties,
                executor=plan.executor,
                on_progress=show,
            )
        # A reading that leaves the baseline's winners as they are may still change a scenario's.
        doubts = [
            Doubt(doubt, {remedy: True for remedy in changes if changes[remedy]})
            for doubt, changes in weighed_doubts(reading)
        ]
        others = without_doubts(dict.fromkeys(noted))
        return Outlook(auction, solved, origins, others, _account_to_keep(reading), doubts)

    def _verified(self, clearing: Clearing) -> Clearing:
        with self._display.search(clearing.auction) as on_progress:
            second = verify(
                clearing.auction,
                clearing.result,
                time_limit=self._plan.time_limit,
                threads=self._plan.threads,
                on_progress=on_progress,
            )
        return dataclasses.replace(clearing, verified_by=second.backend)

    def _with_rule_costs(self, clearing: Clearing) -> Clearing:
        with self._display.solves("Solves without a rule") as show:
            costs = rule_costs(
                clearing.auction,
                clearing.result,
                backend=self._plan.backend,
                time_limit=self._plan.time_limit,
                threads=self._plan.threads,
                executor=self._plan.executor,
                on_progress=show,
            )
        return dataclasses.replace(clearing, rule_costs=costs)

    def _certify(self, auction: Auction, result: Result | None) -> NoCertificate | None:
        """Write the certificate that the plan asks for, or return why that could not be done."""
        if (plan := self._plan).certificate is None:
            return None
        from hybrid_wdp.certificates.proving.writing import write_certificate

        try:
            with self._display.solves("Steps of the certificate") as show:
                self.certificate = write_certificate(
                    auction,
                    result,
                    plan.certificate,
                    time_limit=plan.time_limit,
                    max_megabytes=plan.certificate_megabytes,
                    on_progress=show,
                )
        except NoCertificate as failure:
            return failure
        return None

    def _with_alternatives(self, clearing: Clearing, top: int) -> Clearing:
        proved: list[Alternative] = []
        self.best = dataclasses.replace(clearing, top=top, alternatives=proved)
        with self._display.solves("Ranks proved") as show:
            found = find_alternatives(
                clearing.auction,
                clearing.result,
                top,
                backend=further_backend(self._plan.backend),
                time_limit=self._plan.time_limit,
                threads=self._plan.threads,
                on_progress=show,
                on_found=proved.append,
            )
        return dataclasses.replace(self.best, alternatives=found, has_all_alternatives=True)


def _account_to_keep(reading: Reading) -> Account | None:
    """Without the bids' entries, which hold every cell of the sheets."""
    return reading.account and dataclasses.replace(reading.account, bids=())


def weighed_doubts(reading: Reading) -> list[Doubt]:
    """The open doubts, saying which remedies would change the winners if that is quick to find."""
    changes = dict(_tried_remedies(reading))
    return [
        Doubt(doubt, {remedy: changes[remedy] for remedy in doubt.remedies if remedy in changes})
        for doubt in reading.doubts
    ]


def _tried_remedies(reading: Reading) -> Iterator[tuple[Remedy, bool]]:
    auction, offered = reading.auction, (r for doubt in reading.doubts for r in doubt.remedies)
    remedies = dict.fromkeys(filter(_is_definite, offered))
    if not (remedies and reading.under) or len(table_of(auction).ids) > MOST_BIDS_FOR_DOUBTS:
        return
    if (result := _quick_optimum(auction, SECONDS_FOR_DOUBTS)) is None:
        return
    deadline = time.monotonic() + SECONDS_FOR_DOUBTS - result.seconds
    for remedy in takewhile(lambda _: time.monotonic() < deadline, remedies):
        try:
            other = reading.under(remedy)
        except InputError:
            continue
        if _what_decides(other) == _what_decides(auction):
            continue  # The remedy only confirms this reading.
        if (rival := _quick_optimum(other, deadline - time.monotonic())) is None:
            continue
        by_name = all(bid.bidder for bid in (*result.winners, *rival.winners))
        # Without their bidders' names, bids can be told apart only while they keep their ids.
        if by_name or table_of(other).ids == table_of(auction).ids:
            before = _shares(auction, result, remedy, by_name)
            yield remedy, before != _shares(other, rival, remedy, by_name)


def _is_definite(remedy: Remedy) -> bool:
    lacks_subject = remedy.key in _KEYS_WITH_A_SUBJECT and remedy.subject is None
    return remedy.key != "file" and remedy.value is not None and not lacks_subject


def _what_decides(auction: Auction) -> tuple[object, ...]:
    """A tender keeps its further columns as attributes, though no rule may use them."""
    terms = dataclasses.replace(table_of(auction).terms, attributes={})
    return terms, auction.supply, auction.reserves, auction.bids


def _quick_optimum(auction: Auction, seconds: float) -> Result | None:
    """Ties go to the earliest bids, so that the choice among them is not taken for a change."""
    with warnings.catch_warnings(action="ignore", category=AuctionWarning):
        try:
            result = solve(auction, time_limit=max(seconds, 0.01), threads=1, ties="earliest")
        except (NoAward, InputError, SolverError):
            return None
    return None if result.tied is None else result


def _shares(
    auction: Auction, result: Result, remedy: Remedy, by_name: bool
) -> dict[tuple[object, str], Fraction]:
    """Each winner's share of each good, which is the same however its units are counted."""
    spellings = {remedy.subject: remedy.value} if remedy.key == "spellings" else {}
    shares: dict[tuple[object, str], Fraction] = defaultdict(Fraction)
    for bid in result.winners:
        winner = spellings.get(bid.bidder, bid.bidder) if by_name else bid.id
        for good, units in bid.goods.items():
            shares[winner, good] += Fraction(units, auction.supply[good] or 1)
    return shares


def check_names_a_bid(auction: Auction, id: str) -> None:
    if id not in (ids := [str(bid.id) for bid in auction.bids]):
        if theirs := [quote(bid.id) for bid in auction.bids if bid.bidder == id]:
            raise InputError(f"{quote(id)} is a bidder; name a bid: {', '.join(theirs[:20])}")
        raise unknown_id(id, ids)


@contextmanager
def noted_warnings() -> Iterator[list[str]]:
    """A list that gets each warning as it is shown. One about a sheet is a `Complaint`."""
    noted, show_warning = list[str](), warnings.showwarning

    def note(message: Any, *details: Any, **more: Any) -> None:
        if isinstance(message, AuctionWarning):
            noted.append(message.args[0])
        show_warning(message, *details, **more)

    warnings.showwarning = note
    try:
        yield noted
    finally:
        warnings.showwarning = show_warning
