"""What a result says of its sheet's reading: the doubts, the sums, and what was left out."""

import csv
import html
import json
import sys
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

import hybrid_wdp as wdp
from hybrid_wdp.clearing import procedure
from hybrid_wdp.clearing.doubts import Doubt
from hybrid_wdp.clearing.outcome import Clearing
from hybrid_wdp.formats.reading import Reading
from hybrid_wdp.report.as_html import document_html
from hybrid_wdp.report.content.outline import clearing_document
from hybrid_wdp.report.content.reading import account_facts
from hybrid_wdp.sheets.account import Account, Agreement
from hybrid_wdp.sheets.complaints import Remedy, complaint
from tests.auctions import EXAMPLE
from tests.report.tenders import EVERY_FILE, cells, squeezed

BIDS = "Bidder,Lot,Price,Tooling,Qualified\nAsh,A,100,50,Yes\nElm,A,120,0,Yes\nOak,A,90,0,No\n"
CAUSE = "<b>[red]tooling\x1b is not counted"
SHOWN = CAUSE.replace("\x1b", "\\x1b")
MAPPING = """
version = 1
side = "buy"

[[bids]]
columns = { bidder = "Bidder", goods = "Lot", price = "Price", note = "Tooling" }
only = "Qualified = Yes"

[[corrections]]
cell = "C3"
old = 120
new = 125
reason = "=<i>[red]by letter"
"""
DOUBT = f"""
[[doubts]]
about = "column Tooling"
cause = {json.dumps(CAUSE)}
cell = "D"
remedies = [
  {{ key = "price", value = "Price + Tooling", when = "if it is a cost" }},
  {{ key = "price", value = "Price - Tooling", when = "if it is a rebate" }},
  {{ key = "columns", value = "ignore", subject = "Tooling" }},
]
"""
RULES = "Measure,At most,Bidders,Scenarios\nlots,0,Ash,No Ash\n"


@pytest.fixture
def doubted(command):
    Path("bids.csv").write_text(BIDS)
    Path("m.toml").write_text(MAPPING + DOUBT)
    Path("rules.csv").write_text(RULES)
    assert command("solve", "bids.csv", "--mapping=m.toml", "--certificate=p.vipr").status == 0
    return "bids.csv", "--mapping", "m.toml"


@pytest.fixture(
    params=[
        ["solve", "--top=2", "--verify"],
        ["scenarios", "--rules=rules.csv"],
        ["inspect"],
        ["explain", "1"],
        ["check", "p.vipr"],
    ],
    ids=lambda words: words[0],
)
def arguments(request, doubted):
    return request.param[0], *doubted, *request.param[1:]


@pytest.mark.slow
def test_each_command_leads_with_the_doubts_and_claims_no_proof(command, arguments):
    status, out, err = command(*arguments)
    assert status == 0
    assert out.startswith("Check the reading: 1 doubt\n")
    assert (out.count(SHOWN), err.count("warning:"), err.count(SHOWN)) == (1, 1, 1)
    assert (out + err).count("--save-mapping") == 1
    assert "proved" not in out.lower()


@pytest.mark.slow
def test_each_command_gives_a_program_the_doubts(command, arguments):
    status, out, err = command(*arguments, "--json")
    (doubt,) = (result := json.loads(out))["doubts"]
    assert (status, result.get("status", "optimal")) == (0, "optimal")
    assert (doubt["about"], doubt["cause"]) == ("column Tooling", CAUSE)
    assert doubt["message"].startswith(f"{doubt['place']}: {CAUSE}; if it is a cost")
    assert doubt["remedies"][2] == {
        **{"key": "columns", "value": "ignore", "subject": "Tooling"},
        **{"when": "", "changes_winners": None},
    }
    assert (err.count("warning:"), err.count("--save-mapping")) == (1, 1)
    assert not result.get("warnings")


@pytest.mark.slow
def test_a_settled_doubt_leaves_an_empty_list(command, arguments):
    Path("m.toml").write_text(f"{MAPPING}{DOUBT}settled = true\n")
    outcome = command(*arguments, "--json")
    assert (json.loads(outcome.out)["doubts"], outcome.err) == ([], "")
    assert "the reading" not in command(*arguments).out


