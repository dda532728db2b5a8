"""Limited discrepancy search, for single units.

A node's children take its free bids, best first, each leaving out the bids before it. With bins,
they take only those of the first bin that has any, and a last child takes none.
"""

from typing import NamedTuple

import numpy as np

from hybrid_wdp.methods.common.bins import Bins, new_bins, next_free
from hybrid_wdp.methods.common.market import (
    SLICE,
    Market,
    dynamic_bound,
    note_allocation,
    take,
)
from hybrid_wdp.methods.lds.orderings import Ordering, final_score, rescore
from hybrid_wdp.model.arrays import FloatVector, IntVector, Mask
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
from hybrid_wdp.search.domain import FREE, free_count, reject, undo
from hybrid_wdp.search.run import Run

# Scoring one node of a large auction takes long, so the kernel can stop between any two bids.
ENTER, RESCORE, FINALISE, RANK, DESCEND = range(5)

#: Its children are `count` bids from `first` in the tree's list; `NONE` there takes no bid.
_NODE = layout(decided=int, first=int, count=int, tried=int, allowance=int)
_CURSOR = layout(
    step=int,
    depth=int,
    # The discrepancies left for the node being entered.
    allowance=int,
    candidates=int,
    done=int,
    nodes=int,
    prune=bool,
    # Whether the limit has kept any child from being tried.
    limited=bool,
)


class DiscrepancyTree(NamedTuple):
    bins: Bins
    path: Record
    children: IntVector
    candidates: IntVector
    keys: FloatVector
    found: Mask
    cursor: Record


class DiscrepancySearch:
    def __init__(self, market: Market, ordering: Ordering, *, prune: bool) -> None:
        self._market, self._ordering, self._prune = market, ordering, prune
        self._bins = new_bins(market, np.arange(market.meter["goods"]))
        self.nodes = 0

    def explore(self, run: Run, limit: int) -> None:
        """Search the paths with at most `limit` discrepancies. If there are no more, it proves."""
        market, tree = self._market, self._new_tree(limit)
        outcome = PAUSED
        while outcome != EXHAUSTED and not run.should_stop():
            work = int(market.meter["work"]) + SLICE
            outcome = _explore(tree, market, self._ordering, run.cutoff, work)
            if outcome == IMPROVED:
                run.offer(tree.found)
        self.nodes += int(tree.cursor["nodes"])
        if outcome == EXHAUSTED and not tree.cursor["limited"]:
            run.tighten(run.cutoff)

    def _new_tree(self, limit: int) -> DiscrepancyTree:
        bids = len(self._market.ranked)
        # Each level uses up a row, except that many bids for no goods may share a cap.
        without_goods = len(self._bins.bids) - self._bins.starts[self._market.meter["goods"]]
        depth = min(bids, len(self._market.domain.left) + int(without_goods)) + 2
        cursor = record(_CURSOR)
        cursor["allowance"], cursor["prune"] = min(limit, 2 * bids), self._prune
        return DiscrepancyTree(
            self._bins,
            np.zeros(depth, _NODE),
            np.empty(depth * (min(limit, bids) + 1), np.int64),
            np.empty(bids, np.int64),
            np.empty(bids),
            np.empty(bids, np.bool_),
            cursor,
        )


@kernel
def _explore(
    tree: DiscrepancyTree, market: Market, ordering: Ordering, cutoff: int, work: int
) -> int:
    cursor = tree.cursor
    while market.meter.work < work:
        market.meter.work += 5
        if cursor.step == ENTER:
            if _enter(tree, market, ordering, cutoff):
                return IMPROVED
        elif cursor.step == RANK:
            _rank_next(tree, market, tree.path[cursor.depth])
        elif cursor.step != DESCEND:
            _score_next(tree, ordering)
        elif cursor.depth > 0:
            _descend(tree, market, tree.path[cursor.depth])
        else:
            undo(market.domain, market.meter.root)
            return EXHAUSTED
    return PAUSED


@inlined
def _enter(tree: DiscrepancyTree, market: Market, ordering: Ordering, cutoff: int) -> bool:
    """Open the node that the domain is at, or say whether it is a leaf above the cutoff."""
    cursor, domain = tree.cursor, market.domain
    cursor.nodes += 1
    cursor.step = DESCEND
    if free_count(domain) == 0:
        if domain.tally.value > cutoff:
            note_allocation(market, tree.found)
        return domain.tally.value > cutoff
    if cursor.prune and dynamic_bound(market) <= cutoff:
        return False
    parent, node = tree.path[cursor.depth], tree.path[cursor.depth + 1]
    cursor.depth += 1
    children = _list_candidates(tree, market, ordering.rule.binned) + ordering.rule.binned
    node.decided, node.first = domain.tally.decided, parent.first + parent.count
    node.count, node.tried = min(children, cursor.allowance + 1), 0
    node.allowance = cursor.allowance
    cursor.limited |= node.count < children
    cursor.step, cursor.done = RESCORE, 0
    return False


@inlined
def _list_candidates(tree: DiscrepancyTree, market: Market, binned: bool) -> int:
    bins = tree.bins
    first, end = next_free(market, bins, 0, len(bins.bids)), len(bins.bids)
    if binned:
        end = bins.starts[bins.bin_at[first] + 1]
    count = 0
    for bid in bins.bids[first:end]:
        tree.candidates[count] = bid
        count += market.domain.states[bid] == FREE
    market.meter.work += end - first
    tree.cursor.candidates = count
    return count


@inlined
def _score_next(tree: DiscrepancyTree, ordering: Ordering) -> None:
    cursor = tree.cursor
    bid = tree.candidates[cursor.done]
    if cursor.step == RESCORE:
        rescore(ordering, bid)
    else:
        tree.keys[cursor.done] = final_score(ordering, bid)
    cursor.done += 1
    if cursor.done == cursor.candidates:
        cursor.step, cursor.done = FINALISE if cursor.step == RESCORE else RANK, 0


@inlined
def _rank_next(tree: DiscrepancyTree, market: Market, node: Record) -> None:
    """Make the best candidate left the node's next child. A tie goes to the earlier bid."""
    cursor, bids, keys = tree.cursor, tree.candidates, tree.keys
    child = NONE
    if cursor.candidates > 0:
        best = 0
        for place in range(1, cursor.candidates):
            if keys[place] > keys[best] or (keys[place] == keys[best] and bids[place] < bids[best]):
                best = place
        market.meter.work += cursor.candidates
        child = bids[best]
        cursor.candidates -= 1
        bids[best], keys[best] = bids[cursor.candidates], keys[cursor.candidates]
    tree.children[node.first + cursor.done] = child
    cursor.done += 1
    if cursor.done == node.count:
        cursor.step = DESCEND


@inlined
def _descend(tree: DiscrepancyTree, market: Market, node: Record) -> None:
    cursor, domain = tree.cursor, market.domain
    if node.tried == node.count:
        cursor.depth -= 1
        return
    undo(domain, node.decided)
    if node.tried > 0:
        reject(domain, tree.children[node.first + node.tried - 1])
        node.decided += 1
    bid = tree.children[node.first + node.tried]
    if bid != NONE:
        take(market, bid)
    cursor.allowance = node.allowance - node.tried
    node.tried += 1
    cursor.step = ENTER
