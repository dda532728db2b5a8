"""The bitset search: its depth-first kernel, and the engine around it."""

import math
from collections import Counter, deque
from typing import NamedTuple, Self

import numpy as np

from hybrid_wdp.model.arrays import IntVector
from hybrid_wdp.search.compiled.bits import (
    WORD,
    bit_count,
    contains,
    highest_bit,
    index,
    remove,
    words_for,
)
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
from hybrid_wdp.search.engines.bitset.cover import Cover, find_branches
from hybrid_wdp.search.engines.bitset.graph import (
    SHRINKAGE,
    Graphs,
    conflict_matrix,
    degrees,
    induce,
    new_graphs,
)
from hybrid_wdp.search.engines.protocol import Incumbent, TreeSearch

#: A node with this many branches repays a graph of its own, shorter and freshly ordered.
BRANCHES_FOR_A_COPY = 4
#: Where some bids have far more conflicts than others, the first branches are much the easiest.
STEEPEST_GROWTH = 3

_NODE = layout(
    # Its graph; see `Graphs`.
    size=int,
    words=int,
    matrix=int,
    vertices=int,
    # Where its sets start. Of its branches, those in `others` are another thread's to search.
    candidates=int,
    branches=int,
    others=int,
    # The bid that led to it, and the revenue of all such bids on its path.
    bid=int,
    value=int,
    # How many branches it had, or NONE until it has been covered.
    branch_count=int,
)
_SPAN = ["branch_count", "branches", "others", "words"]
_CURSOR = layout(depth=int, nodes=int, work=int)


class Path(NamedTuple):
    nodes: Record
    sets: IntVector
    cursor: Record


class BitsetSearch(TreeSearch):
    """An exact engine for a problem of single units that has come from `restrict`."""

    def __init__(self, best: Incumbent, random: np.random.Generator) -> None:
        self.best = best
        problem = best.problem
        count, words = len(problem.prices), words_for(len(problem.prices))
        conflicts = degrees(conflict_matrix(problem, np.arange(count)))
        self._graphs = new_graphs(problem, np.lexsort((-problem.prices, conflicts)))
        self._cover = Cover(np.empty(words, np.int64), *np.empty((2, count), np.int64))
        nodes = np.zeros(count + 1, _NODE)
        nodes["candidates"] = 3 * words * np.arange(len(nodes))
        nodes["branches"] = nodes["candidates"] + words
        nodes["others"] = nodes["branches"] + words
        nodes["size"][0], nodes["words"][0], nodes["branch_count"][0] = count, words, NONE
        sets = np.empty(3 * words * len(nodes), np.int64)
        sets[:words] = -1
        if count % WORD:
            sets[words - 1] = (1 << count % WORD) - 1
        self._path = Path(nodes, sets, record(_CURSOR))
        #: The work and the fraction done, each time that the work had doubled.
        self._progress: deque[tuple[int, float]] = deque(maxlen=3)

    def advance(self, work: int) -> int:
        best, cursor = self.best, self._path.cursor
        before = int(cursor["work"])
        state = self._path, self._graphs, self._cover
        while (outcome := _explore(*state, best.cutoff, before + work)) == IMPROVED:
            chosen = np.zeros_like(best.chosen)
            chosen[self._path.nodes["bid"][1 : cursor["depth"] + 1]] = True
            best.offer(chosen)
        if outcome == EXHAUSTED:
            best.tighten(best.cutoff)
        return int(cursor["work"]) - before

    def work_left(self) -> float:
        """A rough forecast, which takes the work to be a power of the fraction of branches done."""
        members: list[BitsetSearch] = [self, *self.partners]
        left = sum(member.fraction_left() for member in members if not member.best.settled)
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
            own = sets[start : start + words] & ~sets[others : others + words]
            left += weight * int.from_bytes(own.tobytes()).bit_count()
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
        own = sets[node["branches"] :][: node["words"]] & ~sets[node["others"] :][: node["words"]]
        return np.flatnonzero(own[:, None] >> np.arange(WORD) & 1)

    def counters(self) -> Counter[str]:
        return Counter(bitset_nodes=int(self._path.cursor["nodes"]))


@kernel
def _explore(path: Path, graphs: Graphs, cover: Cover, cutoff: int, work: int) -> int:
    """Look for an allocation above `cutoff` until the cursor's count of work reaches `work`."""
    cursor = path.cursor
    while cursor.depth >= 0:
        node = path.nodes[cursor.depth]
        if node.value > cutoff:
            return IMPROVED
        if cursor.work >= work:
            return PAUSED
        if node.branch_count == NONE:
            branches, effort = find_branches(cover, graphs, node, path.sets, cutoff - node.value)
            cursor.work += effort + 30
            if branches >= BRANCHES_FOR_A_COPY and _has_shrunk(node, path.sets):
                cursor.work += induce(graphs, node, path.sets, node.candidates)
                continue
            node.branch_count = branches
            for word in range(node.words):
                path.sets[index(node.others + word)] = 0
            cursor.nodes += 1
        vertex = _last_branch(node, path.sets)
        if vertex == NONE:
            cursor.depth -= 1
        else:
            _take(graphs, path.sets, node, vertex, path.nodes[cursor.depth + 1])
            cursor.depth += not contains(path.sets, node.others, vertex)
    return EXHAUSTED


@inlined
def _has_shrunk(node: Record, sets: IntVector) -> bool:
    count = 0
    for word in range(node.words):
        count += bit_count(sets[index(node.candidates + word)])
    return count <= SHRINKAGE * node.size


@inlined
def _last_branch(node: Record, sets: IntVector) -> int:
    for word in range(node.words - 1, -1, -1):
        bits = sets[index(node.branches + word)]
        if bits:
            return word * WORD + highest_bit(bits)
    return NONE


@inlined
def _take(graphs: Graphs, sets: IntVector, node: Record, vertex: int, child: Record) -> None:
    """Make the child in which a vertex wins. In the node's later children it loses."""
    remove(sets, node.branches, vertex)
    remove(sets, node.candidates, vertex)
    row = node.matrix + vertex * node.words
    for word in range(node.words):
        compatible = ~graphs.conflicts[index(row + word)]
        sets[index(child.candidates + word)] = sets[index(node.candidates + word)] & compatible
    child.size, child.words = node.size, node.words
    child.matrix, child.vertices = node.matrix, node.vertices
    child.bid = graphs.bids[node.vertices + vertex]
    child.value = node.value + graphs.prices[node.vertices + vertex]
    child.branch_count = NONE
