"""What a mapping can say, what it leaves open, and what is wrong with one."""

from decimal import Decimal
from pathlib import Path

import pytest

import hybrid_wdp as wdp
from hybrid_wdp.formats.source import Source
from hybrid_wdp.sheets.mapping_file import mapping_text, parse_mapping
from tests.sheets.samples import cells, workbook

SAMPLE = Path(__file__).with_name("saved") / "mapping-v1.toml"
TABLE = "Lot,Ash,Beech\nRoof,100,120\nWalls,250,210\n"
PIVOTED = 'bidders = ["Ash", "Beech"]\ncolumns.goods = "Lot"\n'
LISTED = 'columns.bidder = "Who"\ncolumns.goods = "What"\ncolumns.price = "Sum"\n'
OFFERS = {
    ("Ash", 100, "Roof"),
    ("Ash", 250, "Walls"),
    ("Beech", 120, "Roof"),
    ("Beech", 210, "Walls"),
}


def offers(auction):
    return {(bid.bidder, bid.price, *bid.goods) for bid in auction.bids}


@pytest.fixture
def mapped(tmp_path):
    def write(table, top=""):
        (path := tmp_path / "m.toml").write_text(
            f'version = 1\nside = "buy"\n{top}[[bids]]\n{table}'
        )
        return path

    return write


@pytest.fixture
def read(read_text, mapped):
    return lambda text, table, top="", **more: read_text(text, mapping=mapped(table, top), **more)


def test_the_sample_of_version_1_opens_whole_and_is_written_as_it_was():
    mapping = parse_mapping(Source("sample", text := SAMPLE.read_text()))
    assert mapping_text(mapping) == text
    assert (mapping.bids[0].measures, mapping.corrections[0].new) == ({"acre": "Acres"}, "90")


@pytest.mark.parametrize(
    ("text", "table"),
    [
        (f"Tender of 2028\n\n{TABLE}", f"header = 1\n{PIVOTED}"),
        (f"{TABLE}\nPostscript,1,2\n", f'range = ":3"\n{PIVOTED}'),
        ("Lot,Roof,Walls\nAsh,100,250\nBeech,120,210\n", f"turned = true\n{PIVOTED}"),
        ("Roof,Walls,Lot\n100,250,Ash\n120,210,Beech\n", f"turned = true\n{PIVOTED}"),
        ("Lot,Ash,Beech\nRoof,1,1.2\nWalls,2.5,2.1\n", f'{PIVOTED}price = "Price * 100"'),
        (
            "Lot,Ash,Beech\nRoof,200,150\nWalls,500,262.5\nOff,50%,20%\n",
            f'{PIVOTED}price = "Price * (1 - Off)"',
        ),
        (
            "Lot,Ash,Beech\nRoof,300,361\nWalls,749,630\n",
            f'{PIVOTED}price = "round(Price / 3, 0)"',
        ),
        (
            "Lot,Ash,Beech,Oak\nRoof,100,120,90\nWalls,250,210,200\nScore,70,60,59\n",
            'bidders = "*"\ncolumns.goods = "Lot"\nonly = "Score >= 60"',
        ),
        (
            "Who,What,Sum\nAsh,Roof,100\n,Walls,250\nBeech,Roof,120\n,Walls,210\n",
            f'{LISTED}fill = "Who"',
        ),
        (
            "Ash;Roof;100\nAsh;Walls;250\nBeech;Roof;120\nBeech;Walls;210\n",
            'header = 0\ncolumns = { bidder = "#1", goods = "#2", price = "#3" }',
        ),
        (
            "Lot,Ash\nRoof,100\nWalls,250\nLot,Beech\nRoof,120\nWalls,210\n",
            f'range = ":3"\n{PIVOTED}[[bids]]\nrange = "4:"\n{PIVOTED}',
        ),
    ],
    ids=lambda _: "",
)
def test_a_mapping_reads_a_layout_with_no_doubt(read, text, table):
    assert offers(read(text, table)) == OFFERS


def test_two_spellings_are_one_bidder(read):
    text = "Who,What,Sum\nAsh Ltd,Roof,100\nAsh Ltd.,Walls,250\n"
    tender = read(text, LISTED, 'spellings."Ash Ltd." = "Ash Ltd"\n')
    assert [bid.bidder for bid in tender.bids] == ["Ash Ltd"] * 2


