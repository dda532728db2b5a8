"""The conflict graph as rows of bits, and smaller copies of it for the depths of the search."""

from typing import NamedTuple

import numpy as np

from hybrid_wdp.model.arrays import IntVector
from hybrid_wdp.model.problem import Problem
from hybrid_wdp.search.compiled.bits import (
    WORD,
    bit_count,
    index,
    lowest_bit,
)
from hybrid_wdp.search.compiled.kernel import Record, inlined
from hybrid_wdp.search.conflicts import conflict_matrix

#: A copy is made only if it has at most this fraction of the vertices, which bounds the memory.
SHRINKAGE = 0.75


class Graphs(NamedTuple):
    """A stack of graphs, each induced by some vertices of the one below.

    A graph is given by a record's `size`, its `words` for each row, the start of its rows in
    `conflicts` (`matrix`) and the start of its vertices in `bids` and `prices` (`vertices`).
    """

    conflicts: IntVector
    bids: IntVector
    prices: IntVector
    #: Room for three numbers for each vertex.
    members: IntVector
    ranks: IntVector
    tallies: IntVector


def new_graphs(problem: Problem, order: IntVector) -> Graphs:
    """A stack that holds the whole graph, with its vertices in this order."""
    count = len(order)
    matrix = conflict_matrix(problem, order).reshape(-1)
    vertices = round(count / (1 - SHRINKAGE))
    graphs = Graphs(
        np.empty(round(len(matrix) / (1 - SHRINKAGE**2)) + vertices, np.int64),
        *np.empty((2, vertices), np.int64),
        *np.empty((3, count + 1), np.int64),
    )
    graphs.conflicts[: len(matrix)] = matrix
    graphs.bids[:count] = order
    graphs.prices[:count] = problem.prices[order]
    return graphs


@inlined
def induce(graphs: Graphs, graph: Record, sets: IntVector, start: int) -> int:
    """Turn `graph` into a copy of only the vertices in a set, with the fewest conflicts first.

    The set becomes all of the new vertices. Returns the work done.
    """
    count, conflicts = _rank(graphs, graph, sets, start)
    words = (count + WORD - 1) // WORD
    matrix, vertices = graph.matrix + graph.size * graph.words, graph.vertices + graph.size
    # Rows start full or empty, whichever leaves fewer bits to be flipped.
    background = -1 if 2 * conflicts > count * count else 0
    for position in range(count):
        old = graphs.members[index(position)]
        new = graphs.ranks[index(old)]
        graphs.bids[index(vertices + new)] = graphs.bids[index(graph.vertices + old)]
        graphs.prices[index(vertices + new)] = graphs.prices[index(graph.vertices + old)]
        row, old_row = matrix + new * words, graph.matrix + old * graph.words
        for word in range(words):
            graphs.conflicts[index(row + word)] = background
        for word in range(graph.words):
            bits = sets[index(start + word)] & (
                graphs.conflicts[index(old_row + word)] ^ background
            )
            while bits:
                other = graphs.ranks[index(word * WORD + lowest_bit(bits))]
                graphs.conflicts[index(row + (other >> 6))] ^= 1 << (other & 63)
                bits &= bits - 1
    work = 4 * count * graph.words + min(conflicts, count * count - conflicts)
    graph.size, graph.words, graph.matrix, graph.vertices = count, words, matrix, vertices
    for word in range(words):
        rest = count - word * WORD
        sets[start + word] = -1 if rest >= WORD else (1 << rest) - 1
    return work


@inlined
def _rank(graphs: Graphs, graph: Record, sets: IntVector, start: int) -> tuple[int, int]:
    """List a set's members, and rank them by their conflicts within it, with a counting sort."""
    count = total = 0
    for word in range(graph.words):
        bits = sets[start + word]
        while bits:
            graphs.members[index(count)] = word * WORD + lowest_bit(bits)
            graphs.tallies[index(count)] = 0
            count += 1
            bits &= bits - 1
    for position in range(count):
        vertex = graphs.members[index(position)]
        row, degree = graph.matrix + vertex * graph.words, 0
        for word in range(graph.words):
            degree += bit_count(sets[index(start + word)] & graphs.conflicts[index(row + word)])
        graphs.ranks[index(vertex)] = degree
        graphs.tallies[index(degree)] += 1
        total += degree
    below = 0
    for degree in range(count):
        graphs.tallies[degree], below = below, below + graphs.tallies[degree]
    for position in range(count):
        vertex = graphs.members[index(position)]
        degree = graphs.ranks[index(vertex)]
        graphs.ranks[index(vertex)] = graphs.tallies[index(degree)]
        graphs.tallies[index(degree)] += 1
    return count, total
