"""The further sheets of bidders, discounts and rules, and the template that has them all."""

import json
from pathlib import Path

import openpyxl
import pytest

import hybrid_wdp as wdp
from tests.sheets.samples import cells, workbook
from tests.sheets.test_tabulations import TABLE

LOTS = "Lot,Tags,km\nRoute 1,North,120\nRoute 2,north; hills,85\nRoute 3,,60\n"
BIDDERS = "Supplier,Tags,Fixed cost,Adjustment (%)\nash,incumbent,250,-5\nBeech,,,2.5%\n"
DISCOUNTS = "Bidder,Lots,At least,Percent,Amount\nASH,Routes 1-2,,4%,\nBeech,,2,,$300\n"
RULES = """Name,Measure,Per,At least,At most,Bidders,Lots,Scenarios,Notes
fleet,KM,supplier,,250,,,,agreed in May
,Spend,,33%,,Incumbent,north; 3,Loyal; Safe,
,number of winners,each lot,1,,all,,safe,
"""


@pytest.fixture
def book(read_text):
    def read(**changed):
        sheets = {"Bids": TABLE, "Lots": LOTS, "Bidders": BIDDERS, "Discounts": DISCOUNTS}
        sheets |= {"Rules": RULES, "Settings": "Side,buy\nCoverage,all\nSurplus,no\n", **changed}
        return read_text(workbook(**{name: cells(text) for name, text in sheets.items()}))

    return read


def test_a_workbook_holds_every_term(book):
    tender = book()
    assert tender.bidders == (
        wdp.Bidder("Ash", tags="incumbent", fixed_cost=250, adjust_percent=-5),
        wdp.Bidder("Beech", adjust_percent="2.5"),
    )
    assert tender.discounts == (
        wdp.Discount("Ash", goods=["Route 1", "Route 2"], percent=4),
        wdp.Discount("Beech", at_least=2, amount=300),
    )
    loyal = {"bidders": "incumbent", "goods": ["North", "Route 3"], "scenarios": ["Loyal", "Safe"]}
    assert tender.rules == (
        wdp.Rule("km", per="bidder", at_most=250, name="fleet"),
        wdp.Rule("spend", at_least="33%", **loyal),
        wdp.Rule("winners", per="good", at_least=1, scenarios="Safe"),
    )
    assert (tender.coverage, tender.tags["Route 2"]) == ("all", ("North", "hills"))


def test_files_do_for_text_what_sheets_do_for_a_workbook(book, command):
    for name, text in dict(
        bids=TABLE, lots=LOTS, bidders=BIDDERS, discounts=DISCOUNTS, rules=RULES
    ).items():
        Path(f"{name}.csv").write_text(text)
    further = [f"--{name}={name}.csv" for name in ("lots", "bidders", "discounts", "rules")]
    command("convert", "bids.csv", "all.json", "--buy", "--coverage", "all", *further)
    assert wdp.read("all.json") == book()
    command("convert", "all.json", "one.json", "--scenario", "Loyal", "--max-winners", "1")
    assert wdp.read("one.json").rules == (
        *book().under("Loyal").rules,
        wdp.Rule("winners", at_most=1),
    )
    assert "is the input" in command("convert", "bids.csv", "rules.csv", "--to=json", *further).err


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sheet", "text", "message"),
    [
        ("Rules", RULES.replace("KM", "kms"), r'row 2, column B .*unknown measure "kms"'),
        ("Rules", RULES.replace("Incumbent", "Incumbant"), 'row 3, column F .*mean "incumbent"'),
        ("Rules", RULES.replace("north; 3", "Route 9"), "row 3, column G .*no good has the name"),
        ("Rules", RULES.replace("supplier", "month"), "row 2, column C "),
        ("Rules", RULES.replace("250", "lots"), "row 2, column E .*not a number"),
        ("Rules", RULES.replace("250", ""), "row 2, column E .*needs at least, at most or both"),
        ("Rules", RULES.replace("33%", "0.33"), "row 3, column D .*write it as 33%"),
        ("Rules", RULES.replace("KM", ""), "row 2, column B .*empty"),
        ("Rules", RULES.replace("At most", "At mots"), 'column E .*did you mean "at most"'),
        ("Rules", RULES.replace("KM", "x").replace("Incumbent", "y"), "2 things need mending"),
        ("Rules", "Nobody gets more than two lots\n", "no header row of rules"),
        ("Lots", LOTS.replace("85", ""), 'row 2, column B .*"Route 2" has no "km"'),
        ("Discounts", DISCOUNTS.replace("4%", "0.04"), "row 2, column D .*0.04% or 4%"),
        ("Discounts", DISCOUNTS.replace("ASH", "Oak"), 'row 2, column A .*unknown bidder "Oak"'),
        ("Bidders", BIDDERS.replace("2.5%", "250%"), "row 3, column D .*shows 250%"),
        ("Bidders", BIDDERS.replace("Beech", "Ash"), "row 3, column A .*listed twice"),
        ("Bids", TABLE.replace("Beech", "Oak"), 'row 3, column A .*"Beech", so this discount can'),
        ("Bids", f"{TABLE}Route 4,1,2\n", "add it to the list of goods"),
        ("Settings", "Side,rent\n", "row 1, column B: side must be one of buy, sell"),
        ("Settings", "Side,buy\nCoverge,all\n", 'row 2, column A.*did you mean "coverage"'),
    ],
    ids=lambda _: "",
)
def test_a_mistake_names_its_cell(book, sheet, text, message):
    with pytest.raises(wdp.InputError, match=message):
        book(**{sheet: text})


