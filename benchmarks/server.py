"""A live sale under load, and through kills of its server, all on loopback.

    python benchmarks/server.py load [--watchers 200] [--rate 50] [--seconds 60] [--scattered]
    python benchmarks/server.py kills [--kills 200]

`load` sends bids at fixed times, whether or not the earlier ones are answered, and counts each
delay from the time when the bid was due. A bid has reached a watcher when an event that counts it
has arrived. One watcher is the clerk, each bidder is one, and the rest are boards.

`kills` kills the server while four bidders are bidding. Each then sends its unanswered bid again,
as a page does. After every restart, the sale must hold each answered bid exactly once.
"""

import argparse
import asyncio
import contextlib
import itertools
import json
import random
import re
import sys
import tempfile
import time
from collections import Counter
from collections.abc import AsyncIterator, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import psutil
from tables import print_table

import hybrid_wdp as wdp

SALE = "/api/auctions/farm"
BIDDERS = 40
COUNTS = re.compile(rb'"bid_count": (\d+),')


class Server:
    """The server's process, and a client that leaves most of the machine to it."""

    def __init__(self, process: asyncio.subprocess.Process, ready: dict[str, str]) -> None:
        self.process, self.owner = process, ready["token"]
        self.port = int(ready["url"].rpartition(":")[2])

    @contextlib.asynccontextmanager
    async def request(self, path: str, body: object, token: str) -> AsyncIterator[Any]:
        reader, writer = await asyncio.open_connection("127.0.0.1", self.port, limit=2**24)
        method, content = ("GET", "") if body is None else ("POST", json.dumps(body))
        head = f"{method} {path} HTTP/1.1\r\nHost: 127.0.0.1\r\nAuthorization: Bearer {token}\r\n"
        writer.write(f"{head}Content-Length: {len(content)}\r\n\r\n{content}".encode())
        try:
            headers = await reader.readuntil(b"\r\n\r\n")
            if not headers.startswith(b"HTTP/1.1 2"):
                raise SystemExit(f"{path}: {headers.decode()}{await reader.read(1000)}")
            yield headers, reader
        finally:
            writer.close()

    async def ask(self, path: str, body: object = None, token: str | None = None) -> Any:
        async with self.request(path, body, token or self.owner) as (headers, reader):
            length = re.findall(rb"content-length: (\d+)", headers)[0]
            return json.loads(await reader.readexactly(int(length)))

    async def open_sale(self, lots: int, bidders: int) -> tuple[str, list[str]]:
        """The board's token, and the bidders'."""
        goods = {str(lot + 1): 1 for lot in range(lots)}
        measures = {"measures": dict.fromkeys(goods, 40), "measure_name": "acre"}
        created = await self.ask("/api/auctions", {"name": "farm", "goods": goods, **measures})
        added = [await self.ask(f"{SALE}/bidders", {"name": f"b{n}"}) for n in range(bidders)]
        return created["link"].partition("#token=")[2], [bidder["token"] for bidder in added]


@contextlib.asynccontextmanager
async def serving(folder: str) -> AsyncIterator[Server]:
    command = [sys.executable, "-m", "hybrid_wdp", "serve", folder, "--port", "0", "--json"]
    process = await asyncio.create_subprocess_exec(*command, stdout=asyncio.subprocess.PIPE)
    try:
        yield Server(process, json.loads(await process.stdout.readline()))
    finally:
        process.kill()
        await process.wait()


def rising_bids(options: argparse.Namespace) -> Iterator[dict[str, Any]]:
    """Single lots, runs of neighbours, scattered lots and the whole, at prices that drift up."""
    chance, lots = random.Random(options.seed), options.lots
    worth = [chance.uniform(100_000, 400_000) for _ in range(lots)]
    for number in itertools.count():
        first, size = chance.randrange(lots), min(lots, chance.randint(2, 6))
        run = range(first, min(lots, first + size))
        shapes = [[first], run, chance.sample(range(lots), size), range(lots)]
        (bundle,) = chance.choices(shapes, [0, 0, 1, 0] if options.scattered else [35, 43, 20, 2])
        level = (1 + number / 2000) * (1 + chance.uniform(-0.15, 0.15) / len(bundle) ** 0.5)
        price = round(level * sum(worth[lot] for lot in bundle))
        yield {"goods": [str(lot + 1) for lot in bundle], "price": price, "key": f"k{number}"}


async def watch(server: Server, token: str, seen: list[tuple[float, int]]) -> None:
    """Note the time of each event, and the number of bids that it counts."""
    async with server.request(f"{SALE}/events", None, token) as (_, reader):
        while size := int(await reader.readline(), 16):
            if found := COUNTS.search(await reader.readexactly(size + 2)):
                seen.append((time.perf_counter(), int(found[1])))


