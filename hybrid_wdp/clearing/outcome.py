"""All that is known of a sale or a tender once it is solved."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from hybrid_wdp import wording
from hybrid_wdp.analysis import Alternative, RuleCost
from hybrid_wdp.certificates.proving.certificate import Certificate
from hybrid_wdp.clearing.doubts import Doubt
from hybrid_wdp.formats.reading import Origin
from hybrid_wdp.model import money
from hybrid_wdp.model.auction import Auction, table_of
from hybrid_wdp.model.award import Award
from hybrid_wdp.model.bid import Bid, payer_of
from hybrid_wdp.model.evaluation import Judge, Verdict
from hybrid_wdp.model.result import Result
from hybrid_wdp.model.table import BidTable
from hybrid_wdp.payments.awards import award_of
from hybrid_wdp.sheets.account import Account

_NO_CENTS = Decimal("0.00")


@dataclass(frozen=True)
class Clearing:
    auction: Auction
    result: Result
    origins: Sequence[Origin] = ()
    #: The payment rule, and each winning bidder's payment. By default, the bids decide it.
    rule: str = "bid"
    payments: Mapping[str, Decimal] | None = None
    step: Decimal | None = None
    ties: str = "any"
    #: The back end that confirmed the optimum.
    verified_by: str | None = None
    certificate: Certificate | None = None
    warnings: Sequence[str] = ()
    #: How a sheet was read, and the open doubts about that, which are not among the warnings.
    account: Account | None = None
    doubts: Sequence[Doubt] = ()
    #: The scenario whose rules were put in force.
    scenario: str | None = None
    #: One for each rule in force, if they were asked for.
    rule_costs: Sequence[RuleCost] = ()
    #: How many of the best awards were asked for, and those whose ranks are proved.
    top: int | None = None
    alternatives: Sequence[Alternative] = ()
    #: Whether the search for them came to its end. There are then fewer only if no more exist.
    has_all_alternatives: bool = False
    #: Whether amounts in sentences have their thousands separated, as those in a page's tables do.
    separators: bool = False

    @property
    def table(self) -> BidTable:
        return table_of(self.auction)

    @property
    def buying(self) -> bool:
        return self.table.terms.buying

    @cached_property
    def is_plain(self) -> bool:
        return self.table.complication is None

    @cached_property
    def words(self) -> wording.Words:
        return wording.words_for(self.auction)

    @cached_property
    def currency(self) -> str:
        return wording.currency_of(self.auction)

    def spell(self, amount: Decimal) -> str:
        if self.is_plain:
            amount = wording.with_cents(amount) if self.currency else amount
            return wording.in_currency(money.spell(amount), self.currency)
        if not self._has_cents and amount == (whole := amount.to_integral_value()):
            return wording.amount_text(whole, self.currency, self.separators)
        return wording.amount_text(
            money.EXACT.add(amount, _NO_CENTS), self.currency, self.separators
        )

    @cached_property
    def _has_cents(self) -> bool:
        return any(int(bid.price.as_tuple().exponent) < 0 for bid in self.result.winners)

    @property
    def optimality(self) -> str:
        return wording.optimality(self.result, self.currency, in_doubt=bool(self.doubts))

    @property
    def is_proved(self) -> bool:
        return self.result.status == "optimal" and not self.doubts

    @cached_property
    def judge(self) -> Judge:
        return Judge(self.table)

    @cached_property
    def award(self) -> Award:
        return award_of(self.auction, self.result)

    @cached_property
    def verdict(self) -> Verdict:
        return self.judge.verdict(self.award)

    @cached_property
    def won(self) -> dict[str, list[Bid]]:
        """Each winning bidder's winning bids."""
        won: dict[str, list[Bid]] = {}
        for bid in self.result.winners:
            won.setdefault(payer_of(bid.id, bid.bidder), []).append(bid)
        return won

    @cached_property
    def holders(self) -> dict[str, Counter[str]]:
        """For each good that anyone wins, the units that each bidder gets."""
        holders: dict[str, Counter[str]] = defaultdict(Counter)
        for name, bids in self.won.items():
            for bid in bids:
                for good, units in bid.goods.items():
                    holders[good][name] += units
        return dict(holders)

    @cached_property
    def owed(self) -> Mapping[str, Decimal]:
        """What each winner's bids come to; in a tender, with its discounts and fixed cost."""
        if self.buying:
            return {name: account.paid for name, account in self.verdict.accounts.items()}
        return {name: money.total(bid.price for bid in bids) for name, bids in self.won.items()}

    @property
    def paid(self) -> Mapping[str, Decimal]:
        return self.payments or self.owed
