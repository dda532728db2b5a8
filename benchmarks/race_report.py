"""Turn the printout of `yardstick.py proof` into a plot, and a CSV file beside it.

python benchmarks/race_report.py PRINTOUT IMAGE
"""

import argparse
import csv
import re
from pathlib import Path

from matplotlib.figure import Figure

LINE = re.compile(
    r"\S+/(\S+?)\.\w+:(\d+) +\S+ +(\S+) s (proved|open) +\| (\w+) +(\S+) s \| +(\S+)x"
)
PEERS = {
    "cpsat": "CP-SAT",
    "cbc": "CBC",
    "highs": "HiGHS",
    "scip": "SCIP",
    "none": "none",
}
SHORTEST, LIMIT = 0.001, 30


def draw(times: list[tuple[float, float]], image: Path) -> None:
    figure = Figure((6.4, 5), layout="constrained")
    axes = figure.add_subplot(xscale="log", yscale="log", title="Seconds to a proved optimum")
    for ratio, label in ((1, "level"), (10, "10 times faster"), (100, "100 times faster")):
        axes.plot([SHORTEST * ratio, LIMIT], [SHORTEST, LIMIT / ratio], "--", lw=1, label=label)
    axes.scatter(*zip(*times, strict=True), s=18, color="black", zorder=3, label="an instance")
    axes.set(xlabel=f"the fastest peer ({LIMIT}: not proved)", ylabel="hybrid-wdp")
    axes.legend()
    figure.savefig(image, dpi=90)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("printout", type=Path)
    parser.add_argument("image", type=Path)
    options = parser.parse_args()
    rows, times = [], []
    for name, index, ours, status, peer, theirs, ratio in LINE.findall(
        options.printout.read_text()
    ):
        label = name + (f", problem {index}" if index != "0" else "")
        rows.append(
            [label, ours if status == "proved" else "not proved", PEERS[peer], theirs, ratio]
        )
        times.append((float(theirs), max(float(ours), SHORTEST)))
    header = ["instance", "ours, s", "fastest peer", "its s", "times faster"]
    with options.image.with_suffix(".csv").open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([header, *rows])
    draw(times, options.image)


if __name__ == "__main__":
    main()
