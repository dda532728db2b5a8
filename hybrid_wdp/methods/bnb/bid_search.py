"""Gonen and Lehmann's depth-first search, which branches on bids: first in, and then out."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hybrid_wdp.methods.bnb import node_lp
from hybrid_wdp.methods.bnb.criteria import Criterion, most_promising
from hybrid_wdp.methods.bnb.node_lp import NodeLp, advance, begin, is_integral
from hybrid_wdp.methods.bnb.projection import new_table, projection_bound
from hybrid_wdp.methods.common.market import (
    SLICE,
    UNBOUNDED,
    Market,
    note_allocation,
    take,
    whole_money,
)
from hybrid_wdp.model.arrays import IntVector, Mask
from hybrid_wdp.search.compiled.kernel import (
    EXHAUSTED,
    IMPROVED,
    PAUSED,
    Record,
    inlined,
    kernel,
    layout,
    record,
)
from hybrid_wdp.search.domain import FREE, free_count, reject, undo
from hybrid_wdp.search.engines.dense_lp.duality import certified_bound, is_in_doubt
from hybrid_wdp.search.engines.dense_lp.exact import exact_bound
from hybrid_wdp.search.engines.dense_lp.relaxation import round_solution
from hybrid_wdp.search.run import Run

ENTER, BRANCH, BACKTRACK, RELAX = range(4)
#: One more reason for a kernel to return: the node needs its exact LP bound.
IN_DOUBT = EXHAUSTED + 1

#: A node whose second child, without `bid`, is still to come.
_FORK = layout(decided=int, bid=int, rank=int)
_CURSOR = layout(step=int, depth=int, rank=int, nodes=int, average=bool, projection=bool)


class BidTree(NamedTuple):
    criterion: Criterion
    forks: Record
    knapsack: IntVector
    found: Mask
    cursor: Record


class BidSearch:
    def __init__(self, market: Market, criterion: Criterion, bounds: set[str]) -> None:
        self._market = market
        bids = len(market.ranked)
        cursor = record(_CURSOR)
        cursor["average"], cursor["projection"] = "average" in bounds, "projection" in bounds
        self._tree = BidTree(
            criterion, np.zeros(bids, _FORK), new_table(market), np.empty(bids, np.bool_), cursor
        )
        relaxes = "lp" in bounds and np.any(market.domain.states == FREE)
        self._lp = node_lp.new_node_lp(market.domain.problem) if relaxes else None

    @property
    def nodes(self) -> int:
        return int(self._tree.cursor["nodes"])

    def improvements(self, run: Run) -> Iterator[Mask]:
        """Each allocation above the run's cutoff, as it is found. At the end, the run is proved."""
        tree, market = self._tree, self._market
        while not run.should_stop():
            work = int(market.meter["work"]) + SLICE
            if self._lp:
                outcome = _explore_with_lp(tree, market, self._lp, run.cutoff, work)
            else:
                outcome = _explore(tree, market, run.cutoff, work)
            if outcome == IMPROVED:
                yield tree.found
            elif outcome == EXHAUSTED:
                run.tighten(run.cutoff)
            elif outcome == IN_DOUBT and self._lp:
                if exact_bound(self._lp.tableau, market.domain) <= run.cutoff:
                    tree.cursor["step"] = BACKTRACK
                else:
                    self._lp.state["exact"] = True


@kernel
def _explore(tree: BidTree, market: Market, cutoff: int, work: int) -> int:
    cursor = tree.cursor
    while market.meter.work < work:
        if cursor.step == BACKTRACK and not _backtrack(tree, market):
            return EXHAUSTED
        if _enter(tree, market, cutoff):
            return IMPROVED
        if cursor.step == BRANCH:
            _branch(tree, market)
    return PAUSED


@kernel
def _explore_with_lp(tree: BidTree, market: Market, lp: NodeLp, cutoff: int, work: int) -> int:
    """The same, with the LP as a last bound. Only searches that use the LP compile this one."""
    cursor = tree.cursor
    while market.meter.work < work:
        if cursor.step == BACKTRACK:
            lp.state.stale = True
            if not _backtrack(tree, market):
                return EXHAUSTED
        if cursor.step == ENTER:
            if _enter(tree, market, cutoff):
                return IMPROVED
            if cursor.step == BRANCH:
                begin(lp, market.domain)
                cursor.step = RELAX
        outcome = _relax(tree, market, lp, cutoff, work) if cursor.step == RELAX else PAUSED
        if outcome != PAUSED:
            return outcome
        if cursor.step == BRANCH:
            _branch(tree, market)
    return PAUSED


@inlined
def _enter(tree: BidTree, market: Market, cutoff: int) -> bool:
    """Try the cheap bounds on a new node. Says whether it is a leaf above the cutoff."""
    cursor = tree.cursor
    cursor.nodes += 1
    cursor.step = BACKTRACK
    market.meter.work += 20
    if free_count(market.domain) == 0:
        if market.domain.tally.value <= cutoff:
            return False
        note_allocation(market, tree.found)
        return True
    bound = _average_price_bound(market) if cursor.average else UNBOUNDED
    if bound > cutoff and cursor.projection:
        bound = projection_bound(market, tree.knapsack)
    if bound > cutoff:
        cursor.step = BRANCH
    return False


@inlined
def _average_price_bound(market: Market) -> int:
    """All the units left, at the best unit price among the free bids."""
    domain, starts = market.domain, market.wanting.starts
    rank = 0
    while domain.states[market.ranked[rank]] != FREE:
        rank += 1
    units = 0.0
    for row in range(len(domain.left)):
        if row < market.meter.goods or starts[row] < starts[row + 1]:
            units += domain.left[row]
    market.meter.work += rank + len(domain.left)
    bound = domain.tally.value
    for part in range(len(market.price_parts)):
        bound += whole_money(market, part, units * market.price_parts[part, market.ranked[rank]])
    return bound


@inlined
def _relax(tree: BidTree, market: Market, lp: NodeLp, cutoff: int, work: int) -> int:
    """Go on with the node's LP. Returns `IMPROVED`, `IN_DOUBT`, or else `PAUSED`."""
    domain, before = market.domain, lp.tableau.shape.work
    outcome, target = PAUSED, cutoff + 1.0
    if advance(lp, domain, target, work - market.meter.work):
        bound, allowance = certified_bound(lp.tableau, domain, lp.duals, 0.0)
        exact, lp.state.exact = lp.state.exact, False
        if bound < target:
            tree.cursor.step = BACKTRACK
        elif is_integral(lp) and round_solution(lp.tableau, domain, tree.found, cutoff):
            outcome = IMPROVED  # The node is judged again, against the new cutoff.
        elif not exact and is_in_doubt(bound, allowance, target):
            outcome = IN_DOUBT
        else:
            tree.cursor.step = BRANCH
    market.meter.work += 20 + lp.tableau.shape.work - before
    return outcome


@inlined
def _branch(tree: BidTree, market: Market) -> None:
    cursor = tree.cursor
    fork = tree.forks[cursor.depth]
    fork.bid, cursor.rank = most_promising(tree.criterion, market, cursor.rank)
    fork.decided, fork.rank = market.domain.tally.decided, cursor.rank
    cursor.depth += 1
    take(market, fork.bid)
    cursor.step = ENTER


@inlined
def _backtrack(tree: BidTree, market: Market) -> bool:
    cursor = tree.cursor
    if cursor.depth == 0:
        return False
    cursor.depth -= 1
    fork = tree.forks[cursor.depth]
    undo(market.domain, fork.decided)
    reject(market.domain, fork.bid)
    cursor.rank, cursor.step = fork.rank, ENTER
    return True
