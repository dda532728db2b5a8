"""The variables of the bids, and what each of them takes and costs."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import cached_property

import numpy as np

from hybrid_wdp.formulation.draft import Draft
from hybrid_wdp.formulation.program import NONE, ExtraUnits
from hybrid_wdp.formulation.rows import Rows, each_row
from hybrid_wdp.formulation.sums import Sum, largest, vector_of, widened
from hybrid_wdp.model.arrays import IntVector, Mask, grouped, split
from hybrid_wdp.model.directory import Directory
from hybrid_wdp.model.money import EXACT, ZERO, as_integers
from hybrid_wdp.model.problem import ByRow
from hybrid_wdp.model.table import NO_GROUP, BidTable


class Bids:
    """Each bid has a variable. A divisible bid's takes its least units, and another the rest.

    A bid that no award has room for is held at 0, and appears in no sum.
    """

    def __init__(self, table: BidTable, poll: Callable[[], object]) -> None:
        self.table, self.directory = table, Directory(table)
        self.supply: list[int] = table.supply.tolist()
        units, fits = least_units(table)
        self.draft = Draft(fits.astype(np.int64).tolist(), poll)
        self._fits = fits
        #: For each of these variables, the price of one step of it.
        self.prices = list(table.prices)
        self.divisible = {bid: self._extra_units(bid) for bid in table.divisible}
        self._extra = {bid: v for bid, (_, v) in self.divisible.items() if v is not None}

        #: One step of each variable takes the next `lengths` of these `units` of these `goods`.
        self.lengths, self.goods, self.units = np.diff(table.starts), table.goods, units
        if not fits.all():
            kept = fits.repeat(self.lengths)
            self.lengths, self.goods, self.units = (
                self.lengths * fits,
                self.goods[kept],
                units[kept],
            )
        if self._extra:
            ones = np.ones(len(self._extra), np.int64)
            self.lengths, self.units = np.append(self.lengths, ones), np.append(self.units, ones)
            self.goods = np.append(self.goods, table.goods[table.starts[list(self._extra)]])

    def _extra_units(self, bid: int) -> ExtraUnits:
        unit_price, least = self.table.divisible[bid]
        good = self.table.goods.item(self.table.starts[bid])
        self.prices[bid] = EXACT.fma(unit_price, least, self.prices[bid])
        most = int(self.table.units[self.table.starts[bid]])
        span = (most if self.table.terms.surplus else min(most, self.supply[good])) - least
        if span <= 0:
            return ExtraUnits(least, None)
        variable = self.draft.variable(span)
        self.prices.append(unit_price)
        self.draft.require({variable: 1, bid: -span}, upper=0)
        return ExtraUnits(least, variable)

    def variables(self, bids: Iterable[int]) -> list[int]:
        """Those of these bids, and then those of their extra units."""
        of_bids = list(bids)
        return (
            of_bids + [self._extra[bid] for bid in of_bids if bid in self._extra]
            if self._extra
            else of_bids
        )

    def sum_of(self, amounts: Sequence[int], bids: Iterable[int]) -> Sum:
        """The sum of the variables of these bids, given a coefficient for every variable."""
        return {variable: amounts[variable] for variable in self.variables(bids)}

    def weighed(self, weights: list[int]) -> list[int]:
        """For each variable, the total weight of its units, given that of one unit of each good."""
        each = vector_of(weights)
        each = widened(each, largest(each) * largest(self.units) * len(each))
        totals: list[int] = each_row(np.add, each[self.goods] * self.units, self.lengths).tolist()
        return totals

    def awarded(self, good: int) -> Sum:
        """The units awarded of a good."""
        starts, variables, units = self.by_good
        span = slice(starts.item(good), starts.item(good + 1))
        return dict(zip(variables[span].tolist(), units[span].tolist(), strict=True))

    def offers(self, bidders: Collection[str], goods: Collection[int]) -> dict[str, list[int]]:
        """The bids with any of these goods, in ascending order, of each bidder that has some."""
        if len(goods) == len(self.supply) and self.lengths.all():
            return {name: self.by_bidder[name] for name in bidders if self.by_bidder[name]}
        payers, found = self.directory.payers, defaultdict(list)
        # The search starts from the goods or from the bidders, whichever are the smaller share.
        if len(goods) * len(self.by_bidder) <= len(bidders) * len(self.supply):
            variables = sorted({variable for good in goods for variable in self.awarded(good)})
            bids = (bid for bid in variables if bid < len(payers) and payers[bid] in bidders)
        else:
            bidder_bids = (bid for bidder in bidders for bid in self.by_bidder[bidder])
            bids = (bid for bid in bidder_bids if any(good in goods for good in self.bundles[bid]))
        for bid in bids:
            found[payers[bid]].append(bid)
        return found

    @cached_property
    def by_bidder(self) -> Mapping[str, list[int]]:
        found: dict[str, list[int]] = {bidder: [] for bidder in self.directory.everyone}
        payers = self.directory.payers
        for bid in self._fits.nonzero()[0].tolist():
            found[payers[bid]].append(bid)
        return found

    @cached_property
    def by_good(self) -> ByRow:
        """The variables that take each good, in ascending order, and their units."""
        starts, order = grouped(self.goods, len(self.supply))
        variables = np.arange(len(self.lengths)).repeat(self.lengths)
        return ByRow(starts, variables.take(order), self.units.take(order))

    @cached_property
    def bundles(self) -> list[list[int]]:
        """The goods of each variable."""
        return split(self.goods, self.lengths)

    @cached_property
    def quantities(self) -> list[list[int]]:
        """The units of each variable, in the order of its goods."""
        return split(self.units, self.lengths)

    @cached_property
    def sizes(self) -> list[int]:
        """The units of each variable, of all its goods together."""
        return self.weighed([1] * len(self.supply))

    @cached_property
    def whole_prices(self) -> tuple[list[int], int]:
        return as_integers(self.prices)

    def most(self, terms: Sum) -> int:
        """An upper bound on a sum, which allows for each unit being awarded only once."""
        plain = self.draft.reach(terms)[1]
        if self.table.terms.surplus:
            return plain
        rates: dict[int, int] = defaultdict(int)
        others: Sum = {}
        bundles, sizes = self.bundles, self.sizes
        for variable, coefficient in terms.items():
            if variable >= len(bundles) or not bundles[variable]:
                others[variable] = coefficient
            elif coefficient > 0:
                rate = -(-coefficient // sizes[variable])
                for good in bundles[variable]:
                    if rate > rates[good]:
                        rates[good] = rate
        by_units = sum(rate * self.supply[good] for good, rate in rates.items())
        return min(plain, by_units + self.draft.reach(others)[1])

    def add_prices(self) -> None:
        """Enter the prices as values, with their bidders' adjustments."""
        values = self.draft.values
        values[: len(self.prices)] = self.prices
        for bid in (~self._fits).nonzero()[0].tolist():
            values[bid] = ZERO
        for bidder in self.table.terms.bidders:
            if bidder.adjust_percent:
                weight = bidder.weight
                for variable in self.variables(self.by_bidder[bidder.name]):
                    values[variable] = EXACT.multiply(values[variable], weight)

    def add_groups(self) -> None:
        if count := len(self.table.group_names):
            members = (self._fits & (self.table.groups != NO_GROUP)).nonzero()[0]
            starts, order = grouped(self.table.groups[members], count)
            limits, none = (np.zeros(count, object), np.ones(count, object)), np.full(count, NONE)
            ones = np.ones_like(members)
            self.draft.require_all(Rows(np.diff(starts), members[order], ones, *limits, none, none))


def least_units(table: BidTable) -> tuple[IntVector, Mask]:
    """The table's `units` with a divisible bid's least, and the bids that an award has room for."""
    units, fits = table.units, np.ones(len(table.ids), np.bool_)
    if table.divisible:
        units = units.copy()
        units[table.starts[list(table.divisible)]] = [
            divisible.least for divisible in table.divisible.values()
        ]
    if not table.terms.surplus:
        fits[table.bids_at(units > table.supply.take(table.goods))] = False
    return units, fits
