"""Spreadsheets as people save them."""

import datetime
import io
import warnings
from decimal import Decimal

import openpyxl
import pytest

import hybrid_wdp as wdp
from tests.auctions import EXAMPLE

B = wdp.Bid
AUCTION = wdp.Auction(
    [
        B({"Quay": 1, "Crane": 2}, "1200.50", bidder="Nörd"),
        B(["Quay"], 700, bidder="Nörd", group="or"),
        B(["Crane"], "480.25", bidder="South"),
    ],
    {"Crane": 3},
)
GRID = """Bidder,Price,Group,Quay,Crane
Supply,,,1,3
Nörd,1200.50,,1,2
Nörd,700,or,1,
South,480.25,,,1
"""
LIST = """bidder,price,goods,group
Nörd,1200.50,"Quay, Crane x2",
Nörd,700,Quay,or
South,480.25,Crane,
"""
SUPPLY = "good,supply\nQuay,1\nCrane,3\n"
GERMAN = GRID.replace(",", ";").replace("1200.50", "1.200,50 €").replace(".25", ",25 €")


def workbook(**sheets):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows(sheet) if callable(rows) else rows:
            sheet.append(row)
    book.save(data)
    return data.getvalue()


def cells(text):
    return [line.split(",") for line in text.splitlines()]


def withdrawn_by_hiding(sheet):
    yield from cells(GRID)
    sheet.row_dimensions[3].hidden = True


def withdrawn_by_striking(sheet):
    yield from cells(GRID)
    sheet["B3"].font = openpyxl.styles.Font(strike=True)


@pytest.fixture
def supply(tmp_path):
    def write(text=SUPPLY):
        (tmp_path / "supply.csv").write_text(text)
        return tmp_path / "supply.csv"

    return write


@pytest.fixture
def read_warned(read_text):
    def read(content, **options):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            return read_text(content, **options), "\n".join(str(w.message) for w in caught)

    return read


def test_the_example_sheet_is_the_example_auction():
    assert wdp.read(EXAMPLE.with_suffix(".csv")) == wdp.read(EXAMPLE)


@pytest.mark.parametrize(
    "content",
    [
        GRID,
        GERMAN,
        f"sep=;\n{GERMAN}",
        GRID.replace(",", "\t").replace("1200.50", '"$1,200.50"').encode("utf-16"),
        GRID.replace("\n", "\r\n").encode("utf-8-sig"),
        GRID.replace("\n", "\r").replace(",", " | "),
        f"Bids for the harbour,,\n,,\n\n{GRID},,,\n",
        "".join(f",{line},\n" for line in GRID.splitlines()),
        GRID.replace("Bidder,Price,Group", " COMPANY , Offer (EUR): ,xor_group"),
        GRID.replace(",1,\n", ",x,0\n")
        .replace(",,,1\n", ",,-,1.0\n")
        .replace("Supply", "available"),
        GRID.replace("1200.50", "EUR 1\u00a0200.50").replace("ö", "o\u0308"),
        GRID.replace("1200.50", "1'200.50").replace("700", "7e2"),
        GRID + "Total,2380.75,,2,3\n",
        GRID + "Sum,,,2,3\n",
        GRID.replace("Supply", "Used,,,2,3\nInventory"),
        GRID.replace("Supply", ",(EUR),,,\nSupply"),
        GRID.replace("Bidder,Price", "Paddle no.,Max. bid (EUR)"),
        "".join(f"{','.join(column)}\n" for column in zip(*cells(GRID), strict=True)),
        workbook(Bids=[["Harbour"], *zip(*cells(GRID), strict=True)]),
        LIST + "\n" + SUPPLY,
        SUPPLY + "\nThe bids\n" + LIST,
        GRID.replace("South", "Nörd total,1900.50,,2,2\nSouth") + "Grand total,2380.75,,,\n",
        GRID.replace("Crane\n", "Crane,Notes\n").replace(",1,2\n", ",1,2,came by fax\n"),
        GRID.replace("South", "Bidder,Price,Group,Quay,Crane\nSouth"),
        workbook(Bids=cells(GRID)),
        workbook(
            Bids=[
                ["Tender"],
                [],
                *cells(GRID)[:2],
                ["Nörd", 1200.5, None, True, 2.0],
                *cells(GRID)[3:],
            ]
        ),
    ],
    ids=lambda _: "",
)
def test_a_grid_as_people_save_it_is_the_clean_one(read_text, content):
    assert read_text(content) == AUCTION


@pytest.mark.parametrize(
    "goods",
    [
        "Quay; 2x crane",
        " QUAY +  Crane \u00d7 2",
        "Crane, quay, Crane,",
        "Quay\n2 x Crane",
        "Quay,Crane*2",
    ],
)
def test_a_list_has_many_spellings_for_a_bundle(read_text, supply, goods):
    assert read_text(LIST.replace("Quay, Crane x2", goods), supply=supply()) == AUCTION


