"""A result for scripts."""

from hybrid_wdp.formats.json_text import dumps
from hybrid_wdp.model.result import Result

VERSION = 1


def result_json(result: Result) -> str:
    """One object on one line. Money is a number with its exact digits."""
    return dumps(result_fields(result)) + "\n"


def result_fields(result: Result) -> dict[str, object]:
    winners = [
        {"id": bid.id, "bidder": bid.bidder, "price": bid.price, "goods": bid.goods}
        for bid in result.winners
    ]
    return {
        "version": VERSION,
        "status": result.status,
        "stop": result.stop,
        "value": result.value,
        "bound": result.bound,
        "gap": result.gap,
        "seconds": result.seconds,
        "method": result.method,
        "backend": result.backend,
        "rounded_to": result.rounded_to,
        "stats": result.stats,
        "winners": winners,
        "unsold": result.unsold,
    }
