"""Bids for the very same bundle, which a search need only try in order of price."""

from typing import NamedTuple

import numpy as np

from hybrid_wdp.model.arrays import IntVector
from hybrid_wdp.model.problem import Problem
from hybrid_wdp.search.compiled.bits import next_random
from hybrid_wdp.search.compiled.kernel import NONE, inlined, kernel
from hybrid_wdp.search.domain import FREE, IN, OUT, Domain, accept, reject


class Twins(NamedTuple):
    """For each bid, the next higher and the next lower bid for its bundle, or `NONE`."""

    dearer: IntVector
    cheaper: IntVector


def find_twins(problem: Problem) -> Twins:
    count = len(problem.prices)
    twins = Twins(np.full(count, NONE), np.full(count, NONE))
    if problem.supply.max() > 1:  # With single units, dominance has removed them.
        digests = np.empty(count, np.int64)
        _digest(problem, digests)
        order = np.lexsort((-problem.prices, digests))
        _link(problem, order, digests, np.zeros(len(problem.supply), np.int64), twins)
    return twins


@inlined
def decide(domain: Domain, twins: Twins, bid: int, state: int) -> bool:
    """Branch: a bid wins with all its dearer twins, or loses with all its cheaper ones.

    Some best allocation obeys that. Returns whether the node can still hold it.
    """
    while bid != NONE:
        if domain.states[bid] != FREE:
            if domain.states[bid] != state:
                return False
        elif state == IN:
            accept(domain, bid)
        else:
            reject(domain, bid)
        bid = twins.cheaper[bid] if state == OUT else twins.dearer[bid]
    return True


@kernel
def _digest(problem: Problem, digests: IntVector) -> None:
    for bid in range(len(digests)):
        digests[bid] = 0
        for entry in range(problem.starts[bid], problem.starts[bid + 1]):
            mixed = next_random(next_random(problem.rows[entry]) ^ problem.units[entry])
            digests[bid] += next_random(mixed ^ (mixed >> 29))


@kernel
def _link(
    problem: Problem, order: IntVector, digests: IntVector, wanted: IntVector, twins: Twins
) -> None:
    for position in range(1, len(order)):
        dearer, cheaper = order[position - 1], order[position]
        if digests[dearer] != digests[cheaper]:
            continue
        for entry in range(problem.starts[dearer], problem.starts[dearer + 1]):
            wanted[problem.rows[entry]] = problem.units[entry]
        unmatched = problem.starts[dearer + 1] - problem.starts[dearer]
        same = True
        for entry in range(problem.starts[cheaper], problem.starts[cheaper + 1]):
            same &= wanted[problem.rows[entry]] == problem.units[entry]
            unmatched -= 1
        for entry in range(problem.starts[dearer], problem.starts[dearer + 1]):
            wanted[problem.rows[entry]] = 0
        if same and unmatched == 0:
            twins.cheaper[dearer], twins.dearer[cheaper] = cheaper, dearer
