"""What every output for people says: what was read, in which currency, and what was proved."""

import csv
import html
from decimal import Decimal
from pathlib import Path

import openpyxl
import pytest

import hybrid_wdp as wdp
from hybrid_wdp.model import limits
from hybrid_wdp.model.errors import printable, suggestion
from hybrid_wdp.sheets.workbooks import workbook_sheets
from hybrid_wdp.wording import contents, optimal_to_within

LONG_PRICES = ["1000.123456789012345678901", "700.98765432109876543211", "0.31415926535897932384"]
ROUNDED = "price,goods\n" + "".join(f"{p},{g}\n" for p, g in zip(LONG_PRICES, "aab", strict=True))
allowing_rounding = pytest.mark.filterwarnings("ignore:.*round:hybrid_wdp.AuctionWarning")


@pytest.fixture
def outputs(command):
    """The text of the screen, the page and the workbook."""

    def solve(sheet):
        Path("bids.csv").write_text(sheet, encoding="utf-8")
        outcome = command("solve", "bids.csv", "-o", "r.html", "-o", "r.xlsx", "-o", "r.csv")
        assert outcome.status == 0
        sheets = workbook_sheets(Path("r.xlsx").read_bytes(), "r.xlsx")
        cells = (cell for sheet in sheets for row in sheet.rows for cell in row.cells)
        return outcome.out, html.unescape(Path("r.html").read_text("utf-8")), "\n".join(cells)

    return solve


def test_each_output_says_what_was_read(outputs):
    for text in outputs("bidder,price,goods\nAnn,5,Quay\nAnn,4,Tug\nBob,3,Quay\n"):
        assert "3 bids from 2 bidders, for 2 goods: Quay, Tug" in text


@pytest.mark.parametrize(
    ("bids", "text"),
    [
        ([wdp.Bid(range(25), 1)], "1 bid with no bidders named, for 25 goods"),
        (
            [wdp.Bid(["a, b"], 1, bidder="Ann"), wdp.Bid(["c"], 1)],
            "2 bids from 1 bidder (1 with no bidder named), for 2 goods: a, b; c",
        ),
    ],
)
def test_only_a_few_goods_are_named_and_only_named_bidders_are_counted(bids, text):
    assert contents(wdp.Auction(bids)) == text


@pytest.mark.parametrize(("price", "sign"), [("$120.50", "$"), ("120.50 EUR", "EUR")])
def test_each_output_shows_the_currency(outputs, command, price, sign):
    screen, page, workbook = outputs(f"price,goods\n{price},Quay\n")
    assert f"Revenue: {price}" in screen
    assert f">{price}<" in page
    assert f"All amounts are in {sign}." in workbook
    cell = openpyxl.load_workbook("r.xlsx")["Winning bids"]["E2"]
    assert (cell.value, sign in cell.number_format) == (120.5, True)
    assert price in command("explain", "bids.csv", "0").out


@pytest.mark.parametrize(
    ("margin", "shown"),
    [("0.0101", "0.011"), ("0.50", "0.5"), ("1201", "1300"), ("1.234e-13", "1.3e-13"), ("0", "0")],
)
def test_a_margin_is_rounded_up_to_two_digits(margin, shown):
    assert optimal_to_within(Decimal(margin)) == f"optimal to within {shown}"


@allowing_rounding
def test_each_output_says_how_near_a_rounded_result_is(outputs, command):
    texts = [*outputs(ROUNDED), command("explain", "bids.csv", "1").out]
    compared = command("compare", "bids.csv")
    texts += [compared.out + compared.err, Path("r.csv").read_text("utf-8")]
    result = wdp.solve(wdp.read("bids.csv"))
    assert result.bound > result.value
    for text in texts:
        assert optimal_to_within(result.bound - result.value) in text
        assert "proved optimal" not in text.lower()
    with open("r.csv", encoding="utf-8-sig", newline="") as file:
        assert {row["status"] for row in csv.DictReader(file)} == {"optimal"}


@allowing_rounding
def test_a_live_auction_says_how_near_a_rounded_result_is(command):
    command("live", "create", "sale.db", "a", "b")
    command("live", "bid", "sale.db", "a", "--price", LONG_PRICES[0])
    answer = command("live", "bid", "sale.db", "b", "--price", LONG_PRICES[2]).out
    with wdp.LiveAuction.open("sale.db") as live:
        phrase = optimal_to_within(live.result.bound - live.result.value)
    assert phrase in answer
    assert phrase in command("live", "end", "sale.db").out


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    ["A\xa0B", "山田\u3000商事", "\u0645\u06cc\u200c\u06a9\u0646\u062f", "a\u200db", "_x000D_"],
)
def test_a_name_is_shown_as_it_is_written(outputs, name):
    wdp.write(wdp.Auction([wdp.Bid(["a"], 1, bidder=name)]), "named.json")
    for text in outputs(Path("named.json").read_text("utf-8")):
        assert name in text


@pytest.mark.parametrize("character", "\x1b\x85\x9b\u2028\u202e\u2066\ud800", ids=ascii)
def test_a_character_that_steers_the_display_is_spelled_out(character):
    assert printable(f"\xa0{character}") == f"\xa0{ascii(character)[1:-1]}"


def test_a_suggestion_that_looks_the_same_says_what_differs():
    assert "kind of space" in suggestion("Dock\xa0A", ["Dock A"])
    assert suggestion("DockA", ["Dock A"]) == '; did you mean "Dock A"?'


def test_a_listing_too_long_for_a_sheet_continues_on_the_next(outputs, monkeypatch):
    monkeypatch.setattr(limits, "WORKBOOK_ROWS", limits.WORKBOOK_ROWS._replace(most=21))
    outputs("price,goods\n" + "".join(f"{price},a\n" for price in range(1, 43)))
    pages = [page for page in openpyxl.load_workbook("r.xlsx") if "Losing" in page.title]
    assert [page.title for page in pages] == [f"Losing bids ({n} of 3)" for n in (1, 2, 3)]
    assert [row[4] for page in pages for row in list(page.values)[1:]] == list(range(1, 42))
