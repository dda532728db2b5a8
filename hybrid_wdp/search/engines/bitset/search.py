"""The bitset search as an engine: branch and bound on the conflict graph."""

import math
from collections import Counter, deque
from typing import Self

import numpy as np

from hybrid_wdp.model.arrays import IntVector
from hybrid_wdp.search.compiled.bits import (
    WORD,
    words_for,
)
from hybrid_wdp.search.compiled.kernel import (
    EXHAUSTED,
    IMPROVED,
    NONE,
    record,
)
from hybrid_wdp.search.conflicts import conflict_matrix, degrees
from hybrid_wdp.search.engines.bitset.cover import Cover
from hybrid_wdp.search.engines.bitset.graph import (
    Graphs,
    new_graphs,
)
from hybrid_wdp.search.engines.bitset.tree import CURSOR, NODE, Path, explore
from hybrid_wdp.search.engines.protocol import (
    TRICKLE,
    Situation,
    TreeSearch,
)
from hybrid_wdp.search.engines.structure import NARROW_GAP, Structure
from hybrid_wdp.search.incumbent import Incumbent

#: Where less than this fraction of the pairs of bids conflict, the LP search usually wins...
SPARSE = 0.3
#: ...so the bitset search starts there only if the LP's gap is above this.
WEAK_GAP = 0.1
#: It gets as much time as the LP search if its forecast equals the work so far, plus this grace.
GRACE = 2_000_000
#: The weaker the LP bound, the longer it is worth waiting for: by a factor of exp(this * gap).
PATIENCE_PER_GAP = 25
#: A forecast's greatest power. Where bids differ much in their conflicts, the first branches are by
#: far the easiest.
STEEPEST_GROWTH = 3
#: That power is fitted over this many doublings of the work, since the oldest say little.
DOUBLINGS = 3

_SPAN = ["branch_count", "branches", "others", "words"]