def test_a_bidders_terms_may_be_columns_of_a_list(read):
    text = "Who,What,Sum,Set-up,Most\nAsh,Roof,100,30,1\nAsh,Walls,250,,1\nBeech,Roof,120,-5,\n"
    tender = read(text, f'{LISTED}columns.charge = "Set-up"\ncolumns.max_lots = "Most"')
    assert tender.bidders == (wdp.Bidder("Ash", fixed_cost=30), wdp.Bidder("Beech", fixed_cost=-5))
    assert tender.rules == (wdp.Rule("lots", at_most=1, bidders="Ash"),)


def test_a_package_over_rows_adds_their_prices(read):
    text = "Who,What,Sum,Bid\nAsh,Roof,100,1\nAsh,Walls,250,1\nBeech,Roof,120,1\n"
    tender = read(text, f'{LISTED}columns.package = "Bid"')
    assert offers(tender) == {("Ash", 350, "Roof", "Walls"), ("Beech", 120, "Roof")}


def test_a_saved_mapping_serves_a_file_with_other_rows_and_bidders(command):
    Path("old.csv").write_text(f"{TABLE}Total,350,330\n")
    command("inspect", "old.csv", "--buy", "--save-mapping", "m.toml")
    Path("new.csv").write_text("2028\nLot,Oak,Beech\nDoors,50,60\nRoof,90,80\nTotal,140,140\n")
    assert wdp.solve(wdp.read("new.csv", mapping="m.toml", strict=True)).value == 130


@pytest.mark.parametrize(
    ("text", "table", "doubt"),
    [
        ("Who,What,Sum,Tooling\nAsh,Roof,100,900\n", LISTED, '"Tooling": the mapping says nothing'),
        ("Lot,Ash,Beech,Fee\nRoof,100,120,90\n", PIVOTED, '"Fee" is not in the mapping'),
        ("Lot,Ash,Budget\nRoof,100,120\n", PIVOTED, '"Budget" is not in the mapping'),
        (f"{TABLE}Total,350,330\n", PIVOTED, '"Total" is read as a bid, but may be none'),
        (f"{TABLE}Total,350,331.5\n", f'{PIVOTED}rows.total = "Total"', "prices come to 330"),
        ("Who,What,Sum,Fee\nAsh,Roof,100,\n", f'{LISTED}price = "Sum + Fee"', "counts as 0"),
        (
            "Lot,Qty,Ash,Beech\nRoof,5,100,120\n",
            f'{PIVOTED}columns.quantity = "Qty"\nper = "unit"\nprice = "Price * Qty"',
            "and again as it is per unit",
        ),
    ],
    ids=lambda _: "",
)
def test_what_a_mapping_does_not_provide_for_is_a_doubt(read, text, table, doubt):
    with pytest.raises(wdp.InputError, match=doubt):
        read(text, table, strict=True)


def test_a_slip_in_a_bundle_is_no_new_lot_without_a_doubt(read):
    with pytest.warns(wdp.AuctionWarning, match='"Wals".*did you mean "Walls"'):
        read(f"{TABLE}Deal,300,\n", PIVOTED, 'bundles.Deal = ["Roof", "Wals"]\n')


@pytest.mark.slow
@pytest.mark.parametrize(
    ("old", "new", "options"),
    [
        ("settled = false", "settled = true", {}),
        ("[[bids]]", '[[bids]]\nprice = "Price * Loads"', {}),
        ('columns.note = "Loads"', 'columns.ignore = "Loads"', {}),
        ("", "", {"ignore_columns": "Loads"}),
    ],
)
def test_a_saved_doubt_stays_open_until_it_is_settled(command, old, new, options):
    Path("bids.csv").write_text("Lot,Loads,Ash,Beech\nRoof,9,100,120\nWalls,4,250,210\n")
    command("inspect", "bids.csv", "--buy", "--save-mapping", "m.toml")
    with pytest.raises(wdp.InputError, match='"Loads" are not used'):
        wdp.read("bids.csv", mapping="m.toml", strict=True)
    Path("m.toml").write_text(Path("m.toml").read_text().replace(old, new))
    assert len(wdp.read("bids.csv", mapping="m.toml", strict=True, **options).bids) == 4


