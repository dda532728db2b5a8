"""Ono, Nishiyama and Horiuchi: the cost of one more bid, from scratch and incrementally."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from hybrid_wdp.experiments.findings import Finding, Line, Panel, Plot, Table, beside, mean
from hybrid_wdp.experiments.papers import runs
from hybrid_wdp.live import LiveAuction
from hybrid_wdp.live.outcomes import RULES
from hybrid_wdp.model.auction import Auction

GOODS = 32
SIZES = (30, 60, 90)
DISTRIBUTIONS = {"random": "weighted-random", "uniform": "uniform:size=3,max_price=3"}
#: The paper names no ordering or discrepancy. This is the search of Sakurai et al., which it cites.
SEARCHES = {"CASS": "cass", "LDS": "lds:order=nverb,discrepancy=2"}
#: The steps of plain CASS, which are the only counts that the paper's text gives.
PAPER_STEPS = {
    ("random", 60): 360_354,
    ("random", 90): 637_681,
    ("uniform", 30): 233_273,
    ("uniform", 60): 535_793,
    ("uniform", 90): 819_724,
}
PAPER_SAVING = {
    ("random", "CASS"): "about 10",
    ("random", "LDS"): "about 10",
    ("uniform", "CASS"): "about 10",
    ("uniform", "LDS"): "2 to 3",
}


class Figures(NamedTuple):
    """Means over the trials. Each pair has the plain search first, and the incremental second."""

    steps: tuple[float, float]
    revenue: tuple[float, float]
    rules: Counter[str]

    @property
    def saving(self) -> float:
        return self.steps[0] / self.steps[1] if self.steps[1] else float("inf")


def reproduce(quick: bool) -> Iterator[Finding]:
    trials = 20 if quick else 100
    figures = {
        (name, bids, search): _measure(runs.suite(distribution, GOODS, bids + 1, trials), spec)
        for name, distribution in DISTRIBUTIONS.items()
        for bids in SIZES
        for search, spec in SEARCHES.items()
    }
    setting = (
        f"The table counts the steps needed to answer one more bid in an auction of {GOODS} goods. "
        "A step is one node of the search. Plain search starts from scratch, and incremental "
        f"search reuses earlier work. Each figure is a mean over {trials} trials; the paper uses "
        f"100. LDS is the method {SEARCHES['LDS']}."
    )
    yield Table(
        "Figures 1 and 2: steps",
        setting,
        ["distribution", "bids", "search", "plain", "incremental", "times fewer"],
        [
            [
                *(name, str(bids), search),
                beside(
                    means.steps[0], PAPER_STEPS.get((name, bids)) if search == "CASS" else None, 0
                ),
                beside(means.steps[1], None),
                f"{means.saving:.1f} [{PAPER_SAVING[name, search]}]",
            ]
            for (name, bids, search), means in figures.items()
        ],
    )
    yield Table(
        "Figures 3 and 4: revenue",
        "These are the mean revenues of the same runs. The paper finds that incremental LDS earns "
        "as much as plain LDS.",
        ["distribution", "bids", "search", "plain", "incremental"],
        [[*map(str, key), *(f"{r:.3f}" for r in means.revenue)] for key, means in figures.items()],
    )
    rules = [rule for rule in RULES if any(means.rules[rule] for means in figures.values())]
    yield Table(
        "The rule that settled the new bid",
        "Each cell counts the runs of incremental CASS above in which that rule settled the new "
        "bid. The paper gives no such counts.",
        ["distribution", "bids", *rules],
        [
            [name, str(bids), *(str(means.rules[rule]) for rule in rules)]
            for (name, bids, search), means in figures.items()
            if search == "CASS"
        ],
    )
    panels = [
        _panel(figures, name, field) for field in ("steps", "revenue") for name in DISTRIBUTIONS
    ]
    yield Plot("incremental", "Figures 1 to 4: plain and incremental search", panels)


def _measure(auctions: list[Auction], search: str) -> Figures:
    plain = runs.solve_all(auctions, search)
    outcomes = []
    for auction in auctions:
        live = LiveAuction(auction.supply, search=search)
        live.submit_many(auction.bids[:-1])
        outcomes.append(live.submit(auction.bids[-1]))
        runs.check_against([live.result], [plain[len(outcomes) - 1]])
    return Figures(
        (runs.mean_stat(plain, "nodes"), mean(outcome.steps for outcome in outcomes)),
        (mean(float(r.value) for r in plain), mean(float(o.value) for o in outcomes)),
        Counter(outcome.rule for outcome in outcomes),
    )


def _panel(figures: dict[tuple[str, int, str], Figures], name: str, field: str) -> Panel:
    lines = {
        f"{way}{search}": Line(SIZES, [getattr(figures[name, n, search], field)[k] for n in SIZES])
        for search in SEARCHES
        for k, way in enumerate(("", "incremental "))
    }
    return Panel(name, "bids", field, lines, log_y=field == "steps")
