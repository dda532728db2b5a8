"""The sales' files and streams, from the server's start to its end."""

import asyncio
import contextlib
from collections.abc import AsyncIterator

from fastapi import FastAPI

from hybrid_wdp.web.sales.events import Feeds
from hybrid_wdp.web.sales.folder import Sales

#: A sale that nobody has asked for or watched for this long gives up its file and its threads.
IDLE_SECONDS = 600


@contextlib.asynccontextmanager
async def keeping_sales(app: FastAPI) -> AsyncIterator[None]:
    sales = app.state.sales = Sales(app.state.folder, app.state.owner_token)
    feeds = app.state.feeds = Feeds()

    async def tidy() -> None:
        while not app.state.stopping.is_set():
            with contextlib.suppress(TimeoutError):
                await asyncio.wait_for(app.state.stopping.wait(), IDLE_SECONDS / 10)
            sales.close(if_idle_for=IDLE_SECONDS)
        feeds.dismiss_all()

    tidying = asyncio.create_task(tidy())
    yield
    tidying.cancel()
    sales.close()
