"""Time a live auction's answers against solving from scratch after each bid, on one thread.

    python benchmarks/live.py [--bids N] [--samples N]

Solving from scratch is timed at evenly spaced bids, and must agree with the live auction's revenue.
CP-SAT is stopped at a time limit, so the table can only understate how much slower it is.
"""

import argparse
import tempfile
import time
from pathlib import Path

import numpy as np
from tables import print_table

import hybrid_wdp as wdp

DISTRIBUTIONS = {
    "random": "weighted-random",
    "uniform": "uniform:size=3,max_price=3",
    "regions": "regions",
}
LIMIT = 2.0


def stream(auction: wdp.Auction, path: Path | None = None) -> tuple[list[float], list[wdp.Outcome]]:
    seconds = []
    with wdp.LiveAuction(auction.supply, path) as live:
        for bid in auction.bids:
            start = time.perf_counter()
            live.submit(bid)
            seconds.append(time.perf_counter() - start)
        return seconds, list(live.history)


def afresh(auction: wdp.Auction, outcomes: list[wdp.Outcome], backend: str, samples: int) -> float:
    seconds, limit = [], LIMIT if backend == "cpsat" else None
    for sample in range(samples):
        count = round((sample + 0.5) * len(outcomes) / samples)
        so_far = wdp.Auction(auction.bids[:count], auction.supply)
        result = wdp.solve(so_far, backend=backend, threads=1, time_limit=limit)
        if not result.value <= outcomes[count - 1].value <= result.bound:
            raise SystemExit(f"{backend} disagrees after {count} bids")
        seconds.append(result.seconds)
    return float(np.mean(seconds))


def row(name: str, goods: int, bids: int, samples: int) -> list[object]:
    auction = wdp.generate(DISTRIBUTIONS[name], goods=goods, bids=bids, seed=1)
    stream(
        wdp.generate(DISTRIBUTIONS[name], goods=goods, bids=bids // 2)
    )  # Load the compiled code.
    seconds, outcomes = stream(auction)
    with tempfile.TemporaryDirectory() as folder:
        on_disk, _ = stream(auction, Path(folder, "sale.db"))
    mean, disk = np.mean(seconds), np.median(np.subtract(on_disk, seconds))
    times = [mean, *np.percentile(seconds, [50, 99]), disk]
    others = [
        afresh(auction, outcomes, "native", 6 * samples),
        afresh(auction, outcomes, "cpsat", samples),
    ]
    cells = [f"{1000 * other:,.1f} ({other / mean:,.0f}x)" for other in others]
    return [name, goods, *(f"{1000 * seconds:.3f}" for seconds in times), *cells]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bids", type=int, default=1000)
    parser.add_argument("--samples", type=int, default=6)
    options = parser.parse_args()
    header = ["distribution", "goods", "mean, ms", "median", "99th percentile", "the disk adds"]
    rows = (
        row(name, goods, options.bids, options.samples)
        for name in DISTRIBUTIONS
        for goods in (32, 64)
    )
    print_table([*header, "solve afresh", "CP-SAT afresh"], rows)


if __name__ == "__main__":
    main()
