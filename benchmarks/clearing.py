"""Time VCG payments against the same solves on CP-SAT, and time the reading of a large sheet.

python benchmarks/clearing.py
"""

import csv
import statistics
import tempfile
import time
from pathlib import Path

from tables import print_table

import hybrid_wdp as wdp

DISTRIBUTIONS = {
    "regions": (64, 400),
    "arbitrary": (40, 200),
    "paths": (64, 400),
    "matching": (64, 400),
    "scheduling": (64, 400),
}
SEEDS = 3


def vcg_seconds(auction: wdp.Auction) -> tuple[float, float]:
    """Our time for the payments, and CP-SAT's time to solve without each winner in turn."""
    result = wdp.solve(auction, threads=1)
    start = time.perf_counter()
    payments = wdp.compute_payments(auction, result, "vcg", threads=1)
    ours, theirs = time.perf_counter() - start, 0.0
    for winner in result.winners:
        others = wdp.Auction(bid for bid in auction.bids if bid.bidder != winner.bidder)
        without = wdp.solve(others, backend="cpsat", threads=1)
        theirs += without.seconds
        if payments[str(winner.bidder)] != without.value - (result.value - winner.price):
            raise SystemExit(f"CP-SAT gives {winner.bidder} another payment")
    return ours, theirs


def reading_seconds(bids: int) -> float:
    auction = wdp.generate("decay", goods=1000, bids=bids, max_price=100, decimals=2)
    with tempfile.TemporaryDirectory() as folder:
        with (path := Path(folder, "bids.csv")).open("w", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(["Bidder", "Price", "Goods"])
            for number, bid in enumerate(auction.bids):
                goods = ", ".join(f"Lot {good}" for good in bid.goods)
                writer.writerow([f"Firm {number // 10}", f"${bid.price:,}", goods])
        start = time.perf_counter()
        wdp.read(path)
        return time.perf_counter() - start


def main() -> None:
    rows, ratios = [], []
    for name, (goods, bids) in DISTRIBUTIONS.items():
        auctions = [wdp.generate(name, goods=goods, bids=bids, seed=n) for n in range(SEEDS)]
        wdp.compute_payments(auctions[0], wdp.solve(auctions[0]), "vcg")  # Load the compiled code.
        ours, theirs = map(statistics.fmean, zip(*map(vcg_seconds, auctions), strict=True))
        ratios.append(theirs / ours)
        rows.append([name, goods, bids, f"{ours:.3f}", f"{theirs:.3f}", f"{ratios[-1]:.1f}"])
    print_table(["distribution", "goods", "bids", "ours, s", "CP-SAT, s", "times faster"], rows)
    print(f"\nGeometric mean: {statistics.geometric_mean(ratios):.1f} times faster.")
    print(f"A CSV of 100,000 bids is read in {reading_seconds(100_000):.2f} s.")


if __name__ == "__main__":
    main()
