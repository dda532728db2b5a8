"""The bitset search: its depth-first kernel, and the engine around it."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from hybrid_wdp.model.arrays import IntVector
from hybrid_wdp.search.bits import WORD, bit_count, highest_bit, index, remove, words_for
from hybrid_wdp.search.bitset.cover import Cover, find_branches
from hybrid_wdp.search.bitset.graph import (
    SHRINKAGE,
    Graphs,
    conflict_matrix,
    degrees,
    induce,
    new_graphs,
)
from hybrid_wdp.search.engine import Incumbent
from hybrid_wdp.search.kernel import (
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

#: A node with this many branches repays a graph of its own, shorter and freshly ordered.
BRANCHES_FOR_A_COPY = 4

_NODE = layout(
    # Its graph; see `Graphs`.
    size=int,
    words=int,
    matrix=int,
    vertices=int,
    # Where its two sets start.
    candidates=int,
    branches=int,
    # The bid that led to it, and the revenue of all such bids on its path.
    bid=int,
    value=int,
    # How many branches it had, or NONE until it has been covered; and how many are taken.
    branch_count=int,
    taken=int,
)
_CURSOR = layout(depth=int, nodes=int, work=int)


class Path(NamedTuple):
    nodes: Record
    sets: IntVector
    cursor: Record


class BitsetSearch:
    """An exact engine for a problem of single units that has come from `restrict`."""

    def __init__(self, best: Incumbent, random: np.random.Generator) -> None:
        self._best = best
        problem = best.problem
        count, words = len(problem.prices), words_for(len(problem.prices))
        conflicts = degrees(conflict_matrix(problem, np.arange(count)))
        self._graphs = new_graphs(problem, np.lexsort((-problem.prices, conflicts)))
        self._cover = Cover(np.empty(words, np.int64), *np.empty((2, count), np.int64))
        nodes = np.zeros(count + 1, _NODE)
        nodes["candidates"] = 2 * words * np.arange(len(nodes))
        nodes["branches"] = nodes["candidates"] + words
        nodes["size"][0], nodes["words"][0], nodes["branch_count"][0] = count, words, NONE
        sets = np.empty(2 * words * len(nodes), np.int64)
        sets[:words] = -1
        if count % WORD:
            sets[words - 1] = (1 << count % WORD) - 1
        self._path = Path(nodes, sets, record(_CURSOR))

    def advance(self, work: int) -> int:
        best, cursor = self._best, self._path.cursor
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
        """A rough forecast, which takes all the branches of a node to be equally hard."""
        cursor = self._path.cursor
        path = self._path.nodes[: cursor["depth"]]
        done, weight = 1e-300, 1.0
        for count, taken in zip(path["branch_count"].tolist(), path["taken"].tolist(), strict=True):
            weight /= count
            done += weight * (taken - 1)
        return int(cursor["work"]) * (1 - done) / done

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
            node.branch_count, node.taken = branches, 0
            cursor.nodes += 1
        vertex = _last_branch(node, path.sets)
        if vertex == NONE:
            cursor.depth -= 1
        else:
            cursor.depth += 1
            _take(graphs, path.sets, node, vertex, path.nodes[cursor.depth])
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
    node.taken += 1
