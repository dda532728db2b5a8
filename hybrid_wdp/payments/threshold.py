"""The price at which a losing bid would have won, in an auction with terms.

The judge finds the price at which one award with the bid starts to beat the best award. A solve
just short of that price then finds an award that does so sooner, or shows that there is none.
"""

from dataclasses import replace
from decimal import Decimal
from functools import cached_property

from hybrid_wdp.model.award import Award
from hybrid_wdp.model.directory import Directory
from hybrid_wdp.model.errors import InputError, Unproved
from hybrid_wdp.model.evaluation import Judge, Verdict
from hybrid_wdp.model.frozen import FrozenDict
from hybrid_wdp.model.money import EXACT, total
from hybrid_wdp.model.rule import Rule
from hybrid_wdp.model.table import BidTable
from hybrid_wdp.solving.programs.awarder import Awarder
from hybrid_wdp.solving.programs.resolver import MipResolver

#: Prices are tried in whole cents first, which keeps the integers small, and then this finely.
COARSE_DECIMALS, FINE_DECIMALS = 2, 6
#: Where rules on spend may allow only some prices, this many are tried at even distances.
RUNGS = 8
MOST_TRIALS = 3 * RUNGS


class Threshold:
    """A price is known by its distance from the bid's own, in the auctioneer's favour.

    Distances are whole numbers of the finest step. For a divisible bid, it is the unit price.
    """

    def __init__(self, resolver: MipResolver, bid: int, best: Verdict) -> None:
        self._resolver, self._table, self._bid = resolver, resolver.table, bid
        self._best, self._target = best, resolver.rank(best)
        divisible = self._table.divisible.get(bid)
        self._own = divisible.unit_price if divisible else self._table.prices[bid]
        decimals = max(COARSE_DECIMALS, -int(self._own.normalize(EXACT).as_tuple().exponent))
        self._decimals = max(decimals, FINE_DECIMALS)
        self._coarse = 10 ** (self._decimals - decimals)
        self._sign = -1 if self._table.terms.buying else 1

    @cached_property
    def spend_rules(self) -> list[Rule]:
        """The rules whose amounts or limits change with the bid's price."""
        table, directory = self._table, Directory(self._table)
        goods = table.goods[table.starts[self._bid] : table.starts[self._bid + 1]].tolist()
        return [
            rule
            for rule in table.terms.in_force.values()
            if rule.measure == "spend"
            and not directory.goods(rule.goods).keys().isdisjoint(goods)
            and (
                directory.payers[self._bid] in directory.bidders(rule.bidders)
                or any(limit.share for limit in rule.thresholds)
            )
        ]

    @property
    def unruly(self) -> list[Rule]:
        """Those that a better price can break. Without any, the answer is exact."""
        helped = "at_most" if self._table.terms.buying else "at_least"
        return [
            rule
            for rule in self.spend_rules
            if any(limit.share or limit.direction != helped for limit in rule.thresholds)
        ]

    @cached_property
    def hopeless(self) -> bool:
        """Whether no price would win even without the rules on spend."""
        if self._unruled is None:
            return True
        farthest = self._farthest()
        if self._beats(self._unruled, farthest, lawful=False):
            return False
        award = self._best_without_spend_rules(self._table_at(farthest))
        return award is None or not self._beats(award, farthest, lawful=False)

    def find(self, forced: Award | None) -> Decimal | None:
        """The price beyond which the bid wins. `forced` is its best award at its own price."""
        if (found := self._first_win(forced)) is None:
            return None
        award, distance = found
        known = [award]
        for step in (self._coarse, 1):
            while (distance := self._edge(award, distance, step)) > step and not self._linear:
                if (other := self._probe(distance - step, step)) is None:
                    break
                known.append(other)
                if not self._beats(other, distance - step):
                    break
                award, distance = other, distance - step
        verdicts = (self._verdict(known_award, distance - 1) for known_award in known)
        ties = any(v.allowed and self._resolver.rank(v) <= self._target for v in verdicts)
        return self._price(distance - ties)

    @cached_property
    def _linear(self) -> bool:
        """Whether the price changes all awards with the bid alike, so that their order stays."""
        table, bidder = self._table, Directory(self._table).payers[self._bid]
        discounted = any(
            discount.percent and discount.bidder == bidder for discount in table.terms.discounts
        )
        return not (discounted or self.spend_rules or self._bid in table.divisible)

    def _first_win(self, forced: Award | None) -> tuple[Award, int] | None:
        farthest = self._farthest()
        if forced is not None and self._beats(forced, farthest):
            if not self.unruly:
                return forced, farthest
        elif self._linear or (forced is None and not self.spend_rules):
            return None
        trials, tried = {farthest}, {0}
        if self.unruly:
            if self.hopeless:
                return None
            rung = farthest // self._coarse / RUNGS
            trials |= {int(rung * n) * self._coarse for n in range(1, RUNGS)}
            trials |= self._promising(forced, farthest) | self._promising(self._unruled, farthest)
        while open := trials - tried:
            tried.add(distance := min(open))
            award = self._best_at(self._table_at(distance))
            if award is not None and self._beats(award, distance):
                return award, distance
            if len(trials) < MOST_TRIALS and self.unruly:
                trials |= self._promising(award, farthest)
        return None

    def _farthest(self) -> int:
        """The price 0; or in a sale, one that is above the best value and any floor on spend."""
        if self._table.terms.buying:
            return int(self._own.scaleb(self._decimals, EXACT))
        floors = (rule.at_least for rule in self.spend_rules if isinstance(rule.at_least, Decimal))
        return (int(total([self._best.value, *floors])) + 1) * 10**self._decimals

    def _promising(self, award: Award | None, farthest: int) -> set[int]:
        """Where the award would start to win, if no rule minded."""
        if award is None or not self._beats(award, farthest, lawful=False):
            return set()
        return {self._edge(award, farthest, self._coarse, lawful=False)}

    @cached_property
    def _unruled(self) -> Award | None:
        return self._best_without_spend_rules(self._table)

    def _best_without_spend_rules(self, table: BidTable) -> Award | None:
        rules = tuple(rule for rule in table.terms.rules if rule not in self.spend_rules)
        return self._best_at(replace(table, terms=replace(table.terms, rules=rules)))

    def _edge(self, award: Award, distance: int, step: int, *, lawful: bool = True) -> int:
        """The nearest distance at which it wins. Those at which one award wins form an interval."""
        losing, winning = 0, distance // step
        while winning - losing > 1:
            self._resolver.stop_if_due()
            middle = (losing + winning) // 2
            if self._beats(award, middle * step, lawful=lawful):
                winning = middle
            else:
                losing = middle
        return winning * step

    def _probe(self, distance: int, step: int) -> Award | None:
        """A fine price may have more digits than the rows or CBC can take. The cent then stands."""
        try:
            return self._best_at(self._table_at(distance))
        except (InputError, Unproved):
            if step == self._coarse or self._resolver.control.must_stop:
                raise
            return None

    def _best_at(self, table: BidTable) -> Award | None:
        least_short = 0 if self.spend_rules else self._best.short
        fixed = {self._bid: 1}
        return (
            Awarder(self._resolver.about(table), fixed=fixed, least_short=least_short).best().award
        )

    def _beats(self, award: Award, distance: int, *, lawful: bool = True) -> bool:
        verdict = self._verdict(award, distance)
        return (verdict.allowed or not lawful) and self._resolver.rank(verdict) < self._target

    def _verdict(self, award: Award, distance: int) -> Verdict:
        return Judge(self._table_at(distance)).verdict(award)

    def _price(self, distance: int) -> Decimal:
        change = Decimal(self._sign * distance).scaleb(-self._decimals, EXACT)
        return EXACT.add(self._own, change.normalize(EXACT))

    def _table_at(self, distance: int) -> BidTable:
        table, bid, price = self._table, self._bid, self._price(distance)
        if bid in table.divisible:
            changed = table.divisible[bid]._replace(unit_price=price)
            return replace(table, divisible=FrozenDict({**table.divisible, bid: changed}))
        return replace(table, prices=(*table.prices[:bid], price, *table.prices[bid + 1 :]))
