"""Compare the output of our five CATS generators with files that CATS itself wrote.

    python benchmarks/cats_statistics.py FOLDER

FOLDER holds files named DISTRIBUTION-GOODS-BIDS-SEED.txt.
"""

import argparse
from pathlib import Path

import numpy as np
from tables import print_table

import hybrid_wdp as wdp

DISTRIBUTIONS = ["regions", "arbitrary", "paths", "matching", "scheduling"]
STATISTICS = ["bundle size", "price", "bids for each bidder", "conflict density"]


def statistics(auction: wdp.Auction) -> list[float]:
    bids = auction.bids
    wants = np.array([[good in bid.goods for good in auction.goods] for bid in bids], float)
    bidders = np.array([bid.bidder if bid.group else f"alone {bid.id}" for bid in bids])
    conflicts = (wants @ wants.T > 0) | (bidders[:, None] == bidders)
    return [
        wants.sum() / len(bids),
        float(sum(bid.price for bid in bids)) / len(bids),
        len(bids) / len(set(bidders)),
        (conflicts.sum() - len(bids)) / (len(bids) * (len(bids) - 1)),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seeds", type=int, default=100)
    options = parser.parse_args()
    rows = []
    for name in DISTRIBUTIONS:
        files = sorted(options.folder.glob(f"{name}-*.txt"))
        goods, bids = map(int, files[0].stem.split("-")[1:3])
        theirs = np.array([statistics(wdp.read(file)) for file in files])
        generated = (
            wdp.generate(name, goods=goods, bids=bids, seed=n) for n in range(options.seeds)
        )
        ours = np.mean(list(map(statistics, generated)), axis=0)
        errors = theirs.std(axis=0, ddof=1) / np.sqrt(len(files))
        for row in zip(STATISTICS, theirs.mean(axis=0), errors, ours, strict=True):
            label, mean, error, ours = row
            rows.append(
                [name, label, f"{mean:.4g} ± {error:.2g}", f"{ours:.4g}", f"{ours / mean - 1:+.0%}"]
            )
    print_table(["distribution", "mean", "CATS", "ours", "difference"], rows)


if __name__ == "__main__":
    main()
