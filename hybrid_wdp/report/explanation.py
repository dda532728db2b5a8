"""Why a bid lost, for a person and for a program."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from hybrid_wdp.clearing.doubts import Doubt
from hybrid_wdp.clearing.outcome import Clearing
from hybrid_wdp.model.auction import Auction
from hybrid_wdp.model.bid import Bid
from hybrid_wdp.model.errors import printable
from hybrid_wdp.model.result import Result
from hybrid_wdp.payments import Explanation
from hybrid_wdp.report.as_json import bid_fields
from hybrid_wdp.report.content.reading import doubt_lines
from hybrid_wdp.report.content.reasons import why_hopeless
from hybrid_wdp.report.content.rules import titled
from hybrid_wdp.wording import counted, offer_text, rounding_clause


def explanation_lines(
    why: Explanation, auction: Auction, result: Result, doubts: Sequence[Doubt] = ()
) -> Iterator[str]:
    clearing = Clearing(auction, result)
    yield from doubt_lines(doubts)
    yield printable(f"Bid {_described(why.bid, clearing)}")
    yield from map(printable, _reasons(why, clearing))
    if result.rounded_to is not None and not doubts:
        yield f"The result is {clearing.optimality}{rounding_clause(result)}."


def _reasons(why: Explanation, clearing: Clearing) -> Iterator[str]:
    if why.wins:
        won = next(winner for winner in clearing.result.winners if winner.id == why.bid.id)
        awarded = f" {offer_text(won)} for {clearing.spell(won.price)}"
        yield "It wins" + (awarded if why.bid.unit_price is not None else "") + "."
        return
    if clearing.is_plain and why.to_win is None:
        yield "It wants more units than there are, so no price wins."
        return
    yield from _winning_price(why, clearing)
    if why.rules_in_the_way:
        yield "Rules in its way:"
        yield from (f"  {titled(rule)}" for rule in why.rules_in_the_way)
    if why.in_the_way or why.value_if_forced is not None:
        yield "Winners in its way:" if why.in_the_way else "No winner is in its way."
    for winner in why.in_the_way:
        same = (winner.bidder, winner.group) == (why.bid.bidder, why.bid.group)
        remark = " (in the same group)" if same and winner.group else ""
        yield f"  {_described(winner, clearing)}{remark}"
    if why.value_if_forced is not None:
        yield _if_forced(why.value_if_forced, why.short_if_forced, clearing)


def _winning_price(why: Explanation, clearing: Clearing) -> Iterator[str]:
    if why.to_win is None:
        yield f"It loses. {why.reason}"
        return
    price = "unit price" if why.per_unit else "price"
    side = "below" if clearing.buying else "above"
    yield f"It loses. It would have won at any {price} {side} {clearing.spell(why.to_win)}."
    if why.caveat:
        yield why.caveat
    if reason := why_hopeless(why.bid, clearing):
        yield f"It {reason}."
    elif (why.value_if_forced, why.short_if_forced) == (
        clearing.result.value,
        clearing.result.short,
    ):
        yield "At its own price it ties with the winners, and --ties says which are chosen."


def _if_forced(value: Decimal, short: int, clearing: Clearing) -> str:
    result, measure = clearing.result, clearing.words.measure
    if not clearing.buying:
        reserves = "value, with unsold units' reserves,"
        measure = "revenue" if result.revenue == result.value else reserves
    instead = "as it is now" if value == result.value else f"not {clearing.spell(result.value)}"
    more = short - result.short
    shorter = f", and leave {counted(more, 'more unit')} short" if more > 0 else ""
    return f"Forced in, it would make the {measure} {clearing.spell(value)}, {instead}{shorter}."


def explanation_fields(why: Explanation, result: Result) -> dict[str, object]:
    return {
        "bid": bid_fields(why.bid),
        "wins": why.wins,
        "to_win": why.to_win,
        "per_unit": why.per_unit,
        "reason": why.reason,
        "caveat": why.caveat,
        "in_the_way": list(map(bid_fields, why.in_the_way)),
        "rules_in_the_way": list(map(str, why.rules_in_the_way)),
        "value": result.value,
        "value_if_forced": why.value_if_forced,
        "short_if_forced": why.short_if_forced,
        "winners_if_forced": list(map(bid_fields, why.winners_if_forced)),
    }


def _described(bid: Bid, clearing: Clearing) -> str:
    bidder, price = f" of {bid.bidder}" if bid.bidder else "", clearing.spell(bid.price)
    if bid.unit_price is not None:
        price = (f"{price} plus " if bid.price else "") + f"{clearing.spell(bid.unit_price)} a unit"
    return f"{bid.id}{bidder}: {price} for {offer_text(bid) or 'nothing'}"
