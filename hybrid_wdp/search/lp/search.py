"""The LP search as an engine."""

import math
from collections import Counter

import numpy as np

from hybrid_wdp.model.arrays import FloatVector
from hybrid_wdp.search.bounds import certify
from hybrid_wdp.search.domain import new_domain
from hybrid_wdp.search.engine import Incumbent
from hybrid_wdp.search.kernel import EXHAUSTED, IMPROVED, NONE, record
from hybrid_wdp.search.lp import tree as steps
from hybrid_wdp.search.lp.branching import new_branching
from hybrid_wdp.search.lp.duality import new_duals
from hybrid_wdp.search.lp.tableau import aligned, cells_for, new_tableau
from hybrid_wdp.search.lp.twins import find_twins

#: The stack of tableaux may grow to this many numbers, which is 1 GiB.
MOST_STACK = 2**27
PROBES_PER_NODE = 8
RELIABLE_AFTER = 2


class LpSearch:
    """Solves the root's LP, dives from it for an allocation, and then searches the whole tree.

    The problem must have come from `restrict`, and have a row.
    """

    def __init__(self, best: Incumbent, random: np.random.Generator) -> None:
        self._best = best
        problem = best.problem
        bids, rows = len(problem.prices), len(problem.supply)
        self._lp = new_tableau(problem, random)
        self._domain = new_domain(problem)
        self._duals = new_duals(problem)
        self._rule = new_branching(bids, rows)
        self._rule.tally["reliable_after"] = RELIABLE_AFTER
        self._cursor = cursor = record(steps.CURSOR)
        cursor["bound"] = math.inf
        cursor["probed"] = NONE
        cursor["pivot_limit"] = 20 * (bids + rows)
        cursor["probes_per_node"] = PROBES_PER_NODE
        self._tree = steps.Tree(
            find_twins(problem),
            np.empty(bids + 2, steps.FORK),
            aligned(min(4 * cells_for(problem) + 2**13, MOST_STACK)),
            np.empty(bids),
            np.empty(rows),
            np.empty(bids, np.bool_),
            cursor,
        )
        self.out_of_memory = False

    @property
    def relaxed(self) -> bool:
        """Whether the root's LP is solved."""
        return bool(self._cursor["mode"] != steps.RELAX)

    @property
    def searching(self) -> bool:
        """Whether the root's LP and the dive are behind it."""
        return bool(self._cursor["mode"] == steps.SEARCH)

    @property
    def row_prices(self) -> FloatVector:
        """Those of the last node to be solved."""
        return self._duals.row_prices

    def advance(self, work: int) -> int:
        best, shape = self._best, self._lp.shape
        before = int(shape["work"])
        outcome = IMPROVED
        while outcome == IMPROVED:
            outcome = steps.explore(
                self._tree,
                self._lp,
                self._domain,
                self._duals,
                self._rule,
                best.cutoff,
                before + work,
            )
            if outcome == IMPROVED:
                best.offer(self._tree.found)
        if outcome == EXHAUSTED:
            best.tighten(best.cutoff)
        elif outcome == steps.RELAXED:
            best.certify(certify(best.problem, self._duals.row_prices))
            self._cursor["mode"] = steps.DIVE
        elif outcome == steps.STACK_FULL:
            self._grow_stack()
        elif self.searching:
            # Bounds only fall along a path, so the oldest open node has the greatest.
            oldest = self._tree.forks[0] if self._cursor["depth"] else self._cursor
            if oldest["bound"] < best.bound:
                best.tighten(max(best.cutoff, math.floor(oldest["bound"])))
        return int(shape["work"]) - before

    def counters(self) -> Counter[str]:
        return Counter(lp_nodes=int(self._cursor["nodes"]), pivots=int(self._lp.shape["pivots"]))

    def _grow_stack(self) -> None:
        old, used = self._tree.stack, self._cursor["stack_top"]
        if len(old) >= MOST_STACK:
            self.out_of_memory = True
            return
        stack = aligned(min(4 * len(old), MOST_STACK))
        stack[:used] = old[:used]
        self._tree = self._tree._replace(stack=stack)
