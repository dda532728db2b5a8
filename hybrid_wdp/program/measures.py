"""Each measure of a rule as a sum of variables. A new measure is added here, and to the judge."""

from collections import defaultdict
from collections.abc import Collection, Mapping

from hybrid_wdp.model.rule import MEASURES
from hybrid_wdp.program.bids import Bids
from hybrid_wdp.program.flags import Flags
from hybrid_wdp.program.sums import Sum, added, as_integers

#: Each bidder's bids, in ascending order.
ByBidder = Mapping[str, list[int]]


class Measure:
    """The sums are in whole numbers: `scale` times the measure."""

    def __init__(self, bids: Bids, flags: Flags, name: str, goods: Collection[int]) -> None:
        self._bids, self._flags, self._name = bids, flags, name
        self.scale = bids.whole_prices[1] if name == "spend" else 1
        self._weights = dict.fromkeys(goods, 1)
        if name not in MEASURES:
            numbers = bids.directory.attribute(name, goods)
            weights, self.scale = as_integers(list(numbers.values()))
            self._weights = dict(zip(numbers, weights, strict=True))

    def of(self, offers: ByBidder, goods: Collection[int]) -> Sum:
        """The measure on these goods of these bids, each of which has some of the goods."""
        if self._name == "winners":
            return added(map(self._flags.any_of, offers.values()))
        bids = sorted(bid for own in offers.values() for bid in own)
        if self._name == "lots":
            return self._lots(bids, goods)
        if self._name == "spend":
            prices = self._bids.whole_prices[0]
            return {variable: prices[variable] for variable in self._bids.variables(bids)}
        bundles, weights = self._bids.bundles, self._weights
        return {
            variable: sum([weights[g] * n for g, n in bundles[variable].items() if g in goods])
            for variable in self._bids.variables(bids)
        }

    def _lots(self, bids: list[int], goods: Collection[int]) -> Sum:
        by_good = defaultdict(list)
        for bid in bids:
            for good in self._bids.bundles[bid]:
                if good in goods:
                    by_good[good].append(bid)
        return added(map(self._flags.any_of, by_good.values()))
