"""The rows of one bidder's discounts."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import NamedTuple

from hybrid_wdp.formulation.bids import Bids
from hybrid_wdp.formulation.cliques import Cliques
from hybrid_wdp.formulation.sums import Sum
from hybrid_wdp.model.money import EXACT, ZERO
from hybrid_wdp.model.terms import Discount


class _Scope(NamedTuple):
    """A bidder's bids within some goods. The steps of a ladder share it."""

    goods: Collection[int]
    bids: list[int]
    #: The units of each of their variables, and an upper bound on their sum.
    units: Sum
    most: int
    #: More units than this take every unit of every one of the bids.
    all_but_one: float
    #: Sets of which at most one wins.
    cliques: list[tuple[int, ...]]


class DiscountWriter:
    """Each discount has a variable that says whether it applies.

    A percentage needs the part of each bid's variable that it is taken from. The parts of one
    variable add up to no more than the variable, which is what keeps a ladder's LP bound tight.
    """

    def __init__(self, bids: Bids, cliques: Cliques, bidder: str) -> None:
        self._bids, self._draft, self._cliques = bids, bids.draft, cliques
        self._bidder_bids = bids.by_bidder[bidder]
        self._weight = bids.directory.bidder(bidder).weight
        self._scopes: dict[tuple[str, ...] | None, _Scope] = {}
        self._parts: dict[int, Sum] = defaultdict(dict)
        self._claims_on: dict[int, list[int]] = defaultdict(list)

    def add(self, discounts: Iterable[Discount]) -> None:
        for discount in discounts if self._bidder_bids and self._weight else ():
            self._add(discount)
        draft, bids = self._draft, len(self._bids.table.ids)
        of_bids = [variable for variable in self._parts if variable < bids]
        draft.link([tuple(self._parts.pop(bid)) for bid in of_bids], of_bids)
        for extra, parts in self._parts.items():
            draft.require({**parts, extra: -1}, upper=0)
        rivals = {claims: frozenset(claims) for claims in map(tuple, self._claims_on.values())}
        for claims, members in rivals.items():
            if len(claims) > 1 and not any(members < others for others in rivals.values()):
                draft.require(dict.fromkeys(claims, 1), upper=1)

    def _scope(self, words: tuple[str, ...] | None) -> _Scope:
        if words not in self._scopes:
            bids, within = self._bids, self._bidder_bids
            goods = bids.directory.goods(words)
            if words is not None:
                inside = set(goods).issuperset
                within = [bid for bid in within if inside(bids.bundles[bid])]
            units = bids.sum_of(bids.sizes, within)
            spare = self._draft.reach(units)[1] - min(units.values()) if units else math.inf
            cliques = self._cliques.among(within)
            self._scopes[words] = _Scope(goods, within, units, bids.most(units), spare, cliques)
        return self._scopes[words]

    def _add(self, discount: Discount) -> None:
        bids, draft, scope = self._bids, self._draft, self._scope(discount.goods)
        needed = bids.directory.units_needed(discount)
        if scope.most < needed or not (discount.amount or (discount.percent and scope.bids)):
            return
        applies, percent = draft.variable(), discount.percent or 0
        rate = EXACT.multiply(EXACT.scaleb(percent, -2), self._weight).copy_negate()
        for good in scope.goods:
            self._claims_on[good].append(applies)
        if needed > scope.all_but_one:
            for variable in scope.units:
                self._parts[variable][applies] = steps = draft.highest[variable]
                if percent:
                    draft.add_value({applies: steps}, EXACT.multiply(bids.prices[variable], rate))
        elif percent:
            parts = self._new_parts(scope, applies)
            self._require_units(scope, parts, needed, applies)
            for variable, part in parts.items():
                draft.values[part] = EXACT.fma(bids.prices[variable], rate, ZERO)
        else:
            self._require_units(scope, {v: v for v in scope.units}, needed, applies)
        if discount.amount:
            draft.add_value({applies: -1}, EXACT.multiply(discount.amount, self._weight))
            if not needed:
                draft.require({**dict.fromkeys(self._bidder_bids, 1), applies: -1}, lower=0)

    def _new_parts(self, scope: _Scope, applies: int) -> dict[int, int]:
        draft = self._draft
        new = draft.variables([draft.highest[variable] for variable in scope.units])
        parts = dict(zip(scope.units, new, strict=True))
        draft.link([tuple(map(parts.__getitem__, clique)) for clique in scope.cliques], applies)
        for bid in scope.bids if len(parts) > len(scope.bids) else ():
            for extra in self._bids.variables([bid])[1:]:
                draft.require({parts[extra]: 1, parts[bid]: -draft.highest[extra]}, upper=0)
        for variable, part in parts.items():
            self._parts[variable][part] = 1
        return parts

    def _require_units(
        self, scope: _Scope, counted: dict[int, int], needed: int, applies: int
    ) -> None:
        """Where it takes the whole demand, each good has a row of its own, which is tighter."""
        bids, supply = self._bids, self._bids.supply
        if bids.table.terms.surplus or needed != sum(map(supply.__getitem__, scope.goods)):
            floors = [({counted[v]: units for v, units in scope.units.items()}, needed)]
        else:
            by_good: dict[int, Sum] = {good: {} for good in scope.goods}
            for variable, part in counted.items():
                for good, units in zip(
                    bids.bundles[variable], bids.quantities[variable], strict=True
                ):
                    by_good[good][part] = units
            floors = [(terms, supply[good]) for good, terms in by_good.items()]
        for terms, floor in floors:
            capped = {part: units if units < floor else floor for part, units in terms.items()}
            self._draft.require({**capped, applies: -floor}, lower=0)
