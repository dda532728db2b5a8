"""The depth-first kernel of the bitset search."""

from typing import NamedTuple

from hybrid_wdp.model.arrays import IntVector
from hybrid_wdp.search.compiled.bits import (
    WORD,
    bit_count,
    contains,
    highest_bit,
    index,
    remove,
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
)
from hybrid_wdp.search.engines.bitset.cover import Cover, find_branches
from hybrid_wdp.search.engines.bitset.graph import (
    SHRINKAGE,
    Graphs,
    induce,
)

#: A node with this many branches repays a graph of its own, shorter and freshly ordered.
BRANCHES_FOR_A_COPY = 4

NODE = layout(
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
CURSOR = layout(depth=int, nodes=int, work=int)


class Path(NamedTuple):
    nodes: Record
    sets: IntVector
    cursor: Record


@kernel
def explore(path: Path, graphs: Graphs, cover: Cover, cutoff: int, work: int) -> int:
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