def test_a_workbook_takes_its_supply_and_reserves_from_a_second_sheet(read_text):
    goods = [["Item", "Units available", "Reserve price"], ["Quay", 1, 0.1 + 0.2], ["Crane", "3"]]

    def bids(sheet):
        yield ["Bidder", "Price", "Bundle", "Group"]
        yield from [["Nörd", 1200.5, "Quay, Crane x2"], [None, "700", "Quay", "or"]]
        yield ["South", 480.25, "Crane"]
        sheet.merge_cells("A2:A3")

    expected = wdp.Auction(AUCTION.bids, AUCTION.supply, reserves={"Quay": "0.3"})
    assert read_text(workbook(Goods=goods, Bids=bids)) == expected


def test_a_grid_takes_reserves_from_a_row(read_text):
    assert read_text(GERMAN + "Reserve;;;;12,5\n").reserves == {"Crane": Decimal("12.5")}


def test_a_supply_file_serves_other_formats_too(supply):
    goods = "good,supply,reserve\nnorth berth,1,\nSouth berth,1,\nCold store,1,\nCrane,9,5\n"
    auction = wdp.read(EXAMPLE, supply=supply(goods + "Rail slot,4,\n"))
    assert (auction.supply["Crane"], auction.reserves) == (9, {"Crane": 5})
    with pytest.raises(wdp.InputError, match='not listed: unknown good "Rail slot"'):
        wdp.read(EXAMPLE, supply=supply(goods))


def test_a_quantity_column_counts_a_single_good(read_text):
    auction = read_text("price,item,qty\n5,a,3\n4,a,\n", supply={"a": 3})
    assert [bid.goods for bid in auction.bids] == [{"a": 3}, {"a": 1}]


def test_a_legacy_code_page_is_read_with_a_warning_or_as_told(read_text, read_warned):
    auction, warned = read_warned(GERMAN.encode("cp1252"))
    assert (auction, "--encoding" in warned) == (AUCTION, True)
    assert read_text(GERMAN.encode("mac-roman"), encoding="mac-roman") == AUCTION


@pytest.mark.parametrize(
    ("prices", "options", "expected"),
    [
        (["1,250", "3,5"], {}, "1.25"),
        (["1,250", "3.50"], {}, "1250"),
        (["1.250", "1.000.000"], {}, "1250"),
        (["1,250", "900"], {"decimal": "comma"}, "1.25"),
        (["1,250", "900"], {"decimal": "point"}, "1250"),
        (["0,250"], {}, "0.25"),
        (["₹12,34,567"], {}, "1234567"),
        (["1.250,- €", "2,5"], {}, "1250"),
        (["€ 1.250,-"], {}, "1250"),
        (["$41,000"], {}, "41000"),
        (["23,500", "£41,000"], {}, "23500"),
        (["USD 1,250"], {}, "1250"),
        (["$1,250"], {"decimal": "comma"}, "1.25"),
        (["\uffe5\uff11\uff0c\uff12\uff15\uff10"], {}, "1250"),
        (["\u0661\u0662"], {}, "12"),
        (["£2.1m", "185k", "1,500,000"], {}, "2100000"),
    ],
)
def test_the_file_or_an_option_settles_the_decimal_mark(read_text, prices, options, expected):
    text = "price;goods\n" + "".join(f"{price};a\n" for price in prices)
    assert read_text(text, **options).bids[0].price == Decimal(expected)


