"""From an auction's money to the integer problem that a search solves."""

from decimal import Decimal

import numpy as np

from hybrid_wdp.model.money import Scale, scale_prices
from hybrid_wdp.model.problem import Problem, problem_of
from hybrid_wdp.model.table import BidTable


def scaled_problem(table: BidTable) -> tuple[Problem, Scale]:
    """The problem whose prices are the bids' surpluses over their reserves, as integers.

    A bid that asks for more than the supply gets a price of 0, as a bid under its reserve does.
    Neither can win, so neither affects the rounding or counts towards the limit on the total.
    """
    surpluses = list(table.surpluses)
    excessive = np.flatnonzero(table.units > table.supply[table.goods])
    for bid in (np.searchsorted(table.starts, excessive, side="right") - 1).tolist():
        surpluses[bid] = Decimal(0)
    prices, scale = scale_prices(surpluses, table.prices)
    return problem_of(table, prices), scale
