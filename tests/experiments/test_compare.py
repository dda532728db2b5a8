import csv
import dataclasses
import multiprocessing
import os
from decimal import Decimal
from pathlib import Path

import pytest

import hybrid_wdp as wdp
from hybrid_wdp.experiments import profiles, trials
from hybrid_wdp.experiments.profiles import comparison_plot
from hybrid_wdp.methods import cass
from hybrid_wdp.workers import dispatch
from tests.auctions import EXAMPLE, hard_auction, optimum, small_auction

SAMPLE = Path(__file__).parent / "samples" / "comparison-v1.csv"
AUCTIONS = {"single": small_auction(1, "groups"), "several": small_auction(2, "several")}


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    """On a machine with one core, two jobs would be lowered to one, with a warning."""
    monkeypatch.setattr(dispatch, "usable_cores", lambda: [0, 1])


def outline(comparison):
    return [(t.instance, t.method, t.backend, t.seed, t.status, t.value) for t in comparison]


def trial(instance, method, value, seconds, history=()):
    figures = {"value": Decimal(value), "bound": Decimal(100), "seconds": seconds}
    return wdp.Trial(
        instance=instance, method=method, backend="auto", seed=0, status="feasible",
        history=history, **figures,
    )  # fmt: skip


def test_every_valid_combination_is_run_in_order():
    comparison = wdp.compare(AUCTIONS, ["auto", wdp.BnB()], backends=["native", "cbc"], seeds=2)
    assert outline(comparison) == [
        (name, method, backend, seed, "optimal", optimum(auction))
        for name, auction in AUCTIONS.items()
        for method, backend in [("auto", "native"), ("auto", "cbc"), ("bnb", "native")]
        for seed in (0, 1)
    ]
    summaries = [(s.contestant, s.runs, s.proved, s.revenue_share) for s in comparison.summaries]
    assert summaries == [
        (name, 4, 4, 1) for name in ("auto (native)", "auto (cbc)", "bnb (native)")
    ]
    assert comparison.disagreements == ()


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_run_that_fails_is_a_row_and_the_rest_go_on(tmp_path, jobs):
    comparison = wdp.compare({"gone": tmp_path / "gone", **AUCTIONS}, ["cass", "greedy"], jobs=jobs)
    errors = [t.error for t in comparison]
    assert ["no such file" in error for error in errors[:2]] == [True, True]
    assert "needs a single unit" in errors[4]
    assert [t.status == "error" for t in comparison] == [True, True, False, False, True, False]
    assert outline(comparison)[2:] == outline(wdp.compare(AUCTIONS, ["cass", "greedy"]))
    assert not multiprocessing.active_children()


@pytest.mark.skipif(multiprocessing.get_start_method() != "fork", reason="patches the workers")
def test_a_worker_that_dies_costs_only_its_own_run(monkeypatch):
    real = trials.solve
    monkeypatch.setattr(
        trials, "solve", lambda a, **o: os._exit(1) if o["seed"] == 1 else real(a, **o)
    )
    comparison = wdp.compare(EXAMPLE, seeds=5, jobs=2)
    assert [t.error for t in comparison] == ["", "the worker died", "", "", ""]


@pytest.mark.parametrize("jobs", [1, 2])
def test_ctrl_c_keeps_the_finished_rows_and_stops_the_workers(tmp_path, jobs):
    def press(trial, total):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        wdp.compare([EXAMPLE, hard_auction()], jobs=jobs, output=tmp_path / "r.csv", on_trial=press)
    assert [t.value for t in wdp.read_comparison(tmp_path / "r.csv")] == [Decimal("10370.75")]
    assert not multiprocessing.active_children()


def test_exact_methods_that_disagree_are_reported(monkeypatch):
    monkeypatch.setattr(cass, "search", lambda run, *_: run.tighten(0))
    with pytest.warns(wdp.AuctionWarning, match="DISAGREE on single: cass says that nothing earns"):
        comparison = wdp.compare({"single": AUCTIONS["single"]}, ["auto", "cass"])
    assert len(comparison.disagreements) == 1


