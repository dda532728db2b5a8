"""What in a spreadsheet draws a warning, and what does not."""

import openpyxl
import pytest

from tests.sheets.samples import AUCTION, GERMAN, GRID, LIST, cells, workbook


def withdrawn_by_hiding(sheet):
    yield from cells(GRID)
    sheet.row_dimensions[3].hidden = True


def withdrawn_by_striking(sheet):
    yield from cells(GRID)
    sheet["B3"].font = openpyxl.styles.Font(strike=True)


def test_a_legacy_code_page_is_read_with_a_warning_or_as_told(read_text, read_warned):
    auction, warned = read_warned(GERMAN.encode("cp1252"))
    assert (auction, "--encoding" in warned) == (AUCTION, True)
    assert read_text(GERMAN.encode("mac-roman"), encoding="mac-roman") == AUCTION


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (LIST, 'line 2: this bid can never win: it wants 2 of "Crane", and the supply is 1'),
        (GRID + "Reserve,,,700,\n", "line 4: this bid can never win: it does not beat its reserve"),
        ("price,goods\n1,Crane\n1,Crnae\n", '"Crane" and "Crnae" are sold as two goods'),
        ("price,goods\n1,Dock A\n1,dock-a\n", '"dock-a" is taken to be "Dock A"'),
        ("price,goods\n1,Truck\n1,Trucks\n", '"Trucks" is taken to be "Truck"'),
        (GRID.replace("Nörd,700", "NÖRD,700"), '"NÖRD" is taken to be "Nörd"'),
        (GRID + ",2380.75,,1,1\n", "line 6: this is taken for a totals row"),
        ("bidder,price,goods,Rank\nA,5,a,1\nB,,,2\n", '"B" has no price and no goods'),
        ("price,goods,Priority\n5,a,2\n", 'the figures under "Priority" are not used'),
        (workbook(Bids=cells(GRID), Old=cells(GRID)), 'the bids of the sheet "Old" are not'),
        ("price,A,B,Deposit paid\n5,x,,yes\n4,,x,yes\n", '"Deposit paid": this is sold as a good'),
        ("price,A,B,Wave\n5,x,,1\n4,,x,1\n3,x,,1\n", '"Wave": this is sold as a good'),
        ("bidder,price,goods\nAcme Ltd,5,a\nAcme Ltd.,4,b\n", "are taken for two bidders"),
        ("bidder,price,goods,group\nA,5,a,Berth\nA,4,b,berht\n", "are taken for two groups"),
        ("bidder,price,goods,alternative\nA,5,a,1\nA,4,b,2\n", "no group has two bids"),
        ('price,goods\n"1,250",a\n"2,500",b\n"9,900",c\n', '"1,250" is read as thousands'),
        ("price,goods\n", "no bid was found"),
        ("Reserve: $5000\nprice,goods\n1,a\n", "line 1: this note is not read; to list the goods"),
        ("bidder,price,Fruit\nA,1,fig\nB,2,plum\n", 'goods are taken to be named by "Fruit"'),
        ("bidder,price,a\nSupply,,4\nA,5,2\nA,5.0,2\n", "line 4: this repeats an earlier bid"),
        (workbook(Bids=withdrawn_by_hiding), "row 3: this row is hidden, but counts as a bid"),
        (workbook(Bids=withdrawn_by_striking), "row 3: this row is struck through, but counts"),
    ],
    ids=lambda value: "bytes" if isinstance(value, bytes) else value[-12:],
)
def test_what_deserves_a_look_is_warned_of(read_warned, content, warning):
    auction, warned = read_warned(content)
    assert warning in warned
    assert len(auction.bids) <= 3


def test_names_that_only_look_alike_draw_no_warning(read_text):
    names = [
        "Dock A",
        "Dock B",
        "Bay1",
        "Bay11",
        "East quay",
        "West quay",
        "44-45",
        "444-5",
        "Box 2",
    ]
    assert (
        list(read_text("price,goods\n" + "".join(f"1,{name}\n" for name in names)).goods) == names
    )


@pytest.mark.parametrize(
    "text",
    [
        "Price (per year),goods\n5,a x1\n4,b + c\n",
        "price,goods\n5,€\n4,$\n",
        GRID + ",2380.75,,2,3\nAll prices exclude tax\n",
        "price,goods,colour\n1,a,red\n2,b,red\n",
        "Unit price,goods\n5,a\n4,b\n",
        "price,goods\n6.500,Bed and board\n900,R&D\n",
        "bidder,price,goods\nBidder 1,5,a\nBidder 1,5,a\nBidder 2,5,a\n",
        "bidder,price,Round table,Chair\nSupply,,1,4\nA,5,x,2\nB,4,x,\n",
    ],
)
def test_what_only_resembles_a_slip_is_read_without_a_word(read_warned, text):
    auction, warned = read_warned(text)
    assert (len(auction.bids) > 1, warned) == (True, "")


@pytest.mark.parametrize("content", ["price,goods\n5,a\n4,b\n", "goods 2\nbids 1\n0 5 0 1 #\n"])
def test_xor_draws_a_warning_where_no_bid_has_a_bidder(read_warned, content):
    assert "--xor changes nothing" in read_warned(content, xor=True)[1]
