"""Time proofs on one thread and on two, on generated auctions.

    python benchmarks/threads.py

From each distribution, the script takes the first auction that one thread proves in 1 to 30 s.
"""

import statistics

from tables import print_row, print_table

import hybrid_wdp as wdp

AUCTIONS = [
    ("uniform:size=10", 100, 1300),
    ("uniform:size=6", 60, 700),
    ("arbitrary", 90, 650),
    ("regions", 160, 800),
    ("chu-beasley", 10, 100),
    ("chu-beasley", 5, 250),
    # Larger auctions of the same kinds, so that the proofs do not all take a few seconds.
    ("uniform:size=10", 100, 1800),
    ("arbitrary", 100, 750),
    ("regions", 180, 900),
    ("chu-beasley", 10, 120),
]
SHORTEST, LONGEST, SEEDS = 1, 30, 8


def main() -> None:
    print_table(["distribution", "goods", "bids", "seed", "one thread, s", "two, s", "ratio"], [])
    ratios = []
    for name, goods, bids in AUCTIONS:
        for seed in range(SEEDS):
            auction = wdp.generate(name, goods=goods, bids=bids, seed=seed)
            one = wdp.solve(auction, threads=1, time_limit=LONGEST)
            if one.status != "optimal" or one.seconds < SHORTEST:
                continue
            two = wdp.solve(auction, threads=2)
            if two.value != one.value:
                raise SystemExit(f"{name}: two threads prove {two.value}, and one {one.value}")
            ratios.append(one.seconds / two.seconds)
            print_row(
                [
                    name,
                    goods,
                    bids,
                    seed,
                    *(f"{x:.2f}" for x in (one.seconds, two.seconds, ratios[-1])),
                ]
            )
            break
    print(f"\nGeometric mean: {statistics.geometric_mean(ratios):.2f}")


if __name__ == "__main__":
    main()
