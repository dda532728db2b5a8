"""Why a bid lost, for a person and for a program."""

from collections.abc import Iterator

from hybrid_wdp.model.auction import Auction
from hybrid_wdp.model.bid import Bid
from hybrid_wdp.model.errors import printable
from hybrid_wdp.model.result import Result
from hybrid_wdp.payments import Explanation
from hybrid_wdp.report.as_json import bid_fields
from hybrid_wdp.report.clearing import Clearing, bundle_text, why_hopeless
from hybrid_wdp.report.wording import rounding_clause


def explanation_lines(why: Explanation, auction: Auction, result: Result) -> Iterator[str]:
    clearing = Clearing(auction, result)
    yield f"Bid {_described(why.bid, clearing)}"
    yield from _reasons(why, clearing)
    if result.rounded_to is not None:
        yield f"The result is {clearing.optimality}{rounding_clause(result)}."


def _reasons(why: Explanation, clearing: Clearing) -> Iterator[str]:
    result, spell = clearing.result, clearing.spell
    if why.to_win is None or why.value_if_forced is None:
        yield "It wins." if why.wins else "It wants more units than there are, so no price wins."
        return
    yield f"It loses. It would have won at any price above {spell(why.to_win)}."
    if reason := why_hopeless(why.bid, clearing.auction):
        yield printable(f"It {reason}.")
    elif why.to_win == why.bid.price:
        yield "At its own price it ties with the winners, and --ties says which are chosen."
    yield "Winners in its way:" if why.in_the_way else "No winner is in its way."
    for winner in why.in_the_way:
        same = (winner.bidder, winner.group) == (why.bid.bidder, why.bid.group)
        remark = " (in the same group)" if same and winner.group else ""
        yield f"  {_described(winner, clearing)}{remark}"
    measure = "revenue" if result.revenue == result.value else "value, with unsold units' reserves,"
    forced, now = spell(why.value_if_forced), spell(result.value)
    instead = "as it is now" if why.value_if_forced == result.value else f"not {now}"
    yield f"Forced in, it would make the {measure} {forced}, {instead}."


def explanation_fields(why: Explanation, result: Result) -> dict[str, object]:
    return {
        "bid": bid_fields(why.bid),
        "wins": why.wins,
        "to_win": why.to_win,
        "in_the_way": list(map(bid_fields, why.in_the_way)),
        "value": result.value,
        "value_if_forced": why.value_if_forced,
        "winners_if_forced": list(map(bid_fields, why.winners_if_forced)),
    }


def _described(bid: Bid, clearing: Clearing) -> str:
    bidder = f" of {bid.bidder}" if bid.bidder else ""
    return printable(
        f"{bid.id}{bidder}: {clearing.spell(bid.price)} for {bundle_text(bid.goods) or 'nothing'}"
    )