def test_a_sum_that_disagrees_is_a_warning_even_once_it_is_settled(read):
    table = (
        f'{PIVOTED}rows.total = "Total"\n[[doubts]]\nabout = "sum Beech/Total 333"\nsettled = true'
    )
    with pytest.warns(wdp.AuctionWarning, match='"Beech" is 333, but the prices come to 330'):
        read(f"{TABLE}Total,350,333\n", table, strict=True)


def test_the_options_edit_a_mapping(read):
    text = "Who,What,Sum,Other,Count\nAsh,Roof,100,7,3\n"
    table = f'{LISTED}columns.note = ["Other", "Count"]'
    tender = read(text, table, columns={"price": "Other", "quantity": "Count"}, prices="unit")
    assert offers(tender) == {("Ash", 21, "Roof")}
    assert read(text, table, side="sell").side == "sell"


def test_a_correction_changes_one_cell_while_it_has_its_old_value(read):
    table = f'{PIVOTED}[[corrections]]\ncell = "C3"\nold = "21"\nnew = 210\nreason = "a slip"'
    text = TABLE.replace("210", "21")
    assert offers(read(text, table)) == offers(read(workbook(Bids=cells(text)), table)) == OFFERS
    with pytest.raises(wdp.InputError, match=r'line 3, column 3: .*"21" here, but .* has "210"'):
        read(TABLE, table)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (
            PIVOTED.replace('"Lot"', '"Lots"'),
            'line 1: there is no column "Lots"; did you mean "Lot"',
        ),
        (f"{PIVOTED}heder = 1", 'm.toml: bids: unknown key "heder".*did you mean "header"'),
        (f"{PIVOTED}columns.prise = 1", 'bids: columns: unknown role "prise"'),
        ('bidders = "*"\nrange = "Z50:Z60"', "no column has the goods"),
        (f"{PIVOTED}header = {10**19}", "must be a whole number from 0 to"),
        (f'{PIVOTED}turned = "yes"', "turned: this must be true or false"),
        (f'{PIVOTED}range = "A1"', "a range is like A3:F20"),
        (f'{PIVOTED}sheets = "Bids', r"m.toml: .*\(at end of document\)"),
        (f'{PIVOTED}price = "Price * Lods"', 'there is no column "lods"'),
        (f'{PIVOTED}price = "(Price + 1"', "is missing before the end"),
        (f'{PIVOTED}price = "Price Price"', "a sign is missing"),
        (f"""{PIVOTED}price = "__import__('os')\"""", 'there is no column "__import__"'),
        (f'{PIVOTED}price = "Price / 0"', 'line 2, column "Ash": 100 / 0 divides by 0'),
        (f'{PIVOTED}price = "Price / 7"', "no end of decimals; round the price"),
        (f'{PIVOTED}price = "Price - 110"', "is negative"),
        (f'{PIVOTED}only = "Insured"', "must be like Qualified = Yes"),
        (f'{PIVOTED}only = "Insured = Yes"', "names no column or row"),
        (f'{PIVOTED}per = "acre"', "per acre, but nothing says how many"),
    ],
    ids=lambda _: "",
)
def test_a_mistake_in_a_mapping_is_named(read, table, message):
    with pytest.raises(wdp.InputError, match=message):
        read(TABLE, table)


@pytest.mark.parametrize(("text", "message"), [("", "version = 1"), ("version = 2", "a later")])
def test_a_mapping_needs_a_version_that_is_known(read_text, tmp_path, text, message):
    (tmp_path / "m.toml").write_text(f"{text}\n[[bids]]\n")
    with pytest.raises(wdp.InputError, match=message):
        read_text(TABLE, mapping=tmp_path / "m.toml")


def test_a_formula_is_exact(read):
    table = f'{LISTED}price = "(Sum * (1 + FSC %) + Stop fee) * [2027] - 10% * -Sum"'
    tender = read("Who,What,Sum,FSC %,Stop fee,2027\nAsh,Roof,0.1,10%,0.2,3\n", table)
    assert tender.bids[0].price == Decimal("0.94")
