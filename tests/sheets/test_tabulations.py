"""Bid tabulations, and which side a sheet is."""

import warnings

import pytest

import hybrid_wdp as wdp
from tests.sheets.samples import cells, workbook

TABLE = """Lot,Ash,Beech
Route 1,7100,7600
Route 2,6400,No bid
Route 3,,5200
Route 1 + Route 2,13000,-
"""
OFFERS = {
    ("Ash", 7100, "Route 1"),
    ("Ash", 6400, "Route 2"),
    ("Ash", 13000, "Route 1", "Route 2"),
    ("Beech", 7600, "Route 1"),
    ("Beech", 5200, "Route 3"),
}
WORKS = """Item,Description,Qty,Unit,Engineer's estimate,Ash,Beech
1,Asphalt,200,t,80.00,91.50,88.00
2,Kerbs and gutters,35.5,m,20.00,21.00,-
"""
EXTENDED = {("Ash", 18300, "1"), ("Ash", 745.5, "2"), ("Beech", 17600, "1")}


def offers(auction):
    return {(bid.bidder, bid.price, *bid.goods) for bid in auction.bids}


def turned(text):
    return "".join(f"{','.join(column)}\n" for column in zip(*cells(text), strict=True))


def with_column(text, *column):
    return "".join(f"{line},{cell}\n" for line, cell in zip(text.splitlines(), column, strict=True))


@pytest.mark.parametrize(
    "content",
    [
        TABLE,
        turned(TABLE).replace("Lot", "Supplier"),
        "School routes,2027\n\n" + turned(TABLE).replace("Lot", "Company"),
        f"Bid tabulation\n,,\n{TABLE}Total,26500,12800\n",
        TABLE.replace("Route 1 + Route 2", "1+2").replace("No bid", "N/A"),
        TABLE.replace("Route 1 + Route 2", "Routes 1-2").replace("7100", '"$7,100"'),
        TABLE.replace(",", ";").replace("7100", "7.100,00 €"),
        TABLE.replace("Ash,Beech", "Ash price,Beech price"),
        "".join(f"{n or 'No.'},{line}\n" for n, line in enumerate(TABLE.splitlines())),
        with_column(TABLE, "Estimate", 7000, 6000, 5000, ""),
        with_column(TABLE, "Lowest bid", 7100, 6400, 5200, 13000),
        with_column(TABLE, "Average", 7350, 6400, 5200, ""),
        "".join(f"{','.join([*row[1:], row[0]])}\n" for row in cells(TABLE)),
        TABLE.replace("Ash,Beech", "Ash,Beech quote"),
        f"Details,Prices,\n{TABLE}",
        *(
            turned(TABLE).replace("Lot", "Bidder").replace("\nAsh", f"\n{row}\nAsh")
            for row in ("Unit" + ",each" * 4, "Region" + ",North" * 4, ",Price" * 4)
        ),
        *(f"{TABLE}{name},26500,12800\n" for name in ("Total Base Bid", "5-year total", "Tot.")),
        with_column(TABLE, "km", 120, 85, 60, ""),
        with_column(TABLE, "Awarded to", "Ash", "Ash", "Beech", ""),
        with_column(turned(TABLE).replace("Lot", "Bidder"), "Total", 26500, 12800),
        turned(with_column(TABLE, "Estimate", 7000, 6000, 5000, "")).replace("Lot", "Bidder"),
        TABLE.replace("Lot,Ash,Beech", "Lot,Tender sums,\n,Ash,Beech"),
        turned(TABLE).replace("Lot,", "Bidder,Lots,,,Packages\n,"),
        with_column(turned(TABLE).replace("Lot", "Bidder"), "Town", "Leeds", "York"),
        workbook(Bids=cells(TABLE)),
        workbook(Lots=[["Lot", "Pupils"], *([f"Route {n}", 9] for n in "123")], Bids=cells(TABLE)),
    ],
    ids=lambda _: "",
)
def test_a_tabulation_as_people_lay_it_out_is_the_clean_one(read_text, content):
    tender = read_text(content, side="buy")
    assert (tender.side, offers(tender), len(tender.goods)) == ("buy", OFFERS, 3)


