"""Mito and Fujita: their orderings under limited discrepancy search."""

import dataclasses
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hybrid_wdp.experiments.findings import Finding, Line, Panel, Plot, Table, beside, mean
from hybrid_wdp.experiments.papers import runs
from hybrid_wdp.experiments.profiles import revenue_over_time
from hybrid_wdp.methods.estimates import h_san
from hybrid_wdp.model.auction import Auction
from hybrid_wdp.model.result import Result

_WHOLE_PRICES = "max_price=1000,decimals=0"
U3, U10 = f"uniform:size=3,{_WHOLE_PRICES}", f"uniform:size=10,{_WHOLE_PRICES}"
R3 = f"random:max_size=5,{_WHOLE_PRICES}"
#: The size of the auctions in the paper's Table 3. The paper states no size for its Table 2.
GOODS, BIDS = 100, 500
#: Smaller auctions for the searches at discrepancy 3, whose time grows as the fourth power of the
#: number of winners.
FEW_GOODS, FEW_BIDS = 40, 160
SUITES = {
    "random": R3,
    "uniform": U3,
    "paths": "paths",
    "regions": "regions",
    "arbitrary": "arbitrary",
}

ORDERS = ("nvg", "nver", "nverb", "wg", "wwg", "ew", "ewvw", "pg")
#: Table 2: the percentage of the optimum at discrepancy 0 and at discrepancy 3.
PAPER_REVENUE = {
    "random": "90.9/96.3 90.2/92.6 88.7/97.9 95.2/98.5 95.7/99.5 94.5/98.3 95.4/98.8 95.2/98.8",
    "uniform": "76.6/80.2 76.6/78.0 74.8/82.8 80.0/85.0 82.1/86.5 80.1/84.7 82.0/86.2 81.1/86.4",
    "paths": "94.0/97.1 91.6/92.9 94.6/98.5 93.7/99.0 94.6/98.9 95.2/98.6 94.8/99.1 94.5/99.1",
    "regions": "86.5/95.7 87.4/93.0 85.7/94.2 90.5/91.5 89.6/91.4 90.8/98.5 93.0/99.1 92.5/99.1",
    "arbitrary": "85.1/95.2 82.1/90.4 81.3/94.4 86.5/88.5 86.5/88.1 88.3/97.9 91.2/97.8 89.9/97.6",
    "mean": "86.6/92.9 85.6/89.4 85.0/93.6 89.2/92.5 89.7/92.9 89.8/95.6 91.3/96.2 90.6/96.2",
}
#: Table 3: bundle size, degree and edge weight.
PAPER_GRAPHS = {"U3": (U3, 3, 43.5, 1.03), "U10": (U10, 10, 331.9, 1.5), "R3": (R3, 3, 57.0, 1.06)}
#: Table 1: each ordering, the exponent that is varied, and the value that the paper chooses.
PAPER_EXPONENTS = (
    ("nvg", "alpha", 0.8),
    ("wg", "beta", 1.2),
    ("wwg", "beta", 1.6),
    ("ew", "alpha", 0.9),
    ("ewvw", "alpha", 0.7),
    ("ewvw", "beta", 0.8),
    ("pg", "gamma", 0.7),
)
SWEEP = [round(0.2 * step, 1) for step in range(11)]
FINALISTS = ("nveb", "nverb", "wwg", "ew", "ewvw")


class Suite(NamedTuple):
    auctions: list[Auction]
    #: The revenue that counts as 100% for each auction.
    references: list[float]

    def percent(self, results: Sequence[Result]) -> float:
        pairs = zip(results, self.references, strict=True)
        return 100 * mean(float(result.value) / reference for result, reference in pairs)


def reproduce(quick: bool) -> Iterator[Finding]:
    trials, few, seconds = (2, 1, 0.3) if quick else (20, 4, 5.0)
    suites = {name: _suite(name, trials) for name in SUITES}
    yield _revenues(suites, trials)
    yield _graphs(trials)
    yield from _sweep(suites, trials)
    yield _anytime(few, seconds)
    sizes = (50, 100, 200, 400) if quick else (50, 100, 200, 400, 700, 1000)
    yield from _growth(few if quick else trials, sizes)


def _suite(name: str, trials: int) -> Suite:
    auctions = runs.suite(SUITES[name], FEW_GOODS, FEW_BIDS, trials)
    if name == "uniform":  # The paper could not solve these, and measures against h_san.
        return Suite(auctions, [float(h_san(auction)) for auction in auctions])
    return Suite(auctions, [float(result.value) for result in runs.solve_all(auctions)])


def _revenues(suites: dict[str, Suite], trials: int) -> Table:
    ours = {
        name: [
            [
                suite.percent(runs.solve_all(suite.auctions, f"lds:order={order},discrepancy={d}"))
                for d in (0, 3)
            ]
            for order in ORDERS
        ]
        for name, suite in suites.items()
    }
    ours["mean"] = np.mean(list(ours.values()), axis=0).tolist()
    rows = []
    for name, figures in ours.items():
        rows.append([name, *("{:.1f}/{:.1f}".format(*pair) for pair in figures)])
        rows.append(["", *(f"[{pair}]" for pair in PAPER_REVENUE[name].split())])
    return Table(
        "Table 2: revenue at discrepancy 0 and 3",
        "Each cell gives the revenue at discrepancy 0 and at discrepancy 3, as a percentage of the "
        "optimum. The uniform suite is measured against the upper bound h_san instead. Each figure "
        f"is a mean over {trials} auctions of {FEW_GOODS} goods and {FEW_BIDS} bids; the paper "
        "uses 20 auctions, and does not state their size.",
        ["suite", *ORDERS],
        rows,
    )


