"""The upper bound: a cover of the candidates by cliques, or sets of mutually conflicting bids.

At most one bid of a clique wins. Charging a clique its least unpaid price, and counting that as
paid for all its members, therefore bounds the revenue of the bids that end up paid in full by the
sum of the charges. The sum may reach the budget, which is what the node can earn without beating
the incumbent. A better allocation then needs one of the bids left unpaid: those are the branches.
"""

from typing import NamedTuple

from hybrid_wdp.model.arrays import IntVector
from hybrid_wdp.search.compiled.bits import WORD, index, lowest_bit
from hybrid_wdp.search.compiled.kernel import Record, inlined
from hybrid_wdp.search.engines.bitset.graph import Graphs


class Cover(NamedTuple):
    #: The set of candidates that are neither paid in full nor given up.
    open: IntVector
    unpaid: IntVector
    clique: IntVector


@inlined
def find_branches(
    cover: Cover, graphs: Graphs, node: Record, sets: IntVector, budget: int
) -> tuple[int, int]:
    """Fill in a node's set of branches. Returns their number, and the work done."""
    words, matrix, candidates, branches = node.words, node.matrix, node.candidates, node.branches
    for word in range(words):
        bits = cover.open[index(word)] = sets[index(candidates + word)]
        sets[index(branches + word)] = 0
        while bits:
            vertex = word * WORD + lowest_bit(bits)
            cover.unpaid[index(vertex)] = graphs.prices[index(node.vertices + vertex)]
            bits &= bits - 1

    count = steps = first_word = 0
    while first_word < words:
        size, charge = 0, budget
        for word in range(first_word, words):
            bits = cover.open[index(word)]
            for member in range(size):
                bits &= graphs.conflicts[index(matrix + cover.clique[index(member)] * words + word)]
            while bits:
                vertex = word * WORD + lowest_bit(bits)
                unpaid = cover.unpaid[index(vertex)]
                if unpaid > budget:
                    # It can no longer be paid in full, and would only keep others out of cliques.
                    bit = bits & -bits
                    sets[index(branches + word)] |= bit
                    cover.open[index(word)] ^= bit
                    bits ^= bit
                    count += 1
                else:
                    cover.clique[index(size)] = vertex
                    size += 1
                    charge = min(charge, unpaid)
                    bits &= graphs.conflicts[index(matrix + vertex * words + word)]
        budget -= charge
        steps += (size + 2) * (words + 8)
        for member in range(size):
            vertex = cover.clique[index(member)]
            unpaid = cover.unpaid[index(vertex)] = cover.unpaid[index(vertex)] - charge
            cover.open[index(vertex >> 6)] ^= (unpaid == 0) << (vertex & 63)
        while first_word < words and cover.open[index(first_word)] == 0:
            first_word += 1
    return count, steps // 3
