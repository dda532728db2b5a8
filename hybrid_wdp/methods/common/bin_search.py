"""Depth-first search that branches on items, which ITS-Hybrid, CASS and LSMU share.

A node belongs to the first bin that has a free bid. Its children take each of those bids in turn,
leaving out the ones before; the last child takes none of them.
"""

from typing import NamedTuple

import numpy as np

from hybrid_wdp.methods.common.bins import Bins, new_bins, next_free
from hybrid_wdp.methods.common.goods_cache import GoodsCache, new_cache, recall, remember
from hybrid_wdp.methods.common.market import (
    SLICE,
    Market,
    best_unit_prices,
    complete_greedily,
    dynamic_bound,
    note_allocation,
    take,
    whole_money,
)
from hybrid_wdp.model.arrays import FloatMatrix, IntVector, Mask
from hybrid_wdp.search.compiled.kernel import (
    EXHAUSTED,
    IMPROVED,
    NONE,
    PAUSED,
    Record,
    inlined,
    kernel,
    layout,
    record,
)
from hybrid_wdp.search.domain import reject, undo
from hybrid_wdp.search.run import Run

# What a node is judged by: h_san as at the root; h_san over the free bids; the same, with h1
# offering its allocation; or h1 alone, which is no upper bound.
STATIC, DYNAMIC, DYNAMIC_WITH_GREEDY, GREEDY = range(4)

_NOTHING = np.empty(0, np.int64)
_NODE = layout(
    bin=int,
    # The decisions made on entering it, and those once its earlier children's bids are left out.
    entered=int,
    decided=int,
    # The position of its next child in the bins, and the bid of its current one.
    position=int,
    bid=int,
    # The highest estimate among its leaves and the nodes pruned below it.
    ceiling=int,
)
_CURSOR = layout(
    estimate=int,
    depth=int,
    entering=bool,
    # No bid before this position is free at the node being entered.
    position=int,
    best=int,
    expanded=int,
    generated=int,
    cache_hits=int,
)


class BinTree(NamedTuple):
    bins: Bins
    #: For each price part and each bin, the best unit price of the bin's row.
    contributions: FloatMatrix
    cache: GoodsCache
    #: The open nodes, above one that only collects the root's ceiling.
    path: Record
    left: IntVector
    found: Mask
    cursor: Record


class BinSearch:
    def __init__(
        self, market: Market, goods_in_order: IntVector, estimate: int, cache_slots: int = 0
    ) -> None:
        self._market = market
        bins = new_bins(market, goods_in_order)
        bids, rows = len(market.ranked), len(bins.rows)
        self._tree = BinTree(
            bins,
            np.array([best_unit_prices(market, part)[bins.rows] for part in market.price_parts]),
            new_cache(rows, cache_slots),
            np.zeros(bids + rows + 2, _NODE),
            np.empty(rows, np.int64),
            np.empty(bids, np.bool_),
            record(_CURSOR),
        )
        self._tree.cursor["estimate"] = estimate
        self.passes = 0

    @property
    def expanded(self) -> int:
        return int(self._tree.cursor["expanded"])

    @property
    def generated(self) -> int:
        return int(self._tree.cursor["generated"])

    @property
    def cache_hits(self) -> int:
        return int(self._tree.cursor["cache_hits"])

    def root_estimate(self) -> int:
        return _restart(self._tree, self._market, _NOTHING)

    def prove(self, run: Run) -> None:
        """One pass of branch and bound, under an estimate that is an upper bound."""
        if (ceiling := self.explore(run)) is not None:
            run.tighten(max(ceiling, run.value))

    def explore(self, run: Run, threshold: int = 0, kept: IntVector = _NOTHING) -> int | None:
        """Search the allocations that hold the `kept` bids, through the nodes whose estimates reach
        the threshold. An estimate that is an upper bound must pass the run's cutoff too.

        Returns the highest estimate among the leaves and the pruned nodes, or `None` if the run
        ends first.
        """
        tree, market = self._tree, self._market
        _restart(tree, market, kept)
        tree.cursor["best"] = run.value
        self.passes += 1
        as_published = tree.cursor["estimate"] == GREEDY
        while not run.should_stop():
            least = threshold if as_published else max(threshold, run.cutoff + 1)
            outcome = _explore(tree, market, least, int(market.meter["work"]) + SLICE)
            if outcome == IMPROVED:
                run.offer(tree.found)
            elif outcome == EXHAUSTED:
                return max(int(tree.path[0]["ceiling"]), run.value)
        return None


