"""The features of a problem by which engines say whether they suit it."""

import numpy as np

from hybrid_wdp.model.problem import Problem, by_row
from hybrid_wdp.search.conflicts import conflict_matrix, degrees
from hybrid_wdp.search.engines.dense_lp.tableau import cells_for
from hybrid_wdp.search.greedy import bundle_sizes
from hybrid_wdp.search.strategy import Strategy
from hybrid_wdp.search.subproblem import has_single_units

#: Where this fraction of the pairs of bids conflict, the LP bound is too weak to be worth its cost.
DENSE = 0.65
#: From this many cells, sparse pivots are faster than those of a tableau...
LARGE_TABLEAU = 300_000
#: ...and within this gap, that and better cuts make branch and cut the faster search.
NARROW_GAP = 0.02
#: Beyond these sizes its first LP would take too long, and its sums could overflow.
MOST_SPARSE_ENTRIES, MOST_SPARSE_ROWS, MOST_SPARSE_UNITS = 1_500_000, 30_000, 2.0**53
#: The density is estimated from this many bids, whose conflicts take only two words each.
DENSITY_SAMPLE = 128
#: In a knapsack, bids want at least this fraction of the rows on average...
KNAPSACK_ROWS = 1 / 2
#: ...but less than this fraction of the supply, so that many bids win together.
KNAPSACK_SUPPLY = 1 / 8
#: A district is this many times as long as a row, or the winners outside would leave it no choice.
ROWS_PER_DISTRICT = 2.5
#: The largest district is this many times the smallest, which must still repay its set-up.
DISTRICT_RANGE = 3


class Structure:
    """What can be measured before any search. The problem must have come from `restrict`."""

    def __init__(self, problem: Problem, strategy: Strategy) -> None:
        self.problem = problem
        self.strategy = strategy
        #: The size of a simplex tableau that holds the whole problem.
        self.cells = cells_for(problem)
        self.fits_tableau = self.cells <= strategy.most_lp_cells
        self.is_large = self.cells >= LARGE_TABLEAU or not self.fits_tableau
        self.fits_sparse = strategy.work_before_cuts < np.inf and _fits_sparse(problem)
        #: Whether a matrix of conflicts says which bids can win together, and is small enough.
        self.fits_matrix = (
            has_single_units(problem) and len(problem.prices) <= strategy.most_bitset_bids
        )
        #: The fraction of the pairs of bids that conflict, or 0 unless the problem fits a matrix.
        self.density = _estimated_density(problem) if self.fits_matrix else 0.0
        self.is_dense = self.density >= DENSE
        #: How many bids a district has, or 0 if the problem is small or its rows reach too far.
        self.district_size = _district_size(problem, strategy.most_unordered_bids)
        #: Whether most bids want some of most rows, and many can win together.
        self.is_knapsack = not self.district_size and _is_knapsack(problem)


def reach(problem: Problem) -> int:
    """How far apart the first and the last bid of a typical row are. Each row must have a bid."""
    starts, bids, _ = by_row(problem)
    return int(np.median(bids[starts[1:] - 1] - bids[starts[:-1]]))


def _fits_sparse(problem: Problem) -> bool:
    small = len(problem.rows) <= MOST_SPARSE_ENTRIES and len(problem.supply) <= MOST_SPARSE_ROWS
    return small and bool(problem.units.sum(dtype=np.float64) < MOST_SPARSE_UNITS)


def _district_size(problem: Problem, most: int) -> int:
    if len(problem.prices) <= most:
        return 0
    size = max(int(ROWS_PER_DISTRICT * reach(problem)), most // DISTRICT_RANGE, 2)
    return size if size <= most else 0


def _is_knapsack(problem: Problem) -> bool:
    rows = len(problem.supply)
    wide = len(problem.rows) >= KNAPSACK_ROWS * rows * len(problem.prices)
    return wide and bundle_sizes(problem).mean() < KNAPSACK_SUPPLY * rows


def _estimated_density(problem: Problem) -> float:
    count = len(problem.prices)
    size = min(count, DENSITY_SAMPLE)
    sample = np.arange(size) * count // size
    return float(degrees(conflict_matrix(problem, sample)).sum()) / size**2
