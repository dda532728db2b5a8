"""A live auction's answers for programs."""

import dataclasses

from hybrid_wdp.live import LiveAuction, Outcome, Quote
from hybrid_wdp.report.as_json import result_fields

Fields = dict[str, object]


def outcome_fields(outcome: Outcome) -> Fields:
    names = ("state", "changes", "value", "proved", "margin", "rule", "steps", "repeated")
    return {
        "id": outcome.bid.id,
        **{name: getattr(outcome, name) for name in names},
        "received": outcome.received.isoformat(),
    }


def quote_fields(quote: Quote) -> Fields:
    return dataclasses.asdict(quote)


def state_fields(live: LiveAuction, id: str) -> Fields:
    return {"id": id, "state": live.state(id)}


def status_fields(live: LiveAuction) -> Fields:
    """The fields of a result, with every bid's state, all as of one moment."""
    while True:
        states, ended, result = live.states, live.ended, live.result
        if result.stats["bids"] == len(states) and live.ended == ended:
            return {
                **result_fields(result),
                "ended": ended,
                "supply": live.supply,
                "states": states,
            }
