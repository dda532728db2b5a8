"""`generate`, `compare` and `reproduce`."""

import json
from pathlib import Path

import pytest

import hybrid_wdp as wdp
from hybrid_wdp.methods import bnb
from hybrid_wdp.report import plots
from tests.auctions import EXAMPLE


def test_generate_writes_what_the_function_gives(command):
    size = ["--goods", 12, "--bids", 30, "--seed", 4]
    assert command("generate", "uniform:size=5", *size, "-o", "a.txt").status == 0
    assert wdp.read("a.txt") == wdp.generate("uniform", goods=12, bids=30, seed=4, size=5)
    assert len(json.loads(command("generate", "camus", *size).out)["bids"]) == 30
    assert command("generate", "nope", *size).status == 2


def test_solve_takes_a_method(command):
    result = json.loads(command("solve", EXAMPLE, "--method", "bnb:bound=lp", "--json").out)
    assert (result["method"], result["value"]) == ("bnb:bound=lp", 10370.75)
    assert "by greedy on" in command("solve", EXAMPLE, "--method", "greedy").out


@pytest.mark.slow
@pytest.mark.parametrize(("plot", "image"), [([], "r.png"), (["p.svg"], "p.svg")])
def test_compare_saves_rows_prints_a_summary_and_plots(command, plot, image):
    methods = ["--method", "bnb", "--method", "cass"]
    outcome = command("compare", "--plot", *plot, EXAMPLE, *methods, "--seeds", 2, "-o", "r.csv")
    assert outcome.status == 0
    assert outcome.out.splitlines()[2].split()[:5] == ["bnb", "2", "2", "0", "100.000%"]
    assert "2 failed: the method cass needs a single unit" in outcome.out
    assert len(wdp.read_comparison("r.csv")) == 4
    assert Path(image).stat().st_size > 1000


def test_compare_fails_on_a_disagreement_or_if_nothing_ran(command, monkeypatch):
    assert command("compare", "missing.json").status == 1
    monkeypatch.setattr(bnb, "search", lambda run, *_: run.tighten(0))
    outcome = command("compare", EXAMPLE, "--method", "auto", "--method", "bnb")
    assert outcome.status == 1
    assert "EXACT METHODS DISAGREE" in outcome.out
    assert "EXACT METHODS DISAGREE" in outcome.err


def test_a_plot_without_matplotlib_gets_the_install_command_before_any_run(command, monkeypatch):
    monkeypatch.setattr(plots, "can_plot", lambda: False)
    outcome = command("compare", EXAMPLE, "--plot", "-o", "r.csv")
    assert (outcome.status, Path("r.csv").exists()) == (2, False)
    assert "pip install matplotlib" in outcome.err


@pytest.mark.slow
def test_reproduce_prints_markdown_and_draws(command):
    outcome = command("reproduce", "ono", "--quick", "-o", "plots")
    assert outcome.out.startswith("# Ono, Nishiyama and Horiuchi\n")
    assert "[360,354] |" in outcome.out
    assert Path("plots/ono-nishiyama-horiuchi-incremental.png").exists()
    assert "known: nandy-mahanti" in command("reproduce", "sandholm").err


def test_compare_reads_as_solve_does_and_says_when_a_file_has_more_auctions(command):
    Path("two.txt").write_text("2\n2 1 0\n4 5\n1 1\n1\n2 1 0\n6 7\n1 1\n1\n")
    for name in ("compare", "solve"):
        assert "of its 2 auctions, only the first is read" in command(name, "two.txt").err
    outcome = command("compare", "two.txt", "--index", 0, "--index", 1, "-o", "r.csv")
    rows = [(trial.instance, trial.value) for trial in wdp.read_comparison("r.csv")]
    assert (outcome.err, rows) == ("", [("two.txt", 5), ("two.txt#1", 7)])
    Path("bids.csv").write_text("bidder,price,goods\nx,1,a\nx,2,b\n")
    assert command("compare", "bids.csv", "--xor", "-o", "bids.csv").status == 2
    command("compare", "bids.csv", "--xor", "-o", "xor.csv")
    assert wdp.read_comparison("xor.csv")[0].value == 2
    assert "saved as CSV" in command("compare", "bids.csv", "-o", "r.json").err


def test_a_study_that_is_not_resumed_keeps_the_earlier_rows(command):
    command("compare", EXAMPLE, "--seeds", 3, "-o", "r.csv")
    earlier = wdp.read_comparison("r.csv")
    assert "--resume" in command("compare", EXAMPLE, "--method", "greedy", "-o", "r.csv").err
    assert (wdp.read_comparison("outdated-r.csv"), len(earlier)) == (earlier, 3)


@pytest.mark.parametrize(
    "slip", [["--plot", "a.jpg"], ["--format", "catz"], ["--index", -1], ["--supply", "-"]]
)
def test_a_slip_in_the_options_leaves_an_earlier_study_as_it_is(command, slip):
    command("compare", EXAMPLE, "-o", "r.csv")
    before = Path("r.csv").read_text()
    assert command("compare", EXAMPLE, "-o", "r.csv", *slip).status == 2
    assert Path("r.csv").read_text() == before


def test_a_damaged_study_is_not_overwritten(command):
    command("compare", EXAMPLE, "--seeds", 2, "-o", "r.csv")
    Path("r.csv").write_text(damaged := Path("r.csv").read_text().replace("optimal", "?", 1))
    assert "move that file away" in command("compare", EXAMPLE, "-o", "r.csv").err
    assert Path("r.csv").read_text() == damaged


def test_an_instance_that_has_gone_keeps_its_rows_on_resuming(command):
    Path("a.json").write_text(EXAMPLE.read_text())
    command("compare", "a.json", "-o", "r.csv")
    Path("a.json").unlink()
    assert command("compare", "a.json", "--seeds", 2, "-o", "r.csv", "--resume").status == 0
    assert [trial.status for trial in wdp.read_comparison("r.csv")] == ["optimal", "error"]
