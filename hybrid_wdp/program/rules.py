"""The rows of the rules."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from hybrid_wdp.model.rule import Direction, Rule
from hybrid_wdp.program.bids import Bids
from hybrid_wdp.program.flags import Flags
from hybrid_wdp.program.measures import ByBidder, Measure
from hybrid_wdp.program.sums import Sum, minus, times

#: The amount over all bidders gets a variable once repeating its sum would add this many entries.
MOST_REPEATED_ENTRIES = 100


class _Case(NamedTuple):
    """One amount that a rule limits. If it is one bidder's, `bids` are those that it counts."""

    rule: int
    amount: Sum
    bids: list[int]


class RuleWriter:
    """No row here leans on another rule or on a demand being met, so each can be dropped alone."""

    def __init__(self, bids: Bids, flags: Flags) -> None:
        self._bids, self._flags, self._draft = bids, flags, bids.draft
        self._caps: list[tuple[_Case, int, int]] = []

    def add(self, position: int, rule: Rule) -> None:
        directory = self._bids.directory
        bidders, all_goods = directory.bidders(rule.bidders), directory.goods(rule.goods)
        measure = Measure(self._bids, self._flags, rule.measure, all_goods)
        limits = {limit.direction: limit for limit in rule.thresholds}
        shares = {key: Fraction(limit.share) for key, limit in limits.items() if limit.share}
        fixed = {k: Fraction(n.fixed) * measure.scale for k, n in limits.items() if not n.share}
        for goods, offers in self._offers(rule, directory.everyone if shares else bidders):
            cases = [
                _Case(position, measure.of(part, goods), _of_the_one_bidder(part))
                for part in _parts(rule, bidders, offers)
            ]
            if shares and cases:
                self._add_shares(rule, cases, measure.of(offers, goods), shares)
            for case in cases if fixed else ():
                self._add_fixed(rule, case, fixed.get("at_least"), fixed.get("at_most"))

    def tighten_caps(self, flags_that_rise: set[int]) -> None:
        """Where a flag says anyway that a bidder wins, its cap is the cap times that flag.

        The same awards are allowed, but in the LP half a flag then buys only half the cap.
        """
        for case, cap, row in self._caps:
            whole_bidder = self._bids.by_bidder[self._bids.directory.payers[case.bids[0]]]
            for flag in map(self._flags.existing, (case.bids, whole_bidder)):
                if flag in flags_that_rise and flag not in case.amount:
                    self._draft.rows[row] = self._draft.rows[row]._replace(upper=None)
                    self._draft.require({**case.amount, flag: -cap}, upper=0, rule=case.rule)
                    break

    def _offers(
        self, rule: Rule, bidders: Collection[str]
    ) -> Iterator[tuple[Collection[int], ByBidder]]:
        """Each set of goods that the rule holds for, with these bidders' bids for any of them."""
        bids, goods = self._bids, self._bids.directory.goods(rule.goods)
        if "good" not in rule.per:
            offers = ((name, bids.touching(bids.by_bidder[name], goods)) for name in bidders)
            yield goods, {name: own for name, own in offers if own}
            return
        payers = bids.directory.payers
        for good in goods:
            by_bidder = defaultdict(list)
            for variable in bids.by_good[good]:
                if variable < len(payers) and payers[variable] in bidders:
                    by_bidder[payers[variable]].append(variable)
            yield (good,), by_bidder

    def _add_fixed(
        self, rule: Rule, case: _Case, low: Fraction | None, high: Fraction | None
    ) -> None:
        """A bidder that wins nothing has 0, so only a limit that 0 breaks asks who wins."""
        divisor = math.gcd(*case.amount.values()) or 1
        case = case._replace(amount={v: n // divisor for v, n in case.amount.items() if n})
        floor = None if low is None else math.ceil(low / divisor)
        cap = None if high is None else math.floor(high / divisor)
        if "winner" in rule.per and floor is not None and floor > 0:
            self._add_winners_floor(case, floor)
            floor = None
        if "winner" in rule.per and cap is not None and cap < 0:
            self._add_winners_floor(case._replace(amount=times(case.amount, -1)), -cap)
            cap = None
        row = len(self._draft.rows)
        self._draft.require(case.amount, floor, cap, rule=case.rule)
        if case.bids and cap is not None and 0 < cap < self._draft.reach(case.amount)[1]:
            self._caps.append((case, cap, row))

    def _add_winners_floor(self, case: _Case, floor: int) -> None:
        amount = case.amount
        least, most = self._draft.reach(amount)
        floor = min(floor, most + 1)
        if least == 0:
            if all(amount.get(bid, 0) >= floor for bid in case.bids):
                return
            amount = {variable: min(n, floor) for variable, n in amount.items()}
        self._draft.require(minus(amount, self._flags.any_of(case.bids), floor), 0, rule=case.rule)

    def _add_shares(
        self, rule: Rule, cases: list[_Case], overall: Sum, shares: Mapping[Direction, Fraction]
    ) -> None:
        highest, lowest = self._bids.most(overall), -self._bids.most(times(overall, -1))
        constant = 0
        if (len(cases) * len(shares) - 1) * len(overall) > MOST_REPEATED_ENTRIES and len(cases) > 2:
            step = math.gcd(*overall.values()) or 1
            constant = lowest // step * step
            total = self._draft.variable((highest - constant) // step)
            self._draft.require(
                minus(overall, {total: step}), constant, constant, rule=cases[0].rule
            )
            overall = {total: step}
        for direction, share in shares.items():
            sign = 1 if direction == "at_least" else -1
            weight = sign * share.numerator
            # How far below its floor the row can be when the bidder wins nothing.
            excuse = max(weight * highest, weight * lowest) if "winner" in rule.per else 0
            for case in cases:
                terms = minus(times(case.amount, sign * share.denominator), overall, weight)
                if excuse:
                    terms = minus(terms, self._flags.any_of(case.bids), excuse)
                self._draft.require(terms, weight * constant - excuse, rule=case.rule)


def _of_the_one_bidder(part: ByBidder) -> list[int]:
    return next(iter(part.values())) if len(part) == 1 else []


def _parts(rule: Rule, bidders: Collection[str], offers: ByBidder) -> Sequence[ByBidder]:
    """The bids behind each amount. Bidders with no bids all have 0, so one stands for them."""
    ours = {name: own for name, own in offers.items() if name in bidders}
    if not rule.each_bidder:
        return [ours]
    idle = "bidder" in rule.per and len(ours) < len(bidders)
    return [{name: own} for name, own in ours.items()] + [{}] * idle