def test_a_cell_formatted_as_a_percentage_is_one(read_text):
    def rules(sheet):
        yield from [["Measure", "Per", "At most"], ["spend", "bidder", 0.6]]
        sheet["C2"].number_format = "0%"

    tender = read_text(workbook(Bids=cells(TABLE), Rules=rules), side="buy")
    assert tender.rules[0].at_most == "60%"


def test_a_sales_workbook_with_sheets_for_people_is_still_a_plain_sale(read_text):
    sheets = {
        "Bids": [["Bidder", "Price", "Lots"], ["Ash", 5, "A"]],
        "Lots": [["Lot", "Supply", "Acres", "Region"], ["A", 1, 80, "north"]],
        "Rules": [["The highest bids win."]],
        "Bidders": [["Bidder", "Phone"], ["Ash", "555"]],
    }
    with pytest.warns(wdp.AuctionWarning, match="is not read"):
        assert read_text(workbook(**sheets)) == wdp.Auction([wdp.Bid(["A"], 5, bidder="Ash")])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "side", "value"),
    [
        (["tender.xlsx"], "buy", 21850),
        (["sale.xlsx"], "sell", 88000),
        (["a.xlsx", "--sell"], "sell", 88000),
    ],
)
def test_a_template_says_its_side_and_solves_as_it_is(command, arguments, side, value):
    assert command("template", *arguments).status == 0
    outcome = command("solve", arguments[0], "--json")
    assert (json.loads(outcome.out)["value"], outcome.err) == (value, "")
    assert (wdp.read(arguments[0]).side, bool(wdp.read(arguments[0]).scenarios)) == (side, True)
    columns = json.loads(command("inspect", arguments[0], "--json").out)["columns"]
    assert "not read" not in [column["role"] for column in columns]
    other = "--sell" if side == "buy" else "--buy"
    assert f"the workbook says {side}" in command("solve", arguments[0], other).err


def test_a_templates_further_sheets_may_be_left_empty(command):
    command("template", "t.xlsx")
    book = openpyxl.load_workbook("t.xlsx")
    assert "lots,units,spend,winners" in str(book["Rules"].data_validations.dataValidation)
    for name in ("Lots", "Bidders", "Discounts", "Rules"):
        book[name].delete_rows(2, 10)
    book.save("t.xlsx")
    assert wdp.solve(wdp.read("t.xlsx")).value == 6800 + 6400 + 5100 + 3700


def test_a_template_never_replaces_a_file(command):
    Path("t.xlsx").write_text("filled in")
    assert (command("template", "t.xlsx").status, Path("t.xlsx").read_text()) == (2, "filled in")
