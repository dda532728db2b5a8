"""What the server holds for sheets: uploads and clearings, in memory and never on disk."""

import asyncio
import functools
import secrets
import time
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from hybrid_wdp.formats.source import Upload
from hybrid_wdp.web import limits
from hybrid_wdp.web.answers import Refusal
from hybrid_wdp.web.sheets import tasks
from hybrid_wdp.web.sheets.children import Lane

Item = TypeVar("Item")

#: The most points of a search that are kept for its chart.
MOST_POINTS = 200


class Shelf(Generic[Item]):
    """Things under random ids. Beyond its limits it forgets those that were used longest ago."""

    def __init__(self, size_of: Callable[[Item], int | None], if_gone: str) -> None:
        """An item whose size is `None` is still at work, and is never forgotten."""
        self._size_of, self._if_gone = size_of, if_gone
        self.items: dict[str, Item] = {}

    def put(self, item: Item) -> str:
        self.items[id := secrets.token_hex(8)] = item
        self.tidy(id)
        return id

    def get(self, id: str) -> Item:
        self.items[id] = item = self.take(id)
        return item

    def take(self, id: str) -> Item:
        if id not in self.items:
            raise Refusal(404, self._if_gone)
        return self.items.pop(id)

    def tidy(self, but_for: str) -> None:
        sizes = {id: self._size_of(item) for id, item in self.items.items()}
        total = sum(filter(None, sizes.values()))
        for id, size in sizes.items():
            crowded = total > limits.KEPT_BYTES or len(self.items) > limits.KEPT_ITEMS
            if crowded and size is not None and id != but_for:
                del self.items[id]
                total -= size


class Job:
    """One clearing, from its start to its outcome."""

    def __init__(self, order: tasks.Order, asked: dict[str, Any], lane: Lane) -> None:
        self.name, self.asked, self.time_limit = order.bids.name, asked, order.plan.time_limit
        self.started = time.time()
        self._progress: dict[str, Any] = {"step": "Reading the bids"}
        self._points: list[list[Any]] = []
        self.child = lane.start(functools.partial(tasks.clear, order), self._note)

    @property
    def state(self) -> str:
        if not (outcome := self.child.outcome).done():
            return "stopping" if self.child.is_stopping else "running"
        return "failed" if outcome.cancelled() or outcome.exception() else "done"

    @property
    def size(self) -> int | None:
        if self.state != "done":
            return 0 if self.state == "failed" else None
        view, answer, _, evidence = self.outcome
        return sum(map(len, [view, answer, *evidence.values()]))

    @property
    def outcome(self) -> tasks.Outcome:
        """If the clearing failed, this raises its error."""
        if not self.child.outcome.done() or self.child.outcome.cancelled():
            raise Refusal(409, "this clearing has not finished")
        return self.child.outcome.result()

    def summary(self) -> dict[str, object]:
        plan = self.asked.get("plan", {})
        return {
            "name": self.name,
            "state": self.state,
            "started": round(self.started),
            "plan": plan,
        }

    def status(self) -> dict[str, object]:
        seen = {"progress": self._progress, "points": self._points, "order": self.asked}
        return self.summary() | seen

    def _note(self, progress: dict[str, Any]) -> None:
        if progress["step"] != self._progress["step"]:
            self._points = []
        self._progress = progress
        if "bound" in progress:
            point = [round(progress["seconds"], 3), progress["value"], progress["bound"]]
            if not self._points or point[1:] != self._points[-1][1:]:
                self._points.append(point)
            if len(self._points) > MOST_POINTS:
                del self._points[1:-1:2]


class Desk:
    def __init__(self) -> None:
        self.uploads = Shelf[Upload](
            lambda upload: len(upload.data), "the server no longer has the files; give them again"
        )
        self.jobs = Shelf[Job](
            lambda job: job.size, "the server no longer has this result; find the winners again"
        )
        self.solving = Lane(limits.SOLVES, "searches are running")
        self.reading = Lane(limits.READS, "files are being read or written")

    def clear(self, order: tasks.Order, asked: dict[str, Any]) -> str:
        id = self.jobs.put(job := Job(order, asked, self.solving))
        job.child.outcome.add_done_callback(lambda _: self.jobs.tidy(id))
        return id

    async def close(self) -> None:
        await asyncio.gather(self.solving.close(), self.reading.close())
