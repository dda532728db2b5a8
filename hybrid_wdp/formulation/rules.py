"""The rows of the rules."""

import math
from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction
from functools import partial
from itertools import product
from typing import NamedTuple

from hybrid_wdp.formulation.bids import Bids
from hybrid_wdp.formulation.flags import Flags
from hybrid_wdp.formulation.measures import ByBidder, Measure
from hybrid_wdp.formulation.shares import Overall
from hybrid_wdp.formulation.sums import Sum, minus, times
from hybrid_wdp.model.rule import Direction, Rule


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
        self._measures: dict[tuple[object, ...], Measure] = {}
        self._overall: dict[tuple[object, ...], Overall] = {}

    def add(self, position: int, rule: Rule) -> None:
        directory = self._bids.directory
        bidders, all_goods = directory.bidders(rule.bidders), directory.goods(rule.goods)
        if (kind := (rule.measure, rule.goods)) not in self._measures:
            self._measures[kind] = Measure(self._bids, self._flags, rule.measure, all_goods)
        measure = self._measures[kind]
        limits = {limit.direction: limit for limit in rule.thresholds}
        shares = {key: Fraction(limit.share) for key, limit in limits.items() if limit.share}
        fixed = {k: Fraction(n.fixed) * measure.scale for k, n in limits.items() if not n.share}
        for good in all_goods if "good" in rule.per else [None]:
            goods: Collection[int] = all_goods if good is None else (good,)
            cases = [
                _Case(position, measure.of(part, goods), _of_the_one_bidder(part))
                for part in _parts(rule, bidders, self._bids.offers(bidders, goods))
            ]
            if shares and cases:
                if (key := (*kind, good)) not in self._overall:
                    offers = self._bids.offers(directory.everyone, goods)
                    self._overall[key] = Overall(self._bids, measure.of(offers, goods))
                self._add_shares(rule, cases, self._overall[key], shares)
            for case in cases if fixed else ():
                self._add_fixed(rule, case, fixed.get("at_least"), fixed.get("at_most"))

    def tighten_caps(self) -> None:
        """The cap of a bidder with a fixed cost is multiplied by the flag that bears that cost.

        The same awards are allowed, but in the LP half the cost then buys only half the cap. With a
        flag that costs nothing, CP-SAT was measured to be slower for this.
        """
        for case, cap, row in self._caps:
            bidder = self._bids.directory.payers[case.bids[0]]
            flag = self._flags.existing(self._bids.by_bidder[bidder])
            if flag is None or self._draft.values[flag] <= 0 or flag in case.amount:
                continue
            if cap < self._draft.reach(case.amount)[1]:
                self._draft.uncap(row)
                self._draft.require({**case.amount, flag: -cap}, upper=0, rule=case.rule)

    def _add_fixed(
        self, rule: Rule, case: _Case, low: Fraction | None, high: Fraction | None
    ) -> None:
        """A bidder that wins nothing has 0, so only a limit that 0 breaks asks who wins."""
        divisor = math.gcd(*case.amount.values()) or 1
        if divisor > 1 or not all(case.amount.values()):
            case = case._replace(amount={v: n // divisor for v, n in case.amount.items() if n})
        floor = None if low is None else math.ceil(low / divisor)
        cap = None if high is None else math.floor(high / divisor)
        if "winner" in rule.per and floor is not None and floor > 0:
            self._add_winners_floor(case, floor)
            floor = None
        if "winner" in rule.per and cap is not None and cap < 0:
            self._add_winners_floor(case._replace(amount=times(case.amount, -1)), -cap)
            cap = None
        row = self._draft.require(case.amount, floor, cap, rule=case.rule)
        if case.bids and cap is not None and cap > 0:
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
        self, rule: Rule, cases: list[_Case], overall: Overall, shares: Mapping[Direction, Fraction]
    ) -> None:
        overall.expect(len(cases) * len(shares), cases[0].rule)
        for case, (direction, share) in product(cases, shares.items()):
            wins = partial(self._flags.any_of, case.bids) if "winner" in rule.per else None
            overall.hold(case.amount, 1 if direction == "at_least" else -1, share, wins, case.rule)


def _of_the_one_bidder(part: ByBidder) -> list[int]:
    return next(iter(part.values())) if len(part) == 1 else []


def _parts(rule: Rule, bidders: Collection[str], offers: ByBidder) -> Sequence[ByBidder]:
    """The bids behind each amount. Bidders with no bids all have 0, so one stands for them."""
    if not rule.each_bidder:
        return [offers]
    idle = "bidder" in rule.per and len(offers) < len(bidders)
    return [{name: bidder_bids} for name, bidder_bids in offers.items()] + ([{}] if idle else [])
