"""Time the reading of a large tender, and the building of its integer rows."""

import csv
import random
import tempfile
import time
from collections.abc import Iterable
from pathlib import Path

from tables import print_table

import hybrid_wdp as wdp
from hybrid_wdp.formulation import program_of
from hybrid_wdp.model.auction import table_of

LANES, CARRIERS = 1000, 30
CAPS = [wdp.Rule("lots", per="bidder", at_most=LANES // 10), wdp.Rule("winners", at_most=15)]


def write_rows(path: Path, rows: Iterable[Iterable[object]]) -> None:
    with path.open("w", newline="") as file:
        csv.writer(file).writerows(rows)


def write_files(folder: Path) -> None:
    wdp.write(wdp.generate("freight", goods=LANES, bids=LANES * CARRIERS), folder / "JSON.json")
    draw = random.Random(0)
    carriers = [f"Carrier {number}" for number in range(CARRIERS)]
    prices = {
        f"Lane {lane}": [f"${draw.randint(100_000, 900_000) / 100:,.2f}" for _ in carriers]
        for lane in range(1, LANES + 1)
    }
    rows = ([lane, *quotes] for lane, quotes in prices.items())
    write_rows(folder / "a tabulation.csv", [["Lane", *carriers], *rows])
    bids = (
        (c, lane, p)
        for lane, quotes in prices.items()
        for c, p in zip(carriers, quotes, strict=True)
    )
    write_rows(folder / "a list.csv", [("Carrier", "Lane", "Rate"), *bids])


def row(path: Path) -> list[object]:
    start = time.perf_counter()
    tender = wdp.read(path, side="buy")
    tender = tender if tender.rules else tender.with_rules(CAPS)
    read = time.perf_counter()
    program_of(table_of(tender))
    seconds = read - start, time.perf_counter() - read
    return [path.stem, f"{len(tender.bids):,}", *(f"{step:.2f}" for step in seconds)]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        write_files(Path(folder))
        rows = map(row, sorted(Path(folder).iterdir()))
        print_table(["file", "bids", "reading, s", "building the rows, s"], rows)


if __name__ == "__main__":
    main()
