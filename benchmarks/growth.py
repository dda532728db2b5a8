"""Measure how the time and memory of each step grow with the input.

    python benchmarks/growth.py [--bids N]

Each step runs on an auction and on one ten times its size. Memory is measured in a second run,
as the peak that Python and NumPy allocated during the step.
"""

import argparse
import csv
import tempfile
import time
import tracemalloc
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
import openpyxl
from scale import draw_bids
from tables import print_table

import hybrid_wdp as wdp
from hybrid_wdp.clearing.outcome import Clearing
from hybrid_wdp.model.auction import table_of
from hybrid_wdp.model.money import scale_prices
from hybrid_wdp.model.problem import problem_of
from hybrid_wdp.report import files
from hybrid_wdp.search.control import Control
from hybrid_wdp.search.presolve.pipeline import presolve
from hybrid_wdp.search.strategy import Strategy


def write_sheets(auction: wdp.Auction, folder: Path) -> None:
    rows = [["Price", "Goods"], *([bid.price, ", ".join(bid.goods)] for bid in auction.bids)]
    with (folder / "bids.csv").open("w", newline="") as file:
        csv.writer(file).writerows(rows)
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for row in rows:
        sheet.append(row)
    book.save(folder / "bids.xlsx")


def steps(count: int, folder: Path) -> dict[str, Callable[[], object]]:
    auction = wdp.Auction(wdp.Bid(goods, cents / 100) for cents, goods in draw_bids(count))
    write_sheets(auction, folder)
    result, table = wdp.solve(auction, method="greedy"), table_of(auction)
    problem = problem_of(table, scale_prices(table.prices)[0])
    nothing = np.zeros(count, np.bool_)
    return {
        "write JSON": lambda: wdp.write(auction, folder / "bids.json"),
        "write CATS": lambda: wdp.write(auction, folder / "bids.cats"),
        "write MPS": lambda: wdp.write(auction, folder / "bids.mps"),
        "read JSON": lambda: wdp.read(folder / "bids.json"),
        "read CATS": lambda: wdp.read(folder / "bids.cats"),
        "read CSV": lambda: wdp.read(folder / "bids.csv"),
        "read a workbook": lambda: wdp.read(folder / "bids.xlsx"),
        "presolve": lambda: presolve(problem, nothing, ~nothing, Control(), Strategy()),
        "the report": lambda: files.save(Clearing(auction, result), folder / "result.html"),
    }


def measure(count: int) -> dict[str, tuple[float, float]]:
    """Each step's seconds and megabytes."""
    figures = {}
    with tempfile.TemporaryDirectory() as folder:
        for name, step in steps(count, Path(folder)).items():
            start = time.perf_counter()
            step()
            seconds = time.perf_counter() - start
            tracemalloc.start()
            step()
            figures[name] = seconds, tracemalloc.get_traced_memory()[1] / 1e6
            tracemalloc.stop()
    return figures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bids", type=int, default=10_000)
    bids = parser.parse_args().bids
    warnings.simplefilter("ignore", wdp.AuctionWarning)  # Writing CATS warns that names are lost.
    with tempfile.TemporaryDirectory() as folder:  # Load the compiled code.
        for step in steps(15_000, Path(folder)).values():
            step()
    small, large = measure(bids), measure(10 * bids)
    rows = [
        [
            name,
            f"{seconds:.2f}",
            f"{seconds / small[name][0]:.1f}",
            f"{memory:.0f}",
            f"{memory / small[name][1]:.1f}",
        ]
        for name, (seconds, memory) in large.items()
    ]
    growth = f"times that for {bids:,}"
    print_table(["step", f"seconds for {10 * bids:,} bids", growth, "MB", growth], rows)


if __name__ == "__main__":
    main()
