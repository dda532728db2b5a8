"""The LP search as an engine."""

import math
from collections import Counter
from typing import Self

import numpy as np

from hybrid_wdp.model.arrays import FloatVector
from hybrid_wdp.search.bounds import dual_bound_at
from hybrid_wdp.search.compiled.kernel import EXHAUSTED, IMPROVED, NONE, record
from hybrid_wdp.search.compiled.memory import aligned
from hybrid_wdp.search.domain import new_domain
from hybrid_wdp.search.engines.dense_lp import tree as steps
from hybrid_wdp.search.engines.dense_lp.branching import new_branching
from hybrid_wdp.search.engines.dense_lp.cliques import new_cliques
from hybrid_wdp.search.engines.dense_lp.duality import new_duals
from hybrid_wdp.search.engines.dense_lp.exact import exact_bound
from hybrid_wdp.search.engines.dense_lp.tableau import cells_for, new_tableau
from hybrid_wdp.search.engines.dense_lp.twins import find_twins
from hybrid_wdp.search.engines.protocol import (
    Situation,
    TreeSearch,
)
from hybrid_wdp.search.engines.structure import NARROW_GAP, Structure
from hybrid_wdp.search.incumbent import Incumbent

#: The stack of tableaux may grow to this many numbers, which is 1 GiB.
MOST_STACK = 2**27
#: The stack starts with room for this many whole tableaux, and grows by the same factor.
STACK_GROWTH = 4
#: Further room at the start, so that the stack of a tiny problem need not grow at all.
SPARE_STACK = 2**13
#: All threads' tableaux together may be this many times the largest that one thread may have.
TABLEAUX_IN_MEMORY = 2
#: Strong branching is dear, so a node probes only this many children...
PROBES_PER_NODE = 8
#: ...and a pseudo-cost is trusted once it has been observed this often.
RELIABLE_AFTER = 1
#: Clique cuts need a bit for each pair of bids, and so are made for no more than this many.
MOST_BIDS_FOR_CUTS = 6000
#: The cuts that a path of the tree may hold, for each row. Each takes only a bit for each bid.
CUTS_PER_ROW = 100
#: Every row slows a pivot, so cuts join only below this many rows for each of the problem's, and
#: a few more.
ROWS_PER_ROW, SPARE_ROWS = 2, 20
#: The local searches wait this long for the root's LP and its dive, which guide them.
SHORT_ROOT = 30_000_000
#: Where branch and cut should be faster, it rests for this much work for each cell.
REST_PER_CELL = 150
#: A forecast extrapolates from the largest open subtree with at most this fraction of the nodes.
SAMPLE_SUBTREE = 1 / 4
#: It extrapolates no further than this power of that subtree's size, which would overflow.
STEEPEST_FORECAST = 20

_INTERRUPTIONS = (IMPROVED, steps.IN_DOUBT)