async def load(folder: str, options: argparse.Namespace) -> None:
    async with serving(folder) as server:
        board, bidders = await server.open_sale(options.lots, BIDDERS)
        while (await server.ask("/api/server"))["preparing"]:
            await asyncio.sleep(0.2)
        tokens = [server.owner, *bidders, *[board] * options.watchers][: options.watchers]
        seen: list[list[tuple[float, int]]] = [[] for _ in tokens]
        watching = [
            asyncio.create_task(watch(server, *pair)) for pair in zip(tokens, seen, strict=True)
        ]

        async def all_have_seen(count: int) -> None:
            async with asyncio.timeout(120):
                while not all(events and events[-1][1] == count for events in seen):
                    await asyncio.sleep(0.05)

        async def send(bid: dict[str, Any], token: str, due: float) -> tuple[str, float, float]:
            outcome = await server.ask(f"{SALE}/bids", bid, token)
            return outcome["id"], due, time.perf_counter() - due

        await all_have_seen(0)
        usage, sent = psutil.Process(server.process.pid), []
        start, used = time.perf_counter(), sum(usage.cpu_times()[:2])
        bids = itertools.islice(rising_bids(options), options.rate * options.seconds)
        for number, bid in enumerate(bids):
            due = start + number / options.rate
            await asyncio.sleep(due - time.perf_counter())
            sent.append(asyncio.create_task(send(bid, bidders[number % BIDDERS], due)))
        answers = {id: times for id, *times in await asyncio.gather(*sent)}
        await all_have_seen(len(sent))
        used = sum(usage.cpu_times()[:2]) - used
        for task in watching:
            task.cancel()
        states = (await server.ask(SALE))["states"]

    due, answered = np.array([answers[id] for id in states]).T
    reached = []
    for times, counts in (np.array(events).T for events in seen):
        reached.append(times[np.searchsorted(counts, np.arange(len(due)) + 1)] - due)
    rows = [("until it is answered", answered), ("until a watcher has it", np.concatenate(reached))]
    print_table(
        ["milliseconds from a bid", "median", "99th percentile", "longest"],
        (
            [label, *(f"{ms:.0f}" for ms in 1000 * np.percentile(seconds, [50, 99, 100]))]
            for label, seconds in rows
        ),
    )
    print(f"\n{len(due)} bids ended as {dict(Counter(states.values()))}.")
    print(f"The server used {used:.1f} s of processor time in {options.seconds} s.")


async def kills(folder: str, options: argparse.Namespace) -> None:
    chance, bids = random.Random(options.seed), rising_bids(options)
    answered: dict[str, dict[str, Any]] = {}
    unanswered: dict[str, dict[str, Any]] = {}
    tally = Counter[str]()

    async def bid_once(server: Server, token: str) -> None:
        bid = unanswered[token] = unanswered.get(token) or next(bids)
        outcome = await server.ask(f"{SALE}/bids", bid, token)
        tally["lost"] += outcome["id"] in answered  # Its number was given to an earlier bid.
        tally["stored but unanswered"] += outcome["repeated"]
        answered[outcome["id"]] = unanswered.pop(token)

    async def keep_bidding(server: Server, token: str) -> None:
        with contextlib.suppress(ConnectionError, asyncio.IncompleteReadError):
            while True:
                await bid_once(server, token)

    async with serving(folder) as server:
        _, bidders = await server.open_sale(options.lots, 4)
    for kill in range(options.kills + 1):
        async with serving(folder) as server:
            for token in bidders:
                await bid_once(server, token)
            stored = (await server.ask(SALE))["states"].keys()
            tally["lost"] += len(answered.keys() - stored)
            tally["doubled"] += len(stored - answered.keys())
            if kill == options.kills or tally["lost"] or tally["doubled"]:
                value = (await server.ask(f"{SALE}/end", {}))["value"]
                break
            bidding = asyncio.gather(*(keep_bidding(server, token) for token in bidders))
            await asyncio.sleep(chance.uniform(0.005, 0.06))
        await bidding
        tally["in mid-write"] += Path(folder, "farm.db-journal").exists()

    with wdp.LiveAuction.open(Path(folder, "farm.db")) as live:
        auction = live.auction
    sent = {id: (set(bid["goods"]), bid["price"]) for id, bid in answered.items()}
    is_whole = sent == {bid.id: (set(bid.goods), bid.price) for bid in auction.bids}
    columns = ["in mid-write", "stored but unanswered", "lost", "doubled"]
    print_table(
        ["kills", "bids", *columns], [[kill, len(answered), *map(tally.__getitem__, columns)]]
    )
    if tally["lost"] or not is_whole or wdp.solve(auction).value != value:
        raise SystemExit("the file does not hold the bids that were answered, or their best value")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("trial", choices=["load", "kills"])
    defaults = {"watchers": 200, "rate": 50, "seconds": 60, "lots": 30, "kills": 200, "seed": 1}
    for name, default in defaults.items():
        parser.add_argument(f"--{name}", type=int, default=default)
    parser.add_argument("--scattered", action="store_true", help="only scattered lots: harder")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        asyncio.run({"load": load, "kills": kills}[options.trial](folder, options))


if __name__ == "__main__":
    main()
