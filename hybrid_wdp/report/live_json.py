"""A live auction's answers for programs."""

import dataclasses
import math
from datetime import datetime
from decimal import Decimal
from fractions import Fraction

from hybrid_wdp.live import LiveAuction, Outcome, Quote
from hybrid_wdp.live.lots import lots_text
from hybrid_wdp.live.outcomes import Board, Entry
from hybrid_wdp.live.terms import Terms
from hybrid_wdp.model.money import EXACT
from hybrid_wdp.report.as_json import result_fields

Fields = dict[str, object]

#: A bid's price per measure is shown exactly if it has no more decimals than this.
MOST_RATE_DECIMALS = 6


def outcome_fields(outcome: Outcome) -> Fields:
    names = ("state", "changes", "value", "revenue", "proved", "margin", "rule", "steps")
    return {
        "id": outcome.bid.id,
        **{name: getattr(outcome, name) for name in (*names, "repeated")},
        "received": _time(outcome.received),
        "closes_at": _time(outcome.closes_at),
        **{name: getattr(outcome.bid, name) for name in ("bidder", "price", "goods")},
    }


def quote_fields(quote: Quote, measure: Decimal | None) -> Fields:
    """Prices per measure are rounded up, so that they are enough."""
    prices = {"to_win": quote.to_win, "to_stay": quote.to_stay, "minimum": quote.minimum}
    rates = {f"{name}_per_measure": rate_to_reach(price, measure) for name, price in prices.items()}
    return {**prices, "proved": quote.proved, "measure": measure, **rates}


def rate_to_reach(price: Decimal, measure: Decimal | None) -> Decimal | None:
    if measure is None:
        return None
    cents = math.ceil(100 * Fraction(price) / Fraction(measure))
    return EXACT.scaleb(cents, -2) if cents % 100 else Decimal(cents // 100)


def rate_of(price: Decimal, measure: Decimal | None) -> Decimal | None:
    """A bid's price per measure: as it was typed, or else to the nearest cent."""
    if measure is None:
        return None
    rate = Fraction(price) / Fraction(measure)
    fitting = (n for n in (0, *range(2, MOST_RATE_DECIMALS + 1)) if 10**n % rate.denominator == 0)
    decimals = next(fitting, 2)
    return EXACT.scaleb(round(rate * 10**decimals), -decimals)


def state_fields(live: LiveAuction, id: str) -> Fields:
    return {"id": id, "state": live.state(id)}


def status_fields(live: LiveAuction) -> Fields:
    """The fields of a result, with every bid's state. It is for the owner alone."""
    terms = {field.name: getattr(live.terms, field.name) for field in dataclasses.fields(Terms)}
    terms |= {"closes_at": _time(live.terms.closes_at), "search": str(live.terms.search)}
    with live.unchanging():
        return {
            **result_fields(live.result),
            **_stage_fields(live),
            "supply": terms.pop("supply"),
            "terms": terms,
            "states": live.states,
            "voids": live.voids,
        }


def board_fields(live: LiveAuction, quotes_from: Board | None = None) -> Fields:
    """What everybody may see. A bid's id is left out, because it may give its bidder away."""
    with live.unchanging():
        board = live.board(quotes_from=quotes_from)
        names, stage = live.shows_names, _stage_fields(live)
    terms, winners = live.terms, []
    leaders: dict[str, list[Fields]] = {good: [] for good in terms.supply}
    for entry in board.winners:
        winners.append(_shown(entry, terms, names))
        for good in entry.bid.goods:
            leaders[good].append(winners[-1])
    lots = []
    for good, units in terms.supply.items():
        measure, quote = terms.measures.get(good), board.quotes.get(good)
        lot = {"name": good, "units": units, "measure": measure, "leaders": leaders[good]}
        lots.append(lot | {"quote": quote and quote_fields(quote, measure)})
    on_sale = {good: terms.supply[good] for good in board.quotes}
    return {
        **stage,
        "now": _time(live.now),
        **{name: getattr(board, name) for name in ("value", "revenue", "proved", "bid_count")},
        "names": names,
        "measure_name": terms.measure_name,
        "states": {},
        "lots": lots,
        "whole": quote_fields(board.whole, terms.measure_of(on_sale)),
        "winners": winners,
        "latest": [_shown(entry, terms, names) for entry in board.latest],
    }


def own_fields(live: LiveAuction, bidder: str) -> Fields:
    """What a bidder sees besides the board."""
    with live.unchanging():
        entries, paddle = live.record(bidder=bidder), live.paddle_of(bidder)
    return {
        "bidder": bidder,
        "paddle": paddle,
        "states": {entry.bid.id: entry.state for entry in entries},
        "bids": [bid_fields(entry, live.terms) for entry in reversed(entries)],
    }


def record_fields(live: LiveAuction, last: int | None = None) -> Fields:
    """The bids, newest first, for the owner."""
    entries = reversed(live.record(last=last))
    return {"bids": [bid_fields(entry, live.terms) | _void_fields(entry) for entry in entries]}


def _stage_fields(live: LiveAuction) -> Fields:
    return {
        "revision": live.revision,
        "open": live.open_for_bids,
        "ended": live.ended,
        "closes_at": _time(live.closes_at),
    }


def _shown(entry: Entry, terms: Terms, names: bool) -> Fields:
    bid = entry.bid
    return {
        "number": entry.number,
        "paddle": entry.paddle,
        "bidder": bid.bidder if names else None,
        "goods": bid.goods,
        "lots": lots_text(bid.goods, terms.supply),
        "price": bid.price,
        "price_per_measure": rate_of(bid.price, terms.measure_of(bid.goods)),
        "state": entry.state,
        "received": _time(entry.received),
    }


def bid_fields(entry: Entry, terms: Terms) -> Fields:
    """A bid as its own bidder sees it."""
    return {"id": entry.bid.id, **_shown(entry, terms, True), "group": entry.bid.group}


def _void_fields(entry: Entry) -> Fields:
    return {"void_reason": entry.void_reason, "voided_at": _time(entry.voided_at)}


def _time(moment: datetime | None) -> str | None:
    return moment.isoformat() if moment else None