class LpSearch(TreeSearch):
    """Solves the root's LP, dives from it for an allocation, and then searches the whole tree.

    The problem must have come from `restrict`, and have a row.
    """

    is_simplex = True

    def __init__(self, best: Incumbent, random: np.random.Generator, *, cuts: bool = True) -> None:
        super().__init__(best, random)
        problem = best.problem
        bids, rows = len(problem.prices), len(problem.supply)
        cuts = cuts and bids <= MOST_BIDS_FOR_CUTS and problem.supply.min() == 1
        most_cuts = CUTS_PER_ROW * rows if cuts else 0
        cut_rows = ROWS_PER_ROW * rows + SPARE_ROWS if cuts else 0
        self._cliques = new_cliques(problem, most_cuts, cut_rows)
        self._lp = new_tableau(problem, random, cut_rows, most_cuts)
        self._domain = new_domain(problem)
        self._duals = new_duals(problem)
        self._rule = new_branching(bids, rows + cut_rows)
        self._rule.tally["reliable_after"] = RELIABLE_AFTER
        self._cursor = cursor = record(steps.CURSOR)
        cursor["bound"] = math.inf
        cursor["probed"] = NONE
        cursor["pivot_limit"] = self._lp.shape["patience"]
        cursor["probes_per_node"] = PROBES_PER_NODE
        self._tree = steps.DenseTree(
            find_twins(problem),
            self._cliques,
            np.zeros(bids + 2, steps.FORK),
            aligned(min(STACK_GROWTH * cells_for(problem) + SPARE_STACK, MOST_STACK)),
            np.empty(bids),
            np.empty(rows),
            np.empty(bids, np.bool_),
            cursor,
        )
        self.out_of_memory = False

    @classmethod
    def suits(cls, structure: Structure) -> bool:
        return structure.fits_tableau

    @classmethod
    def weight(cls, now: Situation, started: Self | None) -> float:
        structure = now.structure
        outrun = structure.is_large and structure.fits_sparse and now.best.dual_gap < NARROW_GAP
        return 0.0 if now.dense or (outrun and now.spent < REST_PER_CELL * structure.cells) else 1.0

    @classmethod
    def goes_first(cls, now: Situation, started: Self | None) -> bool:
        return not (started and started.searching) and now.spent < SHORT_ROOT

    def most_threads(self, structure: Structure) -> float:
        affordable = TABLEAUX_IN_MEMORY * structure.strategy.most_lp_cells // structure.cells
        return affordable if self.searching else 1

    @property
    def gave_up(self) -> bool:
        return self.out_of_memory or any(partner.out_of_memory for partner in self.partners)

    @property
    def relaxed(self) -> bool:
        return bool(self._cursor["mode"] != steps.RELAX)

    @property
    def searching(self) -> bool:
        """Whether the root's LP and the dive are finished."""
        return bool(self._cursor["mode"] == steps.SEARCH)

    @property
    def row_prices(self) -> FloatVector:
        """The dual prices of the last node to be solved."""
        return self._duals.row_prices

    def advance(self, work: int) -> int:
        best, shape = self.best, self._lp.shape
        before = int(shape["work"])
        state = self._tree, self._lp, self._domain, self._duals, self._rule
        while (outcome := steps.explore(*state, best.cutoff, before + work)) in _INTERRUPTIONS:
            if outcome == IMPROVED:
                best.offer(self._tree.found)
            else:
                self._bound_exactly()
        if outcome == EXHAUSTED:
            best.tighten(best.cutoff)
        elif outcome == steps.RELAXED:
            best.take_dual_bound(dual_bound_at(best.problem, self._duals.row_prices))
            self._cursor["mode"] = steps.DIVE
        elif outcome == steps.STACK_FULL:
            self.out_of_memory = len(self._tree.stack) >= MOST_STACK
            self._grow_stack(min(STACK_GROWTH * len(self._tree.stack), MOST_STACK))
        elif self.searching:
            # Bounds only fall along a path, so the oldest open node has the greatest.
            oldest = self._oldest_fork(self._cursor["depth"])
            bound = (self._cursor if oldest == NONE else self._tree.forks[oldest])["bound"]
            if bound < best.bound:
                best.tighten(max(best.cutoff, math.floor(bound)))
        return int(shape["work"]) - before

    def work_left(self) -> float:
        """A rough forecast, which takes a subtree's size to be exponential in its gap."""
        if not self.searching and self.best.dual_gap >= NARROW_GAP:
            return math.inf
        nodes, work = int(self._cursor["nodes"]), int(self._lp.shape["work"])
        forks = self._tree.forks[: self._cursor["depth"]]
        gaps = forks["bound"] - self.best.cutoff
        # The first fork to hold only a small part of the nodes shows what gap those can close.
        young = gaps[(nodes - forks["nodes"] <= SAMPLE_SUBTREE * nodes) & (gaps > 0)]
        if len(young) == 0:
            return math.inf if self.searching else work
        return work * (2 + SAMPLE_SUBTREE * nodes) ** min(
            float(gaps[0] / young[0]) - 1, STEEPEST_FORECAST
        )

    def learn_from(self, other: Self) -> None:
        ours, theirs = self._rule, other._rule
        better_known = theirs.observations > ours.observations
        np.copyto(ours.losses, theirs.losses, where=better_known)
        np.copyto(ours.observations, theirs.observations, where=better_known)

    def depth_to_spare(self) -> float:
        oldest = self._fork_to_spare()
        return math.inf if oldest == NONE else -float(self._tree.forks[oldest]["bound"])

    def hand_over(self, other: Self) -> bool:
        """Give away the second child of the oldest fork."""
        if (oldest := self._fork_to_spare()) == NONE:
            return False
        fork, following = self._tree.forks[oldest : oldest + 2]
        newest = oldest == self._cursor["depth"] - 1
        end = self._cursor["stack_top"] if newest else following["snapshot"]
        other.take_over(self, fork, self._tree.stack[fork["snapshot"] : end])
        fork["given_away"] = True
        return True

    def take_over(self, donor: Self, fork: np.void, snapshot: FloatVector) -> None:
        """Start as if about to backtrack to another search's fork."""
        self._grow_stack(2 * len(snapshot))
        self._tree.stack[: len(snapshot)] = snapshot
        self._tree.forks[0] = fork
        self._tree.forks[0]["snapshot"], self._tree.forks[0]["nodes"] = 0, self._cursor["nodes"]
        ours, theirs = self._domain, donor._domain
        ours.states[:], ours.left[:], ours.trail[:] = theirs.states, theirs.left, theirs.trail
        for field in ("decided", "value"):
            ours.tally[field] = theirs.tally[field]
        words = fork["cuts"] * self._cliques.tally["words"]
        self._cliques.sets[:words] = donor._cliques.sets[:words]
        cursor = self._cursor
        cursor["mode"], cursor["step"], cursor["depth"] = steps.SEARCH, steps.BACKTRACK, 1

    def counters(self) -> Counter[str]:
        return Counter(
            lp_nodes=int(self._cursor["nodes"]),
            pivots=int(self._lp.shape["pivots"]),
            clique_cuts=int(self._cliques.tally["made"]),
        )

    def _bound_exactly(self) -> None:
        """Prune the node that is in doubt, or else have the kernel carry on with it."""
        cursor = self._cursor
        bound = exact_bound(self._lp, self._domain, self._cliques)
        cursor["bound"], cursor["exact"] = min(cursor["bound"], bound), True
        cursor["step"] = steps.SOLVE if bound > self.best.cutoff else steps.BACKTRACK

    def _fork_to_spare(self) -> int:
        """The newest fork stays while its bid is being chosen, or its second child is up next."""
        cursor = self._cursor
        stays = cursor["probed"] != NONE or cursor["step"] in (steps.CHOOSE, steps.BACKTRACK)
        return self._oldest_fork(cursor["depth"] - int(stays))

    def _oldest_fork(self, among: int) -> int:
        ours = np.flatnonzero(~self._tree.forks["given_away"][: max(among, 0)])
        return int(ours[0]) if len(ours) else NONE

    def _grow_stack(self, size: int) -> None:
        old, used = self._tree.stack, self._cursor["stack_top"]
        if size > len(old):
            stack = aligned(size)
            stack[:used] = old[:used]
            self._tree = self._tree._replace(stack=stack)
