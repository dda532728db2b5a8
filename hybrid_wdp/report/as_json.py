"""A result for scripts."""

from collections.abc import Mapping
from decimal import Decimal

from hybrid_wdp.formats.json_text import dumps
from hybrid_wdp.model.bid import Bid
from hybrid_wdp.model.result import Result
from hybrid_wdp.report.clearing import Clearing

VERSION = 1


def clearing_json(clearing: Clearing) -> bytes:
    """One object on one line. Money is a number with its exact digits."""
    fields = {
        **result_fields(clearing.result),
        **payment_fields(clearing.rule, clearing.payments),
        "verified_by": clearing.verified_by,
    }
    return f"{dumps(fields)}\n".encode()


def result_fields(result: Result) -> dict[str, object]:
    names = ("status", "stop", "value", "bound", "gap", "seconds", "method", "backend")
    return {
        "version": VERSION,
        **{name: getattr(result, name) for name in (*names, "rounded_to", "revenue", "tied")},
        "stats": result.stats,
        "winners": list(map(bid_fields, result.winners)),
        "unsold": result.unsold,
    }


def payment_fields(rule: str, payments: Mapping[str, Decimal] | None) -> dict[str, object]:
    return {"payment_rule": None if payments is None else rule, "payments": payments}


def bid_fields(bid: Bid) -> dict[str, object]:
    return {"id": bid.id, "bidder": bid.bidder, "price": bid.price, "goods": bid.goods}
