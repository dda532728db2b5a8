"""What to tell a bidder who lost."""

from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from hybrid_wdp.model import money
from hybrid_wdp.model.auction import Auction, table_of
from hybrid_wdp.model.bid import Bid, Name, as_name
from hybrid_wdp.model.errors import quote, quote_rule, unknown_id
from hybrid_wdp.model.evaluation import Verdict
from hybrid_wdp.model.result import Result
from hybrid_wdp.model.rule import Rule
from hybrid_wdp.payments.awards import award_of, foreign_result, further_solves
from hybrid_wdp.payments.obstacles import rules_in_the_way
from hybrid_wdp.payments.sale import Sale
from hybrid_wdp.payments.threshold import Threshold
from hybrid_wdp.search.control import Control
from hybrid_wdp.search.options import checked_control
from hybrid_wdp.solving.programs.awarder import Awarder
from hybrid_wdp.solving.programs.resolver import MipResolver


@dataclass(frozen=True, kw_only=True)
class Explanation:
    """The figures are `None` for a bid that wins, and for a bid that no award can include."""

    bid: Bid
    wins: bool
    #: At any price above this, and with the other bids unchanged, the bid would have won. In a
    #: tender, at any price below it. If it is `None` for a losing bid, `reason` says why.
    to_win: Decimal | None = None
    #: The winners that hold a good of which too little is left for the bid, or are in its group.
    in_the_way: tuple[Bid, ...] = ()
    #: The best allocation that includes the bid at its own price, and that allocation's value.
    winners_if_forced: tuple[Bid, ...] = ()
    value_if_forced: Decimal | None = None
    #: The units that a tender is then short of.
    short_if_forced: int = 0
    rules_in_the_way: tuple[Rule, ...] = ()
    #: Whether `to_win` is a unit price, as it is for a divisible bid.
    per_unit: bool = False
    reason: str | None = None
    #: A sentence that qualifies `to_win`, where a rule on spend can forbid a better price.
    caveat: str | None = None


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
    table, award = table_of(auction), award_of(auction, result)
    control = checked_control(time_limit, threads=threads)
    id = as_name(bid.id if isinstance(bid, Bid) else bid, "id")
    if id not in table.ids:
        raise unknown_id(id, table.ids)
    bid = table.bid(position := table.ids.index(id))
    if position in award:
        return Explanation(bid=bid, wins=True)
    if not table.terms.surplus:
        for good, units in _fewest_units(bid).items():
            if units > auction.supply[good]:
                reason = f"It is for more of {quote(good)} than the whole {table.terms.quantity}."
                return Explanation(bid=bid, wins=False, reason=reason)
    with further_solves(result, "an explanation needs", control, backend):
        if not table.complication:
            return _in_plain_sale(Sale(table, award), result, position, control, backend)
        mip_resolver = MipResolver(table, control, backend, lambda: None)
        return _under_terms(mip_resolver, result, mip_resolver.judge.verdict(award), position)


def _under_terms(
    resolver: MipResolver, result: Result, best: Verdict, position: int
) -> Explanation:
    table, bid = resolver.table, resolver.table.bid(position)
    forced = Awarder(resolver, fixed={position: 1}, least_short=best.short).best()
    award, verdict = forced.award or {}, forced.verdict
    if verdict and resolver.rank(verdict) < resolver.rank(best) and result.rounded_to is None:
        raise foreign_result()
    threshold = Threshold(resolver, position, best)
    to_win, unruly = threshold.find(forced.award), threshold.unruly
    rules = rules_in_the_way(resolver, position, best, verdict)
    return Explanation(
        bid=bid,
        wins=False,
        to_win=to_win,
        in_the_way=tuple(winner for winner in result.winners if _blocks(winner, bid, result)),
        winners_if_forced=tuple(table.awarded(won, award[won]) for won in sorted(award)),
        value_if_forced=verdict.value if verdict else None,
        short_if_forced=verdict.short if verdict else 0,
        rules_in_the_way=tuple(table.terms.rules[rule] for rule in rules),
        per_unit=bid.unit_price is not None,
        reason=_no_price_wins(bid, best, verdict, threshold) if to_win is None else None,
        caveat=_caveat(unruly[0]) if unruly and to_win is not None else None,
    )


def _no_price_wins(bid: Bid, best: Verdict, forced: Verdict | None, threshold: Threshold) -> str:
    if threshold.unruly and not threshold.hopeless:
        return (
            "None of the better prices that were tried makes it win. The rule "
            f"{quote_rule(threshold.unruly[0])} depends on its price, so some other price might."
        )
    if forced is None:
        return "No award that includes it meets the terms."
    if forced.short > best.short:
        return "Every award that includes it leaves more units short."
    price = "price" if bid.unit_price is None else "unit price"
    return f"Even at a {price} of 0, no award that includes it is better."


def _caveat(rule: Rule) -> str:
    return (
        f"The rule {quote_rule(rule)} depends on its price. It wins at the price given or just "
        "beyond it, but may lose at a better price still, and may win at some other price."
    )


def _in_plain_sale(
    sale: Sale, result: Result, position: int, control: Control, backend: str
) -> Explanation:
    table, bid, alone = sale.table, sale.table.bid(position), np.array([position])
    with sale.solving(control, backend, lambda: None) as resolver:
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


def _fewest_units(bid: Bid) -> dict[str, int]:
    return {good: bid.least or units for good, units in bid.goods.items()}


def _blocks(winner: Bid, bid: Bid, result: Result) -> bool:
    lacking = (
        good for good, units in _fewest_units(bid).items() if units > result.unsold.get(good, 0)
    )
    same_group = bid.group is not None and (bid.bidder, bid.group) == (winner.bidder, winner.group)
    return same_group or any(good in winner.goods for good in lacking)
