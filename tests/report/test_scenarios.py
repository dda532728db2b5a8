"""Scenarios side by side, and what is said where there is no award."""

import csv
import json
import re
import zipfile
from pathlib import Path

import pytest

import hybrid_wdp as wdp
from tests.report.tenders import EVERY_FILE, cells, routes, saved, squeezed

PLAIN = {"discounts": [], "bidders": [], "goods": routes()["goods"][:4]}
PLAIN["bids"] = [bid for bid in routes()["bids"] if "R5" not in bid["goods"]]


@pytest.fixture
def screen(command):
    """The baseline takes the lowest bids. Without Ash, R4 costs 200 more."""
    rules = [
        {"measure": "winners", "at_most": 1, "scenarios": ["one firm"]},
        *routes()["rules"][3:],
    ]
    outcome = command("scenarios", saved(routes(**PLAIN, rules=rules)), *EVERY_FILE)
    assert (outcome.status, outcome.err) == (0, "")
    return squeezed(outcome.out)


def test_the_screen_has_each_difference_change_and_conflict(screen):
    for line in (
        "Baseline 22100 2 0",
        "no Ash 22300 200 2 1 0",
        "one firm 16900 -5200 1 4 1",
        "so it may only seem cheaper",
        "no Ash: Winners: Cherry, Dogwood R4: from Ash to Cherry",
        'five firms: There is no award, as this cannot be met: - the rule "five": There are at',
    ):
        assert line in screen


def test_the_page_has_bars_in_proportion(screen):
    page = Path("r.html").read_text()
    widths = [float(w) for w in re.findall(r'<rect class="beyond"[^>]*width="([\d.]+)%"', page)]
    costs = [22100, 16900, 22300, 0]
    assert [w / widths[0] for w in widths] == pytest.approx([c / 22100 for c in costs], abs=1e-3)
    assert ">22,300, +0.9%<" in page
    assert ">16,900, -23.5%, 1 unit short<" in page


def test_the_workbook_has_a_chart_of_its_own_cells(screen):
    assert [row[1] for row in cells("Side by side")] == ["Cost", 22100, 16900, 22300, None]
    assert cells("Cost by winner")[-1] == ["In all", 22100, 16900, 22300]
    assert ["no Ash", "R4", "Ash", "Cherry"] in cells("Lots that change hands")
    chart = zipfile.ZipFile("r.xlsx").read("xl/charts/chart1.xml").decode()
    assert "'Side by side'!$A$2:$A$5" in chart
    assert "'Side by side'!$B$2:$B$5" in chart


def test_scripts_get_every_scenario(screen):
    baseline, _, no_ash, five = json.loads(Path("r.json").read_text())["scenarios"]
    assert (baseline["name"], baseline["cost"], no_ash["difference"]) == (None, 22100, 200)
    assert no_ash["changes"] == {"R4": {"from": {"Ash": 1}, "to": {"Cherry": 1}}}
    assert (five["status"], five["conflict"]) == ("infeasible", ["five"])
    with open("r.csv", encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [(row["difference"], row["conflict"]) for row in rows[1:]] == [
        ("-5200", ""),
        ("200", ""),
        ("", "five"),
    ]


def test_scenarios_are_needed(command):
    outcome = command("scenarios", saved(routes(rules=[])))
    assert (outcome.status, "has no scenarios" in outcome.err) == (2, True)


def test_with_no_award_anywhere_the_report_is_still_made(command):
    outcome = command("scenarios", saved(routes(coverage="all")), *EVERY_FILE)
    assert outcome.status == 3
    assert cells("Conflicts")[1] == [
        "Baseline",
        'the lot "R6" must be awarded, but nobody bid for it',
    ]


@pytest.mark.parametrize("words", [("solve", "case.json"), ("explain", "case.json", "Ash R1")])
def test_no_award_is_status_3_with_the_conflict(command, words):
    rules = [{"name": "few", "measure": "lots", "goods": ["R1", "R2"], "at_most": 1}]
    saved(routes(**PLAIN, rules=rules, coverage="all"))
    outcome = command(*words)
    assert (outcome.status, outcome.out) == (3, "")
    assert outcome.err.splitlines()[1:4] == [
        '  - the rule "few": At most 1 lot of R1 and R2 is awarded',
        '  - the lot "R1" must be awarded',
        '  - the lot "R2" must be awarded',
    ]
    assert "drop or loosen the rule, or let one of these lots go unawarded" in outcome.err
    outcome = command(*words, "--json")
    answer = {"status": "infeasible", "conflict": ["few", "R1", "R2"], "doubts": []}
    assert (outcome.status, json.loads(outcome.out)) == (3, answer)


def test_running_out_of_time_is_not_called_infeasible(command, monkeypatch):
    def give_up(*_, **__):
        raise wdp.NoAward(False)

    monkeypatch.setattr("hybrid_wdp.clearing.procedure.solve", give_up)
    outcome = command("solve", saved(routes()), "--json", "-o", "r.html")
    assert (outcome.status, json.loads(outcome.out)) == (
        3,
        {"status": "unknown", "conflict": [], "doubts": []},
    )
    assert ("--time-limit" in outcome.err, Path("r.html").exists()) == (True, False)


def test_compare_speaks_of_tenders_and_of_no_award(command):
    outcome = command("compare", saved(routes()), "--backend", "cpsat")
    assert (outcome.status, "the least value found" in outcome.out) == (0, True)
    outcome = command("compare", saved(routes(coverage="all")), "--backend", "cpsat")
    assert (outcome.status, '"R6" cannot be met' in outcome.out) == (3, True)
