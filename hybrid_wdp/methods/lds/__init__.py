"""Limited discrepancy search under the orderings of Mito and Fujita, "On Heuristics for Solving
Winner Determination Problem in Combinatorial Auctions".

A node's children are ranked by the ordering, and the one in place i costs i - 1 discrepancies.
"""

import itertools

from hybrid_wdp.methods.catalogue import LDS, ByOrder, base_of, exponents_of
from hybrid_wdp.methods.common.fallback import greedy_fallback
from hybrid_wdp.methods.common.market import Market, new_market
from hybrid_wdp.methods.lds.discrepancy import DiscrepancySearch
from hybrid_wdp.methods.lds.orderings import Ordering, new_ordering
from hybrid_wdp.search.run import Run


def search(run: Run, method: LDS, backend: str) -> None:
    with greedy_fallback(run, only_if_empty=True):
        market = new_market(run.problem, run.goods)
        tree = DiscrepancySearch(market, ordering_for(run, market, method), prune=method.prune)
        limits = [method.discrepancy] if isinstance(method.discrepancy, int) else itertools.count()
        for limit in limits:
            tree.explore(run, limit)
            run.stats.update(nodes=tree.nodes, discrepancy=limit)
            if run.should_stop():
                break


def ordering_for(run: Run, market: Market, method: ByOrder) -> Ordering:
    return new_ordering(market, base_of(method), run.step, **exponents_of(method))