def _graphs(trials: int) -> Table:
    rows = []
    for name, (distribution, *theirs) in PAPER_GRAPHS.items():
        ours = np.mean(list(map(_graph, runs.suite(distribution, GOODS, BIDS, trials))), axis=0)
        rows.append([name, *(beside(*pair, 2) for pair in zip(ours, theirs, strict=True))])
    note = (
        "The degree is the number of bids that conflict with a bid, and the edge weight is the "
        "number of goods that two conflicting bids share. Each figure is a mean over "
        f"{trials} auctions of {GOODS} goods and {BIDS} bids."
    )
    return Table("Table 3: the bid graphs", note, ["suite", "size", "degree", "edge weight"], rows)


def _graph(auction: Auction) -> tuple[float, float, float]:
    wants = np.array([[good in bid.goods for good in auction.goods] for bid in auction.bids], float)
    shared = wants @ wants.T
    np.fill_diagonal(shared, 0)
    return (
        wants.sum() / len(wants),
        np.count_nonzero(shared) / len(wants),
        shared[shared > 0].mean(),
    )


def _sweep(suites: dict[str, Suite], trials: int) -> Iterator[Finding]:
    rows, panels = [], []
    for order, exponent, theirs in PAPER_EXPONENTS:
        specs = [f"greedy:order={order},{exponent}={value}" for value in SWEEP]
        lines = {
            name: Line(SWEEP, [suite.percent(runs.solve_all(suite.auctions, s)) for s in specs])
            for name, suite in suites.items()
        }
        means = np.mean([line.y for line in lines.values()], axis=0)
        best = int(np.argmax(means))
        rows.append([order, exponent, beside(SWEEP[best], theirs), f"{means[best]:.1f}"])
        panels.append(Panel(order, exponent, "% of the reference", lines))
    yield Table(
        "Table 1: the best exponents",
        "Each exponent is varied in steps of 0.2, at discrepancy 0. The best value has the highest "
        f"mean revenue over the five suites of {trials} auctions in Table 2.",
        ["order", "exponent", "best value", "mean % there"],
        rows,
    )
    yield Plot("exponents", "Figure 1: the effect of the exponents at discrepancy 0", panels)


def _anytime(trials: int, seconds: float) -> Plot:
    suites = {name: (distribution, GOODS) for name, (distribution, *_) in PAPER_GRAPHS.items()}
    suites |= {"regions": ("regions", GOODS), "regions, twice the goods": ("regions", 2 * GOODS)}
    panels = []
    for name, (distribution, goods) in suites.items():
        variant = "wwg,beta=4" if distribution == "regions" else "ewvw,alpha=0.1,beta=0.9"
        methods = {f"lds:order={o},discrepancy=auto,prune=false": o for o in (*FINALISTS, variant)}
        auctions = runs.suite(distribution, goods, BIDS, trials)
        labelled = [
            dataclasses.replace(trial, method=label)
            for method, label in methods.items()
            for trial in runs.trials_of(auctions, method, seconds)
        ]
        panels.append(revenue_over_time(labelled, name))
    title = f"Figures 2 and 3: a rising discrepancy for {seconds:g} s, means of {trials} auctions"
    return Plot("anytime", title, panels)


def _growth(trials: int, sizes: Sequence[int]) -> Iterator[Finding]:
    revenues: dict[str, list[float]] = {order: [] for order in FINALISTS}
    times: dict[str, list[float]] = {order: [] for order in FINALISTS}
    for bids in sizes:
        auctions = runs.suite(R3, FEW_GOODS, bids, trials)
        suite = Suite(auctions, [float(h_san(auction)) for auction in auctions])
        for order in FINALISTS:
            results = runs.solve_all(auctions, f"lds:order={order},prune=false")
            revenues[order].append(suite.percent(results))
            times[order].append(runs.mean_milliseconds(results))
    yield Table(
        "Figure 4: growth with the number of bids",
        f"The suite R3, with {FEW_GOODS} goods, is searched at discrepancy 3 without pruning. Each "
        "cell gives the revenue as a percentage of h_san, and the time. Each figure is a mean over "
        f"{trials} auctions; the paper uses 20. The paper finds that ew earns the most from 500 "
        "bids on, and that the three graph orderings are the slowest.",
        ["bids", *FINALISTS],
        [
            [str(bids), *(f"{revenues[o][k]:.1f}, {times[o][k]:,.0f} ms" for o in FINALISTS)]
            for k, bids in enumerate(sizes)
        ],
    )
    quality, speed = (
        {o: Line(sizes, y) for o, y in by_order.items()} for by_order in (revenues, times)
    )
    panels = [
        Panel("quality", "bids", "% of h_san", quality),
        Panel("time", "bids", "mean ms", speed, log_y=True),
    ]
    yield Plot("growth", "Figure 4: growth with the number of bids", panels)