class BitsetSearch(TreeSearch):
    """An exact engine for a problem of single units that has come from `restrict`."""

    waits_for_prices = False

    def __init__(self, best: Incumbent, random: np.random.Generator) -> None:
        super().__init__(best, random)
        problem = best.problem
        count, words = len(problem.prices), words_for(len(problem.prices))
        conflicts = degrees(conflict_matrix(problem, np.arange(count)))
        self._graphs = new_graphs(problem, np.lexsort((-problem.prices, conflicts)))
        self._cover = Cover(np.empty(words, np.int64), *np.empty((2, count), np.int64))
        nodes = np.zeros(count + 1, NODE)
        nodes["candidates"] = 3 * words * np.arange(len(nodes))
        nodes["branches"] = nodes["candidates"] + words
        nodes["others"] = nodes["branches"] + words
        nodes["size"][0], nodes["words"][0], nodes["branch_count"][0] = count, words, NONE
        sets = np.empty(3 * words * len(nodes), np.int64)
        sets[:words] = -1
        if count % WORD:
            sets[words - 1] = (1 << count % WORD) - 1
        self._path = Path(nodes, sets, record(CURSOR))
        #: The work and the fraction done, each time that the work had doubled.
        self._progress: deque[tuple[int, float]] = deque(maxlen=DOUBLINGS)

    @classmethod
    def suits(cls, structure: Structure) -> bool:
        return structure.fits_matrix

    @classmethod
    def weight(cls, now: Situation, started: Self | None) -> float:
        """It gets more time when it expects to finish soon, or when the LP bound is weak."""
        gap = now.best.dual_gap
        outrun = now.structure.fits_sparse and 0 < gap < NARROW_GAP
        if now.dense or not (now.has_simplex or outrun):
            return 1.0
        if started is None:
            return 1.0 if now.structure.density >= SPARSE or gap > WEAK_GAP else 0.0
        patience = (now.effort + GRACE) * math.exp(PATIENCE_PER_GAP * gap)
        effort_left = started.work_left() * (1 + len(started.partners))
        return min(max(patience / (effort_left + 1), TRICKLE), 1 / TRICKLE)

    def most_threads(self, structure: Structure) -> float:
        return math.inf

    def advance(self, work: int) -> int:
        best, cursor = self.best, self._path.cursor
        before = int(cursor["work"])
        state = self._path, self._graphs, self._cover
        while (outcome := explore(*state, best.cutoff, before + work)) == IMPROVED:
            chosen = np.zeros_like(best.chosen)
            chosen[self._path.nodes["bid"][1 : cursor["depth"] + 1]] = True
            best.offer(chosen)
        if outcome == EXHAUSTED:
            best.tighten(best.cutoff)
        return int(cursor["work"]) - before

    def work_left(self) -> float:
        """A rough forecast, which takes the work to be a power of the fraction of branches done."""
        members: list[BitsetSearch] = [self, *self.partners]
        left = sum(member.fraction_left() for member in members if not member.best.within_gap)
        work, done = int(self._path.cursor["work"]) + 1, max(1 - left, 1e-15)
        if not self._progress or work > 2 * self._progress[-1][0]:
            self._progress.append((work, done))
        earlier_work, earlier_done = self._progress[0]
        power = math.log(work / earlier_work) / max(math.log(done / earlier_done), 1e-9)
        return work * (done ** -min(max(power, 1), STEEPEST_GROWTH) - 1)

    def fraction_left(self) -> float:
        """How much of the whole tree this search has still to do."""
        path, sets = self._path.nodes[: self._path.cursor["depth"]], self._path.sets
        left, weight = 0.0, 1.0
        for count, start, others, words in path[_SPAN].tolist():
            weight /= max(count, 1)
            branches = sets[start : start + words] & ~sets[others : others + words]
            left += weight * int.from_bytes(branches.tobytes()).bit_count()
        return left + weight

    def depth_to_spare(self) -> float:
        depths = range(self._path.cursor["depth"])
        return next((depth for depth in depths if len(self._own_branches(depth))), math.inf)

    def hand_over(self, other: Self) -> bool:
        """Give away every second branch that is left at the oldest node with any."""
        if (depth := self.depth_to_spare()) == math.inf:
            return False
        branches = self._own_branches(int(depth))[::-1]
        other.take_over(self._path, self._graphs, int(depth))
        other.leave_to_others(int(depth), branches[1::2])
        self.leave_to_others(int(depth), branches[::2])
        return True

    def take_over(self, path: Path, graphs: Graphs, depth: int) -> None:
        """Stand at a node of another search's path, with nothing to do above it."""
        ours, node = self._path, path.nodes[depth]
        ours.nodes[: depth + 1] = path.nodes[: depth + 1]
        end = node["others"] + node["words"]
        ours.sets[:end] = path.sets[:end]
        for above in ours.nodes[:depth]:
            ours.sets[above["branches"] :][: above["words"]] = 0
        cells, vertices = (
            node["matrix"] + node["size"] * node["words"],
            node["vertices"] + node["size"],
        )
        self._graphs.conflicts[:cells] = graphs.conflicts[:cells]
        self._graphs.bids[:vertices] = graphs.bids[:vertices]
        self._graphs.prices[:vertices] = graphs.prices[:vertices]
        ours.cursor["depth"] = depth

    def leave_to_others(self, depth: int, vertices: IntVector) -> None:
        start = self._path.nodes[depth]["others"]
        np.bitwise_or.at(self._path.sets, start + vertices // WORD, 1 << vertices % WORD)

    def _own_branches(self, depth: int) -> IntVector:
        node, sets = self._path.nodes[depth], self._path.sets
        branches = (
            sets[node["branches"] :][: node["words"]] & ~sets[node["others"] :][: node["words"]]
        )
        return np.flatnonzero(branches[:, None] >> np.arange(WORD) & 1)

    def counters(self) -> Counter[str]:
        return Counter(bitset_nodes=int(self._path.cursor["nodes"]))
