"""What each kind of caller sees of a sale. A view is made once, however many watch it."""

from collections.abc import Iterable, Mapping
from datetime import UTC, datetime
from typing import NamedTuple

from hybrid_wdp.formats.json_text import dumps
from hybrid_wdp.live import LiveAuction
from hybrid_wdp.report import live_json
from hybrid_wdp.report.live_json import Fields
from hybrid_wdp.web.sales.callers import Caller
from hybrid_wdp.web.sales.pricing import Prices

#: How many of the latest bids the owner's stream holds.
CLERK_BIDS = 30


class View(NamedTuple):
    """The members of a JSON object, in two runs: those that many share, and the caller's own."""

    shared: bytes
    per_caller: bytes

    def json(self) -> bytes:
        """With the present time, by which a page corrects its own clock."""
        now = datetime.now(UTC).isoformat().encode()
        return b'{"now": "%b", %b, %b}' % (now, self.shared, self.per_caller)


class Views:
    def __init__(self, name: str) -> None:
        self._name = name
        self._moment: object = None
        self._board = self._owners = b""
        self._bidders: dict[str, bytes] = {}
        self._bids: dict[str, bytes] = {}
        #: The state and the bidder of every bid that the bidders' views allow for.
        self._states: Mapping[str, str] = {}
        self._bidder_of: dict[str | None, str | None] = {}

    def of(
        self, live: LiveAuction, prices: Prices, callers: Iterable[Caller]
    ) -> dict[Caller, View]:
        with live.unchanging():
            if (moment := (live.revision, live.open_for_bids, prices.revision)) != self._moment:
                board = live_json.board_fields(live, prices.board)
                board["quotes_current"] = prices.revision == live.revision
                del board["now"], board["states"]
                self._board, self._owners = _members({"name": self._name, **board}), b""
                self._forget_changed_bids(live)
                self._moment = moment
            return {caller: self._view(live, caller) for caller in callers}

    def _view(self, live: LiveAuction, caller: Caller) -> View:
        if caller.role == "owner":
            self._owners = self._owners or _members(self._owner_fields(live))
            return View(self._owners, b'"board": {%b}' % self._board)
        if (bidder := caller.bidder) is None:
            return View(self._board, b'"states": {}')
        self._bidders[bidder] = self._bidders.get(bidder) or self._own(live, bidder)
        return View(self._board, self._bidders[bidder])

    def _own(self, live: LiveAuction, bidder: str) -> bytes:
        """`own_fields`, for which only the bids that changed are written out again."""
        entries = {str(entry.bid.id): entry for entry in live.record(bidder=bidder)}
        for id in entries.keys() - self._bids.keys():
            self._bids[id] = dumps(live_json.bid_fields(entries[id], live.terms)).encode()
        states = {id: entry.state for id, entry in entries.items()}
        fields = _members({"bidder": bidder, "paddle": live.paddle_of(bidder), "states": states})
        return b'%b, "bids": [%b]' % (
            fields,
            b", ".join(map(self._bids.__getitem__, reversed(entries))),
        )

    def _owner_fields(self, live: LiveAuction) -> Fields:
        bidders = [
            {"name": bidder.name, "paddle": bidder.paddle, "link": bidder.token_hash is not None}
            for bidder in live.participants
        ]
        latest = live_json.record_fields(live, last=CLERK_BIDS)
        return {"name": self._name, **live_json.status_fields(live), **latest, "bidders": bidders}

    def _forget_changed_bids(self, live: LiveAuction) -> None:
        states = live.states
        for outcome in live.history[len(self._bidder_of) :]:
            self._bidder_of[outcome.bid.id] = outcome.bid.bidder
        for id, _ in states.items() - self._states.items():
            self._bids.pop(id, None)
            self._bidders.pop(self._bidder_of[id] or "", None)
        self._states = states


def _members(fields: Fields) -> bytes:
    return dumps(fields)[1:-1].encode()
