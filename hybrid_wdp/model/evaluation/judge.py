"""The verdict on an award."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cache, partial
from operator import attrgetter

from hybrid_wdp.model.award import Award
from hybrid_wdp.model.directory import Directory
from hybrid_wdp.model.errors import quote, quote_rule
from hybrid_wdp.model.evaluation.accounts import Account, Accountant
from hybrid_wdp.model.evaluation.readings import Meter, Reading
from hybrid_wdp.model.evaluation.wins import Win, win_of
from hybrid_wdp.model.frozen import FrozenDict
from hybrid_wdp.model.money import EXACT, total
from hybrid_wdp.model.rule import Rule
from hybrid_wdp.model.table import NO_GROUP, BidTable

_ROOM = attrgetter("room")


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """An award's exact worth, which is worked out even if the award is not allowed."""

    #: A sentence for each thing that forbids the award, and the positions of the rules among them.
    faults: tuple[str, ...]
    broken_rules: tuple[int, ...]
    #: The units that a tender lacks of goods that have no reserve. A sale is never short.
    short: int
    value: Decimal
    #: The units of each good that go to nobody, where there are any.
    unawarded: Mapping[str, int]
    accounts: Mapping[str, Account]

    @property
    def allowed(self) -> bool:
        return not self.faults

    @property
    def cost(self) -> Decimal:
        """What the bidders are paid, without adjustments or reserves. In a sale, the revenue."""
        return total(account.paid for account in self.accounts.values())


class Judge:
    """Judges any number of awards of one auction. The work grows with the winners and the goods.

    Only the choice among one bidder's overlapping discounts can take long. `poll` is called while
    it does, and may raise to abandon the verdict.
    """

    def __init__(self, table: BidTable, poll: Callable[[], object] = lambda: None) -> None:
        self._table, self._directory = table, Directory(table)
        self._accountant = Accountant(self._directory, table.terms.discounts, poll)
        self._needed = table.needed.tolist()
        self._win = cache(partial(win_of, table))
        self._latest: tuple[Award, Verdict] | None = None

    def verdict(self, award: Award) -> Verdict:
        """The best award of a search is judged at each step on its way out, but worked out once."""
        if (latest := self._latest) is None or latest[0] != award:
            self._latest = latest = dict(award), self._verdict(award)
        return latest[1]

    def _wins(self, award: Award) -> list[Win]:
        return [self._win(bid, award[bid]) for bid in sorted(award)]

    def _verdict(self, award: Award) -> Verdict:
        table, wins = self._table, self._wins(award)
        left = table.supply.tolist()
        for win in wins:
            for good, units in win.bundle.items():
                left[good] -= units
        unawarded = {good: units for good, units in enumerate(left) if units > 0}
        accounts, broken = self._accountant.accounts(wins), self._broken_rules(wins)
        kept = (
            EXACT.multiply(table.reserves[g], n) for g, n in unawarded.items() if table.reserves
        )
        return Verdict(
            faults=(
                *self._faults_of_bids(award),
                *self._faults_of_goods(left),
                *(f"the rule {quote_rule(table.terms.rules[rule])} is broken" for rule in broken),
            ),
            broken_rules=broken,
            short=sum(units for good, units in unawarded.items() if self._needed[good]),
            value=total([*(account.adjusted for account in accounts.values()), *kept]),
            unawarded=FrozenDict((table.names[good], units) for good, units in unawarded.items()),
            accounts=FrozenDict(accounts),
        )

    def readings(self, award: Award, rule: Rule) -> list[Reading]:
        """The measure in each case that the rule holds for, be the rule in force or not."""
        meter = Meter(self._directory, self._table.names, self._wins(award))
        return list(meter.readings(rule, every_loser=True))

    def tightest(self, award: Award) -> dict[int, Reading | None]:
        """For the position of each rule in force, the reading with the least room.

        A rule for each winner has no reading where nobody wins.
        """
        return self._tightest(self._wins(award))

    def _tightest(self, wins: list[Win]) -> dict[int, Reading | None]:
        meter = Meter(self._directory, self._table.names, wins)
        return {
            position: min(meter.readings(rule, every_loser=False), key=_ROOM, default=None)
            for position, rule in self._table.terms.in_force.items()
        }

    def _broken_rules(self, wins: list[Win]) -> tuple[int, ...]:
        return tuple(n for n, found in self._tightest(wins).items() if found and found.room < 0)

    def _faults_of_bids(self, award: Award) -> Iterator[str]:
        table, groups = self._table, Counter[int]()
        for bid, units in award.items():
            if divisible := table.divisible.get(bid):
                offered = divisible.least <= (units or 0) <= table.units[table.starts[bid]]
            else:
                offered = units is None
            if not offered:
                yield f"the bid {quote(table.ids[bid])} does not offer {quote(units)} units"
            if (group := table.groups.item(bid)) == NO_GROUP:
                continue
            groups[group] += 1
            if groups[group] == 2:
                name, bidder = table.group_names[group], table.bidders[bid]
                yield f"more than one bid wins in the group {quote(name)} of {quote(bidder)}"

    def _faults_of_goods(self, left: list[int]) -> Iterator[str]:
        terms = self._table.terms
        for name, units, needed in zip(self._table.names, left, self._needed, strict=True):
            if units < 0 and not terms.surplus:
                yield f"{quote(name)} is awarded beyond its {terms.quantity}, by {-units}"
            if units > 0 and needed and terms.coverage == "all":
                yield f"{quote(name)} is short of its demand, by {units}"
