"""From an auction's money to the integer problem that a search solves."""

from hybrid_wdp.model.money import ZERO, Scale, scale_prices
from hybrid_wdp.model.problem import Problem, problem_of
from hybrid_wdp.model.table import BidTable


def scaled_problem(table: BidTable) -> tuple[Problem, Scale]:
    """The problem whose prices are the bids' surpluses over their reserves, as integers.

    A bid that asks for more than the supply gets a price of 0, as a bid under its reserve does.
    Neither can win, so neither affects the rounding or counts towards the limit on the total.
    """
    surpluses = list(table.surpluses)
    for bid in table.bids_at(table.units > table.supply.take(table.goods)).tolist():
        surpluses[bid] = ZERO
    prices, scale = scale_prices(surpluses, table.prices)
    return problem_of(table, prices), scale
