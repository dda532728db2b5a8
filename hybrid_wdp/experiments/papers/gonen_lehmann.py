"""Gonen and Lehmann: their upper bounds and ranking criteria, on the CAMUS distribution."""

from collections.abc import Iterator

from hybrid_wdp.experiments.findings import Finding, Line, Panel, Plot, Table, beside, mean
from hybrid_wdp.experiments.papers import runs
from hybrid_wdp.methods.catalogue import CRITERIA
from hybrid_wdp.model.result import Result

GOODS = 14
#: The fraction of the 2 ** 40 subsets of 40 bids that the paper's search visits, for each bound.
PAPER_VISITED = {"average": 1.6e-8, "projection": 1.6e-8, "lp": 1.6e-9, "all": None}
#: The percentage of the time that passes before the optimum is found, by the number of bids.
PAPER_BEFORE = (
    "The paper reports about 4% of the time on small auctions, falling to 0.014% at 150 bids."
)
#: The method that the paper uses in its three figures.
AS_PUBLISHED = "bnb:bound=average"


def reproduce(quick: bool) -> Iterator[Finding]:
    trials, limit = (3, 0.5) if quick else (10, 20.0)
    setting = (
        f"Each figure is a mean over {trials} auctions; the paper uses 10. {runs.star_note(limit)}"
    )
    yield _bounds(trials, limit, setting)
    yield _criteria(trials, limit, setting)

    def timed(goods: int, bids: int) -> list[Result]:
        return runs.solve_all(runs.suite("camus", goods, bids, trials), AS_PUBLISHED, limit)

    sizes = (25, 50, 75, 100, 125, 150)
    by_bids = {goods: {bids: timed(goods, bids) for bids in sizes} for goods in (8, 10, 12, GOODS)}
    by_goods = {goods: timed(goods, 50) for goods in (5, 10, 15, 20, 25, 30, 40, 50)}
    yield _before_the_optimum(by_bids[GOODS], setting)
    yield Table(
        "Figure 2: milliseconds against bids",
        "The paper's text gives no times, and says only that they grow less than exponentially. "
        f"{setting}",
        ["goods", *(f"{bids} bids" for bids in sizes)],
        [[str(goods), *map(_time, by_size.values())] for goods, by_size in by_bids.items()],
    )
    yield Table(
        "Figure 3: milliseconds against goods",
        "The auctions have 50 bids. The paper finds that the time grows less than exponentially. "
        f"{setting}",
        ["goods", *map(str, by_goods)],
        [["ms", *map(_time, by_goods.values())]],
    )
    yield Plot("growth", "The average-price bound with criterion 6", _panels(by_bids, by_goods))


def _bounds(trials: int, limit: float, setting: str) -> Table:
    rows = []
    for bids in (40, 100):
        auctions = runs.suite("camus", GOODS, bids, trials)
        optima = runs.solve_all(auctions)
        for bound, theirs in PAPER_VISITED.items():
            results = runs.solve_all(auctions, f"bnb:bound={bound}", limit)
            runs.check_against(results, optima)
            share = f"{runs.mean_stat(results, 'nodes') / 2**bids:.1e}"
            if theirs and bids == 40:
                share += f" [{theirs:.1e}]"
            rows.append([str(bids), bound, _nodes(results), share, _time(results)])
    return Table(
        "Nodes and time for each bound",
        f"The auctions have {GOODS} goods, and bids are ranked by criterion 6. The paper finds "
        f"the LP bound too costly to use. {setting}",
        ["bids", "bound", "nodes", "share of all subsets", "ms"],
        rows,
    )


def _criteria(trials: int, limit: float, setting: str) -> Table:
    auctions, rows = runs.suite("camus", GOODS, 75, trials), []
    optima = runs.solve_all(auctions)
    for criterion in CRITERIA:
        greedy = runs.solve_all(auctions, f"greedy:criterion={criterion}")
        row = [str(criterion), beside(runs.percent_of(greedy, optima), None)]
        for bound in ("average", "projection", "lp"):
            results = runs.solve_all(auctions, f"bnb:bound={bound},criterion={criterion}", limit)
            runs.check_against(results, optima)
            row += [_nodes(results), _time(results)]
        rows.append(row)
    bounds = (f"{b}: {unit}" for b in ("average", "projection", "lp") for unit in ("nodes", "ms"))
    return Table(
        "Nodes and time for each criterion",
        f"The auctions have {GOODS} goods and 75 bids. The paper tries only criterion 6. {setting}",
        ["criterion", "greedy, % of optimum", *bounds],
        rows,
    )


def _before_the_optimum(by_bids: dict[int, list[Result]], setting: str) -> Table:
    rows = [
        [str(bids), *(runs.marked(f"{share:.2f}", results) for share in _shares(results))]
        for bids, results in by_bids.items()
    ]
    return Table(
        "Figure 1: the search before the optimum is found",
        f"The auctions have {GOODS} goods. {PAPER_BEFORE} {setting}",
        ["bids", "% of the time", "% of the nodes"],
        rows,
    )


def _shares(results: list[Result]) -> tuple[float, float]:
    return (
        100 * mean(float(r.stats["best_seconds"]) / r.seconds for r in results),
        100 * mean(float(r.stats["best_node"]) / max(float(r.stats["nodes"]), 1) for r in results),
    )


def _panels(
    by_bids: dict[int, dict[int, list[Result]]], by_goods: dict[int, list[Result]]
) -> list[Panel]:
    def times(results: dict[int, list[Result]]) -> Line:
        return Line(list(results), list(map(runs.mean_milliseconds, results.values())))

    of_time, of_nodes = zip(*map(_shares, by_bids[GOODS].values()), strict=True)
    sizes = list(by_bids[GOODS])
    before = {"time": Line(sizes, of_time), "nodes": Line(sizes, of_nodes)}
    growth = {f"{goods} goods": times(by_size) for goods, by_size in by_bids.items()}
    return [
        Panel("Figure 1", "bids", "% before the optimum is found", before, log_y=True),
        Panel("Figure 2", "bids", "mean ms", growth, log_y=True),
        Panel("Figure 3", "goods", "mean ms", {"50 bids": times(by_goods)}, log_y=True),
    ]


def _nodes(results: list[Result]) -> str:
    return runs.marked(beside(runs.mean_stat(results, "nodes"), None, 0), results)


def _time(results: list[Result]) -> str:
    return runs.marked(beside(runs.mean_milliseconds(results), None), results)
