"""Each measure of a rule as a sum of variables. A new measure is added here, and to the judge."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from functools import cached_property
from itertools import chain

from hybrid_wdp.formulation.bids import Bids
from hybrid_wdp.formulation.flags import Flags
from hybrid_wdp.formulation.sums import Sum, added
from hybrid_wdp.model.money import as_integers
from hybrid_wdp.model.rule import MEASURES

#: Each bidder's bids, in ascending order.
ByBidder = Mapping[str, list[int]]


class Measure:
    """The sums are in whole numbers: `scale` times the measure."""

    def __init__(self, bids: Bids, flags: Flags, name: str, goods: Collection[int]) -> None:
        self._bids, self._flags, self._name = bids, flags, name
        decimals = bids.whole_prices[1] if name == "spend" else 0
        self._weights = dict.fromkeys(goods, 1)
        if name not in MEASURES:
            numbers = bids.directory.attribute(name, goods)
            weights, decimals = as_integers(list(numbers.values()))
            self._weights = dict(zip(numbers, weights, strict=True))
        self.scale: int = 10**decimals

    def of(self, offers: ByBidder, goods: Collection[int]) -> Sum:
        """The measure on these goods of these bids, each of which has some of the goods."""
        if self._name == "winners":
            return added(map(self._flags.any_of, offers.values()))
        bids = sorted(chain.from_iterable(offers.values()))
        if self._name == "lots":
            return self._lots(bids, goods)
        if self._name == "spend":
            return self._bids.sum_of(self._bids.whole_prices[0], bids)
        if len(goods) == len(self._bids.supply):
            return self._bids.sum_of(self._on_all_goods, bids)
        bundles, units, weights = self._bids.bundles, self._bids.quantities, self._weights
        return {
            v: sum(
                [weights[g] * n for g, n in zip(bundles[v], units[v], strict=True) if g in goods]
            )
            for v in self._bids.variables(bids)
        }

    @cached_property
    def _on_all_goods(self) -> list[int]:
        return self._bids.weighed([weight for _, weight in sorted(self._weights.items())])

    def _lots(self, bids: list[int], goods: Collection[int]) -> Sum:
        by_good = defaultdict(list)
        for bid in bids:
            for good in self._bids.bundles[bid]:
                if good in goods:
                    by_good[good].append(bid)
        return added(map(self._flags.any_of, by_good.values()))