def test_another_format_has_no_doubts(command):
    assert json.loads(command("solve", EXAMPLE, "--json").out)["doubts"] == []


def test_a_terminal_that_gets_both_streams_shows_a_doubt_once(command, doubted, monkeypatch):
    for stream in (sys.stdout, sys.stderr):
        monkeypatch.setattr(stream, "isatty", lambda: True)
    _, out, err = command("inspect", *doubted)
    assert (out + err).count("is not counted") == 1


@pytest.mark.slow
@pytest.mark.parametrize("words", [["solve", "--top=2"], ["scenarios", "--rules=rules.csv"]])
def test_each_report_leads_with_the_doubts_and_accounts_for_the_sheet(command, doubted, words):
    screen = squeezed(command(*words, *doubted, *EVERY_FILE).out)
    assert '"125" for "120" (=<i>[red]by letter)' in screen
    assert "Bids left out: bids.csv, line 4" in screen
    assert 'Not read: The column "Tooling".' in screen

    page = Path("r.html").read_text().partition("<body>")[2]
    assert page.count(html.escape(SHOWN)) == 1
    assert page.index(html.escape(SHOWN)) < page.index("<dd>")
    assert '<div class="unproved"><dt>Status</dt><dd>Check the reading' in page
    assert all(text in page for text in ("Bids left out", "Not read", "&lt;i&gt;[red]by letter"))

    workbook = openpyxl.load_workbook("r.xlsx")
    everything = str([list(sheet.values) for sheet in workbook])
    assert workbook.active.title == "Summary"
    assert cells("Summary")[1] == ["Status", "Check the reading: 1 doubt"]
    assert everything.count("is not counted") == 1
    assert cells("Corrections")[1][1:] == ["120", "125", "=<i>[red]by letter"]
    assert workbook["Corrections"]["D2"].data_type == "s"
    assert cells("Bids left out")[1][1:3] == ["Oak", "A"]
    assert "proved optimal" not in (page + everything).lower()

    rows = csv.DictReader(Path("r.csv").read_text("utf-8-sig").splitlines())
    assert {(row["status"], row["remark"]) for row in rows} == {("optimal", "check the reading")}


@pytest.mark.parametrize("name", ["solve", "inspect"])
def test_a_program_gets_the_account_of_the_sheet(command, doubted, name):
    result = json.loads(command(name, *doubted, "--json").out)
    (left_out,), (correction,) = result["left_out"], result["corrections"]
    assert (left_out["bidder"], "Qualified" in left_out["reason"]) == ("Oak", True)
    assert (correction["old"], correction["new"], result["not_read"]) == ("120", "125", ["Tooling"])


