"""ITS-Hybrid: Nandy and Mahanti, "An Improved Search Technique for Optimal Winner Determination in
Combinatorial Auctions".

The tree branches on items in their own order. Under an upper bound the search is IDA*, and under a
lower one it is a single depth-first pass.
"""

import math

import numpy as np

from hybrid_wdp.methods.catalogue import ITS
from hybrid_wdp.methods.common import bin_search
from hybrid_wdp.methods.common.bin_search import BinSearch
from hybrid_wdp.methods.common.fallback import greedy_fallback
from hybrid_wdp.methods.common.market import new_market
from hybrid_wdp.search.run import Run

_ESTIMATES = {
    "h1": bin_search.DYNAMIC_WITH_GREEDY,
    "h1-published": bin_search.GREEDY,
    "hsan": bin_search.STATIC,
    "hsan-dynamic": bin_search.DYNAMIC,
}


def search(run: Run, method: ITS, backend: str) -> None:
    with greedy_fallback(run):
        market = new_market(run.problem, run.goods)
        tree = BinSearch(market, np.arange(run.goods), _ESTIMATES[method.heuristic])
        if method.heuristic == "h1":
            tree.prove(run)
        elif method.heuristic == "h1-published":
            # h1 is a lower bound, so what this pass prunes may hold the optimum. It proves nothing.
            tree.explore(run, math.floor(method.factor * tree.root_estimate()))
        else:
            _deepen(run, tree, method.factor)
        run.stats.update(
            iterations=tree.passes, nodes_expanded=tree.expanded, nodes_generated=tree.generated
        )


def _deepen(run: Run, tree: BinSearch, factor: float) -> None:
    """IDA*. A pass whose threshold is below the optimum goes on as branch and bound."""
    threshold = tree.root_estimate()
    run.tighten(threshold)
    while (highest_pruned := tree.explore(run, threshold)) is not None:
        run.tighten(highest_pruned)
        if run.within_gap:
            return
        threshold = min(highest_pruned, math.floor(factor * threshold))
