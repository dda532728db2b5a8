"""Every paper's experiments run through, on auctions cut down to nearly nothing."""

import dataclasses
import re

import pytest

import hybrid_wdp as wdp
from hybrid_wdp.experiments import reproduce
from hybrid_wdp.experiments.findings import Plot, Table
from hybrid_wdp.experiments.papers import runs
from tests.auctions import from_pairs


@pytest.fixture
def tiny_suites(monkeypatch):
    def suite(distribution, goods, bids, trials):
        return [wdp.generate(distribution, goods=12, bids=8, seed=n) for n in range(min(trials, 2))]

    monkeypatch.setattr(runs, "suite", suite)


@pytest.mark.slow
@pytest.mark.parametrize("paper", reproduce.PAPERS)
def test_each_paper_gives_tables_beside_its_own_figures_and_plots(paper, tiny_suites):
    findings = list(reproduce.reproduce(paper, quick=True))
    tables = [finding for finding in findings if isinstance(finding, Table)]
    assert all(len(row) == len(table.header) for table in tables for row in table.rows)
    assert all(re.search(r"\d", " ".join(row[1:])) for table in tables for row in table.rows)
    assert any("[" in str(table.rows) or "The paper reports" in table.note for table in tables)
    panels = [panel for plot in findings if isinstance(plot, Plot) for panel in plot.panels]
    assert len(panels) >= 3
    assert all(len(line.x) == len(line.y) > 0 for panel in panels for line in panel.lines.values())


@pytest.mark.parametrize("name", ["nandy", "Nandy-Mahanti", "its", "nandy-mahanti-its-hybrid"])
def test_a_paper_has_several_names(name):
    assert reproduce.paper_named(name) == "nandy-mahanti"


@pytest.mark.parametrize(("stopped", "cell"), [(0, "7"), (1, "7*"), (2, "7*"), (3, "7**")])
def test_stars_say_whether_the_limit_stopped_some_runs_or_most(stopped, cell):
    finished = wdp.solve(from_pairs(("a", 1)))
    results = [dataclasses.replace(finished, stop="time_limit")] * stopped
    results += [finished] * (4 - stopped)
    assert runs.marked("7", results) == runs.marked("7", [finished] * 9, results) == cell


def test_every_run_is_reported_as_it_ends(tiny_suites, monkeypatch):
    solves, reported, solve = [], [], runs.solve
    monkeypatch.setattr(runs, "solve", lambda *a, **k: solves.append(1) or solve(*a, **k))
    list(
        reproduce.reproduce(
            "gonen-lehmann", quick=True, on_run=lambda: reported.append(len(solves))
        )
    )
    assert reported == list(range(1, len(solves) + 1)) != []


def test_results_that_contradict_each_other_stop_an_experiment():
    one, other = (wdp.solve(from_pairs(("a", price))) for price in (1, 2))
    with pytest.raises(wdp.SolverError, match="disagree"):
        runs.check_against([one], [other])
