"""Mito and Fujita's scores for a bid, over the bids that are still free. The highest is best.

Rivals are free bids that share a good or a group; an edge weighs the goods that they share.
"""

from typing import NamedTuple

import numpy as np

from hybrid_wdp.methods.common.market import (
    Market,
    best_unit_prices,
    dynamic_estimate,
    new_market,
    take,
)
from hybrid_wdp.model.arrays import FloatVector, IntVector
from hybrid_wdp.model.problem import bid_of_each_entry
from hybrid_wdp.search.compiled.kernel import NONE, Record, inlined, layout, record
from hybrid_wdp.search.domain import FREE, undo

# How a bid's own score comes about: once and for all; from the estimate of what it leaves; or
# from its rivals.
FIXED, LOOKAHEAD, GRAPH = range(3)

_RULE = layout(
    kind=int,
    binned=bool,
    # The exponents on the rivals' number, shared goods and prices, each plus one.
    degree=float,
    overlap=float,
    rivalry=float,
    # Whether scores are then set against the rivals' scores, and with what exponent.
    potential=bool,
    gamma=float,
    visits=int,
)


class Ordering(NamedTuple):
    #: The market with the prices for one unit that the ordering's exponent gives.
    normalised: Market
    #: Prices in the user's money, on which the formulas' "+ 1" depends.
    offers: FloatVector
    scores: FloatVector
    #: For each bid, the last visit to a neighbourhood that met it.
    stamps: IntVector
    rule: Record


def new_ordering(
    market: Market,
    name: str,
    step: float,
    alpha: float = 0.0,
    beta: float = 0.0,
    gamma: float | None = None,
) -> Ordering:
    """The score `name`, with `pg`'s potential on top of it if `gamma` is given."""
    problem, rule = market.domain.problem, record(_RULE)
    offers, normalised = problem.prices.astype(np.float64) * step, market
    scores = offers.copy()
    if name == "nvg":
        scores /= market.sizes**alpha
    elif name.startswith("nve"):
        normalised = new_market(problem, int(market.meter["goods"]), alpha)
        normalised = normalised._replace(domain=market.domain, meter=market.meter)
        rule["binned"] = name.endswith("b")
        rule["kind"] = LOOKAHEAD if name.startswith("nver") else FIXED
        scores = problem.prices - _estimate_lost(normalised)
    elif name != "price":
        rule["kind"], rule["overlap"] = GRAPH, alpha
        rule["degree" if name == "wg" else "rivalry"] = beta
    rule["potential"], rule["gamma"] = gamma is not None, gamma or 0.0
    return Ordering(normalised, offers, scores, np.full(len(offers), NONE), rule)


def is_static(ordering: Ordering) -> bool:
    """Whether every node ranks its bids as `scores` does."""
    rule = ordering.rule
    return bool(rule["kind"] == FIXED and not rule["binned"] and not rule["potential"])


def _estimate_lost(market: Market) -> FloatVector:
    """What each bid's goods add to the root's estimate, which is all that tells NVE's apart."""
    problem = market.domain.problem
    owners = bid_of_each_entry(problem)
    in_bundle = np.arange(len(owners)) < market.ends[owners]
    contributions = best_unit_prices(market, market.unit_prices)[problem.rows] * in_bundle
    return np.bincount(owners, contributions, minlength=len(problem.prices)).astype(np.float64)


@inlined
def rescore(ordering: Ordering, bid: int) -> None:
    """Bring a free bid's own score up to date."""
    market, rule = ordering.normalised, ordering.rule
    if rule.kind == LOOKAHEAD:
        decided = market.domain.tally.decided
        take(market, bid)
        ordering.scores[bid] = market.domain.problem.prices[bid] + dynamic_estimate(
            market, market.unit_prices
        )
        undo(market.domain, decided)
    elif rule.kind == GRAPH:
        rivals, shared, offered = _survey(ordering, bid, ordering.offers)
        divisor = _raised(rivals, rule.degree) * _raised(shared, rule.overlap)
        ordering.scores[bid] = ordering.offers[bid] / (divisor * _raised(offered, rule.rivalry))


@inlined
def final_score(ordering: Ordering, bid: int) -> float:
    """What a bid is ranked by, once all the free bids have been rescored."""
    if not ordering.rule.potential:
        return ordering.scores[bid]
    _, _, around = _survey(ordering, bid, ordering.scores)
    return ordering.scores[bid] / _raised(around, ordering.rule.gamma)


@inlined
def _raised(total: float, exponent: float) -> float:
    return 1.0 if exponent == 0.0 else (total + 1.0) ** exponent


@inlined
def _survey(ordering: Ordering, bid: int, weights: FloatVector) -> tuple[float, float, float]:
    """A bid's rivals: their number, the goods that it shares with them, and their total weight."""
    market = ordering.normalised
    problem, by_row, states = market.domain.problem, market.domain.by_row, market.domain.states
    ordering.rule.visits += 1
    visit = ordering.rule.visits
    rivals = shared = weight = 0.0
    for entry in range(problem.starts[bid], problem.starts[bid + 1]):
        row = problem.rows[entry]
        for other in by_row.bids[by_row.starts[row] : by_row.starts[row + 1]]:
            if states[other] == FREE and other != bid:
                shared += row < market.meter.goods
                if ordering.stamps[other] != visit:
                    ordering.stamps[other] = visit
                    rivals += 1.0
                    weight += weights[other]
        market.meter.work += 20 + 2 * (by_row.starts[row + 1] - by_row.starts[row])
    return rivals, shared, weight
