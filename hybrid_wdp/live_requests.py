"""Requests to a live auction as JSON objects, from `live stream` and from the server alike."""

import dataclasses
from collections.abc import Callable
from typing import Any, NamedTuple

from hybrid_wdp.formats import json_text
from hybrid_wdp.formats.source import FilePath, Source
from hybrid_wdp.live import BidRefused, LiveAuction, Outcome, StorageError
from hybrid_wdp.live.closing import Clock
from hybrid_wdp.live.terms import Terms
from hybrid_wdp.model.bid import Bid, as_name
from hybrid_wdp.model.errors import InputError, SolverError, quote, unknown_choice, unknown_id
from hybrid_wdp.model.money import EXACT
from hybrid_wdp.payments.rules import checked_rule, compute_payments
from hybrid_wdp.report import live_json
from hybrid_wdp.report.as_json import payment_fields
from hybrid_wdp.report.live_json import Fields

Body = dict[str, Any]

#: What a request can fail with.
ERRORS = (InputError, SolverError, StorageError)
#: A price above this many times the quote is worth asking about before it is sent.
FAR_ABOVE = 2

_TERMS = tuple(field.name for field in dataclasses.fields(Terms) if field.name != "supply")
_PRICES = ("price", "price_per_measure")
_BIDDER = ("bidder", "who", "group")


class Forbidden(InputError):
    """A bidder asked for what only the owner, or another bidder, may do."""


def parsed(data: bytes) -> Body:
    try:
        body = json_text.loads(Source("", data.decode(errors="surrogateescape")))
    except InputError as error:
        raise InputError(str(error).partition(": ")[2]) from None
    if not isinstance(body, dict):
        raise InputError("expected a JSON object")
    return body


def create(path: FilePath, body: Body, *, clock: Clock | None = None) -> LiveAuction:
    terms = {
        key: value for key, value in checked(body, ("goods",), _TERMS).items() if value is not None
    }
    return LiveAuction(terms.pop("goods", {}), path, clock=clock, **terms)


def answer(live: LiveAuction, op: object, body: Body, *, bidder: str | None = None) -> Fields:
    """Carry out a request of the owner, or of `bidder`. The body's `ref` is repeated."""
    echo = take_ref(body)
    if not isinstance(op, str) or op not in _OPERATIONS:
        raise unknown_choice("op", op, _OPERATIONS)
    if bidder is not None and op in ("void", "end"):
        raise Forbidden(f"only the auction's owner may ask for {quote(op)}")
    return echo | _OPERATIONS[op](_Asker(live, bidder), body)


def take_ref(body: Body) -> Fields:
    if type(body.get("ref", "")) not in (str, int):
        raise InputError("ref must be text or a whole number")
    return {"ref": body.pop("ref")} if "ref" in body else {}


def error_fields(error: Exception) -> Fields:
    kinds = {Forbidden: "forbidden", BidRefused: "refused"}
    kinds |= {InputError: "input", StorageError: "storage"}
    kind = next((word for kind, word in kinds.items() if isinstance(error, kind)), "solver")
    needed = {"needed": error.needed} if isinstance(error, BidRefused) and error.needed else {}
    return {"error": str(error), "kind": kind, **needed}


def checked(given: Any, required: tuple[str, ...], optional: tuple[str, ...] = ()) -> Body:
    if not isinstance(given, dict):
        raise InputError(f"expected an object with {', '.join(map(quote, required))}")
    for item in (given, *given.values()):
        if isinstance(item, json_text.JsonObject) and item.repeated is not None:
            raise InputError(f"the key {quote(item.repeated)} is given twice")
    if unknown := [key for key in given if key not in required + optional]:
        raise unknown_choice("key", unknown[0], required + optional)
    if missing := [key for key in required if key not in given]:
        raise InputError(f"the key {quote(missing[0])} is missing")
    return given


