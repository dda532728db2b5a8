"""Time `native` against `cpsat` and `cbc`, on one thread and on generated auctions.

    python benchmarks/backends.py [--limit SECONDS] [--seeds N]

A run that does not prove the optimum counts as taking the time limit, so the table can only
understate how much slower that back end is.
"""

import argparse
import statistics

from tables import print_table

import hybrid_wdp as wdp

BACKENDS = ["native", "cpsat", "cbc"]
AUCTIONS = [
    ("regions", 100, 500),
    ("arbitrary", 60, 300),
    ("paths", 256, 1000),
    ("matching", 256, 1000),
    ("scheduling", 256, 1000),
    ("weighted-random", 100, 1000),
    ("uniform", 50, 300),
    ("decay", 200, 1000),
    ("multi-uniform", 40, 700),
    ("camus", 30, 500),
    ("chu-beasley", 5, 100),
]


def row(name: str, goods: int, bids: int, seeds: int, limit: float) -> list[object]:
    auctions = [wdp.generate(name, goods=goods, bids=bids, seed=n) for n in range(seeds)]
    comparison = wdp.compare(auctions, backends=BACKENDS, time_limit=limit)
    if comparison.disagreements or any(trial.error for trial in comparison):
        raise SystemExit(f"{name}: {comparison.disagreements or 'a run failed'}")
    seconds, cells = [], []
    for backend in BACKENDS:
        trials = [trial for trial in comparison if trial.backend == backend]
        times = [t.seconds if t.status == "optimal" else limit for t in trials]
        seconds.append(statistics.geometric_mean(times))
        cells.append(f"{1000 * seconds[-1]:,.1f}" + ("+" if limit in times else ""))
    return [name, goods, bids, *cells, f"{min(seconds[1:]) / seconds[0]:.1f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--limit", type=float, default=2)
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    header = [
        "distribution",
        "goods",
        "bids",
        *(f"{name}, ms" for name in BACKENDS),
        "times faster",
    ]
    print_table(header, (row(*auction, options.seeds, options.limit) for auction in AUCTIONS))


if __name__ == "__main__":
    main()
