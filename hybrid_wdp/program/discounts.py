"""The rows of one bidder's discounts."""

from collections import defaultdict
from collections.abc import Collection, Iterable

from hybrid_wdp.model.money import EXACT
from hybrid_wdp.model.terms import Discount
from hybrid_wdp.program.bids import Bids
from hybrid_wdp.program.sums import Sum, added, minus, times


class DiscountWriter:
    """Each discount has a variable that says whether it applies.

    A percentage needs the part of each bid's variable that it is taken from. The parts of one
    variable add up to no more than the variable, which is what keeps a ladder's LP bound tight.
    """

    def __init__(self, bids: Bids, bidder: str) -> None:
        self._bids, self._draft = bids, bids.draft
        self._own = bids.by_bidder[bidder]
        self._weight = bids.directory.bidder(bidder).weight
        self._parts: dict[int, list[Sum]] = defaultdict(list)
        self._claims_on: dict[int, list[int]] = defaultdict(list)

    def add(self, discounts: Iterable[Discount]) -> None:
        for discount in discounts if self._own and self._weight else ():
            self._add(discount)
        for variable, parts in self._parts.items():
            self._draft.require(minus(added(parts), {variable: 1}), upper=0)
        rivals = dict.fromkeys(frozenset(claims) for claims in self._claims_on.values())
        for claims in rivals:
            if len(claims) > 1 and not any(claims < others for others in rivals):
                self._draft.require(dict.fromkeys(sorted(claims), 1), upper=1)

    def _add(self, discount: Discount) -> None:
        bids, draft = self._bids, self._draft
        goods, needed = bids.directory.goods(discount.goods), bids.directory.units_needed(discount)
        within = [bid for bid in self._own if bids.bundles[bid].keys() <= goods.keys()]
        units = bids.units(within)
        if bids.most(units) < needed or not (discount.amount or (discount.percent and within)):
            return
        applies = draft.variable()
        for good in goods:
            self._claims_on[good].append(applies)
        if units and draft.reach(units)[1] - min(units.values()) < needed:
            # It takes every unit of every one of these bids.
            counted = {variable: {applies: draft.highest[variable]} for variable in units}
            self._enter(counted)
        else:
            counted = (
                self._new_parts(within, applies) if discount.percent else {v: {v: 1} for v in units}
            )
            self._require_units(counted, goods, needed, applies)
        if discount.amount:
            draft.add_value({applies: -1}, EXACT.multiply(discount.amount, self._weight))
            if not needed:
                draft.require({**dict.fromkeys(self._own, 1), applies: -1}, lower=0)
        elif discount.percent:
            rate = EXACT.multiply(discount.percent.scaleb(-2, EXACT), self._weight)
            for variable, part in counted.items():
                draft.add_value(times(part, -1), EXACT.multiply(bids.prices[variable], rate))

    def _new_parts(self, within: list[int], applies: int) -> dict[int, Sum]:
        draft = self._draft
        parts = {v: draft.variable(draft.highest[v]) for v in self._bids.variables(within)}
        for clique in self._bids.cliques(within):
            draft.require({**{parts[bid]: 1 for bid in clique}, applies: -1}, upper=0)
        for bid in within:
            for extra in self._bids.variables([bid])[1:]:
                draft.require({parts[extra]: 1, parts[bid]: -draft.highest[extra]}, upper=0)
        counted = {variable: {part: 1} for variable, part in parts.items()}
        self._enter(counted)
        return counted

    def _enter(self, parts: dict[int, Sum]) -> None:
        for variable, part in parts.items():
            self._parts[variable].append(part)

    def _require_units(
        self, counted: dict[int, Sum], goods: Collection[int], needed: int, applies: int
    ) -> None:
        """Where it takes the whole demand, each good has a row of its own, which is tighter."""
        bundles, supply = self._bids.bundles, self._bids.supply
        whole = not self._bids.table.terms.surplus and needed == sum(supply[g] for g in goods)
        by_good: dict[int, list[Sum]] = {good: [] for good in goods}
        for variable, part in counted.items():
            for good, units in bundles[variable].items():
                by_good[good].append(times(part, units))
        floors = [(added(sums), supply[good]) for good, sums in by_good.items()]
        for terms, floor in floors if whole else [(added(terms for terms, _ in floors), needed)]:
            capped = {variable: min(units, floor) for variable, units in terms.items()}
            self._draft.require({**capped, applies: -floor}, lower=0)
