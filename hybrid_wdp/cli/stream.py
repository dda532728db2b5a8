"""`hybrid-wdp live stream`: answers each line of JSON with one line of JSON."""

import codecs
from collections.abc import Callable, Iterator
from typing import Any, BinaryIO

from hybrid_wdp.formats import json_text
from hybrid_wdp.formats.json_text import JsonObject
from hybrid_wdp.formats.source import Source
from hybrid_wdp.live import BidRefused, LiveAuction, StorageError
from hybrid_wdp.model.bid import Bid, as_name
from hybrid_wdp.model.errors import InputError, SolverError, quote, unknown_choice
from hybrid_wdp.payments.rules import checked_rule, compute_payments
from hybrid_wdp.report import live_json
from hybrid_wdp.report.as_json import payment_fields
from hybrid_wdp.report.live_json import Fields

LONGEST_LINE = 2**26
_NAMES = ("id", "bidder", "group")


def answers(live: LiveAuction, lines: BinaryIO) -> Iterator[str]:
    """Yield an answer for each line that is not blank. An answer repeats its request's `ref`."""
    number = 0
    while line := lines.readline(LONGEST_LINE):
        number += 1
        too_long = len(line) == LONGEST_LINE and not line.endswith(b"\n")
        while too_long and (rest := lines.readline(LONGEST_LINE)) and not rest.endswith(b"\n"):
            pass
        if (line := line.removeprefix(codecs.BOM_UTF8).strip()) or too_long:
            yield json_text.dumps(_answer(live, number, None if too_long else line)) + "\n"


def _answer(live: LiveAuction, number: int, line: bytes | None) -> Fields:
    echo: Fields = {}
    try:
        request = _request(line)
        if "ref" in request:
            if type(request["ref"]) not in (str, int):
                raise InputError("ref must be text or a whole number")
            echo["ref"] = request.pop("ref")
        operation = request.pop("op", "bid")
        if not isinstance(operation, str) or operation not in _OPERATIONS:
            raise unknown_choice("op", operation, _OPERATIONS)
        return echo | _OPERATIONS[operation](live, request)
    except (InputError, SolverError, StorageError) as error:
        needed = {"needed": error.needed} if isinstance(error, BidRefused) and error.needed else {}
        return {**echo, "error": str(error), "kind": _kind_of(error), "line": number, **needed}


def _kind_of(error: Exception) -> str:
    kinds = {BidRefused: "refused", InputError: "input", StorageError: "storage"}
    return next((word for kind, word in kinds.items() if isinstance(error, kind)), "solver")


def _request(line: bytes | None) -> JsonObject:
    if line is None:
        raise InputError(f"the line is longer than the limit of {LONGEST_LINE} bytes")
    try:
        request = json_text.loads(Source("", line.decode(errors="surrogateescape")))
    except InputError as error:
        raise InputError(str(error).partition(": ")[2]) from None
    if not isinstance(request, JsonObject):
        raise InputError("expected a JSON object")
    return request


def _checked(given: Any, required: tuple[str, ...], optional: tuple[str, ...] = ()) -> Any:
    if not isinstance(given, JsonObject):
        raise InputError(f"expected an object with {', '.join(map(quote, required))}")
    for item in (given, given.get("goods")):
        if isinstance(item, JsonObject) and item.repeated is not None:
            raise InputError(f"the key {quote(item.repeated)} is given twice")
    if unknown := [key for key in given if key not in required + optional]:
        raise unknown_choice("key", unknown[0], required + optional)
    if missing := [key for key in required if key not in given]:
        raise InputError(f"the key {quote(missing[0])} is missing")
    return given


def _as_bid(given: Any) -> Bid:
    return Bid(**_checked(given, ("price", "goods"), _NAMES))


def _bids(live: LiveAuction, request: JsonObject) -> Fields:
    if not isinstance(_checked(request, ("bids",))["bids"], list):
        raise InputError('"bids" must be a list')
    bids = []
    for place, given in enumerate(request["bids"]):
        try:
            bids.append(_as_bid(given))
        except InputError as error:
            raise InputError(f"bids[{place}]: {error}") from None
    return {"outcomes": list(map(live_json.outcome_fields, live.submit_many(bids)))}


def _quote(live: LiveAuction, request: JsonObject) -> Fields:
    return live_json.quote_fields(live.quote(**_checked(request, ("goods",), _NAMES[1:])))


def _status(live: LiveAuction, request: JsonObject) -> Fields:
    if "id" in _checked(request, (), ("id",)):
        return live_json.state_fields(live, as_name(request["id"], "id"))
    return live_json.status_fields(live)


def _end(live: LiveAuction, request: JsonObject) -> Fields:
    _checked(request, (), ("time_limit", "payments", "payment_step"))
    rule, step = checked_rule(request.get("payments"), request.get("payment_step"))
    result, payments = live.end(time_limit=(limit := request.get("time_limit"))), None
    if request.get("payments") is not None:
        payments = compute_payments(live.auction, result, rule, step=step, time_limit=limit)
    return live_json.status_fields(live) | payment_fields(rule, payments)


_OPERATIONS: dict[str, Callable[[LiveAuction, JsonObject], Fields]] = {
    "bid": lambda live, request: live_json.outcome_fields(live.submit(_as_bid(request))),
    "bids": _bids,
    "quote": _quote,
    "status": _status,
    "end": _end,
}
