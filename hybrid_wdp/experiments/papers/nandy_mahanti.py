"""Nandy and Mahanti: the errors of h1 and h_san, and the cost of ITS-Hybrid with each."""

import statistics
from collections.abc import Iterator
from typing import NamedTuple

from hybrid_wdp.experiments.findings import Finding, Line, Panel, Plot, Table, beside, mean
from hybrid_wdp.experiments.papers import runs
from hybrid_wdp.methods.estimates import h1, h_san
from hybrid_wdp.model.result import Result

SIZES = ((10, 100), (15, 130), (20, 160), (40, 200), (50, 250), (65, 330))
METHODS = {
    "h1-published": "its:heuristic=h1-published",
    "hsan": "its:heuristic=hsan",
    "hsan, 0.95": "its:heuristic=hsan,factor=0.95",
    "h1": "its:heuristic=h1",
    "hsan-dynamic, 0.95": "its:heuristic=hsan-dynamic,factor=0.95",
}


class Published(NamedTuple):
    optimum: float
    #: The mean and the standard deviation of the error, in percent, of h1 and of h_san.
    errors: tuple[float, float, float, float]
    #: For each size, the excess time in percent of h_san, and of h_san with the factor.
    excess: tuple[tuple[float, float], ...]
    table: int
    #: For each size, iterations, nodes expanded and nodes generated of the paper's three methods.
    effort: tuple[tuple[int, ...], ...]


# fmt: off
PAPER = {
    "regions": Published(
        136.8, (9.3, 10.1, 60.6, 13.1),
        ((2149.1, 454.2), (3756.7, 327.6), (4251.6, 262.4),
         (9504.7, 78.0), (14287.4, 353.1), (2779.5, 149.1)),
        4,
        ((1, 1174, 347, 10, 1321, 2642, 4, 368, 736),
         (1, 449, 896, 20, 4329, 8659, 4, 549, 1097),
         (1, 555, 1107, 22, 5618, 11239, 4, 557, 1112),
         (1, 1096, 2190, 55, 40150, 80332, 5, 1346, 2693),
         (1, 1107, 2211, 61, 45006, 90051, 4, 710, 1419),
         (1, 3289, 6574, 83, 66101, 132253, 7, 3359, 6724)),
    ),
    "arbitrary": Published(
        137.6, (8.1, 7.2, 58.1, 10.4),
        ((2739.1, 738.6), (9090.3, 1285.3), (10298.9, 815.6),
         (5963.8, 320.6), (5492.5, 304.0), (2596.7, 259.7)),
        5,
        ((1, 144, 283, 13, 1864, 3727, 5, 594, 1190),
         (1, 185, 366, 27, 6869, 13743, 6, 1106, 2217),
         (1, 961, 1917, 53, 29027, 58081, 7, 2091, 4187),
         (1, 1449, 2895, 65, 35053, 70142, 7, 2556, 5119),
         (1, 5400, 10798, 161, 220142, 440408, 9, 5633, 11274),
         (1, 13800, 27598, 360, 861009, 1722338, 10, 13222, 26453)),
    ),
    "scheduling": Published(
        136.0, (5.8, 8.6, 41.1, 44.6),
        ((2636.3, 77.5), (2560.4, 74.9), (1692.5, 4.6),
         (3905.6, 319.7), (3515.7, 287.8), (3196.6, 261.7)),
        6,
        ((1, 8811, 17619, 40, 26159, 52344, 5, 1508, 3029),
         (1, 8936, 17623, 40, 26164, 52349, 5, 1516, 3037),
         (1, 13333, 26659, 27, 15586, 31186, 5, 1986, 3978),
         (1, 6755, 13510, 77, 122402, 244860, 7, 7838, 15684),
         (1, 3522, 7045, 79, 14317, 28647, 10, 5564, 11134),
         (1, 4187, 8375, 82, 217734, 435575, 12, 9379, 18767)),
    ),
}
# fmt: on

#: For each size, the results of each method. The key `optimum` has the results of our own engines.
Study = dict[tuple[int, int], dict[str, list[Result]]]


def reproduce(quick: bool) -> Iterator[Finding]:
    yield from _heuristics(10 if quick else 50)
    trials, limit = (3, 0.15) if quick else (10, 12.0)
    setting = (
        f"Each figure is a mean over {trials} auctions; the paper uses 75. {runs.star_note(limit)} "
        "The true time or count is then higher."
    )
    studies = {name: _study(name, trials, limit) for name in PAPER}
    yield _times(studies, setting)
    for name, study in studies.items():
        yield _effort(name, study, setting)
    yield _misses(studies)
    yield Plot(
        "times",
        "Figures 2b, 3b and 4b: time against size",
        [_time_panel(name, study, limit) for name, study in studies.items()],
    )


