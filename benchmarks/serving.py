"""What `server.py` needs: a server to start, a client of it, and bids to send."""

import argparse
import asyncio
import contextlib
import itertools
import json
import multiprocessing
import random
import re
import sys
from collections.abc import AsyncIterator, Iterator
from pathlib import Path
from typing import Any

from hybrid_wdp.web import server as web

SALE = "/api/auctions/farm"


class Server:
    """The server's process, and a client that leaves most of the machine to it."""

    def __init__(self, pid: int, url: str, token: str) -> None:
        self.pid, self.owner, self.port = pid, token, int(url.rpartition(":")[2])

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
        ready = json.loads(await process.stdout.readline())
        yield Server(process.pid, ready["url"], ready["token"])
    finally:
        process.kill()
        await process.wait()


@contextlib.contextmanager
def forked(folder: str) -> Iterator[Server]:
    def serve() -> None:
        server = web.Server(Path(folder), "127.0.0.1", 0)
        server.run_until_stopped(lambda: ready.send((server.address.url, server.token)))

    news, ready = multiprocessing.Pipe()
    process = multiprocessing.get_context("fork").Process(target=serve, daemon=True)
    process.start()
    ready.close()
    try:
        yield Server(process.pid, *news.recv())
    finally:
        process.kill()
        process.join()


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
