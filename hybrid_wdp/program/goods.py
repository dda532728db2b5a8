"""The rows of the goods: supply or demand, coverage, surplus and reserves."""

import numpy as np

from hybrid_wdp.model.arrays import IntVector
from hybrid_wdp.model.money import EXACT
from hybrid_wdp.model.table import BidTable
from hybrid_wdp.program.bids import Bids
from hybrid_wdp.program.sums import Sum, added, times


def unavoidable_shortfall(table: BidTable) -> int:
    """The units that nobody offers. No award is less short, and often one is no shorter."""
    return sum(_never_offered(table)[~table.has_reserve & table.terms.buying].tolist())


def _never_offered(table: BidTable) -> IntVector:
    supply, least = table.supply[table.goods], table.units.copy()
    for bid, divisible in table.divisible.items():
        least[table.starts[bid]] = divisible.least
    owner = np.repeat(np.arange(len(table.ids)), np.diff(table.starts))
    usable = ~np.isin(owner, owner[least > supply]) | table.terms.surplus
    left = table.supply.copy()
    np.subtract.at(left, table.goods[usable], table.units[usable])
    return np.maximum(left, 0)


def add_goods(bids: Bids, most_short: int | None) -> tuple[Sum, int]:
    """Returns the shortfall, as a sum and a constant, if that is left open."""
    table, draft = bids.table, bids.draft
    needed = (~table.has_reserve & table.terms.buying).tolist()
    floors = _floors(table, most_short)
    lacking, constant = [], 0
    for good, awarded in enumerate(bids.by_good):
        reserve = table.reserves[good] if table.reserves else None
        floor = floors[good] if floors and needed[good] else None
        draft.require(awarded, floor, None if table.terms.surplus else bids.supply[good], good=good)
        if reserve:
            terms, units = _unawarded(bids, good)
            draft.add_value(terms, reserve)
            draft.offset = EXACT.fma(reserve, units, draft.offset)
        elif needed[good] and floor is None:
            terms, units = _unawarded(bids, good)
            lacking.append(terms)
            constant += units
    if most_short is None:
        return added(lacking), constant
    draft.require(added(lacking), upper=most_short - constant)
    return {}, 0


def _floors(table: BidTable, most_short: int | None) -> list[int] | None:
    """The units that each good must get, where the shortfall allowed leaves no choice."""
    if table.terms.coverage == "all":
        return table.supply.tolist()
    if most_short is not None and most_short == unavoidable_shortfall(table):
        return (table.supply - _never_offered(table)).tolist()
    return None


def _unawarded(bids: Bids, good: int) -> tuple[Sum, int]:
    """The units that go to nobody, as a sum and a constant. With a surplus they stop at 0."""
    awarded, demand = bids.by_good[good], bids.supply[good]
    if not bids.table.terms.surplus or bids.draft.reach(awarded)[1] <= demand:
        return times(awarded, -1), demand
    if not demand:
        return {}, 0
    slack = bids.draft.variable(demand)
    bids.draft.require({**awarded, slack: 1}, lower=demand)
    return {slack: 1}, 0
