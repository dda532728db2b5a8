"""A node's upper bound from the tableau's dual prices, and reduced-cost fixing.

See `search.bounds` for why the bound is true whatever the tableau's errors.
"""

from typing import NamedTuple

import numpy as np

from hybrid_wdp.model.arrays import FloatVector, IntVector
from hybrid_wdp.model.problem import Problem
from hybrid_wdp.search.bounds import COARSE, bundle_length, dual_bound
from hybrid_wdp.search.compiled.bits import index
from hybrid_wdp.search.compiled.kernel import inlined
from hybrid_wdp.search.domain import FREE, OUT, Domain, accept, free_count, reject
from hybrid_wdp.search.engines.dense_lp.tableau import FIXED, Tableau

#: The dual prices have errors of their own, which are seldom more than this many allowances.
DOUBTFUL_ALLOWANCES = 4


class Duals(NamedTuple):
    row_prices: FloatVector
    #: The node's free bids, as far as there are any, and the reduced cost of each.
    free: IntVector
    reduced_costs: FloatVector
    #: What each bid pays for the cuts that it is in.
    charges: FloatVector


def new_duals(problem: Problem) -> Duals:
    bids = len(problem.prices)
    row_prices = np.zeros(len(problem.supply))
    return Duals(row_prices, np.empty(bids, np.int64), np.empty(bids), np.zeros(bids))


@inlined
def certified_bound(
    lp: Tableau, domain: Domain, duals: Duals, cut_prices: float
) -> tuple[float, float]:
    """The node's upper bound and its allowance. Fills in `duals`, and resets their charges."""
    shape, problem = lp.shape, domain.problem
    for row in range(len(duals.row_prices)):
        duals.row_prices[row] = 0.0
    count = 0
    for column in range(shape.columns):
        variable = lp.nonbasic[index(column)]
        if variable >= shape.bids:
            row = variable - shape.bids
            if lp.costs[index(column)] < 0.0 and row < len(duals.row_prices):
                duals.row_prices[row] = -lp.costs[index(column)] / domain.largest[row]
        elif lp.moves[index(column)] != FIXED:
            duals.free[index(count)] = variable
            count += 1
    for row in range(shape.rows):
        variable = lp.basic[index(row)]
        if variable < shape.bids and domain.states[index(variable)] == FREE:
            duals.free[index(count)] = variable
            count += 1

    free, entries = duals.free[:count], 0
    for position in range(count):
        bid = free[position]
        duals.reduced_costs[position], duals.charges[index(bid)] = duals.charges[index(bid)], 0.0
        entries += bundle_length(problem, bid)
    shape.work += 20 + 2 * shape.columns + 2 * shape.rows + 4 * count + entries
    earned, cuts = domain.tally.value + cut_prices, shape.rows if cut_prices else 0
    return dual_bound(
        problem, duals.row_prices, domain.left, free, duals.reduced_costs, earned, cuts
    )


@inlined
def is_in_doubt(bound: float, allowance: float, target: float) -> bool:
    """Whether rounding alone may be what keeps a node open. `exact.exact_bound` can tell."""
    return allowance > COARSE and target <= bound < target + DOUBTFUL_ALLOWANCES * allowance


@inlined
def fix_by_reduced_cost(domain: Domain, duals: Duals, room: float) -> bool:
    """Fix each bid whose reduced cost is larger than `room`, the bound's lead over the target.

    Returns false if those decisions contradict each other, which closes the node.
    """
    for position in range(free_count(domain)):
        reduced_cost = duals.reduced_costs[index(position)]
        if abs(reduced_cost) > room:
            bid = duals.free[position]
            if reduced_cost < 0.0:
                if domain.states[bid] == FREE:
                    reject(domain, bid)
            elif domain.states[bid] == OUT:
                return False
            else:
                accept(domain, bid)
    return True