def test_xor_makes_one_group_of_each_bidder_and_mechlibs_shape_only_hints_at_it(
    read_text, read_warned
):
    text = "Bidder,A,B,Bid\nx,0,0,1\nx,1,0,5\nx,0,1,4\ny,0,1,2\n"
    auction, warned = read_warned(text)
    assert (wdp.solve(auction).value, "--xor" in warned) == (10, True)
    assert wdp.solve(read_text(text, xor=True)).value == 7


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (LIST, 'line 2: this bid can never win: it wants 2 of "Crane", and the supply is 1'),
        (GRID + "Reserve,,,700,\n", "line 4: this bid can never win: it does not beat its reserve"),
        ("price,goods\n1,Crane\n1,Crnae\n", '"Crane" and "Crnae" are sold as two goods'),
        ("price,goods\n1,Dock A\n1,dock-a\n", '"dock-a" is taken to be "Dock A"'),
        ("price,goods\n1,Truck\n1,Trucks\n", '"Trucks" is taken to be "Truck"'),
        (GRID.replace("Nörd,700", "NÖRD,700"), '"NÖRD" is taken to be "Nörd"'),
        (GRID + ",2380.75,,2,3\n", "line 6: this is taken for a totals row"),
        (GRID + "All prices exclude tax\n", "has no price and no goods"),
        ("price,goods,colour\n1,a,red\n", 'column "colour": this column is taken for a remark'),
        (workbook(Bids=cells(GRID), Old=cells(GRID)), 'of 2 sheets of bids, "Bids" is read'),
        ("price,A,B,Deposit paid\n5,x,,yes\n4,,x,yes\n", '"Deposit paid": this is sold as a good'),
        ("price,A,B,Wave\n5,x,,1\n4,,x,1\n3,x,,1\n", '"Wave": this is sold as a good'),
        ("bidder,price,goods\nAcme Ltd,5,a\nAcme Ltd.,4,b\n", "are taken for two bidders"),
        ("bidder,price,goods,group\nA,5,a,Berth\nA,4,b,berht\n", "are taken for two groups"),
        ("bidder,price,goods,alternative\nA,5,a,1\nA,4,b,2\n", "no group has two bids"),
        ('price,goods\n"1,250",a\n"2,500",b\n"9,900",c\n', '"1,250" is read as thousands'),
        ("price,goods\n", "no bid was found"),
        ("Reserve: $5000\nprice,goods\n1,a\n", "line 1: this note is not read; give reserves"),
        ("bidder,price,Fruit\nA,1,fig\nB,2,plum\n", '"Fruit": this column is taken for the goods'),
        ("bidder,price,a\nSupply,,4\nA,5,2\nA,5.0,2\n", "line 4: this repeats an earlier bid"),
        (workbook(Bids=withdrawn_by_hiding), "row 3: this row is hidden, but counts as a bid"),
        (workbook(Bids=withdrawn_by_striking), "row 3: this row is struck through, but counts"),
    ],
    ids=lambda value: str(value)[-12:],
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
        "Unit price,goods\n5,a\n4,b\n",
        "price,goods\n6.500,Bed and board\n900,R&D\n",
        "bidder,price,goods\nBidder 1,5,a\nBidder 1,5,a\nBidder 2,5,a\n",
        "bidder,price,Round table,Chair\nSupply,,1,4\nA,5,x,2\nB,4,x,\n",
    ],
)
def test_what_only_resembles_a_slip_is_read_without_a_word(read_warned, text):
    auction, warned = read_warned(text)
    assert (len(auction.bids) > 1, warned) == (True, "")


def test_a_bidder_called_total_is_a_bidder_in_a_list(read_text):
    assert read_text("bidder,price,goods\nx,5,a\nTotal,9,b\n").bids[1].bidder == "Total"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            "price;goods\n1,250;a\n900;a\n",
            r'line 2, column "price": "1,250" could be 1.25 or 1250.*--decimal',
        ),
        ("price;goods\n1,250;a\n1,5;a\n1.5;a\n", "nothing in the file settles it"),
        ("price,goods\n$5,a\n€5,a\n", "line 3.*give all in one currency"),
        ("price,currency,goods\n5,USD,a\n5,eur,a\n", "line 3.*give all in one currency"),
        ("price,goods\n-3,a\n", '"-3" is negative'),
        ("price,goods\n12%,a\n", "is not a number"),
        ("price;goods\n1,23,4;a\n", "is not a number"),
        ("price,goods\n,a\n", "the cell is empty"),
        ("price,goods\n5,\n", "names no goods"),
        ("price,goods\n5,a x1.5\n", "whole number of units"),
        ("price,goods\n5,a, b\n", "is under no heading; does a cell with a comma lack its quotes"),
        ('price,goods\n5,"a\n6,b\n', "line 2: a quotation mark is never closed"),
        ("price,goods,group\n5,a,g\n", "needs a bidder"),
        ("id,price,goods\n1,5,a\n1,6,b\n", 'line 3, column "id": the id "1" is used twice'),
        ("price,goods,Priority\n5,a,2\n", "could be a good or a remark.*--ignore-column"),
        ("price,value,goods\n5,6,a\n", "this could be the price"),
        ("price,goods,reserve\n5,a,2\n", "reserves belong to goods"),
        (
            "bidder,price,lot\nReserve,600,A\nAnn,500,A\n",
            'line 2, column "bidder": a reserve is no',
        ),
        ("bid,price,A,B\nReserve,600,x,x\n1,500,x,\n", 'line 2, column "bid": a reserve is no bid'),
        ("price,goods,Notes\n5,a,Withdrawn by phone\n", "line 2.*does not count, delete its row"),
        ("bidder,price,goods,Notes\nA,5,a,not both\nA,4,b,\n", 'line 2.*column "group"'),
        ("Each may win only one bundle\nbidder,price,goods\nA,5,a\nA,4,b\n", "line 1.*--xor"),
        ("price,Pitch\n5,1\n4,2\n", "add a Supply row.*--column goods=Pitch"),
        ("price,Package,Lots\n5,P1,1-2\n4,P2,2\n", "--column goods=Lots or --column goods=Package"),
        ("price,goods\n185k,a\n190,b\n", "write every amount in full"),
        (
            workbook(Bids=[["price", "goods"], [5, "a x2"]], More=[["a", 3]]),
            'no supply was found; if the sheet "More"',
        ),
        ("bidder,price,goods\nx,5,a\nsub_total,9,\n", "line 3"),
        ("price,goods\n5200,a\n6.500,a\n", "could be 6.5 or 6500"),
        ("price,A,B\n5,x,\n4,xx,\n3,0.5,\n", 'line 3, column "A": "xx" is not a whole number'),
        (GRID.replace(",1,3", ",1,"), 'column "Crane": this could be a good or a remark'),
        (GRID.replace("Crane", "quay"), 'the good "quay" is listed twice'),
        (GRID.replace(",1,2", ",1,two"), 'line 3, column "Crane": "two" is not a whole number'),
        (GRID + "Total,99,,2,3\n", "looks like a totals row"),
        ("bidder,goods\nx,a\n", 'a column "price"'),
        (
            workbook(Bids=[["price", "goods"], ["=1+1", "a"]]),
            r'sheet "Bids", row 2, column A \("price"\): the formula has no stored value',
        ),
        (workbook(Bids=[["price", "goods"], [datetime.date(2026, 5, 1), "a"]]), "holds the date"),
        (workbook(Bids=[["price", "goods"], [1, "#REF!"]]), "shows the error"),
        (workbook(Bids=cells(GRID))[:900], "damaged"),
        (b"\xd0\xcf\x11\xe0 and so on", "damaged"),
    ],
    ids=lambda value: str(value)[-12:],
)
def test_nothing_is_guessed_silently(read_text, content, message):
    with pytest.raises(wdp.InputError, match=message):
        read_text(content)


