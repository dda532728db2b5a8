"""What a sheet says beside its prices is a doubt, and each doubt's remedy leads on."""

import pytest

import hybrid_wdp as wdp
from tests.sheets.samples import cells, workbook

TABLE = "Lot,Ash,Beech\nL1,100,110\nL2,200,190\n"
LIST = "Lot,Supplier,Price\nL1,Ash,100\nL1,Beech,110\nL2,Ash,200\nL2,Beech,190\n"
PAIRS = "Lot,Bidder 1,Price 1,Bidder 2,Price 2\nL1,Ash,100,Beech,110\nL2,Beech,190,Ash,200\n"
PARTS = "Lane,Carrier,Linehaul,Fuel,Days\nA,Ash,100,included,3\nA,Beech,90,20,2\n"


@pytest.fixture
def amended(command, tmp_path):
    """Save a sheet's proposal, write some lines into its table, and solve the sheet with it."""

    def solve(content, *lines, later=None):
        sheet, mapping = tmp_path / "bids", tmp_path / "m.toml"
        sheet.write_bytes(content if isinstance(content, bytes) else content.encode())
        command("inspect", sheet, "--buy", "--save-mapping", mapping)
        mapping.write_text(mapping.read_text().replace("[[bids]]", "\n".join(("[[bids]]", *lines))))
        if later:
            sheet.write_text(later)
        return wdp.solve(wdp.read(sheet, mapping=mapping, strict=True))

    return solve


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "doubt", "remedy", "cost"),
    [
        (f"Beech has withdrawn\n{TABLE}", "not acted on", 'columns.ignore = "Beech"', 300),
        (f",,Non-responsive\n{TABLE}", "not acted on", 'columns.ignore = "Beech"', 300),
        (f"Bid from Beech rejected\n{LIST}", "not acted on", 'only = "Supplier <> Beech"', 300),
        (f"{LIST}Shipping,Ash,30\nShipping,Beech,5\n", "term", 'rows.charge = "Shipping"', 305),
        (f"{TABLE}Set-up fee,60,40\n", "unlike", 'rows.charge = "Set-up fee"', 340),
        (f"{TABLE}Discount,10,20\n", "no prices", 'rows.credit = "Discount"', 260),
        (f"{TABLE}Capacity,2,0\n", "no prices", 'rows.max_lots = "Capacity"', 300),
        (PARTS, "no heading names", 'price = "Linehaul + Fuel"\ncolumns.ignore = "Days"', 100),
    ],
)
def test_a_remedy_in_the_saved_mapping_settles_its_doubt(
    read_text, amended, text, doubt, remedy, cost
):
    with pytest.raises(wdp.InputError, match=doubt):
        read_text(text, side="buy", strict=True)
    assert amended(text, remedy).value == cost


def test_a_title_with_the_conditions_of_the_tender_is_no_doubt(read_text):
    text = f"Late or invalid bids are rejected\n{TABLE}"
    assert wdp.solve(read_text(text, side="buy", strict=True)).value == 290


def test_a_refused_proposal_accounts_for_no_figures(amended):
    with pytest.raises(wdp.InputError, match=r'"Days": the mapping says nothing'):
        amended(PARTS, 'price = "Linehaul + Fuel"')


@pytest.mark.parametrize(
    ("one", "other", "are_alike"),
    [
        ("All prices in EUR", "All prices in USD", False),
        ("Prices excl. VAT", "Prices including VAT", False),
        ("All prices in EUR, ex VAT", "Prices in €, excluding VAT", True),
    ],
)
def test_prices_that_are_said_to_be_unlike_are_doubted(tmp_path, recwarn, one, other, are_alike):
    for name, title, price in (("ash", one, 50), ("beech", other, 60)):
        text = f'"{title}"\n\nItem,Cost\nPaper,{price}\nInk,80\n'
        (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
    wdp.read(tmp_path, side="buy")
    assert ["compared as they stand" in str(w.message) for w in recwarn] == (
        [] if are_alike else [True]
    )


def test_headings_with_and_without_tax_are_doubted(read_warned):
    text = TABLE.replace("Ash,Beech", "Ash (excl. VAT),Beech (incl. VAT)")
    assert 'says "incl. VAT", and other prices "excl. VAT"' in read_warned(text, side="buy")[1]


def test_prices_with_their_bidders_beside_them_are_doubted_and_can_be_mapped(read_text, tmp_path):
    with pytest.raises(wdp.InputError, match="may have its bidder beside it"):
        read_text(PAIRS, side="buy", strict=True)
    (mapping := tmp_path / "m.toml").write_text(
        'version = 1\n[[bids]]\nblock = ["Bidder", "Price"]\n'
        'columns.goods = "Lot"\ncolumns.bidder = "Bidder"\n'
    )
    tender = read_text(PAIRS, side="buy", mapping=mapping, strict=True)
    assert {bid.id for bid in wdp.solve(tender).winners} == {"Ash/L1", "Beech/L2"}


def test_names_may_stand_below_the_headings_of_their_blocks(read_text):
    text = (
        "Item,Qty,Unit price,Total,Unit price,Total\n,,Ash,,Beech,\n"
        "Paper,10,5,50,6,60\nInk,4,20,80,18,72\n"
    )
    assert wdp.solve(read_text(text, side="buy", strict=True)).value == 122


def test_a_second_table_is_refused_as_one(read_text):
    with pytest.raises(wdp.InputError, match="line 5: a second table begins here"):
        read_text(f"{TABLE}\nLot,Beech,Ash\nL3,90,120\n", side="buy")


@pytest.mark.parametrize("later", [f"{TABLE}L3,5,6\n", "Lot,Ash,Beech,Elm\nL1,1,2,3\nL2,4,5,6\n"])
def test_a_table_that_has_outgrown_its_range_is_doubted(amended, later):
    assert amended(TABLE, 'range = "A1:C3"').value == 290
    with pytest.raises(wdp.InputError, match="adjoins the range A1:C3"):
        amended(TABLE, 'range = "A1:C3"', later=later)


def test_a_later_title_that_contradicts_the_mapping_is_doubted(amended):
    table = "Lot,Tonnes,Ash,Beech\nL1,10,100,110\nL2,20,200,190\n"
    with pytest.raises(wdp.InputError, match="speaks of whole lots"):
        amended(f"Prices per tonne\n{table}", later=f"Prices for the whole lot\n{table}")


def test_a_sheet_may_be_a_lot(amended):
    book = workbook(Roof=cells("Supplier,Price\nAsh,100\nBeech,90\n"))
    assert amended(book, 'columns.goods = "#sheet"').winners[0].goods == {"Roof": 1}


def test_tests_that_no_bid_passes_are_doubted(amended):
    with pytest.raises(wdp.InputError, match="no bid passes"):
        amended(LIST, 'only = "Supplier = Elm"')


def test_a_key_in_the_wrong_section_is_told_its_place(amended):
    with pytest.raises(wdp.InputError, match=r"belongs above the first \[\[bids\]\]"):
        amended(LIST, 'spellings.ASH = "Ash"')
