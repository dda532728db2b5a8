"""SATS's export, and OR-Library's set covering and partitioning."""

import json

import pytest

import hybrid_wdp as wdp

B = wdp.Bid
COVERING = "3 4\n4 5 1 7\n2\n1 4\n2\n1 2\n2\n2 4\n"
PARTITIONING = "3 4\n4 2 1 2\n5 2 2 3\n6 1 3\n11 3 1 2 3\n"
XOR = [
    {"bidder": 0, "bids": [{"licenses": [0], "value": "12.5"}, {"licenses": [7], "value": "9.0"}]},
    {"bidder": 1, "bids": [{"licenses": [0, 7], "value": "17.7500"}]},
]


def generic(units, value):
    definition = {"region": 3, "band": "A"}
    return {"quantities": [{"generic definition": definition, "quantity": units}], "value": value}


def test_set_covering_is_a_tender_that_allows_a_surplus(read_text):
    bids = [B([1, 2], 4), B([2, 3], 5), B([1, 3], 7, id=3)]
    tender = read_text(COVERING, format="scp")
    assert tender == wdp.Tender(bids, coverage="all", surplus=True)
    assert wdp.solve(tender).value == 9


def test_set_partitioning_buys_each_good_exactly_once(read_text):
    assert wdp.solve(read_text(PARTITIONING, format="spa")).value == 10
    assert wdp.solve(read_text(PARTITIONING, format="spa", surplus=True)).value == 9
    with pytest.raises(wdp.InputError, match="line 5: the data is cut off"):
        read_text(PARTITIONING[:-3], format="spa")
    with pytest.raises(wdp.InputError, match="line 4: the good 4 is outside"):
        read_text(PARTITIONING.replace("6 1 3", "6 1 4"), format="spa")


@pytest.mark.parametrize(
    ("text", "own", "other"), [(COVERING, "spp", "scp"), ("3 1\n5 2 1 3\n", "lau-goh", "spa")]
)
def test_a_sale_that_is_laid_out_like_a_tender_gets_a_warning(read_text, text, own, other):
    with pytest.warns(wdp.AuctionWarning, match=f"--format {own}.*--format {other}"):
        guessed = read_text(text)
    assert guessed == read_text(text, format=own)


@pytest.mark.parametrize("indent", [None, 2])
def test_a_bidder_of_sats_wins_one_bid_at_most(read_text, indent):
    auction = read_text(json.dumps(XOR, indent=indent))
    assert [(bid.id, bid.bidder) for bid in wdp.solve(auction).winners] == [("2", "1")]
    assert wdp.solve(read_text(json.dumps(XOR[0]["bids"], indent=indent))).value == 12.5


def test_generic_goods_need_their_supply(read_text, tmp_path):
    bidders = [{"bidder": n, "bids": [generic(1, "4"), generic(2, "7")]} for n in range(2)]
    text = json.dumps(bidders)
    with pytest.raises(wdp.InputError, match=r'units there are of "band A region 3".*--supply'):
        read_text(text)
    (listing := tmp_path / "goods.csv").write_text("good,supply\nband A region 3,3\n")
    for supply in (listing, {"band A region 3": 3}):
        assert wdp.solve(read_text(text, supply=supply)).value == 11


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"9.0"', '"-9"', r'line 2: \[0\].bids\[1\]: the price "-9" is negative'),
        ("[7]", "[7, 7]", r'licenses\[1\]: the good "7" is listed twice'),
        ('"bidder": 1', '"bidder": 0', 'the bidder "0" is listed twice'),
        ('"value": "9.0"', '"value": 1, "value": 2', 'the key "value" is given twice'),
        ('"licenses": [7]', '"quantities": []', 'with just "licenses" and "value"'),
        ("}]}]", "}]}", "cut off"),
        ('[{"bidder": 0', '// run 3\n[{"bidder": 0', "line 1: invalid JSON"),
    ],
)
def test_a_mistake_in_sats_is_named(read_text, old, new, message):
    with pytest.raises(wdp.InputError, match=message):
        read_text(json.dumps(XOR).replace("}, ", "},\n").replace(old, new))
