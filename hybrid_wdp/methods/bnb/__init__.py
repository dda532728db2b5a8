"""Gonen and Lehmann, "Optimal Solutions for Multi-Unit Combinatorial Auctions: Branch and Bound
Heuristics".

The most promising bid is first taken and then left out. A node is pruned by the least of the
chosen bounds.
"""

import warnings

from hybrid_wdp.methods.bnb.bid_search import BidSearch
from hybrid_wdp.methods.bnb.criteria import new_criterion
from hybrid_wdp.methods.catalogue import BnB, form_of
from hybrid_wdp.methods.common.fallback import greedy_fallback
from hybrid_wdp.methods.common.market import new_market
from hybrid_wdp.model.errors import AuctionWarning
from hybrid_wdp.search.engines.dense_lp.tableau import cells_for
from hybrid_wdp.search.run import Run
from hybrid_wdp.search.strategy import Strategy


def search(run: Run, method: BnB, backend: str) -> None:
    with greedy_fallback(run):
        market = new_market(run.problem, run.goods)
        criterion = new_criterion(market, *form_of(method))
        tree = BidSearch(market, criterion, _usable_bounds(run, method))
        best_node, best_seconds = 0, 0.0
        for allocation in tree.improvements(run):
            run.offer(allocation)
            best_node, best_seconds = tree.nodes, run.control.seconds
        run.stats.update(nodes=tree.nodes, best_node=best_node, best_seconds=best_seconds)


def _usable_bounds(run: Run, method: BnB) -> set[str]:
    bounds = {"average", "projection", "lp"} if method.bound == "all" else {method.bound}
    if "lp" in bounds and cells_for(run.problem) > Strategy.most_lp_cells:
        warnings.warn(
            "this auction is too large for the LP bound of bnb, which goes on without it",
            AuctionWarning,
            stacklevel=2,
        )
        return bounds - {"lp"} | {"average"}
    return bounds
