"""How an award measures up to the rules."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from decimal import Decimal
from functools import cached_property
from itertools import chain, islice
from typing import Any, NamedTuple

from hybrid_wdp.model.directory import Directory
from hybrid_wdp.model.evaluation.wins import Win
from hybrid_wdp.model.money import EXACT, total
from hybrid_wdp.model.rule import MEASURES, Rule


class Reading(NamedTuple):
    """A rule's measure for one bidder or good, or with `None` for all of the rule's together."""

    rule: Rule
    bidder: str | None
    good: str | None
    amount: Decimal
    #: The same measure over all bidders, on the same goods.
    overall: Decimal
    #: The rule's limits as amounts, a share being taken of `overall`.
    at_least: Decimal | None = None
    at_most: Decimal | None = None

    @property
    def room(self) -> Decimal:
        """How far the amount is from the nearer limit; negative if it is beyond one."""
        pairs = ((self.amount, self.at_least), (self.at_most, self.amount))
        return min(EXACT.subtract(a, b) for a, b in pairs if a is not None and b is not None)


class _Tally:
    """One measure on some goods: the things that each winner of them is counted for."""

    def __init__(self) -> None:
        #: A thing that two winners have, such as a lot, counts once for both together.
        self.things: dict[str, dict[Any, Decimal]] = defaultdict(dict)

    def amount(self, bidders: Iterable[str]) -> Decimal:
        things: dict[Any, Decimal] = {}
        for bidder in bidders:
            things |= self.things.get(bidder, {})
        return total(things.values())

    @cached_property
    def overall(self) -> Decimal:
        return self.amount(self.things)


class Meter:
    """Measures one award. Rules with the same measure and goods share the counting."""

    def __init__(self, directory: Directory, names: tuple[str, ...], wins: list[Win]) -> None:
        self._directory, self._names, self._wins = directory, names, wins
        self._tallies: dict[tuple[object, ...], dict[str | None, _Tally]] = {}

    def readings(self, rule: Rule, *, every_loser: bool) -> Iterator[Reading]:
        """Bidders that win none of the goods all read the same, so one can stand for them."""
        bidders, thresholds = self._directory.bidders(rule.bidders), rule.thresholds
        for good, tally in self._tallies_for(rule).items():
            limits = {limit.direction: limit.level(tally.overall) for limit in thresholds}
            winners = [bidder for bidder in tally.things if bidder in bidders]
            if not rule.each_bidder:
                yield Reading(rule, None, good, tally.amount(winners), tally.overall, **limits)
                continue
            losers = (b for b in bidders if b not in tally.things) if "bidder" in rule.per else ()
            for bidder in chain(winners, islice(losers, None if every_loser else 1)):
                yield Reading(rule, bidder, good, tally.amount([bidder]), tally.overall, **limits)

    def _tallies_for(self, rule: Rule) -> dict[str | None, _Tally]:
        apart = "good" in rule.per
        if (key := (rule.measure, rule.goods, apart)) not in self._tallies:
            goods = self._directory.goods(rule.goods)
            self._tallies[key] = self._count(rule.measure, goods, apart)
        return self._tallies[key]

    def _count(self, measure: str, goods: Collection[int], apart: bool) -> dict[str | None, _Tally]:
        scopes = [self._names[good] for good in goods] if apart else [None]
        tallies: dict[str | None, _Tally] = {scope: _Tally() for scope in scopes}
        weights = {} if measure in MEASURES else self._directory.attribute(measure, goods)
        one = Decimal(1)
        for win in self._wins:
            for good, units in win.bundle.items():
                if good not in goods:
                    continue
                things = tallies[self._names[good] if apart else None].things[win.bidder]
                if measure == "winners":
                    things[win.bidder] = one
                elif measure == "lots":
                    things[good] = one
                elif measure == "spend":
                    things[win.bid] = win.price
                else:
                    things[win.bid, good] = EXACT.multiply(weights.get(good, one), units)
        return tallies
