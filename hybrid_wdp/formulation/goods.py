"""The rows of the goods: supply or demand, coverage, surplus and reserves."""

import math

import numpy as np

from hybrid_wdp.formulation.bids import Bids, least_units
from hybrid_wdp.formulation.program import NONE
from hybrid_wdp.formulation.rows import Rows
from hybrid_wdp.formulation.sums import Sum, added, times
from hybrid_wdp.model.arrays import IntVector
from hybrid_wdp.model.money import EXACT
from hybrid_wdp.model.table import BidTable


def unavoidable_shortfall(table: BidTable) -> int:
    """The units that nobody offers. No award is less short, and often one is no shorter."""
    return sum(_never_offered(table)[table.needed].tolist())


def _never_offered(table: BidTable) -> IntVector:
    usable = least_units(table)[1].repeat(np.diff(table.starts))
    left = table.supply.copy()
    np.subtract.at(left, table.goods, table.units * usable)
    return np.maximum(left, 0)


def add_goods(bids: Bids, most_short: int | None) -> tuple[Sum, int]:
    """Returns the shortfall, as a sum and a constant, if that is left open."""
    table, draft = bids.table, bids.draft
    floors, goods = _floors(table, most_short), np.arange(len(table.names))
    lower, upper = np.full(len(goods), -math.inf, object), np.full(len(goods), math.inf, object)
    if floors is not None:
        lower[table.needed] = floors[table.needed]
    if not table.terms.surplus:
        upper[:] = table.supply
    starts, variables, entries = bids.by_good
    none = np.full_like(goods, NONE)
    draft.require_all(Rows(np.diff(starts), variables, entries, lower, upper, none, goods))
    for good, reserve in enumerate(table.reserves):
        if reserve:
            terms, units = _unawarded(bids, good)
            draft.add_value(terms, reserve)
            draft.offset = EXACT.fma(reserve, units, draft.offset)
    if floors is not None:
        return {}, 0
    unawarded = [_unawarded(bids, good) for good in goods[table.needed].tolist()]
    lacking, constant = added(terms for terms, _ in unawarded), sum(n for _, n in unawarded)
    if most_short is None:
        return lacking, constant
    draft.require(lacking, upper=most_short - constant)
    return {}, 0


def _floors(table: BidTable, most_short: int | None) -> IntVector | None:
    """The units that each good must get, where the shortfall allowed leaves no choice."""
    if table.terms.coverage == "all":
        return table.supply
    if most_short is None:
        return None
    missing = _never_offered(table)
    return table.supply - missing if most_short == sum(missing[table.needed].tolist()) else None


def _unawarded(bids: Bids, good: int) -> tuple[Sum, int]:
    """The units that go to nobody, as a sum and a constant. With a surplus they stop at 0."""
    awarded, demand = bids.awarded(good), bids.supply[good]
    if not bids.table.terms.surplus or bids.draft.reach(awarded)[1] <= demand:
        return times(awarded, -1), demand
    if not demand:
        return {}, 0
    slack = bids.draft.variable(demand)
    bids.draft.require({**awarded, slack: 1}, lower=demand)
    return {slack: 1}, 0
