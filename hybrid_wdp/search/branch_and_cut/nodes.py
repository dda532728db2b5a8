"""The open nodes: the bounds and the basis of each, and a heap that says which comes next."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hybrid_wdp.model.arrays import IntMatrix, IntVector
from hybrid_wdp.search.branch_and_cut.domain import Domain, set_bounds
from hybrid_wdp.search.branch_and_cut.matrix import upto
from hybrid_wdp.search.branch_and_cut.model import Model
from hybrid_wdp.search.branch_and_cut.relaxation import LEFT_OUT, Relaxation
from hybrid_wdp.search.compiled.kernel import Record, inlined, layout, record

NODE = layout(
    #: The least key comes first.
    key=float,
    bound=int,
    depth=int,
    rows=int,
    in_dive=bool,
    #: The branch that led here: how far it moved which variable, and from what objective.
    variable=int,
    move=float,
    objective=float,
)
_TALLY = layout(open=int)

# A byte holds a status in its two lowest bits. A variable of 0 or 1 has its bounds in the next two.
_STATUS, _LOWEST, _HIGHEST = 3, 2, 3


class Nodes(NamedTuple):
    records: Record
    states: NDArray[np.uint8]
    #: The variables that can be above 1, and each node's lowest and highest value of each.
    wide: IntVector
    wide_bounds: IntMatrix
    #: The open nodes as a binary heap, and after them the places that are free.
    heap: IntVector
    #: The bounds that hold at every node.
    lowest: IntVector
    highest: IntVector
    tally: Record


def new_nodes(model: Model, room: int) -> Nodes:
    wide = np.flatnonzero(model.highest > 1)
    return Nodes(
        np.zeros(room, NODE),
        np.empty((room, len(model.costs) + len(model.rows.lower)), np.uint8),
        wide,
        np.empty((room, 2 * len(wide)), np.int64),
        np.arange(room),
        np.zeros_like(model.highest),
        model.highest.copy(),
        record(_TALLY),
    )


def doubled(nodes: Nodes) -> Nodes:
    def longer(array: NDArray[np.generic]) -> NDArray[np.generic]:
        result = np.empty((2 * len(array), *array.shape[1:]), array.dtype)
        result[: len(array)] = array
        return result

    room = len(nodes.heap)
    return nodes._replace(
        records=longer(nodes.records),
        states=longer(nodes.states),  # type: ignore[arg-type]
        wide_bounds=longer(nodes.wide_bounds),  # type: ignore[arg-type]
        heap=np.concatenate([nodes.heap, np.arange(room, 2 * room)]),
    )


@inlined
def push(model: Model, domain: Domain, relaxation: Relaxation, nodes: Nodes, key: float) -> Record:
    """Keep the bounds and the basis in hand, and return the node's record to be filled in."""
    place, heap = nodes.tally.open, nodes.heap
    node, variables = heap[place], len(model.costs)
    state, statuses = nodes.states[node], relaxation.statuses
    for variable in upto(variables):
        lowest, highest = domain.lowest[variable] & 1, domain.highest[variable] & 1
        state[variable] = statuses[variable] | lowest << _LOWEST | highest << _HIGHEST
    for row in range(variables, variables + model.rows.tally.count):
        state[row] = statuses[row]
    for position, variable in enumerate(nodes.wide):
        nodes.wide_bounds[node, 2 * position] = domain.lowest[variable]
        nodes.wide_bounds[node, 2 * position + 1] = domain.highest[variable]
    while place and nodes.records[heap[(place - 1) // 2]].key > key:
        heap[place], place = heap[(place - 1) // 2], (place - 1) // 2
    heap[place] = node
    nodes.tally.open += 1
    nodes.records[node].key, nodes.records[node].rows = key, model.rows.tally.count
    domain.tally.work += 100 + variables + model.rows.tally.count // 2
    return nodes.records[node]


@inlined
def pop(nodes: Nodes) -> int:
    """Take the first node off the heap. Its place keeps its contents until the next `push`."""
    heap, records = nodes.heap, nodes.records
    nodes.tally.open -= 1
    count, place = nodes.tally.open, 0
    first, last = heap[0], heap[count]
    while 2 * place + 1 < count:
        child = 2 * place + 1
        child += child + 1 < count and records[heap[child + 1]].key < records[heap[child]].key
        if records[heap[child]].key >= records[last].key:
            break
        heap[place], place = heap[child], child
    heap[place] = last
    heap[count] = first
    return int(first)


@inlined
def restore(model: Model, domain: Domain, relaxation: Relaxation, nodes: Nodes, node: int) -> bool:
    """Go to a node, unless the bounds that now hold everywhere leave nothing of it."""
    state, variables, wide = nodes.states[node], len(model.costs), 0
    domain.tally.work += 3 * variables + model.rows.tally.count
    for variable in range(variables):
        lowest, highest = state[variable] >> _LOWEST & 1, state[variable] >> _HIGHEST & 1
        if model.highest[variable] > 1:
            lowest, highest = nodes.wide_bounds[node, wide], nodes.wide_bounds[node, wide + 1]
            wide += 2
        lowest, highest = max(lowest, nodes.lowest[variable]), min(highest, nodes.highest[variable])
        if lowest > highest:
            return False
        if lowest != domain.lowest[variable] or highest != domain.highest[variable]:
            set_bounds(model, domain, variable, lowest, highest)
    known = variables + nodes.records[node].rows
    for member in upto(known):
        relaxation.statuses[member] = state[member] & _STATUS
    for member in range(known, variables + model.rows.tally.count):
        relaxation.statuses[member] = LEFT_OUT
    return True
