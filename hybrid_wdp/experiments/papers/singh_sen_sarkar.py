"""Singh, Sen and Sarkar: the revenue that LSMU loses, and the time that it saves, as beta rises."""

from collections.abc import Callable, Iterator

from hybrid_wdp.experiments.findings import Finding, Line, Panel, Plot, Table, beside, mean
from hybrid_wdp.experiments.papers import runs
from hybrid_wdp.model.result import Result

BETAS = range(1, 7)
#: Their Table 2: goods, bids and the most units of a good.
SIZES = {
    "uniform": [
        *((20, bids, 8) for bids in (500, 600, 700, 800, 900)),
        *((40, bids, 8) for bids in (500, 600, 700)),
        (60, 400, 8),
    ],
    "decay": [
        *((10, bids, 5) for bids in (100, 125, 150)),
        *((15, bids, 5) for bids in (100, 125)),
        *((goods, bids, 3) for goods in (20, 25) for bids in (100, 125)),
    ],
}
PAPER_REVENUE = (
    "The paper reports that revenue is always above 98% up to beta 6. At beta 3 and 4 it reports "
    "more than 99.5% on uniform auctions, and more than 96.5% on decay."
)
PAPER_TIME = (
    "On uniform auctions the paper saves 87 to 99% at beta 3, and 92 to 99% at beta 4. On decay it "
    "saves 83 to 99.7% and 87 to 99.8%."
)
PAPER_IMPROVEMENTS = (
    "The paper finds more improvements as beta rises. It finds fewer on decay, where the mean is "
    "often below 1 at the smallest sizes."
)

#: The results for each beta. The key 0 has the optima from our own engines.
ByBeta = dict[int, list[Result]]
Measure = Callable[[ByBeta, int], float]


def reproduce(quick: bool) -> Iterator[Finding]:
    # The general solvers take milliseconds to start, and a run has hundreds of baskets.
    trials = {"native": 6, "auto": 2, "cpsat": 2, "cbc": 2}
    limit = 0.5 if quick else 20.0
    if quick:
        trials |= {"native": 3, "cpsat": 1, "cbc": 1}
    studies = {
        backend: {
            f"{name[0]}({goods},{bids})": _study(name, goods, bids, units, backend, count, limit)
            for name, sizes in SIZES.items()
            for goods, bids, units in sizes[:: 5 if quick or backend != "native" else 1]
        }
        for backend, count in trials.items()
    }
    counts = ", ".join(f"{count} on {backend}" for backend, count in trials.items())
    setting = (
        "A size u(goods,bids) is uniform, and d(goods,bids) is decay. The number of auctions of "
        f"each size is {counts}; the paper uses 10 to 50. Back ends other than native run only "
        f"every fifth size. {runs.star_note(limit)}"
    )
    measures: list[tuple[str, str, Measure, str]] = [
        ("Figures 1 to 4", "revenue, % of the optimum", _revenue, PAPER_REVENUE),
        ("Figures 5 to 7", "time saved against beta 1, %", _time_saved, PAPER_TIME),
        ("Figures 8 and 9", "improvements on the greedy start", _improvements, PAPER_IMPROVEMENTS),
    ]
    for figures, label, measure, paper in measures:
        yield _table(f"{figures}: {label}", f"{paper} {setting}", studies, measure)
    yield _table("Time in milliseconds", setting, studies, _milliseconds)
    panels = [
        _panel(name, label, studies["native"], measure)
        for name in SIZES
        for _, label, measure, _ in measures
    ]
    yield Plot("baskets", "Figures 1 to 9: LSMU with the paper's own search", panels)
    backends = [
        Panel(label, "beta", label, _by_backend(studies, measure), log_y=measure is _milliseconds)
        for label, measure in (("revenue, % of the optimum", _revenue), ("ms", _milliseconds))
    ]
    yield Plot("backends", "LSMU on each back end, as means over the sizes that all have", backends)


def _study(
    name: str, goods: int, bids: int, units: int, backend: str, trials: int, limit: float
) -> ByBeta:
    auctions = runs.suite(f"multi-{name}:max_units={units}", goods, bids, trials)
    study = {0: runs.solve_all(auctions)}
    for beta in BETAS:
        study[beta] = runs.solve_all(auctions, f"lsmu:beta={beta}", limit, backend)
        runs.check_against(study[beta], study[0])
    return study


def _revenue(study: ByBeta, beta: int) -> float:
    return runs.percent_of(study[beta], study[0])


def _time_saved(study: ByBeta, beta: int) -> float:
    return 100 * (1 - _milliseconds(study, beta) / _milliseconds(study, 1))


def _milliseconds(study: ByBeta, beta: int) -> float:
    return runs.mean_milliseconds(study[beta])


def _improvements(study: ByBeta, beta: int) -> float:
    return runs.mean_stat(study[beta], "improvements")


def _table(title: str, note: str, studies: dict[str, dict[str, ByBeta]], measure: Measure) -> Table:
    """A row for each size with the paper's search, then for each back end and distribution."""
    groups = [("native", size, [study]) for size, study in studies["native"].items()]
    groups += [
        (backend, f"all {name}", [study for size, study in sizes.items() if size[0] == name[0]])
        for backend, sizes in studies.items()
        for name in SIZES
    ]
    rows = []
    for backend, label, group in groups:
        pooled = {beta: [r for study in group for r in study[beta]] for beta in (0, *BETAS)}
        compared = [pooled[1]] if measure is _time_saved else []
        cells = (runs.marked(beside(measure(pooled, b), None), pooled[b], *compared) for b in BETAS)
        rows.append([backend, label, *cells])
    return Table(title, note, ["back end", "size", *(f"beta {beta}" for beta in BETAS)], rows)


def _panel(name: str, label: str, studies: dict[str, ByBeta], measure: Measure) -> Panel:
    lines = {
        size: Line(BETAS, [measure(study, beta) for beta in BETAS])
        for size, study in studies.items()
        if size[0] == name[0]
    }
    return Panel(name, "beta", label, lines)


def _by_backend(studies: dict[str, dict[str, ByBeta]], measure: Measure) -> dict[str, Line]:
    return {
        backend: Line(
            BETAS,
            [
                mean(measure(study, b) for study in map(sizes.get, studies["cbc"]) if study)
                for b in BETAS
            ],
        )
        for backend, sizes in studies.items()
    }
