"""Time the whole command on two very large auctions, from CATS files.

    python benchmarks/scale.py [--bids N]...

Bundles have 1 to 8 goods from a window of 200 neighbours, and a price of size^1.2 times a number
from 50 to 150. If the package `chils` is installed, it also runs on the smaller auctions.
"""

import argparse
import importlib.util
import json
import os
import random
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path

from tables import print_table

WINDOW = 200
BIDS_PER_GOOD = 10
LIMIT = 10
THREADS = 2
MOST_BIDS_FOR_CHILS = 100_000

Bids = list[tuple[int, list[int]]]


def draw_bids(count: int, seed: int = 0) -> Bids:
    """Draw each bid's price, in cents, and its goods."""
    draw, bids = random.Random(seed), []
    for _ in range(count):
        size, first = draw.randint(1, 8), draw.randrange(count // BIDS_PER_GOOD - WINDOW + 1)
        price = round(100 * size**1.2 * draw.uniform(50, 150))
        bids.append((price, draw.sample(range(first, first + WINDOW), size)))
    return bids


def write_cats(bids: Bids, path: Path) -> None:
    with path.open("w") as file:
        file.write(f"goods {len(bids) // BIDS_PER_GOOD}\nbids {len(bids)}\ndummy 0\n")
        for number, (price, goods) in enumerate(bids):
            print(number, f"{price / 100:.2f}", *goods, "#", file=file)


def run_command(path: Path) -> tuple[dict[str, float], float, float]:
    """The result, the seconds from start to exit, and the peak memory in GB."""
    command = [sys.executable, "-m", "hybrid_wdp", "solve", str(path), "--json"]
    start = time.perf_counter()
    options = ["--time-limit", str(LIMIT), "--threads", str(THREADS)]
    with subprocess.Popen([*command, *options], stdout=subprocess.PIPE) as process:
        result = json.load(process.stdout)
        usage = os.wait4(process.pid, 0)[2]
    return result, time.perf_counter() - start, usage.ru_maxrss * 1024 / 1e9


def chils_revenue(bids: Bids) -> float:
    """The revenue that CHILS finds. Building its conflict graph does not count towards its time."""
    os.environ["OMP_NUM_THREADS"] = str(THREADS)
    solver, wanting = importlib.import_module("chils").CHILS(), defaultdict(list)
    for number, (price, goods) in enumerate(bids):
        solver.add_vertex(price)
        for rival in {rival for good in goods for rival in wanting[good]}:
            solver.add_edge(rival, number)
        for good in goods:
            wanting[good].append(number)
    solver.run_full(LIMIT, THREADS, 1)
    return (
        sum(bid[0] for n, bid in enumerate(bids) if solver.get_solution_vertex_configuration(n))
        / 100
    )


def row(count: int, folder: Path) -> list[object]:
    write_cats(draw_bids(count), folder / "auction.txt")
    result, seconds, memory = run_command(folder / "auction.txt")
    if result["stats"]["startup_seconds"] > 2:  # That was the first run, which compiles.
        result, seconds, memory = run_command(folder / "auction.txt")
    runs_chils = count <= MOST_BIDS_FOR_CHILS and importlib.util.find_spec("chils")
    chils = f"{chils_revenue(draw_bids(count)):,.0f}" if runs_chils else "not run"
    figures = [f"{seconds:.1f}", f"{memory:.2f}", f"{result['gap']:.1%}", f"{result['value']:,.0f}"]
    return [f"{count:,}", f"{count // BIDS_PER_GOOD:,}", *figures, chils]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bids", type=int, action="append")
    counts = parser.parse_args().bids or [100_000, 1_000_000]
    with tempfile.TemporaryDirectory() as folder:
        header = ["bids", "goods", "seconds", "GB", "gap", "revenue", "CHILS's revenue"]
        print_table(header, (row(count, Path(folder)) for count in counts))


if __name__ == "__main__":
    main()
