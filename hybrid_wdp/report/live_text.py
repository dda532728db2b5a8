"""A live auction's answers for a person."""

from collections.abc import Iterator, Mapping
from decimal import Decimal

from hybrid_wdp.live import LiveAuction, Outcome, Quote, closing
from hybrid_wdp.live.outcomes import STATES
from hybrid_wdp.model.errors import printable
from hybrid_wdp.model.errors import quote as quoted
from hybrid_wdp.model.money import spell
from hybrid_wdp.report.live_json import rate_to_reach
from hybrid_wdp.wording import optimal_to_within


def outcome_lines(outcome: Outcome) -> Iterator[str]:
    again = " It had been received before, and counts once." if outcome.repeated else ""
    yield f"Bid {quoted(outcome.bid.id)} is {outcome.state}.{again}"
    yield from _change_lines(outcome.changes)
    yield _revenue_line(outcome.revenue, outcome.proved, outcome.margin)
    if outcome.closes_at:
        yield f"Closing time: {closing.spell(outcome.closes_at)}"


def void_lines(live: LiveAuction, id: str, changes: Mapping[str, str]) -> Iterator[str]:
    yield f"Bid {quoted(id)} {'is void' if changes else 'was void already'}."
    yield from _change_lines({other: state for other, state in changes.items() if other != id})
    result = live.result
    yield _revenue_line(result.revenue, result.status == "optimal", None)


def _change_lines(changes: Mapping[str, str]) -> Iterator[str]:
    return (f"Bid {quoted(id)} is now {state}." for id, state in changes.items())


def _revenue_line(revenue: Decimal, proved: bool, margin: Decimal | None) -> str:
    remark = "" if margin is None else f" ({optimal_to_within(margin)})"
    return f"Revenue: {spell(revenue)}{remark if proved else ' (not proved optimal)'}"


def quote_lines(quote: Quote, measure: Decimal | None, measure_name: str | None) -> Iterator[str]:
    def amount(price: Decimal) -> str:
        if (rate := rate_to_reach(price, measure)) is None:
            return spell(price)
        return f"{spell(price)} ({spell(rate)} per {printable(measure_name or 'measure')})"

    yield f"To win now:  more than {amount(quote.to_win)}"
    yield f"To stay in:  more than {amount(quote.to_stay)}"
    if quote.minimum:
        yield f"Least taken: {amount(quote.minimum)}"
    if not quote.proved:
        yield "These figures are not proved: less may win, and more may be needed to stay."


def standing_line(live: LiveAuction) -> str:
    stats, stage = live.result.stats, "has ended" if live.ended else "is open"
    counts = ", ".join(f"{stats[s]} {s}" for s in STATES if stats[s] or s != "void")
    if not live.ended and (closes_at := live.closes_at):
        stage = (
            f"{'is open until' if live.open_for_bids else 'closed at'} {closing.spell(closes_at)}"
        )
    return f"Bids:    {counts}. The auction {stage}."
