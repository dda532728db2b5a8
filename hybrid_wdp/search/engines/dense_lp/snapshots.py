"""Tableaux packed on a stack, for the search to come back to."""

from hybrid_wdp.model.arrays import FloatVector
from hybrid_wdp.model.problem import Problem
from hybrid_wdp.search.compiled.bits import index
from hybrid_wdp.search.compiled.float_vectors import copy_lanes
from hybrid_wdp.search.compiled.kernel import inlined
from hybrid_wdp.search.compiled.lanes import LANES, padded
from hybrid_wdp.search.engines.dense_lp.tableau import Tableau, cells_for

_HEADER = LANES
_PER_LINE = 3


def largest_snapshot(problem: Problem) -> int:
    lines = len(problem.supply) + len(problem.prices)
    return _HEADER + cells_for(problem) + _PER_LINE * lines + LANES


@inlined
def snapshot_size(lp: Tableau) -> int:
    shape = lp.shape
    return _HEADER + shape.rows * shape.stride + padded(_PER_LINE * (shape.rows + shape.columns))


@inlined
def save(lp: Tableau, stack: FloatVector, start: int) -> None:
    """Write all but the basic variables' bounds, which follow from the domain."""
    shape = lp.shape
    stack[start], stack[start + 1] = shape.rows, shape.columns
    stack[start + 2], stack[start + 3] = shape.stride, shape.objective
    cells = shape.rows * shape.stride
    copy_lanes(stack, start + _HEADER, lp.cells, 0, cells)
    at = start + _HEADER + cells
    for row in range(shape.rows):
        stack[index(at)] = lp.basic[index(row)]
        stack[index(at + 1)] = lp.values[index(row)]
        stack[index(at + 2)] = lp.norms[index(row)]
        at += _PER_LINE
    for column in range(shape.columns):
        stack[index(at)] = lp.nonbasic[index(column)]
        stack[index(at + 1)] = lp.costs[index(column)]
        stack[index(at + 2)] = lp.moves[index(column)]
        at += _PER_LINE
    shape.work += 20 + cells // 6 + shape.rows + shape.columns


@inlined
def restore(lp: Tableau, stack: FloatVector, start: int) -> None:
    shape = lp.shape
    shape.rows, shape.columns = int(stack[start]), int(stack[start + 1])
    shape.stride, shape.objective = int(stack[start + 2]), stack[start + 3]
    cells = shape.rows * shape.stride
    copy_lanes(lp.cells, 0, stack, start + _HEADER, cells)
    at = start + _HEADER + cells
    for row in range(shape.rows):
        variable = lp.basic[index(row)] = int(stack[index(at)])
        lp.places[index(variable)] = row
        lp.values[index(row)] = stack[index(at + 1)]
        lp.norms[index(row)] = stack[index(at + 2)]
        at += _PER_LINE
    for column in range(shape.columns):
        variable = lp.nonbasic[index(column)] = int(stack[index(at)])
        lp.places[index(variable)] = column
        lp.costs[index(column)] = stack[index(at + 1)]
        lp.moves[index(column)] = stack[index(at + 2)]
        at += _PER_LINE
    shape.work += 20 + cells // 6 + shape.rows + shape.columns
