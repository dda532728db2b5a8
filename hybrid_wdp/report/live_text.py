"""A live auction's answers for a person."""

from collections.abc import Iterator

from hybrid_wdp.live import Outcome, Quote
from hybrid_wdp.live.outcomes import STATES
from hybrid_wdp.model.errors import quote as quoted
from hybrid_wdp.model.money import spell
from hybrid_wdp.model.result import Result
from hybrid_wdp.report.wording import optimal_to_within


def outcome_lines(outcome: Outcome) -> Iterator[str]:
    again = " It had been received before, and counts once." if outcome.repeated else ""
    yield f"Bid {quoted(outcome.bid.id)} is {outcome.state}.{again}"
    for id, state in outcome.changes.items():
        yield f"Bid {quoted(id)} is now {state}."
    if not outcome.proved:
        remark = " (not proved optimal)"
    else:
        remark = "" if outcome.margin is None else f" ({optimal_to_within(outcome.margin)})"
    yield f"Revenue: {spell(outcome.value)}{remark}"


def quote_lines(quote: Quote) -> Iterator[str]:
    yield f"To win now:  more than {spell(quote.to_win)}"
    yield f"To stay in:  more than {spell(quote.to_stay)}"
    if quote.minimum:
        yield f"Least taken: {spell(quote.minimum)}"
    if not quote.proved:
        yield "These figures are not proved: less may win, and more may be needed to stay."


def standing_line(result: Result, ended: bool) -> str:
    counts = ", ".join(f"{result.stats[state]} {state}" for state in STATES)
    return f"Bids:    {counts}. The auction {'has ended' if ended else 'is open'}."
