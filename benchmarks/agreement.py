"""Check that `native` and CP-SAT prove the same value on mid-sized generated auctions.

python benchmarks/agreement.py [--seeds N]
"""

import argparse

import hybrid_wdp as wdp

AUCTIONS = [
    ("regions", 50, 250),
    ("arbitrary", 30, 120),
    ("paths", 80, 350),
    ("matching", 100, 400),
    ("scheduling", 60, 400),
    ("random:max_size=6,max_price=20,decimals=0", 60, 250),
    ("weighted-random:max_size=8", 40, 150),
    ("uniform", 40, 130),
    ("uniform:max_price=1,decimals=0,size=4", 45, 90),
    ("decay:alpha=0.7", 80, 300),
    ("multi-uniform", 30, 400),
    ("multi-decay", 20, 200),
    ("camus", 15, 120),
    ("chu-beasley", 4, 45),
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=25)
    seeds, agreed = parser.parse_args().seeds, 0
    for name, goods, bids in AUCTIONS:
        for seed in range(seeds):
            auction = wdp.generate(name, goods=goods, bids=bids, seed=seed)
            runs = [("native", 1), ("native", 2), ("cpsat", 1)]
            results = [wdp.solve(auction, backend=backend, threads=n) for backend, n in runs]
            if {(result.status, result.value) for result in results} != {
                ("optimal", results[0].value)
            }:
                raise SystemExit(f"{name}, seed {seed}: {[result.value for result in results]}")
            agreed += 1
    print(f"All {agreed} auctions have the same proved value.")


if __name__ == "__main__":
    main()
