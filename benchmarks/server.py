"""A live sale under load, and through kills of its server, all on loopback.

    python benchmarks/server.py load [--watchers 200] [--rate 50] [--seconds 60] [--scattered]
    python benchmarks/server.py kills [--kills 200]

`load` sends bids at fixed times, whether or not the earlier ones are answered, and counts each
delay from the time when the bid was due. A bid has reached a watcher when an event that counts it
has arrived. One watcher is the clerk, each bidder is one, and the rest are boards.

`kills` kills the server while four bidders are bidding. Each then sends its unanswered bid again,
as a page does. After every restart, the sale must hold each answered bid exactly once. To save the
seconds of starting Python, each of these servers is forked from a process that has loaded the code
but has never opened the sale.
"""

import argparse
import asyncio
import contextlib
import itertools
import random
import re
import tempfile
import time
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
import psutil
from serving import SALE, Server, forked, rising_bids, serving
from tables import print_table

import hybrid_wdp as wdp
from hybrid_wdp.preparing import rehearsals

BIDDERS = 40
COUNTS = re.compile(rb'"bid_count": (\d+),')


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
        usage, sent = psutil.Process(server.pid), []
        start, used = time.perf_counter(), sum(usage.cpu_times()[:2])
        bids = itertools.islice(rising_bids(options), options.rate * options.seconds)
        for number, bid in enumerate(bids):
            due = start + number / options.rate
            await asyncio.sleep(due - time.perf_counter())
            sent.append(asyncio.create_task(send(bid, bidders[number % BIDDERS], due)))
        answers = {id: times for id, *times in await asyncio.gather(*sent)}
        await all_have_seen(len(sent))
        elapsed, used = time.perf_counter() - start, sum(usage.cpu_times()[:2]) - used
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
    print(f"The server used {used:.1f} s of processor time in {elapsed:.0f} s.")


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

    rehearsals.live()
    rehearsals.sales()
    with forked(folder) as server:
        _, bidders = await server.open_sale(options.lots, 4)
    for kill in range(options.kills + 1):
        with forked(folder) as server:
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
