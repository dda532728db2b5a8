"""From a spreadsheet to every kind of result."""

import csv
import hashlib
import json
import re
from pathlib import Path

import openpyxl
import pytest

from tests.auctions import EXAMPLE

SHEET = EXAMPLE.with_suffix(".csv")
HOSTILE = ["=1+1", "<b>[red]", "@ABS(A1)", "#N/A", "\x1b[2J"]


@pytest.fixture
def cleared(command):
    rows = [f"{name},{n + 1},good {name},{name}\n" for n, name in enumerate(HOSTILE)]
    Path("bids.csv").write_text(
        "".join(["bidder,price,goods,id\n", *rows, "late,0.5,good =1+1,x\n"])
    )
    outputs = [word for suffix in ("json", "csv", "xlsx", "html") for word in ("-o", f"r.{suffix}")]
    outcome = command("solve", "bids.csv", "--payments", "vcg", "--verify", *outputs)
    assert (outcome.status, outcome.err) == (0, "")
    return outcome


def test_users_text_stays_text_on_the_terminal(cleared):
    assert "<b>[red]" in cleared.out
    assert "\x1b" not in cleared.out


def test_the_json_has_payments_ties_and_the_second_opinion(cleared):
    result = json.loads(Path("r.json").read_text())
    assert result["payments"] == {name: 0.5 if name == "=1+1" else 0 for name in HOSTILE}
    assert (result["payment_rule"], result["tied"], result["verified_by"]) == (
        "vcg",
        False,
        "cpsat",
    )


def test_the_csv_has_a_row_for_each_bid_and_no_formula(cleared):
    with open("r.csv", encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [(row["bidder"], row["result"], row["payment"]) for row in rows[::5]] == [
        ("'=1+1", "wins", "0.5"),
        ("late", "loses", ""),
    ]
    assert not any(cell.startswith(("=", "@")) for row in rows for cell in row.values())


def test_the_workbook_holds_money_as_numbers_and_names_as_text(cleared):
    book = openpyxl.load_workbook("r.xlsx")
    assert [cell.value for cell in book["Payments"][2]] == ["=1+1", "=1+1", 1, 0.5]
    assert {cell.data_type for sheet in book for row in sheet for cell in row} <= {
        "s",
        "inlineStr",
        "n",
    }
    assert book["Losing bids"]["F2"].value == "good =1+1 went to other bids"


def test_the_page_stands_alone_and_holds_the_evidence(cleared):
    page = Path("r.html").read_text()
    assert "&lt;b&gt;[red]" in page
    assert not re.search(r"<b>\[red|\x1b|<script|https?:|src=|href=", page)
    checksum = hashlib.sha256(Path("bids.csv").read_bytes()).hexdigest()
    for fact in (
        checksum,
        "Proved optimal by",
        "CP-SAT proved the same",
        "No other allocation earns",
    ):
        assert fact in page


def test_payments_without_a_proof_are_refused_and_nothing_is_written(command):
    outcome = command("solve", SHEET, "--method", "greedy", "--payments", "core", "-o", "r.html")
    assert (outcome.status, Path("r.html").exists()) == (2, False)
    assert "core payments need a proved optimum" in outcome.err


def test_a_page_without_a_proof_says_so(command):
    assert command("solve", SHEET, "--method", "greedy", "-o", "r.html").status == 0
    assert "Proved optimal" not in Path("r.html").read_text()


def test_neither_input_is_ever_overwritten(command):
    Path("bids.csv").write_text("price,goods\n1,a\n")
    Path("goods.csv").write_text("good,supply\na,1\n")
    for name in ("bids.csv", "goods.csv"):
        outcome = command("solve", "bids.csv", "--supply", "goods.csv", "-o", name)
        assert (outcome.status, "this is the input file" in outcome.err) == (2, True)


def test_each_bad_cell_has_a_line_of_its_own(command):
    Path("bids.csv").write_text("price,goods\none,a\ntwo,a\n")
    outcome = command("solve", "bids.csv")
    places = [line.split(",")[1] for line in outcome.err.splitlines() if "not a number" in line]
    assert (outcome.status, places) == (2, [" line 2", " line 3"])


def test_explain_says_what_a_loser_needed(command):
    out = command("explain", SHEET, "B1").out
    assert "It would have won at any price above 8140.50." in out
    assert "  A2 of Albatross Lines: 4750.00 for South berth, Crane x2" in out
    why = json.loads(command("explain", SHEET, "B1", "--json").out)
    assert (why["value_if_forced"], len(why["in_the_way"])) == (10130.25, 2)
    assert "It wins." in command("explain", SHEET, "A2").out
    assert 'did you mean "B1"' in command("explain", SHEET, "b1").err
    assert 'is a bidder; name a bid: "B1"' in command("explain", SHEET, "Brine & Co").err


def test_a_loser_is_told_of_its_reserve_its_group_and_a_tie(command):
    rows = "Reserve,,,,,300\nlow,A,250,,,x\nwins,A,9,g,x,\nsame,A,9,g,x,\n"
    Path("bids.csv").write_text(f"bid,bidder,price,group,a,b\n{rows}")
    assert "It does not beat the reserve of 300." in command("explain", "bids.csv", "low").out
    out = command("explain", "bids.csv", "same", "--ties", "earliest").out
    assert all(part in out for part in ("it ties", "(in the same group)", "as it is now"))


def test_the_report_gives_both_reasons_and_the_same_decimals_in_a_column(command):
    rows = "A,5200,g,x,\nA,4750,g,,x\nC,4380.5,,x,\n"
    Path("bids.csv").write_text(f"bidder,price,group,north,south\n{rows}")
    assert "4750.0" in command("solve", "bids.csv", "-o", "r.html").out
    page = Path("r.html").read_text()
    assert "north went to other bids; the bidder wins bid 1 of the same group" in page
    assert ">4,750.0<" in page


def test_a_step_without_a_rule_is_warned_of(command):
    outcome = command("solve", SHEET, "--payment-step", 1)
    assert (outcome.status, "warning: the payment step" in outcome.err) == (0, True)
