"""A problem as the papers see it, and the estimates that follow from unit prices.

The papers have no groups and no caps. Here those make bids conflict, but are no part of their
bundles. Only a bid for no goods has its first row for a bundle, so that some row carries its price.
"""

from typing import NamedTuple

import numpy as np

from hybrid_wdp.model.arrays import FloatMatrix, FloatVector, IntVector, Mask, entries_of, starts_of
from hybrid_wdp.model.problem import ByRow, Problem, bid_of_each_entry
from hybrid_wdp.search.bounds import COARSE, rounding_allowance
from hybrid_wdp.search.compiled.bits import index
from hybrid_wdp.search.compiled.kernel import Record, inlined, interpreted, kernel, layout, record
from hybrid_wdp.search.domain import FREE, IN, Domain, accept, new_domain, reject
from hybrid_wdp.search.subproblem import adjust_supply, fits

#: The work between two looks at the clock.
SLICE = 10_000_000
#: Above every revenue, with room to add one.
UNBOUNDED = 2**61

_METER = layout(work=int, goods=int, root=int)


class Market(NamedTuple):
    domain: Domain
    #: A bid's bundle is its entries from its start up to here.
    ends: IntVector
    sizes: FloatVector
    unit_prices: FloatVector
    #: Rows that add up to the unit prices; see `_price_parts`.
    price_parts: FloatMatrix
    #: The bids, highest unit price first, and earlier before later.
    ranked: IntVector
    #: For each row, the bids with it in their bundles, in that same order.
    wanting: ByRow
    #: The work done, the number of rows that are goods, and the decisions that the root has.
    meter: Record


def new_market(problem: Problem, goods: int, exponent: float = 1.0) -> Market:
    """Unit prices are price / size ** exponent. A bid's goods must be its first entries."""
    owners = bid_of_each_entry(problem)
    in_bundle = (problem.rows < goods) | (np.arange(len(owners)) == problem.starts[owners])
    count = len(problem.prices)
    ends = problem.starts[:-1] + np.bincount(owners[in_bundle], minlength=count)
    sizes = np.maximum(np.bincount(owners, problem.units * in_bundle, minlength=count), 1.0)
    parts = _price_parts(problem, sizes**exponent)
    ranked = np.lexsort(-parts[::-1])

    domain = new_domain(problem)
    _decide_the_obvious(domain)
    entries = entries_of(problem.starts, ranked[domain.states[ranked] == FREE])
    entries = entries[in_bundle[entries]]
    entries = entries[np.argsort(problem.rows[entries], kind="stable")]
    starts = starts_of(np.bincount(problem.rows[entries], minlength=len(problem.supply)))
    meter = record(_METER)
    meter["goods"], meter["root"] = goods, domain.tally["decided"]
    wanting = ByRow(starts, owners[entries], problem.units[entries])
    return Market(domain, ends, sizes, parts.sum(axis=0), parts, ranked, wanting, meter)


def _price_parts(problem: Problem, sizes: FloatVector) -> FloatMatrix:
    """The unit prices as one row or, if they are very large, their whole and fractional parts.

    Sums of whole floats are exact up to the largest total, so only the small sum of the fractions
    then needs an allowance for rounding, and a node that ties with the incumbent is still pruned.
    """
    total = float(problem.prices.sum())
    if interpreted(rounding_allowance)(2 * len(problem.supply), total) <= COARSE:
        return np.array([problem.prices / sizes])
    wholes, remainders = np.divmod(problem.prices, sizes)
    return np.array([wholes, remainders / sizes])


def demand_for_goods(market: Market, goods: int) -> tuple[IntVector, FloatVector]:
    """For each good, the number of bids on it and the sum of their sizes."""
    starts = market.wanting.starts[: goods + 1]
    running = np.concatenate([[0.0], np.cumsum(market.sizes[market.wanting.bids])])
    return np.diff(starts), np.diff(running[starts])


def best_unit_prices(market: Market, unit_prices: FloatVector) -> FloatVector:
    """For each row, the entry in `unit_prices` of the bid with the best unit price on it."""
    starts, best = market.wanting.starts, np.zeros(len(market.domain.left))
    wanted = np.diff(starts) > 0
    best[wanted] = unit_prices[market.wanting.bids[starts[:-1][wanted]]]
    return best


@kernel
def _decide_the_obvious(domain: Domain) -> None:
    problem = domain.problem
    for bid in range(len(domain.states)):
        if problem.prices[bid] == 0 or not fits(problem, bid, domain.left):
            reject(domain, bid)
        elif problem.starts[bid] == problem.starts[bid + 1]:
            accept(domain, bid)


@inlined
def take(market: Market, bid: int) -> None:
    """Accept a bid, and count the work."""
    problem, by_row = market.domain.problem, market.domain.by_row
    accept(market.domain, bid)
    for entry in range(problem.starts[bid], problem.starts[bid + 1]):
        row = problem.rows[entry]
        market.meter.work += 5 + 2 * (by_row.starts[row + 1] - by_row.starts[row])


@inlined
def note_allocation(market: Market, found: Mask) -> None:
    for bid in range(len(found)):
        found[bid] = market.domain.states[bid] == IN


@inlined
def whole_money(market: Market, part: int, estimate: float) -> int:
    """The most whole money that a float sum over one of the price parts can stand for."""
    if part == len(market.price_parts) - 1:
        estimate += rounding_allowance(2 * len(market.domain.left), estimate)
    return int(min(estimate, float(UNBOUNDED)))


@inlined
def dynamic_bound(market: Market) -> int:
    """The node's revenue so far plus its dynamic estimate, which is an upper bound."""
    bound = market.domain.tally.value
    for part in range(len(market.price_parts)):
        bound += whole_money(market, part, dynamic_estimate(market, market.price_parts[part]))
    return bound


@inlined
def dynamic_estimate(market: Market, unit_prices: FloatVector) -> float:
    """Each unit left, at the best unit price among the free bids on its row."""
    domain, wanting = market.domain, market.wanting
    estimate, work = 0.0, len(domain.left)
    for row in range(len(domain.left)):
        if domain.left[row] == 0:
            continue
        position, end = wanting.starts[row], wanting.starts[row + 1]
        while position < end and domain.states[index(wanting.bids[index(position)])] != FREE:
            position += 1
        if position < end:
            estimate += domain.left[row] * unit_prices[index(wanting.bids[index(position)])]
        work += 5 + position - wanting.starts[row]
    market.meter.work += work
    return estimate


@inlined
def complete_greedily(market: Market, left: IntVector, completion: Mask) -> int:
    """The node's revenue plus h1: that of its free bids, highest unit price first."""
    domain = market.domain
    for row in range(len(left)):
        left[row] = domain.left[row]
    value = domain.tally.value
    for bid in market.ranked:
        completion[bid] = domain.states[bid] == IN
        if domain.states[bid] == FREE and fits(domain.problem, bid, left):
            adjust_supply(domain.problem, bid, left, -1)
            completion[bid] = True
            value += domain.problem.prices[bid]
    market.meter.work += len(left) + 4 * len(completion)
    return value
