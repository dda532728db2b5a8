"""The board's quotes, which take a search for each lot and so must not hold back the news."""

import asyncio
import time
from typing import NamedTuple

from hybrid_wdp.live import LiveAuction
from hybrid_wdp.live.outcomes import Board
from hybrid_wdp.web.sales.desk import Desk

#: How long an update waits for new quotes, before it goes out with the earlier ones.
PATIENCE_SECONDS = 0.08
#: The searches rest for twice as long as they took, up to this, to leave time for the bids.
LONGEST_REST_SECONDS = 1


class Prices(NamedTuple):
    revision: int
    board: Board


class Pricer:
    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        self._latest: Prices | None = None
        self._search: asyncio.Task[Prices] | None = None
        self._rests_until = 0.0

    async def latest(self) -> Prices:
        if self._search is None and time.monotonic() >= self._rests_until:
            self._search = asyncio.create_task(self._searched())
            await asyncio.wait([self._search], timeout=PATIENCE_SECONDS)
        if self._search and (self._search.done() or self._latest is None):
            search, self._search = self._search, None
            self._latest = await search
        assert self._latest is not None
        return self._latest

    def stop(self) -> None:
        if self._search:
            self._search.cancel()

    async def _searched(self) -> Prices:
        start = time.monotonic()
        prices = await self._desk.run(_prices)
        end = time.monotonic()
        self._rests_until = end + min(2 * (end - start), LONGEST_REST_SECONDS)
        return prices


def _prices(live: LiveAuction) -> Prices:
    with live.unchanging():
        return Prices(live.revision, live.board())
