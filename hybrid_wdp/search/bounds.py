"""Upper bounds from prices on the rows.

Any prices y >= 0 give the bound  y . supply + sum of max(0, price - y . bundle).  However y was
found, and however wrong it is, only the rounding of this one sum has to be allowed for.
"""

import math
from typing import NamedTuple

import numpy as np

from hybrid_wdp.model.arrays import FloatVector, Mask
from hybrid_wdp.model.problem import Problem
from hybrid_wdp.search.compiled.kernel import inlined, kernel

EPSILON = 2.0**-52


class Certificate(NamedTuple):
    """A bound with its rounding allowed for, and each bid's price less the cost of its bundle."""

    bound: float
    reduced_costs: FloatVector

    @property
    def whole_bound(self) -> int:
        return math.floor(self.bound) if self.bound < 2**62 else 2**62

    def decided(self, value: int) -> Mask:
        """The bids that follow their reduced cost's sign in every allocation above `value`."""
        return self.bound - np.abs(self.reduced_costs) < value + 1


def certify(problem: Problem, row_prices: FloatVector) -> Certificate:
    reduced_costs = np.empty(len(problem.prices))
    bound = _bound(problem, np.fmax(row_prices, 0.0), reduced_costs)
    return Certificate(bound, reduced_costs)


def average_price_bound(problem: Problem) -> int:
    """The bound that prices each row at the best price for one unit among the bids that want it."""
    row_prices = np.zeros(len(problem.supply))
    _best_unit_prices(problem, row_prices)
    return certify(problem, row_prices).whole_bound


@inlined
def rounding_allowance(terms: int, magnitude: float) -> float:
    """More than the error of a float sum of `terms` products, whose sizes add up to `magnitude`.

    It covers a later subtraction of one reduced cost too.
    """
    return 2.0 * (terms + 4) * EPSILON * magnitude


@inlined
def bundle_cost(problem: Problem, row_prices: FloatVector, bid: int) -> float:
    cost = 0.0
    for entry in range(np.uint64(problem.starts[bid]), np.uint64(problem.starts[bid + 1])):
        cost += problem.units[entry] * row_prices[np.uint64(problem.rows[entry])]
    return cost


@kernel
def _bound(problem: Problem, row_prices: FloatVector, reduced_costs: FloatVector) -> float:
    bound = magnitude = 0.0
    for row in range(len(row_prices)):
        bound += row_prices[row] * problem.supply[row]
    for bid in range(len(reduced_costs)):
        cost = bundle_cost(problem, row_prices, bid)
        reduced_costs[bid] = problem.prices[bid] - cost
        bound += max(0.0, reduced_costs[bid])
        magnitude += (problem.starts[bid + 1] - problem.starts[bid]) * cost
    terms = len(row_prices) + len(reduced_costs)
    return bound + rounding_allowance(terms, bound) + rounding_allowance(0, magnitude)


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
