"""An order in which bids that share rows lie near each other.

A large auction does not fit the processor's caches. In the order of its file nearly every step of
a search waits for memory; in breadth-first order, as Cuthill and McKee number a matrix, few do.
"""

import numpy as np

from hybrid_wdp.model.arrays import IntVector, Mask
from hybrid_wdp.model.problem import ByRow, Problem, by_row
from hybrid_wdp.search.compiled.kernel import kernel


def breadth_first(problem: Problem, among: Mask) -> IntVector:
    """The bids of a mask, each connected set of them from its first bid outwards."""
    order = np.empty(np.count_nonzero(among), np.int64)
    _spread(problem, by_row(problem), among.copy(), np.ones(len(problem.supply), bool), order)
    return order


@kernel
def _spread(
    problem: Problem, wanting: ByRow, unseen: Mask, new_rows: Mask, order: IntVector
) -> None:
    done = listed = 0
    for origin in range(len(unseen)):
        if unseen[origin]:
            order[listed], unseen[origin] = origin, False
            listed += 1
        while done < listed:
            for row in problem.rows[problem.starts[order[done]] : problem.starts[order[done] + 1]]:
                if not new_rows[row]:
                    continue
                new_rows[row] = False
                for bid in wanting.bids[wanting.starts[row] : wanting.starts[row + 1]]:
                    if unseen[bid]:
                        order[listed], unseen[bid] = bid, False
                        listed += 1
            done += 1
