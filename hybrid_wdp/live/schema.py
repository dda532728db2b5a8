"""The tables of a live auction's file, and how terms, bids and rounds are stored in them."""

import dataclasses
import json
from datetime import datetime
from decimal import Decimal
from typing import Any

from hybrid_wdp.live.roster import BoardAccess, Participant
from hybrid_wdp.live.rounds import Event, Round, Void
from hybrid_wdp.live.terms import Terms
from hybrid_wdp.model.bid import Bid

VERSION = 2
#: "HWDP", by which a file is known to be ours.
APPLICATION_ID = 0x48574450

SCHEMA = f"""
PRAGMA application_id = {APPLICATION_ID};
PRAGMA user_version = {VERSION};
CREATE TABLE terms (terms TEXT NOT NULL);
CREATE TABLE rounds (
    round INTEGER PRIMARY KEY, received TEXT NOT NULL, bound TEXT NOT NULL, stop TEXT NOT NULL,
    rounded_to TEXT, steps INTEGER NOT NULL, seconds REAL NOT NULL, ends INTEGER NOT NULL,
    event TEXT
);
CREATE TABLE bids (
    round INTEGER, position INTEGER, bid TEXT NOT NULL, rule TEXT NOT NULL,
    PRIMARY KEY (round, position)
) WITHOUT ROWID;
CREATE TABLE states (
    round INTEGER, position INTEGER,
    state TEXT NOT NULL CHECK (state IN ('winning', 'pending', 'losing')),
    PRIMARY KEY (round, position)
) WITHOUT ROWID;
"""

#: For each earlier version, the statements that turn its file into one of the next.
UPGRADES = {1: ("ALTER TABLE rounds ADD COLUMN event TEXT", "PRAGMA user_version = 2")}

_EVENTS: dict[str, type[Event]] = {"void": Void, "bidder": Participant, "board": BoardAccess}


def terms_json(terms: Terms) -> str:
    fields = {field.name: getattr(terms, field.name) for field in dataclasses.fields(terms)}
    return json.dumps(fields, default=str)


def bid_json(bid: Bid, key: str | None) -> str:
    fields = {name: getattr(bid, name) for name in ("goods", "price", "id", "bidder", "group")}
    return json.dumps(fields if key is None else fields | {"key": key}, default=str)


def row_of(number: int, round: Round) -> tuple[object, ...]:
    rounded_to, event = None if round.rounded_to is None else str(round.rounded_to), None
    if round.event:
        (kind,) = (name for name, kind in _EVENTS.items() if isinstance(round.event, kind))
        event = json.dumps({kind: round.event._asdict()})
    return (
        *(number, round.received.isoformat(), str(round.bound), round.stop, rounded_to),
        *(round.steps, round.seconds, round.ends, event),
    )


def round_of(row: Any, bids: list[tuple[str, str]], states: dict[int, Any]) -> Round:
    """A row of version 1 has no event."""
    _, received, bound, stop, rounded_to, steps, seconds, ends, *event = row
    fields = [dict(json.loads(bid)) for bid, _ in bids]
    keys = tuple(bid_fields.pop("key", None) for bid_fields in fields)
    return Round(
        received=datetime.fromisoformat(received),
        bids=tuple(Bid(**bid_fields) for bid_fields in fields),
        keys=keys,
        rules=tuple(rule for _, rule in bids),
        states=states,
        bound=Decimal(bound),
        stop=stop,
        rounded_to=None if rounded_to is None else Decimal(rounded_to),
        steps=steps,
        seconds=seconds,
        ends=bool(ends),
        event=_event_of(*event),
    )


def _event_of(text: str | None = None) -> Event | None:
    if text is None:
        return None
    ((kind, fields),) = dict(json.loads(text)).items()
    return _EVENTS[kind](**fields)
