"""One greedy allocation, by a criterion of Gonen and Lehmann or an ordering of Mito and Fujita."""

import numpy as np

from hybrid_wdp.methods.bnb.bid_search import BidSearch
from hybrid_wdp.methods.bnb.criteria import new_criterion
from hybrid_wdp.methods.catalogue import Greedy, form_of
from hybrid_wdp.methods.common.fallback import greedy_fallback
from hybrid_wdp.methods.common.market import Market, new_market
from hybrid_wdp.methods.lds import ordering_for
from hybrid_wdp.methods.lds.discrepancy import DiscrepancySearch
from hybrid_wdp.methods.lds.orderings import is_static
from hybrid_wdp.search.greedy import pack
from hybrid_wdp.search.run import Run


def search(run: Run, method: Greedy, backend: str) -> None:
    """A ranking that never changes needs one sort. Any other is the first dive of its search."""
    with greedy_fallback(run, only_if_empty=True):
        market = new_market(run.problem, run.goods)
        (_by_order if method.order else _by_criterion)(run, market, method)
        run.stats["bids_taken"] = int(run.chosen.sum())


def _by_order(run: Run, market: Market, method: Greedy) -> None:
    ordering = ordering_for(run, market, method)
    if is_static(ordering):
        run.offer(pack(run.problem, np.argsort(-ordering.scores, kind="stable")))
    else:
        DiscrepancySearch(market, ordering, prune=False).explore(run, 0)


def _by_criterion(run: Run, market: Market, method: Greedy) -> None:
    power, exponent, normalised = form_of(method)
    criterion = new_criterion(market, power, exponent, normalised)
    if not normalised:
        run.offer(pack(run.problem, criterion.ranked))
    elif (first := next(BidSearch(market, criterion, set()).improvements(run), None)) is not None:
        run.offer(first)
