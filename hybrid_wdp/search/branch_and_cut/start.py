"""From rows of whole numbers to their search."""

import numpy as np

from hybrid_wdp.model.arrays import IntVector
from hybrid_wdp.search.branch_and_cut.matrix import Sparse, transposed
from hybrid_wdp.search.branch_and_cut.model import Model, new_rows
from hybrid_wdp.search.branch_and_cut.presolve import presolve
from hybrid_wdp.search.branch_and_cut.search import Search
from hybrid_wdp.search.tactics import Tactics

#: Stands for the reach of a row that has not been measured.
ANY_REACH = 2**60


def search_of(
    costs: IntVector,
    bounds: tuple[IntVector, IntVector],
    matrix: tuple[IntVector, IntVector, IntVector],
    limits: tuple[IntVector, IntVector],
    tactics: Tactics,
    random: np.random.Generator,
) -> Search:
    """Minimise `costs @ x` within the variables' bounds, from 0 up, and the rows' limits.

    The matrix is given by row, as starts, columns and entries. No sum may pass 2^53.
    """
    lowest, highest, lower, upper = (np.array(ends, np.int64) for ends in (*bounds, *limits))
    starts, columns, entries = matrix
    by_row = Sparse(starts.astype(np.uint32), columns.astype(np.uint32), entries.copy())
    rows = new_rows(len(lower), 0)._replace(matrix=by_row, lower=lower, upper=upper)
    rows.reach[:] = ANY_REACH
    rows.tally["given"] = rows.tally["count"] = len(lower)
    model = Model(costs.copy(), highest, rows, transposed(by_row, len(lower), len(costs)))
    return Search(presolve(model, lowest, highest, np.zeros(0, np.bool_)), tactics, random)