def test_a_lot_with_no_bid_is_still_wanted_and_zero_is_no_bid(read_text):
    with pytest.warns(wdp.AuctionWarning) as warned:
        tender = read_text(f"{TABLE}Route 4,0,\nRoute 5,,\n", side="buy")
    doubts = [warning.message.args[0] for warning in warned]
    assert [(doubt.place.row, doubt.cause) for doubt in doubts] == [
        (7, '"Route 5" is taken for a lot that nobody bid for'),
        (6, "0 is taken for no bid"),
    ]
    assert (offers(tender), len(tender.goods)) == (OFFERS, 5)


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (f"{WORKS},Total,,,16710,19045.50,17600\n", {}),
        (f"Unit prices in dollars\n{WORKS}", {}),
        (WORKS, {"prices": "unit"}),
        (WORKS.replace("Ash,Beech", "Ash unit price,Beech unit price"), {}),
        ("Item,Qty,Ash,Beech\n1,200,18300,17600\n2,35.5,745.50,\nTotal,,19045.50,17600\n", {}),
        ("Item,km,Ash $/km,Beech/km\n1,200,91.5,88\n2,35.5,21,\n", {}),
        ("Item,Qty,Unit price Ash,Unit price Beech\n1,200,91.5,88\n2,35.5,21,\n", {}),
        ("Item,Tonnes,Ash per tonne,Beech per tonne\n,,Bid,Bid\n1,200,91.5,88\n2,35.5,21,\n", {}),
        ("Item,km,Ash ($/km),Beech ($/km)\n1,200,91.5,88\n2,35.5,21,\n", {}),
        ("Item,Litres,Price per litre,\n,,Ash,Beech\n1,200,91.5,88\n2,35.5,21,\n", {}),
        ("Item,Ash,,Beech,\n,Price,Rank,Price,Rank\n1,18300,2,17600,1\n2,745.5,1,,\n", {}),
        *(
            (f"Item,{heading},Ash unit price,Beech unit price\n1,200,91.5,88\n2,35.5,21,\n", {})
            for heading in ("Tons", "Count", "Annual volume")
        ),
        ("Item,Days,Ash per day,Beech per day\n1,200,91.5,88\n2,35.5,21,\n", {}),
        ("Item,Days,Ash daily rate,Beech day rate\n1,200,91.5,88\n2,35.5,21,\n", {}),
        ("Item,Miles,Ash,Beech\n,,$/mile,$/mile\n1,200,91.5,88\n2,35.5,21,\n", {}),
        ("Rates per load\nItem,Loads,Ash,Beech\n1,200,91.5,88\n2,35.5,21,\n", {}),
        ("Item,Qty,Ash Unit,Ash Extended,Beech Unit\n1,200,91.5,18300,88\n2,35.5,21,745.5,\n", {}),
        ("Prices per km\nItem,km,Ash,Beech\n1,200,91.5,88\n2,35.5,21,\n", {}),
        *(
            (f"{header}\n1,200,91.5,18300,88,17600\n2,35.5,21,745.5,,\n", {})
            for header in (
                "Item,Qty,Ash,,Beech,\n,,Unit price,Total,Unit price,Total",
                ",,Ash,,Beech,\nItem,Qty,Unit price,Amount,Unit price,Amount",
            )
        ),
    ],
    ids=lambda _: "",
)
def test_unit_prices_are_extended_where_the_sheet_shows_them(read_text, content, options):
    tender = read_text(content, side="buy", **options)
    assert (offers(tender), set(tender.demand.values())) == (EXTENDED, {1})


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (WORKS, "--prices unit.*--prices lot"),
        (f"{WORKS},Total,,,1,2,3\n", "--prices unit"),
        (TABLE.replace("Lot", ""), "--rows lots.*--rows bidders"),
        (TABLE.replace("Lot", "Tabulation"), "--rows lots.*--rows bidders"),
        (TABLE.replace("6400", "TBC"), 'line 3, column "Ash": "TBC" is not a number'),
        (
            turned(TABLE).replace("Lot", "Bidder").replace("5200", "5k2"),
            r'line 3 \("Beech"\), column 4',
        ),
        (TABLE.replace("Beech", "ash"), "two sets of prices"),
        (f"{TABLE}route 3,1,2\n", "listed twice"),
        (f"{TABLE}Route 3 + depot,9000,9000\n", "package of others"),
        (f"{TABLE}Discount,5%,\n", r"Price \* \(1 - Discount\)"),
        (with_column(TABLE, "Children", 40, 31, 55, ""), "far from the other bidders' prices"),
        (with_column(TABLE, "Budget Coaches", 7000, 6000, 5000, 12000), "bidder=Budget Coaches"),
        (with_column(TABLE, "", 7000, 6000, 5000, ""), "no bidder's name"),
        (f"{TABLE}Total station,900,950\n", "could be a lot or a total"),
        (f"{TABLE}Delivery (days),14,21\n", "may hold no prices"),
        (f"{TABLE}Beech withdrawn on 3 May by letter\n", "is not acted on"),
        (with_column(TABLE, "Notes", "Ash: all or none", "", "", ""), "to state it as a rule"),
        (TABLE.replace("Ash,Beech", "Ash (USD),Beech (EUR)"), "one currency"),
        ("Item,Gallons,Ash,Beech\nDiesel,20000,3.1,3.2\n", "--prices unit"),
        ("Tract,Acres,Al,Bo\n1,80,5000,5100\n2,40,6100,6000\nWhole,120,5600,\n", "per acre"),
        (f"Prices per km\n{TABLE}", "per km, but nothing says how many"),
    ],
    ids=lambda _: "",
)
def test_nothing_in_a_tabulation_is_guessed(read_text, content, message):
    with pytest.raises(wdp.InputError, match=message):
        read_text(content, side="buy")