def test_the_csv_has_the_counters_keeps_text_as_text_and_reads_back_whole(tmp_path):
    path, names = tmp_path / "results.csv", ["=1+1", "'quoted", 'a,"b"\nc', "入札"]
    auctions = dict.fromkeys(names, AUCTIONS["several"])
    comparison = wdp.compare(auctions, ["bnb", "its", "lsmu"], time_limit=60, output=path)
    with path.open(newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert [row["instance"] for row in rows[::3]] == ["'=1+1", "''quoted", *names[2:]]
    assert (rows[0]["nodes"], rows[0]["rounds"]) == (str(comparison[0].stats["nodes"]), "")
    assert wdp.read_comparison(path) == comparison


def test_the_sample_of_version_1_opens_whole(tmp_path):
    comparison = wdp.read_comparison(SAMPLE)
    assert outline(comparison) == [
        ("harbour.json", "bnb", "auto", 0, "optimal", Decimal("10370.75")),
        ("harbour.json", "its", "auto", 0, "error", None),
    ]
    assert comparison[0].history[-1][1] == comparison[0].bound
    assert comparison[0].stats["nodes"] > 0
    assert "single unit" in comparison[1].error


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text.replace(",1\n", ",2\n"), 'line 2: the row has format version "2"'),
        (lambda text: text.replace("optimal", "best"), 'line 2: "best" is not a valid status'),
        (lambda text: text[:-4], "line 3: the row has"),
        (lambda text: "a,b\n1,2\n", "line 1: this is not a comparison"),
    ],
)
def test_a_bad_results_file_is_refused_by_line(tmp_path, change, message):
    (tmp_path / "r.csv").write_text(change(SAMPLE.read_text()))
    with pytest.raises(wdp.InputError, match=message):
        wdp.read_comparison(tmp_path / "r.csv")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"methods": "cass", "backends": "cbc"}, "cbc works with"),
        ({"methods": ["auto", "nope"]}, "unknown method"),
        ({"backends": ["gurobi"]}, "unknown backend"),
        ({"seeds": 0}, "seeds must be"),
        ({"jobs": 0}, "jobs must be"),
        ({"time_limit": -1}, "time_limit must be"),
        ({"output": EXAMPLE}, "this is the input file"),
    ],
)
def test_wrong_options_are_refused_before_any_run(options, message):
    with pytest.raises(wdp.InputError, match=message):
        wdp.compare([EXAMPLE], **options, on_trial=lambda *_: pytest.fail("a run took place"))


def test_the_profile_counts_only_runs_that_reach_the_best_revenue():
    rows = [
        trial("x", "a", 9, 1),
        trial("x", "b", 9, 4),
        trial("y", "a", 5, 1),
        trial("y", "b", 6, 3),
    ]
    lines = profiles.performance_profile(rows).lines
    assert lines == {"a": ([1, 4, 8], [50, 50, 50]), "b": ([1, 4, 8], [50, 100, 100])}


def test_revenue_over_time_is_a_share_of_the_best():
    row = trial("x", "a", 8, 2, history=((0.01, Decimal(4)), (1, Decimal(8))))
    line = profiles.revenue_over_time([row, trial("x", "b", 10, 1)]).lines["a"]
    assert {(x >= 1, y) for x, y in zip(*line, strict=True)} == {(False, 40), (True, 80)}


def test_a_plot_is_drawn_whatever_the_names(tmp_path):
    rows = [dataclasses.replace(row, method=r"$\bad{$") for row in wdp.read_comparison(SAMPLE)]
    wdp.plot_comparison(wdp.Comparison(rows), tmp_path / "plot.png")
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")


def test_a_failed_run_counts_against_its_method_in_the_profile():
    single = wdp.Auction([wdp.Bid(["a"], 1)])
    comparison = wdp.compare([single, wdp.read(EXAMPLE), "missing.txt"], ["auto", "cass"])
    lines = comparison_plot(comparison).panels[1].lines
    assert {name: line.y[-1] for name, line in lines.items()} == {"auto": 100, "cass": 50}
