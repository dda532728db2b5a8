"""Server-sent events. Each holds the whole view, so one that is missed does no harm."""

import asyncio
import contextlib
import logging
import time
from collections import Counter
from collections.abc import Iterator

from fastapi import Response
from starlette.types import Receive, Scope, Send

from hybrid_wdp.model.errors import InputError
from hybrid_wdp.web import limits
from hybrid_wdp.web.answers import Refusal
from hybrid_wdp.web.sales.callers import Caller, too_many
from hybrid_wdp.web.sales.pricing import Pricer
from hybrid_wdp.web.sales.sale import Sale
from hybrid_wdp.web.sales.views import View, Views

#: How often the file is looked at, which also finds the bids of other processes. However long an
#: update takes, the next waits a little, so that the events go out undisturbed.
CYCLE_SECONDS, LEAST_PAUSE_SECONDS = 0.18, 0.04
#: Between so many events, the loop attends to any bid that has arrived.
EVENTS_AT_ONCE = 4
#: The longest silence, by which a page tells a quiet sale from a dead connection.
HEARTBEAT_SECONDS = 5


class Watcher:
    def __init__(self, caller: Caller) -> None:
        self.caller = caller
        self.view: View | None = None
        self.dismissed = False
        self.stirred = asyncio.Event()

    def show(self, view: View) -> None:
        if view != self.view:
            self.view = view
            self.stirred.set()

    def dismiss(self) -> None:
        self.dismissed = True
        self.stirred.set()


class Feeds:
    """Keeps the watchers of every sale up to date, with one task for each watched sale."""

    def __init__(self) -> None:
        self._watchers: dict[Sale, set[Watcher]] = {}
        self._tasks: dict[Sale, asyncio.Task[None]] = {}
        self._open = Counter[Caller]()
        self._guests = 0

    @contextlib.contextmanager
    def watcher(self, sale: Sale, caller: Caller) -> Iterator[Watcher]:
        is_guest = caller.role != "owner"
        if self._open[caller] >= (most := limits.STREAMS[caller.role]):
            raise too_many(f"this link is open in {most} places")
        if is_guest and self._guests >= limits.GUEST_STREAMS:
            raise too_many(f"{limits.GUEST_STREAMS} boards and bidders are watching")
        self._open[caller] += 1
        self._guests += is_guest
        if sale not in self._tasks:
            self._watchers[sale] = set()
            self._tasks[sale] = asyncio.create_task(self._feed(sale))
        (watchers := self._watchers[sale]).add(watcher := Watcher(caller))
        try:
            yield watcher
        finally:
            watchers.remove(watcher)
            self._open[caller] -= 1
            self._guests -= is_guest

    def dismiss_all(self) -> None:
        for watchers in self._watchers.values():
            for watcher in watchers:
                watcher.dismiss()

    async def _feed(self, sale: Sale) -> None:
        watchers, pricer, views = self._watchers[sale], Pricer(sale.pricing), Views(sale.name)
        try:
            while watchers:
                due = time.monotonic() + CYCLE_SECONDS
                await _update(sale, watchers, pricer, views)
                await asyncio.sleep(max(due - time.monotonic(), LEAST_PAUSE_SECONDS))
        except (InputError, OSError):
            pass  # A page that connects again is told what is wrong with the file.
        except Exception:
            logging.getLogger("uvicorn.error").exception("the board could not be made")
        finally:
            pricer.stop()
            del self._watchers[sale], self._tasks[sale]
            for watcher in watchers:
                watcher.dismiss()


async def _update(sale: Sale, watchers: set[Watcher], pricer: Pricer, views: Views) -> None:
    made = {}
    with contextlib.suppress(Refusal):  # A queue is full, so this update is left out.
        prices, callers = await pricer.latest(), {watcher.caller for watcher in watchers}
        made = await sale.watching.run(lambda live: views.of(live, prices, callers))
    for count, watcher in enumerate(list(watchers)):
        if count % EVENTS_AT_ONCE == 0:
            await asyncio.sleep(0)
        if not sale.admits(watcher.caller):
            watcher.dismiss()
        elif watcher.caller in made:
            watcher.show(made[watcher.caller])


class EventStream(Response):
    """A slow reader skips to the newest view, so nothing piles up for it."""

    media_type = "text/event-stream"

    def __init__(self, feeds: Feeds, sale: Sale, caller: Caller, status_code: int = 200) -> None:
        self._watcher, self.status_code = feeds.watcher(sale, caller), status_code
        self.background = None
        self.init_headers({"X-Accel-Buffering": "no"})  # Or nginx would hold the events back.

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        with self._watcher as watcher:
            await send({"type": "http.response.start", "status": 200, "headers": self.raw_headers})
            listening = asyncio.create_task(_dismiss_on_leaving(watcher, receive))
            try:
                while event := await _next_event(watcher):
                    await send({"type": "http.response.body", "body": event, "more_body": True})
            finally:
                listening.cancel()
            await send({"type": "http.response.body"})


async def _next_event(watcher: Watcher) -> bytes | None:
    try:
        async with asyncio.timeout(HEARTBEAT_SECONDS):
            await watcher.stirred.wait()
    except TimeoutError:
        return b":\n\n"
    watcher.stirred.clear()
    if watcher.dismissed or watcher.view is None:
        return None
    return b"data: %b\n\n" % watcher.view.json()


async def _dismiss_on_leaving(watcher: Watcher, receive: Receive) -> None:
    while (await receive())["type"] != "http.disconnect":
        pass
    watcher.dismiss()
