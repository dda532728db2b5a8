"""A node's upper bound in Python's unlimited integers, where floats cannot tell a price step.

With prices near 10^12, the allowance for rounding is larger than one step, and so are the errors
of the dual prices. A node that only ties with the incumbent would then never be pruned. Here the
dual prices are corrected by iterative refinement, and the sum of `search.bounds` is taken exactly.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid_wdp.model.arrays import FloatVector, IntVector
from hybrid_wdp.search.compiled.bits import WORD
from hybrid_wdp.search.domain import FREE, IN, Domain
from hybrid_wdp.search.engines.dense_lp.cliques import Cliques
from hybrid_wdp.search.engines.dense_lp.tableau import Tableau

#: Money is counted in this many parts of a price step, so 10^12 units lose nothing that matters.
ONE = 2**96
#: A refinement gains about as many digits as the tableau has correct, so one is enough.
REFINEMENTS = 1
#: The work of one exact sum: for each row with a price, and for each entry and each bid.
WORK_PER_ROW, WORK_PER_NUMBER = 5000, 100

#: An array of Python's integers.
Exact = NDArray[Any]


class TightRow(NamedTuple):
    """A row or a cut whose slack is nonbasic, and so has a dual price."""

    bids: IntVector
    units: Exact
    supply: int
    #: How many units make one of the tableau's slack.
    scale: int


def exact_bound(lp: Tableau, domain: Domain, cliques: Cliques | None = None) -> int:
    """The most that an allocation at this node can earn. It is true whatever the tableau holds.

    The tableau's objective is raised to match, in case its drift had stopped the simplex early.
    """
    count, height, stride = (int(lp.shape[field]) for field in ("bids", "rows", "stride"))
    slacks = np.flatnonzero(lp.nonbasic[: lp.shape["columns"]] >= count)
    rows = [_tight_row(domain, cliques, slack - count) for slack in lp.nonbasic[slacks].tolist()]
    scales = np.array([row.scale for row in rows], np.float64)
    basic = np.flatnonzero(lp.basic[:height] < count)
    inverse = lp.cells[: height * stride].reshape(height, stride)[np.ix_(basic, slacks)] / scales
    row_prices = _fixed_point(-lp.costs[slacks] / scales)
    bounds = []
    for _ in range(1 + REFINEMENTS):
        bound, reduced_costs = _dual_bound(domain, rows, np.maximum(row_prices, 0))
        bounds.append(bound)
        # A basic bid's reduced cost should be 0. The basis's inverse says how to mend that.
        residuals = (reduced_costs[lp.basic[basic]] / ONE).astype(np.float64)
        row_prices = np.maximum(row_prices, 0) + _fixed_point(residuals @ inverse)
    numbers = count + sum(len(row.bids) for row in rows)
    lp.shape["work"] += len(bounds) * (WORK_PER_ROW * len(rows) + WORK_PER_NUMBER * numbers)
    least = min(*bounds, int(domain.problem.prices.sum()))
    lp.shape["objective"] = max(lp.shape["objective"], least + 1)
    return least


def _dual_bound(domain: Domain, rows: list[TightRow], row_prices: Exact) -> tuple[int, Exact]:
    reduced_costs, total = domain.problem.prices.astype(object) * ONE, 0
    for row, price in zip(rows, row_prices, strict=True):
        reduced_costs[row.bids] -= row.units * price
        total += row.supply * price
    counted = (domain.states == IN) | ((domain.states == FREE) & (reduced_costs > 0))
    return (total + reduced_costs[counted].sum()) // ONE, reduced_costs


def _tight_row(domain: Domain, cliques: Cliques | None, row: int) -> TightRow:
    """Cuts are numbered after the problem's rows."""
    cut = row - len(domain.left)
    if cliques is None or cut < 0:
        span = slice(*domain.by_row.starts[row : row + 2])
        bids, units = domain.by_row.bids[span], domain.by_row.units[span].astype(object)
        return TightRow(bids, units, int(domain.problem.supply[row]), int(domain.largest[row]))
    words = cliques.sets[cut * cliques.tally["words"] :][: cliques.tally["words"]]
    bids = np.flatnonzero(words[:, None] >> np.arange(WORD) & 1)
    return TightRow(bids, np.ones(len(bids), object), 1, 1)


def _fixed_point(numbers: FloatVector) -> Exact:
    """Any dual prices give a true bound, so one that is absurd may as well be 0."""
    sane = np.where(np.abs(numbers) < ONE, numbers, 0.0)
    return np.array([int(number * ONE) for number in sane.tolist()], object)
