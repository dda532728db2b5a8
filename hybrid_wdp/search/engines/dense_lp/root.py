"""Dual prices from the LP relaxation alone."""

import numpy as np

from hybrid_wdp.model.arrays import FloatVector, Mask
from hybrid_wdp.model.problem import Problem
from hybrid_wdp.search.control import Control
from hybrid_wdp.search.engines.dense_lp.search import LpSearch
from hybrid_wdp.search.engines.dense_lp.tableau import cells_for
from hybrid_wdp.search.incumbent import Incumbent
from hybrid_wdp.search.subproblem import select

#: The work between two looks at the clock.
SLICE = 10_000_000
#: A larger LP is not worth solving only for its dual prices.
MOST_CELLS = 2_000_000


def root_prices(problem: Problem, wanted: Mask, control: Control) -> FloatVector:
    """Dual prices for the LP of the `wanted` bids; all 0 if it is too large or time runs out."""
    bids = np.flatnonzero(wanted)
    part = select(problem, bids)
    if not 0 < cells_for(part) <= MOST_CELLS:
        return np.zeros(len(problem.supply))
    nothing = Incumbent(part, np.zeros(len(bids), np.bool_), control)
    search = LpSearch(nothing, np.random.default_rng(0), cuts=False)
    while not search.relaxed and not control.must_stop:
        search.advance(SLICE)
    return search.row_prices