@kernel
def _restart(tree: BinTree, market: Market, kept: IntVector) -> int:
    """Go to the root, take the `kept` bids, and return the estimate there."""
    undo(market.domain, market.meter.root)
    for bid in kept:
        if market.ends[bid] > market.domain.problem.starts[bid]:  # Any other is in already.
            take(market, bid)
    cursor = tree.cursor
    cursor.depth = cursor.position = tree.path[0].ceiling = 0
    cursor.entering = True
    return _estimate(tree, market, 0)


@kernel
def _explore(tree: BinTree, market: Market, least: int, work: int) -> int:
    cursor = tree.cursor
    while market.meter.work < work:
        if cursor.entering:
            cursor.entering = False
            if _enter(tree, market, least):
                return IMPROVED
        elif cursor.depth == 0:
            return EXHAUSTED
        else:
            _next_child(tree, market, tree.path[cursor.depth])
    return PAUSED


@inlined
def _enter(tree: BinTree, market: Market, least: int) -> bool:
    """Prune or open the node that the domain is at. Says whether it gave a better allocation."""
    cursor, bins, tally = tree.cursor, tree.bins, market.domain.tally
    parent = tree.path[cursor.depth]
    cursor.generated += 1
    position = next_free(market, bins, cursor.position, len(bins.bids))
    if position == len(bins.bids):
        parent.ceiling = max(parent.ceiling, tally.value)
        if tally.value <= cursor.best:
            return False
        cursor.best = tally.value
        note_allocation(market, tree.found)
        return True

    first_bin = bins.bin_at[position]
    estimate = _estimate(tree, market, first_bin)
    if estimate >= least and len(tree.cache.slots):
        estimate = min(estimate, tally.value + recall(tree.cache, market, bins, first_bin))
        cursor.cache_hits += estimate < least
    if estimate < least:
        parent.ceiling = max(parent.ceiling, estimate)
        return False

    cursor.expanded += 1
    cursor.depth += 1
    node = tree.path[cursor.depth]
    node.bin, node.position, node.bid, node.ceiling = first_bin, position, NONE, 0
    node.entered = node.decided = tally.decided
    best = cursor.best
    if cursor.estimate == DYNAMIC_WITH_GREEDY:
        cursor.best = max(best, complete_greedily(market, tree.left, tree.found))
    return cursor.best > best


@inlined
def _estimate(tree: BinTree, market: Market, first_bin: int) -> int:
    if tree.cursor.estimate == GREEDY:
        return complete_greedily(market, tree.left, tree.found)
    if tree.cursor.estimate != STATIC:
        return dynamic_bound(market)
    bound, rows = market.domain.tally.value, tree.bins.rows
    for part in range(len(tree.contributions)):
        estimate = 0.0
        for place in range(first_bin, len(rows)):
            estimate += market.domain.left[rows[place]] * tree.contributions[part, place]
        bound += whole_money(market, part, estimate)
    market.meter.work += 10 + len(rows) - first_bin
    return bound


@inlined
def _next_child(tree: BinTree, market: Market, node: Record) -> None:
    """Move the domain to the node's next child or, after its last, close the node."""
    cursor, domain = tree.cursor, market.domain
    end = tree.bins.starts[node.bin + 1]
    if node.position > end:
        undo(domain, node.entered)
        if len(tree.cache.slots):
            remember(tree.cache, market, tree.bins, node.bin, node.ceiling - domain.tally.value)
        cursor.depth -= 1
        parent = tree.path[cursor.depth]
        parent.ceiling = max(parent.ceiling, node.ceiling)
        return
    undo(domain, node.decided)
    if node.bid != NONE:
        reject(domain, node.bid)
        node.decided += 1
    cursor.position = next_free(market, tree.bins, node.position, end)
    node.position = cursor.position + 1
    if cursor.position < end:
        node.bid = tree.bins.bids[cursor.position]
        take(market, node.bid)
    cursor.entering = True
