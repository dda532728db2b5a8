"""What to tell a bidder who lost."""

from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from hybrid_wdp.model import money
from hybrid_wdp.model.auction import Auction
from hybrid_wdp.model.bid import Bid, Name, as_name
from hybrid_wdp.model.errors import unknown_id
from hybrid_wdp.model.result import Result
from hybrid_wdp.payments.sale import Sale
from hybrid_wdp.search.options import checked_control


@dataclass(frozen=True, kw_only=True)
class Explanation:
    """The figures are `None` for a bid that wins, and for a bid that exceeds the supply."""

    bid: Bid
    wins: bool
    #: At any price above this, and with the other bids unchanged, the bid would have won.
    to_win: Decimal | None = None
    #: The winners that hold a good of which too little is left for the bid, or are in its group.
    in_the_way: tuple[Bid, ...] = ()
    #: The best allocation that includes the bid at its own price, and that allocation's value.
    winners_if_forced: tuple[Bid, ...] = ()
    value_if_forced: Decimal | None = None


def explain(
    auction: Auction,
    result: Result,
    bid: Bid | Name | None,
    *,
    backend: str = "auto",
    time_limit: float | None = None,
    threads: int | None = None,
) -> Explanation:
    """Say why a bid, or the bid with this id, lost. The result must be a proved optimum."""
    sale, control = Sale(auction, result), checked_control(time_limit, threads=threads)
    table, id = sale.table, as_name(bid.id if isinstance(bid, Bid) else bid, "id")
    if id not in sale.positions:
        raise unknown_id(id, table.ids)
    position = sale.positions[id]
    bid, alone = table.bid(position), np.array([position])
    if sale.chosen[position] or not table.allows(alone):
        return Explanation(bid=bid, wins=bool(sale.chosen[position]))

    with sale.solving("an explanation needs", control, backend, lambda: None) as resolver:
        optimum = int(resolver.problem.prices @ sale.chosen)
        forced = resolver.best(np.ones_like(sale.chosen), alone, ceiling=optimum)
        assert forced is not None
    winners = tuple(map(table.bid, np.flatnonzero(forced).tolist()))
    forced[position] = False
    shortfall = money.EXACT.subtract(sale.surplus(sale.chosen), sale.surplus(forced))
    to_win = max(money.EXACT.add(shortfall, table.reserve_of(position)), bid.price)
    return Explanation(
        bid=bid,
        wins=False,
        to_win=to_win,
        in_the_way=tuple(winner for winner in result.winners if _blocks(winner, bid, result)),
        winners_if_forced=winners,
        value_if_forced=money.total([result.value, bid.price, to_win.copy_negate()]),
    )


def _blocks(winner: Bid, bid: Bid, result: Result) -> bool:
    lacking = (good for good, units in bid.goods.items() if units > result.unsold.get(good, 0))
    same_group = bid.group is not None and (bid.bidder, bid.group) == (winner.bidder, winner.group)
    return same_group or any(good in winner.goods for good in lacking)
