"""CASS: Fujishima, Leyton-Brown and Shoham, "Taming the Computational Complexity of Combinatorial
Auctions".

A depth-first search over bins, pruned by the best price for each open good and by a cache of what
each set of open goods was found to be worth at most.
"""

import numpy as np

from hybrid_wdp.methods.catalogue import CASS
from hybrid_wdp.methods.common.bin_search import STATIC, BinSearch
from hybrid_wdp.methods.common.fallback import greedy_fallback
from hybrid_wdp.methods.common.market import demand_for_goods, new_market
from hybrid_wdp.search.run import Run


def search(run: Run, method: CASS, backend: str) -> None:
    with greedy_fallback(run):
        market = new_market(run.problem, run.goods)
        bids, sizes = demand_for_goods(market, run.goods)
        # Goods with few and large bids come first, which keeps the top of the tree narrow.
        mean_size = np.maximum(sizes, 1) / np.maximum(bids, 1)
        # What is left of a cap with several units is no part of a set, so no bound can be reused.
        slots = 0 if (run.problem.supply[run.problem.rows] > 1).any() else method.cache
        tree = BinSearch(market, np.argsort(bids / mean_size, kind="stable"), STATIC, slots)
        tree.prove(run)
        run.stats.update(nodes=tree.generated, cache_hits=tree.cache_hits)
