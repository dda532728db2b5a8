"""Prices per acre, tonne or unit. A rate is multiplied or refused, and never summed."""

from decimal import Decimal

import pytest

import hybrid_wdp as wdp

TRACTS = "Tract,County,Acres,Value\nTract 1,Polk,80,700000\nTract 2,Polk,20.5,90000\n"
PRICES = [656_000, Decimal("793950")]


@pytest.fixture
def read(read_text, tmp_path):
    def read(bids, goods=None, **options):
        if goods:
            (tmp_path / "goods.csv").write_text(goods)
        return read_text(bids, supply=goods and tmp_path / "goods.csv", **options)

    return read


@pytest.mark.parametrize(
    ("bids", "goods"),
    [
        *(
            (f"Lots,{heading}\n1,8200\n1-2,7900\n", TRACTS)
            for heading in ("Bid ($/acre)", "Price per acre", "$/ac", "Offer / Acre per year")
        ),
        *(
            (f"Lots,Acres,{heading}\n1,80,8200\n1-2,100.5,7900\n", None)
            for heading in (
                "price_per_acre",
                "price.per.acre",
                "Acre price",
                "Price (acre)",
                "$/A",
                "Price by the acre",
            )
        ),
        ("Lots,Acres,Bid/acre,Notes\n1,80,8200,see 123\n1-2,100.5,7900,by post\n", None),
        ("Lots,Acres,Price,Per\n1,80,8200,acre\n1-2,100.5,793950,lot\n", None),
        ("Lots,Bid/acre\n1,8200\nAll,7900\n", f"{TRACTS}Farm total,,100.5,\n"),
        ("Lots,Bid/acre\n1,8200\nWhole farm,7900\n", f"{TRACTS}Whole farm,,100.5,\n"),
        ("Lots,Bid\n,$/acre\n1,8200\nWhole farm,7900\n", TRACTS),
        ('Lots,Bid\n1,"$8,200/acre"\n1+2,"$793,950"\n', TRACTS),
        ("Lots,Bid,Basis\n1,8200,per acre\n1+2,793950,lump sum\n", TRACTS),
        ("Lots,Bid per acre,Notes\n1,8200,\n1+2,793950,lump sum\n", TRACTS),
        ("Lots,Acres,Price per acre\n1,80,8200\n1-2,100.5± ac,7900\n", None),
        ("Lots,Area,Price per acre\n1,80,8200\n1-2,100.5,7900\n", None),
        ("Lots,Tillable acres,Total acres,Bid/acre\n1,70,80,8200\n1-2,71,100.5,7900\n", None),
        ("Lots,Acres,Price per acre,Total\n1,80,8200,\n1-2,100.5,7900,793950\n", None),
        ("Lots,Acres,Bid\n1,80,656000\n1-2,100.5,793950\n", None),
        ("Lots,Weight (kg),Price per 100 kg\n1,8000,8200\n1-2,10050,7900\n", None),
        ("Lots,Steres,Price per stere\n1,80,8200\n1-2,100.5,7900\n", None),
        ("Bid per acre,A,B\nAcres,80,20.5\n8200,x,\n7900,x,x\n", None),
        ("Bid per acre,Acres,A,B\n8200,80,x,\n7900,100.5,x,x\n", None),
    ],
)
def test_a_rate_is_multiplied_by_its_measure(read, bids, goods):
    assert [bid.price for bid in read(bids, goods).bids] == PRICES


@pytest.mark.parametrize(
    ("bids", "goods"),
    [
        *(
            (f"{heading},Item,Qty\n10,Wheat,1\n12,Wheat,60\n", "Item,Supply\nWheat,100\n")
            for heading in ("Price (per unit)", "Unit price", "price each", "Offer (EUR/t)")
        ),
        (
            "Price per tonne,Item,Tonnes\n10,Wheat,1\n12,Wheat,60\n",
            "Item,Tonnes available\nWheat,100\n",
        ),
        ("Price per tonne,Item\n10,Wheat\n12,60 t Wheat\n", "Item,Supply (t)\nWheat,100\n"),
    ],
)
def test_a_unit_price_is_multiplied_by_the_units(read, bids, goods):
    bids = read(bids, goods).bids
    assert [(bid.price, bid.goods["Wheat"]) for bid in bids] == [(10, 1), (720, 60)]


