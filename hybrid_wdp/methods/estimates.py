"""The papers' heuristics and bounds for a whole auction, in the auction's own money.

Bids that offer nothing or cannot fit are left out. A group adds nothing to a bundle's size.
"""

import decimal
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction

import numpy as np

from hybrid_wdp.model import money
from hybrid_wdp.model.auction import Auction, table_of
from hybrid_wdp.model.bid import Bid
from hybrid_wdp.model.errors import InputError
from hybrid_wdp.model.problem import Problem
from hybrid_wdp.model.scaling import scaled_problem
from hybrid_wdp.model.table import BidTable

_UPWARDS = decimal.Context(prec=28, rounding=decimal.ROUND_CEILING)
_DUAL_DIGITS = decimal.Context(prec=13)


def h1(auction: Auction) -> Decimal:
    """Nandy and Mahanti's lower bound: the revenue of a greedy allocation by unit price.

    A tie goes to the earlier bid.
    """
    from hybrid_wdp.methods.common.market import new_market
    from hybrid_wdp.search.greedy import pack

    problem, _ = _scaled(auction)
    chosen = pack(problem, new_market(problem, len(auction.goods)).ranked)
    return money.total(table_of(auction).prices[bid] for bid in np.flatnonzero(chosen))


def h_san(auction: Auction) -> Decimal:
    """Sandholm's upper bound: each unit at the best unit price among the bids on its good."""
    best: dict[str, Fraction] = defaultdict(Fraction)
    for goods, unit_price in _unit_prices(auction):
        for good in goods:
            best[good] = max(best[good], unit_price)
    return _with_empty_bundles(auction, sum(best[good] * auction.supply[good] for good in best))


def average_price_bound(auction: Auction) -> Decimal:
    """Gonen and Lehmann's simplest upper bound: every unit at the best unit price of any bid."""
    best = max((unit_price for _, unit_price in _unit_prices(auction)), default=0)
    return _with_empty_bundles(auction, best * sum(auction.supply.values()))


def projection_bound(auction: Auction) -> Decimal:
    """Gonen and Lehmann's upper bound: solve a knapsack for each good, and take the least value.

    Bids that do not ask for the good count in full. A supply too large for an exact knapsack is
    counted in coarser units, which can only raise the bound.
    """
    from hybrid_wdp.methods.bnb import projection
    from hybrid_wdp.methods.common.market import new_market

    problem, scale = _scaled(auction)
    return scale.bound(projection.at_root(new_market(problem, len(auction.goods))))


def lp_bound(auction: Auction) -> Decimal:
    """The value of the LP relaxation, to about eight digits, and never below the optimum."""
    from hybrid_wdp.backends import glop

    problem, scale = _scaled(auction)
    # Any dual prices give a true bound, so GLOP's tolerances cannot spoil this exact sum.
    duals = [_DUAL_DIGITS.create_decimal(max(0.0, dual)) for dual in glop.row_prices(problem)]
    starts, rows, units = (array.tolist() for array in problem[2:])
    with decimal.localcontext(money.EXACT):
        bound = money.total(y * n for y, n in zip(duals, problem.supply.tolist(), strict=True))
        for bid, price in enumerate(problem.prices.tolist()):
            cost = sum(duals[rows[k]] * units[k] for k in range(starts[bid], starts[bid + 1]))
            bound += max(0, price - cost)
        return _as_decimal(Fraction(scale.bound(bound)))


def _table(auction: Auction) -> BidTable:
    table = table_of(auction)
    table.require_plain("a heuristic or bound of the papers")
    if table.reserves:
        raise InputError(
            "the papers' heuristics and bounds know no reserves, and this auction has some"
        )
    return table


def _scaled(auction: Auction) -> tuple[Problem, money.Scale]:
    return scaled_problem(_table(auction))


def _fits(bid: Bid, auction: Auction) -> bool:
    return all(units <= auction.supply[good] for good, units in bid.goods.items())


def _unit_prices(auction: Auction) -> Iterator[tuple[list[str], Fraction]]:
    for bid in map(_table(auction).bid, range(len(auction.bids))):
        if bid.goods and _fits(bid, auction):
            yield list(bid.goods), Fraction(bid.price) / sum(bid.goods.values())


def _with_empty_bundles(auction: Auction, bound: Fraction | int) -> Decimal:
    """Add the full price of each bid with an empty bundle, which no unit price covers."""
    free = money.total(bid.price for bid in auction.bids if not bid.goods)
    return _as_decimal(bound + Fraction(free))


def _as_decimal(amount: Fraction) -> Decimal:
    return _UPWARDS.divide(amount.numerator, amount.denominator)