@pytest.mark.parametrize(
    ("rows", "doubt"),
    [
        ("Credit checks,30,35\n", "is taken for a lot; if each bidder gives it once"),
        ("Tax advice,30,35\n", "may be a tax"),
        ("Doors,35,33\n", "may be a tax"),
        ("Doors,90,80\nLocks,50,45\nKeys,40,35\n", "is the sum of the rows below it"),
        ("Höchstzahl,1,2\n", "has counts rather than prices"),
    ],
)
def test_a_row_stays_a_lot_where_only_a_word_or_only_a_sum_speaks_against_it(
    read_warned, rows, doubt
):
    tender, warned = read_warned(f"Lot,Ash,Beech\nRoof,100,120\nWalls,250,210\n{rows}", side="buy")
    assert (len(tender.goods), doubt in warned) == (2 + rows.count("\n"), True)


def test_a_total_below_the_sum_of_the_lots_draws_a_warning(read_text):
    with pytest.warns(wdp.AuctionWarning, match='"Beech": the total of "Beech" is 12000.*12800'):
        assert offers(read_text(f"{TABLE}Total,13500,12000\n", side="buy")) == OFFERS


def test_a_row_that_sums_those_above_is_a_total_whatever_its_label(read_text):
    with pytest.warns(wdp.AuctionWarning, match='"As read" is the sum of the rows above'):
        assert offers(read_text(f"{TABLE}As read,26500,12800\n", side="buy")) == OFFERS
    series = read_text("Lot,Ash,Beech\n1,10,11\n2,20,19\n3,30,30\nCombined,55,\n", side="buy")
    assert (series.goods, len(series.bids[3].goods)) == (("1", "2", "3"), 3)


def test_a_tabulation_of_totals_alone_has_no_bids(read_warned):
    tender, warned = read_warned("Lot,Ash,Beech\nTotal,5,6\n", side="buy")
    assert (tender.bids, "no bid was found" in warned) == ((), True)


@pytest.mark.parametrize(
    "heading", ["Council budget", "Lowest bid", "Last year's price", "2025", "Forecast", "PTE"]
)
def test_a_column_that_only_its_heading_keeps_from_bidding_is_a_doubt(read_text, heading):
    text = with_column(TABLE, heading, 7000, 6000, 5000, "")
    with pytest.warns(wdp.AuctionWarning, match="if it is a bidder"):
        assert offers(read_text(text, side="buy")) == OFFERS
    assert offers(read_text(text, side="buy", ignore_columns=[heading])) == OFFERS
    assert len(read_text(text, side="buy", columns={"bidder": heading}).bids) == 8


def test_the_remedies_work(read_text):
    assert offers(read_text(TABLE.replace("Lot", ""), side="buy", rows="lots")) == OFFERS
    assert offers(read_text(turned(TABLE).replace("Lot", ""), side="buy", rows="bidders")) == OFFERS
    text = with_column(TABLE, "Budget Coaches", 7000, 6000, 5000, 12000)
    assert len(read_text(text, side="buy", columns={"bidder": "Budget Coaches"}).bids) == 9
    assert offers(read_text(text, side="buy", ignore_columns=["Budget Coaches"])) == OFFERS


