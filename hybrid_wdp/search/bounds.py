"""Upper bounds from dual prices on the rows.

Any prices y >= 0 give the upper bound  y . supply + sum of max(0, price - y . bundle).  However y
was found, and however wrong it is, only the rounding of this one sum has to be allowed for.
"""

import numpy as np

from hybrid_wdp.model.arrays import FloatVector, IntVector
from hybrid_wdp.model.problem import Problem
from hybrid_wdp.search.compiled.kernel import inlined, kernel
from hybrid_wdp.search.incumbent import DualBound

EPSILON = 2.0**-52
#: An allowance above this fraction of a price step may keep a node open that only ties with the
#: incumbent, since the simplex's perturbation and the rounding itself come on top of it.
COARSE = 0.25


def dual_bound_at(problem: Problem, row_prices: FloatVector) -> DualBound:
    """The bound on a whole problem. Prices that are negative or not numbers count as zero."""
    bids = np.arange(len(problem.prices))
    reduced_costs = np.zeros(len(bids))
    bound = _whole_problem_bound(problem, np.fmax(row_prices, 0.0), bids, reduced_costs)
    return DualBound(bound, reduced_costs)


def average_price_bound(problem: Problem) -> int:
    """The upper bound that prices each row at the best unit price among the bids that want it."""
    row_prices = np.zeros(len(problem.supply))
    _best_unit_prices(problem, row_prices)
    return dual_bound_at(problem, row_prices).whole_bound


@inlined
def rounding_allowance(terms: int, magnitude: float) -> float:
    """More than the error of a float sum of `terms` products, whose sizes add up to `magnitude`.

    It covers a later subtraction of one reduced cost too.
    """
    return 2.0 * (terms + 4) * EPSILON * magnitude


@inlined
def bundle_length(problem: Problem, bid: int) -> int:
    return problem.starts[np.uint64(bid + 1)] - problem.starts[np.uint64(bid)]


@inlined
def bundle_cost(problem: Problem, row_prices: FloatVector, bid: int) -> float:
    cost = 0.0
    for entry in range(np.uint64(problem.starts[bid]), np.uint64(problem.starts[bid + 1])):
        cost += problem.units[entry] * row_prices[np.uint64(problem.rows[entry])]
    return cost


@inlined
def dual_bound(
    problem: Problem,
    row_prices: FloatVector,
    supply: IntVector,
    bids: IntVector,
    reduced_costs: FloatVector,
    earned: float,
    cuts: int,
) -> tuple[float, float]:
    """An upper bound on `earned` plus what the listed `bids` can earn from `supply`.

    Returns the bound and the allowance for rounding that is in it. Fills in `reduced_costs`, which
    has a place for each listed bid. Up to `cuts` further rows may have dual prices. Their worth
    must be in `earned`, and on entry `reduced_costs` must hold what each bid pays for them, or 0.
    """
    bound, magnitude = earned, 0.0
    for row in range(len(problem.supply)):
        bound += row_prices[row] * supply[row]
    for position in range(len(bids)):
        bid, charge = bids[position], reduced_costs[position]
        cost = bundle_cost(problem, row_prices, bid) + charge
        reduced_cost = reduced_costs[position] = problem.prices[np.uint64(bid)] - cost
        bound += max(0.0, reduced_cost)
        magnitude += bundle_length(problem, bid) * cost + cuts * charge
    terms = len(problem.supply) + cuts + len(bids)
    allowance = rounding_allowance(terms, bound) + rounding_allowance(0, magnitude)
    bound += allowance
    return bound if bound < np.inf else np.inf, allowance  # NaN must prove nothing.


@kernel
def _whole_problem_bound(
    problem: Problem, row_prices: FloatVector, bids: IntVector, reduced_costs: FloatVector
) -> float:
    return dual_bound(problem, row_prices, problem.supply, bids, reduced_costs, 0.0, 0)[0]


@kernel
def _best_unit_prices(problem: Problem, row_prices: FloatVector) -> None:
    for bid in range(len(problem.prices)):
        entries = range(problem.starts[bid], problem.starts[bid + 1])
        units = 0.0
        for entry in entries:
            units += problem.units[entry]
        for entry in entries:
            row = problem.rows[entry]
            row_prices[row] = max(row_prices[row], problem.prices[bid] / units)
