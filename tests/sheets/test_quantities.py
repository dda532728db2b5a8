"""Lots with quantities: their units, their splitting, and the sheet's arithmetic on them."""

import json
from pathlib import Path

import pytest

import hybrid_wdp as wdp
from tests.sheets.samples import cells, workbook

PAPER = "Item,Qty,Ash unit price,Beech unit price\nPaper,900,10,11\nToner,50,20,22\n"
BLOCKS = """Works,,Ash,,Beech,
Item,Qty,Unit price,Total,Unit price,Total
Dig,300,40,12000,45,13500
Pave,20.5,10,205,8,164
Total,,,12205,,13664
"""


@pytest.fixture
def file(tmp_path):
    def write(name, text):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


def test_a_lot_is_one_unit_but_a_rule_on_units_counts_its_quantity(read_text, file):
    rules = file("rules.csv", "Measure,At most,Bidders\nunits,500,Ash\n")
    tender = read_text(PAPER, side="buy", rules=rules)
    assert (tender.demand, wdp.solve(tender).value) == ({"Paper": 1, "Toner": 1}, 9900 + 1000)
    shared = read_text(PAPER, side="buy", rules=rules, split=True)
    assert shared.demand == {"Paper": 900, "Toner": 50}
    assert wdp.solve(shared).value == 50 * 20 + 450 * 10 + 450 * 11


@pytest.mark.parametrize(
    "text",
    [
        "Item,Qty,Ash total,Beech total,Reserve\nPaper,900,9000,9900,10800\n",
        "Item,Qty,Ash unit price,Beech unit price,Reserve\nPaper,900,10,11,12\n",
    ],
)
def test_a_lot_that_is_split_has_prices_and_a_reserve_for_one_unit(read_text, text):
    tender = read_text(text, side="buy", split=True)
    assert ([bid.unit_price for bid in tender.bids], tender.reserves) == ([10, 11], {"Paper": 12})


def test_a_list_can_be_split_too(read_text):
    text = "Supplier,Item,Qty,Unit price\nAsh,Salt,90,15\nElm,Salt,90,12\n"
    bids = read_text(text, side="buy", split=True).bids
    assert [(bid.unit_price, bid.least, bid.price) for bid in bids] == [(15, 1, 0), (12, 1, 0)]


def test_a_lot_with_a_fractional_quantity_stays_whole(read_warned):
    tender, warned = read_warned(BLOCKS, side="buy", split=True)
    assert (tender.demand, '"Pave" stays one whole lot' in warned) == (
        {"Dig": 300, "Pave": 1},
        True,
    )


def test_a_discount_for_more_units_than_there_are_lots_is_a_doubt(read_text, file):
    discounts = file("discounts.csv", "Bidder,At least,Percent\nBeech,500,20%\n")
    with pytest.warns(wdp.AuctionWarning, match="needs 500 units.*units = true"):
        read_text(PAPER, side="buy", discounts=discounts)
    mapping = 'version = 1\nunits = true\n[[bids]]\nblock = "unit price"\nper = "unit"\n'
    mapping += 'columns = { goods = "Item", quantity = "Qty", rate = "unit price" }'
    tender = read_text(PAPER, side="buy", discounts=discounts, mapping=file("m.toml", mapping))
    assert wdp.solve(tender).value == (9900 + 1100) * 0.8


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("Lot,Ash,Beech\nRoof,5,6\n", ["--split"], "nothing can be split"),
        ("Item,Qty,Ash total,Elm total\nA,3,10,12\n", ["--split"], "10 / 3 is no exact price"),
        ("Supplier,Lot,Price\nAsh,Roof,5\n", ["--prices", "unit"], "no column has the quantities"),
        ("Lot,Price\nRoof,5\nRoof,6\n", ["--max-lots", "1"], "no column names them"),
        ("Lot,Price\nRoof,5\nRoof,6\n", ["--max-winners", "1"], "no column names them"),
        ("Lot,Ash,Beech\nRoof,5,6\n", ["--sheet", "Bids"], "only a workbook has sheets"),
    ],
)
def test_an_option_that_can_have_no_effect_is_refused(command, text, options, message):
    Path("bids.csv").write_text(text)
    refusal = command("solve", "bids.csv", "--buy", *options)
    assert (refusal.status, message in refusal.err) == (2, True)


def test_the_sheets_own_sums_are_counted_where_they_agree(command):
    Path("bids.csv").write_text(BLOCKS)
    result = json.loads(command("inspect", "bids.csv", "--buy", "--json").out)
    assert result["agreement"] == {"extensions": 4, "totals": 2, "differences": 0}


def test_a_wrong_extension_is_named_by_bidder_and_cell_and_the_unit_price_counts(read_text):
    text = BLOCKS.replace("13500", "1350").replace("13664", "1514")
    with pytest.warns(wdp.AuctionWarning) as warned:
        tender = read_text(workbook(Bids=cells(text)), side="buy")
    doubts = [warning.message.args[0] for warning in warned]
    assert [(doubt.place.row, doubt.place.column, doubt.cause) for doubt in doubts] == [
        (3, 5, 'the extension of "Beech" for "Dig" is 1350, but 45 x 300 is 13500; 13500 counts'),
        (5, 5, 'the total of "Beech" is 1514, but the prices come to 13664'),
    ]
    assert tender.bids[2].price == 13500


def test_a_tabulation_goes_on_in_a_sheet_with_other_bidders(read_text):
    further = BLOCKS.replace("Ash", "Oak").replace("Beech", "Yew")
    tender = read_text(workbook(First=cells(BLOCKS), Second=cells(further)), side="buy")
    assert (len(tender.goods), len(tender.bids)) == (2, 8)


def test_sheets_that_number_their_lots_alike_keep_them_apart(read_text):
    book = workbook(Base=cells(BLOCKS), Extra=cells(BLOCKS))
    tender = read_text(book, side="buy", sheets=["Base", "Extra"])
    assert tender.goods == ("Base - Dig", "Base - Pave", "Extra - Dig", "Extra - Pave")


def test_a_folder_may_have_files_of_different_layouts_and_the_list_of_lots(tmp_path, file):
    file("Ash.csv", "Item,Unit price\nSalt,2\nSand,\n")
    (tmp_path / "Elm.xlsx").write_bytes(workbook(Quote=[["Product", "Unit cost"], ["Sand", 3]]))
    lots = file("lots.csv", "Item,Demand\nSalt,10\nSand,20\n")
    tender = wdp.read(tmp_path, side="buy", supply=lots)
    assert [(bid.bidder, bid.price) for bid in tender.bids] == [("Ash", 20), ("Elm", 60)]
    file("Oak.pdf", "a quote that nobody has typed in")
    with pytest.warns(wdp.AuctionWarning, match="Oak.pdf: this is no spreadsheet"):
        wdp.read(tmp_path, side="buy", supply=lots)