def test_bidders_long_names_may_stand_before_the_word_price(read_text):
    text = TABLE.replace("Ash,Beech", "Ash price,Beech and Sons Ltd price")
    assert {bid.bidder for bid in read_text(text, side="buy").bids} == {"Ash", "Beech and Sons Ltd"}


@pytest.mark.parametrize(
    "names", [("Quote 1", "Quote 2"), ("Ash (incumbent)", "Elm"), ("Total Energies", "Elm")]
)
def test_a_bidder_keeps_its_whole_name(read_text, names):
    tender = read_text(f"Lot,{','.join(names)}\n1,70,76\n2,64,61\n", side="buy")
    assert tuple(dict.fromkeys(bid.bidder for bid in tender.bids)) == names


def test_a_firm_whose_name_begins_like_a_figure_is_a_bidder(read_text):
    text = TABLE.replace("Ash", "Total Energies").replace("Beech", "Best Buses")
    assert {bid.bidder for bid in read_text(text, side="buy").bids} == {
        "Total Energies",
        "Best Buses",
    }


@pytest.mark.parametrize(
    "text",
    [
        TABLE,
        "Supplier,Cost,A,B\nAsh,5,x,\nElm,4,x,x\n",
        "Carrier,Lane,Rate\nAsh,A,5\nElm,A,4\n",
        "Carrier,Lane,Price\nAsh,A,5\nElm,A,4\n",
        "Supplier,Price,A,B\nAsh,5,x,\nElm,4,x,x\n",
        "Bidder,Price,A,B\nDemand,,1,1\nAsh,5,x,\nElm,4,x,x\n",
    ],
)
def test_a_buyers_sheet_needs_its_side(read_text, text):
    with pytest.raises(wdp.InputError, match=r"--buy.*--sell"):
        read_text(text)
    assert [read_text(text, side=side).side for side in ("buy", "sell")] == ["buy", "sell"]


@pytest.mark.parametrize("heading", ["Carrier", "Tenderer", "Supplier"])
def test_a_sheet_that_was_always_a_sale_still_is_with_a_warning(read_text, heading):
    text = f"{heading},Lots,Price\nAsh,A,5\nElm,A,4\n"
    with pytest.warns(wdp.AuctionWarning, match="suggests buying"):
        assert wdp.solve(read_text(text)).value == 5
    assert read_text(text, side="sell").side == "sell"


def test_a_quantity_that_all_bids_on_a_lot_share_is_its_demand(read_text):
    tender = read_text("Item,Qty,Vendor,Unit price\nSalt,900,A,15\nSalt,900,B,12\n", side="buy")
    assert (tender.demand, wdp.solve(tender).value) == ({"Salt": 900}, 10_800)


def test_a_list_has_divisible_bids_where_it_gives_their_least_units(read_text):
    text = (
        "Supplier,Item,Quantity,Price,Unit price,Least units\nA,Salt,20,,4,1\nB,Salt,9,12,4.2,3\n"
        "C,Salt,5,,3,\nD,Salt,5,no bid,,\n\nItem,Demand,Reserve\nSalt,20,0\n"
    )
    bids = [
        wdp.Bid({"Salt": 20}, unit_price=4, bidder="A"),
        wdp.Bid({"Salt": 9}, 12, unit_price="4.2", least=3, bidder="B"),
        wdp.Bid({"Salt": 5}, 15, bidder="C"),
    ]
    assert read_text(text, side="buy") == wdp.Tender(bids, {"Salt": 20}, reserves={"Salt": 0})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Carrier,Lane,Rate\nA,Z,5\n\nLane,Demand\nZ,200\n", "no bid says how many"),
        ("Carrier,Lane,Qty,Rate\nA,Z,9,5\n\nLane,Demand\nZ,9\n", "for one unit or for all"),
        ("Supplier,Item,Qty,Cost,Least\nA,X,1,5,1\n", 'needs a "unit price"'),
        ("Supplier,Item,Qty,Cost\nA,Z,5,5\nB,Z,3,4\n", "nothing says how many are wanted"),
        ('{"version": 1, "goods": [], "bids": []}', "this file is a sale"),
    ],
)
def test_a_tenders_list_is_refused_where_its_units_are_in_doubt(read_text, text, message):
    with warnings.catch_warnings(action="ignore"), pytest.raises(wdp.InputError, match=message):
        read_text(text, side="buy")
