"""One live sale, as the server holds it."""

from collections import defaultdict
from collections.abc import Callable
from pathlib import Path

from hybrid_wdp import live_requests
from hybrid_wdp.live import LiveAuction
from hybrid_wdp.report.live_json import Fields
from hybrid_wdp.web import tokens
from hybrid_wdp.web.sales.callers import Allowance, Caller, invalid_link
from hybrid_wdp.web.sales.desk import Desk, T


class Sale:
    def __init__(self, path: Path, owner_token: str) -> None:
        self.name, self._owner_token = path.stem, owner_token
        #: The file is open three times, so that bids, news and the board's many quotes never wait
        #: for each other.
        self._desks = self.bidding, self.watching, self.pricing = Desk(path), Desk(path), Desk(path)
        self.board_token = ""
        self._is_retired = False
        self.allowances = defaultdict[str, Allowance](Allowance)
        #: The holder of each valid link, by the hash of its token. None until the file is read.
        self._guests: dict[str, Caller] | None = None

    async def guest(self, key: str) -> Caller | None:
        if self._guests is None:
            await self.change_links(lambda _: None)
        return (self._guests or {}).get(key)

    def admits(self, caller: Caller) -> bool:
        """A link can be revoked, or the file go, while a request waits or a stream is open."""
        is_known = caller.role == "owner" or caller.key in (self._guests or {})
        return is_known and not self._is_retired

    async def change_links(self, change: Callable[[LiveAuction], T]) -> T:
        def job(live: LiveAuction) -> T:
            try:
                return change(live)
            finally:
                self._read_links(live)

        return await self.bidding.run(job)

    async def answer(self, caller: Caller, operation: str, body: Fields) -> Fields:
        """Do what `live stream` would. A guest's questions never stand in front of a bid."""

        def job(live: LiveAuction) -> Fields:
            if not self.admits(caller):
                raise invalid_link()
            return live_requests.answer(live, operation, body, bidder=caller.bidder)

        await self.guest(caller.key)  # The sale may have been closed while the body arrived.
        if caller.role == "owner" or operation == "bid":
            return await self.bidding.run(job)
        return await (self.watching if operation == "quote" else self.pricing).run(job)

    def close(self, if_idle_for: float = 0) -> None:
        if all(desk.idle_seconds >= if_idle_for for desk in self._desks):
            for desk in self._desks:
                desk.close()
            self._guests = None  # Once the file is closed, another could take its inode.

    def retire(self) -> None:
        """The file has gone, or another has taken its name."""
        self._is_retired = True
        self.close()

    def _read_links(self, live: LiveAuction) -> None:
        self.board_token = tokens.board_token(self.name, self._owner_token, live.board_token)
        guests = [Caller("board", self.name, tokens.digest(self.board_token))]
        guests += [
            Caller("bidder", self.name, bidder.token_hash, bidder.name)
            for bidder in live.participants
            if bidder.token_hash
        ]
        self._guests = {guest.key: guest for guest in guests}
