"""The bodies and answers of the live sales' routes, as OpenAPI shows them."""

from hybrid_wdp.web.bodies import Schema, json_body


def _field(kind: str | list[str], description: str) -> Schema:
    return {"type": kind, "description": description}


def _text(description: str) -> Schema:
    return _field("string", description)


def _amount(description: str) -> Schema:
    return _field(["number", "string"], description)


def _answer(**properties: Schema) -> Schema:
    return {
        "content": {"application/json": {"schema": {"type": "object", "properties": properties}}}
    }


_OFFER = {
    "goods": _field(["object", "array", "string"], "Names to units, names, or text: 1-3,5."),
    "price": _amount("The price for all the goods together."),
    "price_per_measure": _amount("In place of price: for one acre, or other measure."),
    "bidder": _text("The bidder's name. A bidder may give only its own."),
    "who": _text("In place of bidder: a paddle number or a name."),
    "group": _text("At most one of a bidder's bids in a group wins."),
}
_TERMS = {
    "reserves": _field("object", "The reserve for one unit of each good that has one."),
    "measures": _field("object", "The acres, or other measure, in one unit of each good."),
    "measure_name": _text("As in: acre."),
    "min_increment": _amount("A bid must pass its quote by this much."),
    "increment_percent": _amount("A bid must pass its quote by this percentage."),
    "increment_over": _text("The quote that is meant: to_win or to_stay."),
    "closes_at": _text("A time in ISO 8601, with its offset from UTC."),
    "extension": _field("number", "The seconds that a late bid leaves for answering it."),
    "time_limit": _field("number", "The most seconds to spend on each bid or quote."),
    "search": _text("auto, cass or lds."),
}
_NAME = {"name": _text("The bidder's name.")}

NEW_SALE = json_body(
    {"name": _text("The file is NAME.db."), "goods": _field("object", "Names to units."), **_TERMS},
    "name",
    "goods",
)
BID = json_body(
    {
        **_OFFER,
        "id": _text("A name for the bid. A bid sent twice under one id counts once."),
        "key": _text("The same safeguard as id, but private to the bidder."),
    },
    "goods",
)
BUNDLE = json_body(_OFFER, "goods")
VOID = json_body({"id": _text("The bid's id."), "reason": _text("For the record.")}, "id", "reason")
END = json_body(
    {
        "time_limit": _field("number", "The most seconds to spend on a proof."),
        "payments": _text("bid, vcg or core."),
        "payment_step": _amount("Round payments up to a multiple of this."),
    }
)
NEW_BIDDER = json_body(
    {
        **_NAME,
        "paddle": _field("integer", "By default the next free number."),
        "link": _field("boolean", "False for a bidder who bids only through the clerk."),
    },
    "name",
)
BIDDER = json_body(_NAME, "name")
BOARD = json_body(
    {
        "names": _field("boolean", "Show the bidders' names, and not only their paddles."),
        "new_link": _field("boolean", "Revoke the board's link, and make another."),
    }
)

STATUS = _answer(
    value=_field("number", "The winning bids, and the reserves of unsold goods."),
    states=_field("object", "winning, pending, losing or void, by id, for the caller's bids."),
    ended=_field("boolean", "Whether the owner has ended the sale."),
    link=_text("For the owner: the board's link."),
)
OUTCOME = _answer(
    id=_text("The bid's id."),
    state=_text("winning, pending or losing."),
    changes=_field("object", "The new state of the caller's earlier bids, by id."),
    value=_field("number", "The value of the provisional allocation."),
    repeated=_field("boolean", "Whether the bid had been sent before."),
)
QUOTE = _answer(
    to_win=_field("number", "Any price above this wins now."),
    to_stay=_field("number", "At or below this, a bid is losing on arrival."),
    minimum=_field("number", "The least price that is accepted."),
    far_above=_field("boolean", "With a price: whether it looks like a slip of the hand."),
)
LINK = _answer(
    token=_text("For the Authorization header."),
    link=_text("The page, with the token."),
    code=_field("array", "The link's QR code, as rows of 0 and 1."),
)