class _Asker(NamedTuple):
    live: LiveAuction
    #: `None` is the owner.
    bidder: str | None

    def bid(self, body: Body) -> Fields:
        return self._outcome(self.live.submit(self._priced_bid(body), key=body.get("key")))

    def bids(self, body: Body) -> Fields:
        if not isinstance(listed := checked(body, ("bids",))["bids"], list):
            raise InputError('"bids" must be a list')
        bids = []
        for place, given in enumerate(listed):
            try:
                bids.append(self._priced_bid(given))
            except InputError as error:
                kind = Forbidden if isinstance(error, Forbidden) else InputError
                raise kind(f"bids[{place}]: {error}") from None
        outcomes = self.live.submit_many(bids, keys=[given.get("key") for given in listed])
        return {"outcomes": list(map(self._outcome, outcomes))}

    def quote(self, body: Body) -> Fields:
        bid = self._bid_in(checked(body, ("goods",), _BIDDER + _PRICES))
        prices = self.live.quote(bid.goods, bidder=bid.bidder, group=bid.group)
        fields = live_json.quote_fields(prices, self.live.terms.measure_of(bid.goods))
        fields |= {"goods": bid.goods, "bidder": bid.bidder}
        if body.keys() & _PRICES:
            usual = EXACT.multiply(FAR_ABOVE, max(prices.to_win, prices.minimum))
            fields |= {"price": bid.price, "far_above": prices.to_win > 0 and bid.price > usual}
        return fields

    def status(self, body: Body) -> Fields:
        if "id" in checked(body, (), ("id",)):
            id = as_name(body["id"], "id")
            if self.bidder is not None and id not in (bid_ids := self._own_ids()):
                raise unknown_id(id, bid_ids)
            return live_json.state_fields(self.live, id)
        if self.bidder is None:
            return live_json.status_fields(self.live)
        with self.live.unchanging():
            return self.board(body) | live_json.own_fields(self.live, self.bidder)

    def board(self, body: Body) -> Fields:
        checked(body, ())
        return live_json.board_fields(self.live)

    def void(self, body: Body) -> Fields:
        changes = self.live.void(**checked(body, ("id", "reason")))
        return live_json.status_fields(self.live) | {"changes": changes}

    def end(self, body: Body) -> Fields:
        checked(body, (), ("time_limit", "payments", "payment_step"))
        live, limit = self.live, body.get("time_limit")
        rule, step = checked_rule(body.get("payments"), body.get("payment_step"))
        result, payments = live.end(time_limit=limit), None
        if body.get("payments") is not None:
            payments = compute_payments(live.auction, result, rule, step=step, time_limit=limit)
        return live_json.status_fields(live) | payment_fields(rule, payments)

    def _priced_bid(self, body: Any) -> Bid:
        if not checked(body, ("goods",), (*_PRICES, "id", "key", *_BIDDER)).keys() & _PRICES:
            raise InputError('the key "price" is missing')
        return self._bid_in(body)

    def _bid_in(self, body: Body) -> Bid:
        for one, other in (_PRICES, ("bidder", "who")):
            if one in body and other in body:
                raise InputError(f"give {quote(one)} or {quote(other)}, but not both")
        bidder, goods, price = self._bidder_in(body), body["goods"], body.get("price", 0)
        if isinstance(goods, str):
            goods = self.live.lots(goods)
        if "price_per_measure" in body:
            price = self.live.price_for(goods, body["price_per_measure"])
        return Bid(goods, price, id=body.get("id"), bidder=bidder, group=body.get("group"))

    def _bidder_in(self, body: Body) -> Any:
        named = body.get("bidder")
        if self.bidder is None:
            return self.live.bidder_meant_by(body["who"]) if "who" in body else named
        if "who" in body or (named is not None and as_name(named, "bidder") != self.bidder):
            raise Forbidden("a bidder can act only as itself")
        return self.bidder

    def _outcome(self, outcome: Outcome) -> Fields:
        fields = live_json.outcome_fields(outcome)
        if self.bidder is not None and outcome.changes:
            bid_ids = self._own_ids()
            fields["changes"] = {
                id: state for id, state in outcome.changes.items() if id in bid_ids
            }
        return fields

    def _own_ids(self) -> set[str]:
        return {str(entry.bid.id) for entry in self.live.record(bidder=self.bidder)}


_OPERATIONS: dict[str, Callable[[_Asker, Body], Fields]] = {
    "bid": _Asker.bid,
    "bids": _Asker.bids,
    "quote": _Asker.quote,
    "status": _Asker.status,
    "board": _Asker.board,
    "void": _Asker.void,
    "end": _Asker.end,
}