def test_a_reserve_per_acre_is_multiplied_too(read):
    auction = read("Lots,Bid\nA,9000\n", "Lot,Acres,Reserve ($/acre)\nA,80,100\n")
    assert auction.reserves == {"A": 8000}


@pytest.mark.parametrize(
    ("bids", "goods", "message"),
    [
        ("Lots,Bid ($/acre)\n1,8200\n", None, "per acre, but nothing says how many"),
        ("Lots,Price per tonne\nWheat,200\n", "Lot,Acres\nWheat,5\n", "per tonne, but nothing"),
        ("Lots,Hectares,Bid per acre\n1,30,8200\n", None, "per acre, but nothing"),
        ("Lots,Area,Bid per acre\n1,30 ha,8200\n", None, '"30 ha" is not a number of acres'),
        ("Lots,Qty (boxes),Price per kg\nA,30,8\n", "Lot,Supply\nA,50\n", "per kg, but nothing"),
        ("Lots,Wood acres,Crop acres,Bid/acre\n1,3,4,5\n", None, '--column "measure=Crop acres"'),
        ("Lots,Bid/acre\nA,5\n", "Lot,Acres\nA,\n", 'the "Acres" of "A": the cell is empty'),
        ("Lots,Bid/acre\nA,5\n", "Lot,Supply,Acres\nA,4,80\n", "for one unit or for all 4"),
        ("Lots,Acres,Bid/acre\n1,60,5\n", TRACTS, "come to 80 in the list"),
        ("Item,Tonnes,Price/t\nWheat,60,5\nWheat,40,6\n", None, "--column quantity=Tonnes"),
        ("Item,Tonnes,Price\nWheat,60,5\n", "Item,Supply\nWheat,99\n", "--column quantity=Tonnes"),
        ("Lot,Tonnes,Unit price\n1,80,50\n", None, "--column measure=Tonnes"),
        ("Item,Qty,Price per dozen\nEggs,24,5\n", "Item,Supply\nEggs,99\n", "per dozen, but"),
        ("Lot,Price\n1,30000\n", "Lot,Reserve ($000)\n1,40\n", "both in full, or both in"),
        ("Bidding by the acre\nLot,Acres,Bid\n1,80,8200\n", None, "speaks of prices per acre"),
        ('Lots,Unit price\n"A, B",5\n', None, "several different goods"),
        ("All bids are per acre\nLots,Acres,Bid\n1,80,8200\n", None, "line 1.*--column price=Bid"),
        ("Lots,Bid\nA,9000\n", "Lot,Reserve per acre\nA,100\n", "no column says how many"),
    ],
)
def test_a_rate_without_a_sure_measure_is_refused(read, bids, goods, message):
    with pytest.raises(wdp.InputError, match=message):
        read(bids, goods)


def test_the_measure_can_be_named(read):
    bids = "Lots,Wood acres,Crop acres,Bid/acre\n1,3,4,5\n"
    assert read(bids, columns={"measure": "crop acres"}).bids[0].price == 20
    given = {"rate": "Bid", "measure": "Acres"}
    assert read("Lots,Bid\n1,8200\n", TRACTS, columns=given).bids[0].price == PRICES[0]


def test_prices_that_do_not_grow_with_the_acres_are_a_doubt(read):
    with pytest.warns(wdp.AuctionWarning, match=r'"Acres" are not used.*Bid \* Acres'):
        read("Lots,Acres,Bid\n1,80,8200\n2,20,8300\n1-2,100,7900\n")
