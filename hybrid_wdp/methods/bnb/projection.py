"""Gonen and Lehmann's projection bound: forget every good but one, and solve that knapsack."""

import numpy as np

from hybrid_wdp.methods.common.market import Market
from hybrid_wdp.model.arrays import IntVector
from hybrid_wdp.search.compiled.kernel import inlined, kernel
from hybrid_wdp.search.domain import FREE

#: The most steps of dynamic programming for one node of a search, and for one bound by itself.
NODE_STEPS = 5_000_000
ROOT_STEPS = 500_000_000
LONGEST_TABLE = 2**20


def new_table(market: Market, steps: int = NODE_STEPS) -> IntVector:
    """Room for a knapsack's best revenue at each capacity."""
    affordable = max(16, min(steps // (len(market.wanting.bids) + 1), LONGEST_TABLE))
    return np.empty(min(affordable, int(market.domain.left.max(initial=1))) + 1, np.int64)


def at_root(market: Market) -> int:
    return _at_root(market, new_table(market, ROOT_STEPS))


@kernel
def _at_root(market: Market, table: IntVector) -> int:
    return projection_bound(market, table)


@inlined
def projection_bound(market: Market, table: IntVector) -> int:
    """The node's revenue if all its free bids won, less the most that one good makes them lose."""
    domain = market.domain
    total = domain.tally.value
    for bid in range(len(domain.states)):
        total += domain.problem.prices[bid] * (domain.states[bid] == FREE)
    market.meter.work += len(domain.states)
    loss = 0
    for good in range(market.meter.goods):
        if domain.left[good] > 0:
            loss = max(loss, _least_loss(market, table, good))
    return total - loss


@inlined
def _least_loss(market: Market, table: IntVector, good: int) -> int:
    domain, wanting = market.domain, market.wanting
    # Rounding all quantities down to a coarser unit keeps every allocation feasible.
    unit = domain.left[good] // len(table) + 1
    capacity = domain.left[good] // unit
    for room in range(capacity + 1):
        table[room] = 0
    offered = 0
    for position in range(wanting.starts[good], wanting.starts[good + 1]):
        bid = wanting.bids[position]
        if domain.states[bid] == FREE:
            price, units = domain.problem.prices[bid], wanting.units[position] // unit
            offered += price
            for room in range(capacity, units - 1, -1):
                table[room] = max(table[room], table[room - units] + price)
            market.meter.work += 10 + capacity
    market.meter.work += 10 + capacity + wanting.starts[good + 1] - wanting.starts[good]
    return offered - table[capacity]
