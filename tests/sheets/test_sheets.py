"""Spreadsheets as people save them."""

from decimal import Decimal

import pytest

import hybrid_wdp as wdp
from tests.auctions import EXAMPLE
from tests.sheets.samples import AUCTION, GERMAN, GRID, LIST, SUPPLY, cells, workbook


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
    text = "price;goods\n" + "".join(f"{price};good {n}\n" for n, price in enumerate(prices))
    assert read_text(text, **options).bids[0].price == Decimal(expected)


def test_xor_makes_one_group_of_each_bidder_and_mechlibs_shape_only_hints_at_it(
    read_text, read_warned
):
    text = "Bidder,A,B,Bid\nx,0,0,1\nx,1,0,5\nx,0,1,4\ny,0,1,2\n"
    auction, warned = read_warned(text)
    assert (wdp.solve(auction).value, "--xor" in warned) == (10, True)
    assert wdp.solve(read_text(text, xor=True)).value == 7


def test_a_bidder_called_total_is_a_bidder_in_a_list(read_text):
    assert read_text("bidder,price,goods\nx,5,a\nTotal,9,b\n").bids[1].bidder == "Total"


def test_a_column_can_be_left_out(read_text):
    assert len(read_text("price,goods,Priority\n5,a,2\n", ignore_columns=["priority"]).bids) == 1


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
    "text",
    [
        "Bidder,Item 1,Item 2,Price\nAsh,1,0,70\nElm,0,1,64\nOak,1,0,80\n",
        "Bidder,Item 1,Item 2,Price\nAsh,1,,70\nElm,,1,64\nOak,1,,80\n",
        "Bidder,Ash,Elm,Oak\nLots,Item 1,Item 2,Item 1\nPrice,70,64,80\n",
    ],
)
def test_numbered_or_repeated_goods_are_no_other_layout(read_text, text):
    goods = [bid.goods for bid in read_text(text).bids]
    assert goods == [{"Item 1": 1}, {"Item 2": 1}, {"Item 1": 1}]
