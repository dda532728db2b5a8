"""The variables of the bids, and what each of them takes and costs."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from decimal import Decimal
from functools import cached_property
from itertools import pairwise

import numpy as np

from hybrid_wdp.model.directory import Directory
from hybrid_wdp.model.money import EXACT
from hybrid_wdp.model.table import NO_GROUP, BidTable
from hybrid_wdp.program.draft import Draft
from hybrid_wdp.program.program import ExtraUnits
from hybrid_wdp.program.sums import Sum, as_integers


class Bids:
    """Each bid has a variable. A divisible bid's takes its least units, and another the rest.

    A bid that no award has room for is held at 0, and appears in no sum.
    """

    def __init__(self, table: BidTable, poll: Callable[[], object]) -> None:
        self.table, self.directory = table, Directory(table)
        self.supply: list[int] = table.supply.tolist()
        units = table.units.copy()
        for bid, (_, least) in table.divisible.items():
            units[table.starts[bid]] = least
        fits = np.ones(len(table.ids), np.int64)
        if not table.terms.surplus:
            beyond = np.flatnonzero(units > table.supply[table.goods])
            fits[np.searchsorted(table.starts, beyond, "right") - 1] = 0
        self.draft = Draft(fits.tolist(), poll)
        self.possible: list[int] = np.flatnonzero(fits).tolist()

        #: For each of these variables, the units of each good and the price of one step of it.
        entries = list(zip(table.goods.tolist(), units.tolist(), strict=True))
        self.bundles = [dict(entries[a:b]) for a, b in pairwise(table.starts.tolist())]
        self.prices = list(table.prices)
        self.divisible = {bid: self._extra_units(bid) for bid in table.divisible}
        self._extra = {bid: v for bid, (_, v) in self.divisible.items() if v is not None}

    def _extra_units(self, bid: int) -> ExtraUnits:
        unit_price, least = self.table.divisible[bid]
        (good,) = self.bundles[bid]
        self.prices[bid] = EXACT.fma(unit_price, least, self.prices[bid])
        most = int(self.table.units[self.table.starts[bid]])
        span = (most if self.table.terms.surplus else min(most, self.supply[good])) - least
        if span <= 0:
            return ExtraUnits(least, None)
        variable = self.draft.variable(span)
        self.bundles.append({good: 1})
        self.prices.append(unit_price)
        self.draft.require({variable: 1, bid: -span}, upper=0)
        return ExtraUnits(least, variable)

    def variables(self, bids: Iterable[int]) -> list[int]:
        """Those of these bids, and then those of their extra units."""
        own = list(bids)
        return own + [self._extra[bid] for bid in own if bid in self._extra]

    def units(self, bids: Iterable[int]) -> Sum:
        return {variable: sum(self.bundles[variable].values()) for variable in self.variables(bids)}

    def offers(self, bidders: Collection[str], goods: Collection[int]) -> dict[str, list[int]]:
        """The bids with any of these goods, in ascending order, of each bidder that has some."""
        payers, found = self.directory.payers, defaultdict(list)
        # The search starts from the goods or from the bidders, whichever are the smaller share.
        if len(goods) * len(self.by_bidder) <= len(bidders) * len(self.supply):
            variables = sorted({variable for good in goods for variable in self.by_good[good]})
            bids = (bid for bid in variables if bid < len(payers) and payers[bid] in bidders)
        else:
            own = (bid for bidder in bidders for bid in self.by_bidder[bidder])
            bids = (bid for bid in own if any(good in goods for good in self.bundles[bid]))
        for bid in bids:
            found[payers[bid]].append(bid)
        return found

    @cached_property
    def by_bidder(self) -> Mapping[str, list[int]]:
        found: dict[str, list[int]] = {bidder: [] for bidder in self.directory.everyone}
        for bid in self.possible:
            found[self.directory.payers[bid]].append(bid)
        return found

    @cached_property
    def by_good(self) -> list[Sum]:
        """The units awarded of each good."""
        sums: list[Sum] = [{} for _ in self.supply]
        for variable in self.variables(self.possible):
            for good, units in self.bundles[variable].items():
                sums[good][variable] = units
        return sums

    @cached_property
    def whole_prices(self) -> tuple[list[int], int]:
        return as_integers(self.prices)

    @cached_property
    def _cliques(self) -> list[list[int]]:
        """For each bid, numbers such that no two bids with the same number can both win."""
        groups, supply = self.table.groups.tolist(), self.supply
        limited = not self.table.terms.surplus
        return [
            [good for good, units in bundle.items() if limited and 2 * units > supply[good]]
            + ([] if group == NO_GROUP else [len(supply) + group])
            for bundle, group in zip(self.bundles, groups, strict=False)
        ]

    def cliques(self, bids: Collection[int]) -> list[tuple[int, ...]]:
        """Sets of these bids of which at most one wins. Each bid is in one or more of them."""
        members = defaultdict(list)
        for bid in bids:
            for number in self._cliques[bid]:
                members[number].append(bid)
        cliques = list(dict.fromkeys(tuple(own) for own in members.values() if len(own) > 1))
        if whole := [clique for clique in cliques if len(clique) == len(bids)]:
            return whole
        covered = {bid for clique in cliques for bid in clique}
        return cliques + [(bid,) for bid in bids if bid not in covered]

    def most(self, terms: Sum) -> int:
        """An upper bound on a sum, which allows for each unit being awarded only once."""
        plain = self.draft.reach(terms)[1]
        if self.table.terms.surplus:
            return plain
        rates: dict[int, int] = defaultdict(int)
        others: Sum = {}
        for variable, coefficient in terms.items():
            if variable < len(self.bundles) and (bundle := self.bundles[variable]):
                rate = -(-coefficient // sum(bundle.values()))
                for good in bundle:
                    rates[good] = max(rates[good], rate)
            else:
                others[variable] = coefficient
        by_units = sum(rate * self.supply[good] for good, rate in rates.items())
        return min(plain, by_units + self.draft.reach(others)[1])

    def add_prices(self) -> None:
        """Enter the prices as values, with their bidders' adjustments."""
        values = self.draft.values
        for variable in self.variables(self.possible):
            values[variable] = self.prices[variable]
        for bidder in self.table.terms.bidders:
            if (weight := bidder.weight) != Decimal(1):
                for variable in self.variables(self.by_bidder[bidder.name]):
                    values[variable] = EXACT.multiply(values[variable], weight)

    def add_groups(self) -> None:
        groups, members = self.table.groups.tolist(), defaultdict[int, Sum](dict)
        for bid in self.possible:
            if groups[bid] != NO_GROUP:
                members[groups[bid]][bid] = 1
        for terms in members.values():
            self.draft.require(terms, upper=1)