@pytest.mark.parametrize("content", ["price,goods\n5,a\n4,b\n", "goods 2\nbids 1\n0 5 0 1 #\n"])
def test_xor_draws_a_warning_where_no_bid_has_a_bidder(read_warned, content):
    assert "--xor changes nothing" in read_warned(content, xor=True)[1]


def test_a_column_can_be_left_out(read_text):
    assert len(read_text("price,goods,Priority\n5,a,2\n", ignore_columns=["priority"]).bids) == 1


def test_all_the_bad_cells_are_listed_at_once(read_text, supply):
    text = "bidder,price,goods\nx,twelve,Quay\ny,5,Crnae\nz,-1,\n"
    with pytest.raises(wdp.InputError) as refused:
        read_text(text, supply=supply(SUPPLY + "Tug,many\n"))
    first, *lines = str(refused.value).splitlines()
    assert first == "5 things need mending:"
    assert [line.split(", ", 1)[1].split(":")[0] for line in lines] == [
        'line 4, column "supply"',
        'line 2, column "price"',
        'line 3, column "goods"',
        'line 4, column "goods"',
        'line 4, column "price"',
    ]
    assert 'did you mean "Crane"' in lines[2]


@pytest.mark.parametrize(
    "text",
    [
        "bidder,price,goods\nNorth,1,a\nSouth,2,b\nTotal Energies,3,c\n",
        "bidder,price,a,b\nNorth,1,x,\nSouth,2,,x\nTotal Energies,3,x,\n",
    ],
)
def test_a_bid_that_only_looks_like_a_total_is_never_dropped(read_text, text):
    assert len(read_text(text.replace(",3,", ",4,")).bids) == 3
    with pytest.raises(wdp.InputError, match="line 4: this could be a bid or a totals row"):
        read_text(text)


@pytest.mark.parametrize(
    "text",
    [
        "Crane,Price,Bidder\n3,,Supply\n2,10,North\n",
        "Bidder,Price,Crane,Remarks\nSupply,,3,checked\nNorth,10,2,checked\n",
    ],
)
def test_the_supply_row_may_have_its_label_last_and_a_remark(read_text, text):
    assert read_text(text) == wdp.Auction([wdp.Bid({"Crane": 2}, 10, bidder="North")], {"Crane": 3})


@pytest.mark.parametrize(
    ("text", "cells"),
    [
        ("title\n\nbidder,price,goods\nAsh,ten,a\nElm,5,b\nOak,six,b\n", [(4, 1), (6, 1)]),
        ("bidder,Ash,Elm,Oak\ngoods,a,b,c\nprice,4,ten,6\n", [(3, 2)]),
    ],
    ids=["upright", "on its side"],
)
def test_an_error_knows_its_cell_as_the_file_has_it(read_text, text, cells):
    with pytest.raises(wdp.InputError) as refused:
        read_text(text)
    complaints = getattr(refused.value, "complaints", refused.value.args)
    assert [(own.place.row, own.place.column) for own in complaints] == cells
