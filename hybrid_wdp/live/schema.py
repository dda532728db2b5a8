"""The tables of a live auction's file, and how terms, bids and rounds are stored in them."""

import json
from datetime import datetime
from decimal import Decimal
from typing import Any

from hybrid_wdp.live.ledger import Round
from hybrid_wdp.live.outcomes import STATES
from hybrid_wdp.live.terms import Terms
from hybrid_wdp.model.bid import Bid

VERSION = 1
#: "HWDP", by which a file is known to be ours.
APPLICATION_ID = 0x48574450

SCHEMA = f"""
PRAGMA application_id = {APPLICATION_ID};
PRAGMA user_version = {VERSION};
CREATE TABLE terms (terms TEXT NOT NULL);
CREATE TABLE rounds (
    round INTEGER PRIMARY KEY, received TEXT NOT NULL, bound TEXT NOT NULL, stop TEXT NOT NULL,
    rounded_to TEXT, steps INTEGER NOT NULL, seconds REAL NOT NULL, ends INTEGER NOT NULL
);
CREATE TABLE bids (
    round INTEGER, position INTEGER, bid TEXT NOT NULL, rule TEXT NOT NULL,
    PRIMARY KEY (round, position)
) WITHOUT ROWID;
CREATE TABLE states (
    round INTEGER, position INTEGER, state TEXT NOT NULL CHECK (state IN {STATES}),
    PRIMARY KEY (round, position)
) WITHOUT ROWID;
"""


def terms_json(terms: Terms) -> str:
    return json.dumps(vars(terms), default=str)


def bid_json(bid: Bid) -> str:
    fields = ("goods", "price", "id", "bidder", "group")
    return json.dumps({name: getattr(bid, name) for name in fields}, default=str)


def round_of(row: Any, bids: list[tuple[str, str]], states: dict[int, Any]) -> Round:
    _, received, bound, stop, rounded_to, steps, seconds, ends = row
    return Round(
        received=datetime.fromisoformat(received),
        bids=tuple(Bid(**json.loads(bid)) for bid, _ in bids),
        rules=tuple(rule for _, rule in bids),
        states=states,
        bound=Decimal(bound),
        stop=stop,
        rounded_to=None if rounded_to is None else Decimal(rounded_to),
        steps=steps,
        seconds=seconds,
        ends=bool(ends),
    )
