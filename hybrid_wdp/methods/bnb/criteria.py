"""Gonen and Lehmann's criteria for the most promising bid: price / (sum of q ** l) ** m."""

from typing import NamedTuple

import numpy as np

from hybrid_wdp.methods.common.market import Market
from hybrid_wdp.model.arrays import FloatVector, IntVector
from hybrid_wdp.search.compiled.kernel import NONE, inlined, kernel
from hybrid_wdp.search.domain import FREE


class Criterion(NamedTuple):
    power: float
    exponent: float
    #: Whether q is a fraction of the units left, so that the ranking changes from node to node.
    normalised: bool
    #: The ranking at the root, ties going to the earlier bid.
    ranked: IntVector


def new_criterion(market: Market, power: float, exponent: float, normalised: bool) -> Criterion:
    criterion = Criterion(power, exponent, normalised, market.ranked)
    scores = np.zeros(len(market.ranked))
    _score_all(criterion, market, scores)
    return criterion._replace(ranked=np.argsort(-scores, kind="stable"))


@kernel
def _score_all(criterion: Criterion, market: Market, scores: FloatVector) -> None:
    for bid in range(len(scores)):
        if market.domain.states[bid] == FREE:
            scores[bid] = _score(criterion, market, bid)


@inlined
def _score(criterion: Criterion, market: Market, bid: int) -> float:
    problem, size = market.domain.problem, 0.0
    for entry in range(problem.starts[bid], market.ends[bid]):
        units = float(problem.units[entry])
        if criterion.normalised:
            units /= market.domain.left[problem.rows[entry]]
        size += units if criterion.power == 1.0 else units**criterion.power
    market.meter.work += 20 + 5 * (market.ends[bid] - problem.starts[bid])
    return problem.prices[bid] / size**criterion.exponent


@inlined
def most_promising(criterion: Criterion, market: Market, rank: int) -> tuple[int, int]:
    """The best free bid, of which there must be one, and a rank before which none is free.

    No bid before the given `rank` is free.
    """
    states = market.domain.states
    first = rank
    while states[criterion.ranked[rank]] != FREE:
        rank += 1
    market.meter.work += 5 + rank - first
    if not criterion.normalised:
        return criterion.ranked[rank], rank
    best, best_score = NONE, 0.0
    for bid in range(len(states)):
        if states[bid] == FREE:
            score = _score(criterion, market, bid)
            if best == NONE or score > best_score:
                best, best_score = bid, score
    market.meter.work += len(states)
    return best, rank