def test_inspect_lists_the_corrections_and_the_bids_left_out(command, doubted, monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")
    screen = squeezed(command("inspect", *doubted).out)
    assert all(text in screen for text in ("120 125 =<i>[red]by letter", "Bids left out: 1"))


def test_the_lack_of_an_award_comes_with_the_doubts(command, doubted):
    impossible = ("solve", *doubted, "--coverage=all", "--max-winners=0")
    status, out, _ = command(*impossible)
    assert (status, SHOWN in out) == (3, True)
    assert len(json.loads(command(*impossible, "--json").out)["doubts"]) == 1


def test_a_result_that_is_in_doubt_and_unproved_says_both():
    auction = wdp.Auction([wdp.Bid(["a"], 5)])
    result = replace(wdp.solve(auction), status="feasible", stop="time_limit")
    clearing = Clearing(auction, result, doubts=[Doubt(complaint("here", "odd", about="it"))])
    page = document_html(clearing_document(clearing)).decode()
    assert "Check the reading; not proved, as the time limit was reached" in page
    assert "proved optimal" not in page.lower()


@pytest.mark.parametrize(
    ("agreement", "statement"),
    [
        (Agreement(12, 3), "All 12 extensions and 3 totals of the sheet agree with ours."),
        (Agreement(0, 1), "1 total of the sheet agrees with ours."),
        (Agreement(5, 0, 1), "5 extensions of the sheet agree with ours, and 1 differs."),
        (Agreement(0, 0, 2), "2 sums of the sheet differ from ours."),
        (Agreement(), None),
    ],
)
def test_the_sums_that_agree_are_counted(agreement, statement):
    assert dict(account_facts(Account(agreement=agreement))).get("Sums") == statement


def test_a_sheet_whose_extensions_agree_says_so(command):
    Path("bids.csv").write_text(
        "Bidder,Lot,Quantity,Unit price,Total\nAsh,A,10,3,30\nElm,A,10,4,40\nElm,B,5,4,20\n"
    )
    for words in (["inspect"], ["solve", "-o", "r.html"]):
        assert "All 3 extensions of the sheet agree" in command(*words, "bids.csv", "--buy").out
    assert "All 3 extensions of the sheet agree" in Path("r.html").read_text()


def test_a_remedy_says_whether_it_would_change_the_winners(command, doubted):
    out = command("solve", *doubted).out
    assert '"Price + Tooling" in a mapping (that would change the winners)\n' in out
    assert '"Price - Tooling" in a mapping (that would not change the winners)\n' in out
    assert "give --ignore-column Tooling\n" in out
    for words, expected in (
        (["solve"], [True, False, None]),
        (["scenarios", "--rules=rules.csv"], [True, None, None]),
    ):
        (doubt,) = json.loads(command(*words, *doubted, "--json").out)["doubts"]
        assert [remedy["changes_winners"] for remedy in doubt["remedies"]] == expected


def sale(*offers, units=1):
    bids = [wdp.Bid({"a": units}, price, bidder=bidder) for bidder, price in offers]
    return wdp.Auction(bids, {"a": units})


def changes_winners(auction, under, remedy=None):
    remedy = remedy or Remedy("xor", True)
    doubts = [complaint("here", "odd", remedy, about="it")]
    (doubt,) = procedure.weighed_doubts(Reading(auction, [], None, doubts, under))
    return doubt.changes_winners.get(remedy)


@pytest.mark.parametrize(
    ("before", "after", "expected"),
    [
        (sale(("Elm", 4), ("Ash", 5)), sale(("Ash", 5)), False),
        (sale(("Ash", 5), ("Elm", 4)), sale(("Elm", 4)), True),
        (sale(("Ash", 5)), sale(("Ash", 5), units=900), False),
        (sale((None, 5), (None, 4)), sale(("Ash", 5), ("Elm", 4)), False),
        (sale((None, 5), (None, 4)), sale((None, 5), (None, 6)), True),
        (sale((None, 5), (None, 4)), sale((None, 4)), None),
    ],
)
def test_winners_are_compared_by_who_gets_what(before, after, expected):
    assert changes_winners(before, lambda _: after) is expected


def test_another_spelling_is_no_other_winner():
    remedy = Remedy("spellings", "Ash", "Ash Ltd")
    assert changes_winners(sale(("Ash Ltd", 5)), lambda _: sale(("Ash", 5)), remedy) is False


def test_nothing_is_said_of_a_reading_that_is_refused():
    def refuse(_):
        raise wdp.InputError("no")

    assert changes_winners(sale(("Ash", 5)), refuse) is None


@pytest.mark.parametrize(
    "remedy", [Remedy("file", "lots"), Remedy("columns", "bidder"), Remedy("price")]
)
def test_a_remedy_that_leaves_a_choice_is_not_tried(remedy):
    assert changes_winners(sale(("Ash", 5)), pytest.fail, remedy) is None


@pytest.mark.parametrize("limit", ["SECONDS_FOR_DOUBTS", "MOST_BIDS_FOR_DOUBTS"])
def test_no_remedy_is_tried_beyond_the_budget(limit, monkeypatch):
    monkeypatch.setattr(procedure, limit, 0)
    assert changes_winners(sale(("Ash", 5)), pytest.fail) is None