def _heuristics(trials: int) -> Iterator[Finding]:
    rows, panels = [], []
    for name, paper in PAPER.items():
        auctions = runs.suite(name, 20, 200, trials)
        exact = runs.solve_all(auctions)
        runs.check_against(exact, runs.solve_all(auctions, backend="cpsat"))
        values = {
            "h_san": [float(h_san(auction)) for auction in auctions],
            "h*": [float(result.value) for result in exact],
            "h1": [float(h1(auction)) for auction in auctions],
        }
        figures: list[float] = []
        for heuristic in ("h1", "h_san"):
            pairs = zip(values[heuristic], values["h*"], strict=True)
            errors = [100 * abs(estimate / optimum - 1) for estimate, optimum in pairs]
            figures += [mean(errors), statistics.stdev(errors)]
        rows.append([name, beside(mean(values["h*"]), paper.optimum)])
        rows[-1] += map(beside, figures, paper.errors)
        lines = {label: Line(range(1, len(y) + 1), y) for label, y in values.items()}
        panels.append(Panel(name, "auction", "revenue", lines))
    yield Table(
        "Table 2: the errors of h1 and h_san",
        f"Each row covers {trials} auctions of 20 goods and 200 bids. CP-SAT confirms each "
        "optimum, h*. The errors and their standard deviations are percentages of the optimum.",
        ["distribution", "mean h*", "h1 error", "deviation", "h_san error", "deviation"],
        rows,
    )
    yield Plot("heuristics", "Figures 2a, 3a and 4a: the heuristics beside the optimum", panels)


def _study(distribution: str, trials: int, limit: float) -> Study:
    study = {}
    for size in SIZES:
        auctions = runs.suite(distribution, *size, trials)
        results = {name: runs.solve_all(auctions, spec, limit) for name, spec in METHODS.items()}
        study[size] = {**results, "optimum": runs.solve_all(auctions)}
        for method_results in results.values():
            runs.check_against(method_results, study[size]["optimum"])
    return study


def _times(studies: dict[str, Study], setting: str) -> Table:
    rows = []
    for name, study in studies.items():
        for (size, results), published in zip(study.items(), PAPER[name].excess, strict=True):
            times = {method: runs.mean_milliseconds(results[method]) for method in METHODS}
            row = [name, _size(size)]
            row += [runs.marked(f"{times[method]:.1f}", results[method]) for method in METHODS]
            for method, theirs in zip(("hsan", "hsan, 0.95"), published, strict=True):
                excess = 100 * (times[method] / times["h1-published"] - 1)
                compared = results[method], results["h1-published"]
                row.append(runs.marked(beside(excess, theirs, 0), *compared))
            rows.append(row)
    return Table(
        "Table 3: time",
        "Times are in milliseconds. The last two columns give the extra time, as a percentage of "
        f"the time of h1-published. {setting}",
        ["distribution", "goods, bids", *METHODS, "excess of hsan", "excess of hsan, 0.95"],
        rows,
    )


def _effort(distribution: str, study: Study, setting: str) -> Table:
    paper, rows = PAPER[distribution], []
    counters = ("iterations", "nodes_expanded", "nodes_generated")
    for (size, results), published in zip(study.items(), paper.effort, strict=True):
        theirs = iter(published)
        for method in METHODS:
            cells = [
                beside(runs.mean_stat(results[method], counter), next(theirs, None), 0)
                for counter in counters
            ]
            rows.append([_size(size), method, *(runs.marked(c, results[method]) for c in cells)])
    header = ["goods, bids", "heuristic", "iterations", "nodes expanded", "nodes generated"]
    return Table(f"Table {paper.table}: effort on {distribution}", setting, header, rows)


def _misses(studies: dict[str, Study]) -> Table:
    rows = []
    for name, study in studies.items():
        losses = [
            100 * float(1 - found.value / optimum.value)
            for results in study.values()
            for found, optimum in zip(results["h1-published"], results["optimum"], strict=True)
            if found.stop != "time_limit"
        ]
        missed = sum(loss > 0 for loss in losses)
        cells = [beside(mean(losses), 0, 2), beside(max(losses, default=0), 0, 2)]
        rows.append([name, str(len(losses)), beside(missed, 0, 0), *cells])
    return Table(
        "How often h1-published misses the optimum",
        "The table counts every run of h1-published above that finished within the time limit. The "
        "paper claims that this search is exact.",
        ["distribution", "runs", "missed", "mean loss, %", "worst loss, %"],
        rows,
    )


def _time_panel(distribution: str, study: Study, limit: float) -> Panel:
    goods = [size[0] for size in study]
    lines = {
        method: Line(goods, [runs.mean_milliseconds(results[method]) for results in study.values()])
        for method in METHODS
    }
    return Panel(distribution, "goods", f"mean ms, at most {1000 * limit:,.0f}", lines, log_y=True)


def _size(size: tuple[int, int]) -> str:
    return "{}, {}".format(*size)
