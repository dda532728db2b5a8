"""The conflict graph as a matrix of bits: two bids conflict if both want the same single unit."""

import numpy as np

from hybrid_wdp.model.arrays import IntMatrix, IntVector
from hybrid_wdp.model.problem import Problem
from hybrid_wdp.search.compiled.bits import index, insert, remove, words_for
from hybrid_wdp.search.compiled.kernel import kernel


def conflict_matrix(problem: Problem, order: IntVector) -> IntMatrix:
    """Bit `k` of row `j` is set if bids `order[j]` and `order[k]` are two bids that conflict."""
    words = words_for(len(order))
    matrix = np.zeros((len(order), words), np.int64)
    _connect(problem, order, np.zeros(len(problem.supply) * words, np.int64), matrix.reshape(-1))
    return matrix


def degrees(matrix: IntMatrix) -> IntVector:
    return np.bitwise_count(matrix.view(np.uint64)).sum(axis=1, dtype=np.int64)


@kernel
def _connect(problem: Problem, order: IntVector, wanting: IntVector, matrix: IntVector) -> None:
    words = len(matrix) // len(order)
    for vertex, bid in enumerate(order):
        for entry in range(problem.starts[bid], problem.starts[bid + 1]):
            if problem.supply[problem.rows[entry]] == 1:
                insert(wanting, problem.rows[entry] * words, vertex)
    for vertex, bid in enumerate(order):
        for entry in range(problem.starts[bid], problem.starts[bid + 1]):
            source = problem.rows[entry] * words
            for word in range(words):
                matrix[index(vertex * words + word)] |= wanting[index(source + word)]
        remove(matrix, vertex * words, vertex)
