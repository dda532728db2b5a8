import json
from decimal import Decimal
from pathlib import Path

import pytest

import hybrid_wdp as wdp
from tests.tenders import build, credited_case, random_case

SAMPLE = Path(__file__).with_name("samples") / "auction-v2.json"
WITH_CREDIT = SAMPLE.with_name("auction-v3.json")


def changed(tmp_path, old, new):
    assert old in SAMPLE.read_text()
    (tmp_path / "in.json").write_text(SAMPLE.read_text().replace(old, new, 1))
    return tmp_path / "in.json"


def test_version_2_is_read_whole_and_written_as_it_was(tmp_path):
    tender = wdp.read(SAMPLE)
    assert tender == build(json.loads(SAMPLE.read_text(), parse_float=Decimal))
    assert isinstance(tender, wdp.Tender)
    assert tender.reserves == {"Cliff line": 9000, "Spare bus": 0}
    wdp.write(tender, tmp_path / "out.json")
    assert (tmp_path / "out.json").read_bytes() == SAMPLE.read_bytes()


def test_version_3_is_read_whole_and_written_as_it_was(tmp_path):
    tender = wdp.read(WITH_CREDIT)
    assert tender == build(json.loads(WITH_CREDIT.read_text(), parse_float=Decimal))
    assert wdp.solve(tender, backend="cpsat").value == Decimal("1169.50")
    wdp.write(tender, tmp_path / "out.json")
    assert (tmp_path / "out.json").read_bytes() == WITH_CREDIT.read_bytes()


def test_a_credit_in_version_2_is_refused(tmp_path):
    with pytest.raises(wdp.InputError, match=r"line 8: bidders\[0\]: .*credit.* version 3"):
        wdp.read(changed(tmp_path, '"fixed_cost": 250', '"fixed_cost": -250'))


def test_a_tender_without_a_credit_is_written_as_version_2(tmp_path):
    wdp.write(wdp.read(changed(tmp_path, '"version": 2', '"version": 3')), tmp_path / "out.json")
    assert (tmp_path / "out.json").read_bytes() == SAMPLE.read_bytes()


@pytest.mark.slow
def test_any_terms_are_read_as_python_builds_them_and_survive_writing(tmp_path):
    for case in [*map(random_case, range(150)), *map(credited_case, range(30))]:
        (tmp_path / "in.json").write_text(json.dumps(case))
        wdp.write(wdp.read(tmp_path / "in.json"), tmp_path / "out.json")
        assert wdp.read(tmp_path / "out.json") == build(case)


def test_a_sale_that_needs_nothing_more_is_written_as_version_1(tmp_path):
    sale = {"version": 2, "side": "sell", "goods": [{"name": "a", "tags": [], "reserve": 0}]}
    (tmp_path / "in.json").write_text(json.dumps({**sale, "bids": [], "rules": []}))
    wdp.write(wdp.read(tmp_path / "in.json"), tmp_path / "out.json")
    written = json.loads((tmp_path / "out.json").read_text())
    assert written == {"version": 1, "goods": [{"name": "a", "supply": 1}], "bids": []}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 2', '"version": 1', 'line 1: the key "side" needs "version": 2'),
        ('"buy"', '"buying"', 'line 1: unknown side "buying".*did you mean "buy"'),
        ('"side": "buy", ', "", r'line 3: goods\[0\]: .* for a tender, add "side": "buy"'),
        ("false", '"no"', 'line 1: surplus must be true or false, not "no"'),
        ('"demand": 5', '"supply": 5', r'line 6: goods\[3\]: .* have a "demand"'),
        ('"demand": 5', '"demand": -5', r'line 6: goods\[3\]: the demand of "Diesel"'),
        ("85.5", '"far"', r'line 4: goods\[1\]: the attribute "km" must be a number'),
        ("85.5", '1, "km": 2', 'line 4: .*the attribute "km" is given twice'),
        ('{"km": 85.5}', "{}", r'line 19: rules\[0\]: the good "Cliff line" has no "km"'),
        ('"Ash", "tags"', '"Asch", "tags"', r'line 8: bidders\[0\]: .*did you mean "Ash"'),
        ('"least": 4', '"least": 7', r"line 14: bids\[3\]: least must be .* from 1 to 6"),
        ('"unit_price": 142, ', "", r"line 13: bids\[2\]: least is for a divisible bid"),
        ('"price": 7100, ', "", r'line 11: bids\[0\]: the key "price" is missing'),
        ('{"Cliff line": 1}', "{}", r"line 12: bids\[1\]: a bid in a tender must offer some"),
        ('"percent": 4', '\n"percent": 104', r"line 17: discounts\[0\]: percent must be"),
        ('"Elm", "at_least"', '"Elms", "at_least"', r'line 17: .*did you mean "Elm"'),
        ('"at_most": 250', '"atmost": 250', 'line 19: .*did you mean "at_most"'),
        ('["incumbent"], "scen', '\n["incumbents"], "scen', r'line 21: rules\[1\]: .*"incumbent"'),
    ],
)
def test_a_mistake_is_named_with_its_line(tmp_path, old, new, message):
    with pytest.raises(wdp.InputError, match=message):
        wdp.read(changed(tmp_path, old, new))


def test_a_listed_bidder_that_may_be_another_is_a_warning(tmp_path):
    with pytest.warns(wdp.AuctionWarning, match='line 9: .*"Oak" is listed.* "Elm" bids'):
        wdp.read(changed(tmp_path, '{"name": "Elm"}', '{"name": "Oak"}'))


def test_a_list_of_goods_keeps_the_terms_of_goods_that_it_spells_otherwise(tmp_path):
    lots = "Good,Supply\nDIESEL,4\nspare bus,1\nCliff line,1\nharbour line,1\n"
    (tmp_path / "lots.csv").write_text(lots)
    tender = wdp.read(SAMPLE, supply=tmp_path / "lots.csv")
    assert tender.demand["Diesel"] == 4
    assert (tender.reserves, tender.tags) == (wdp.read(SAMPLE).reserves, wdp.read(SAMPLE).tags)


@pytest.mark.parametrize(
    ("auction", "what"),
    [
        (wdp.Tender([wdp.Bid(["a"], 1)]), "is a tender"),
        (wdp.Auction(rules=[wdp.Rule("units", at_most=1, scenarios="few")]), "has rules"),
        (wdp.Auction([wdp.Bid(["a"], unit_price=1)]), "has divisible bids"),
        (wdp.Auction([wdp.Bid(["a"], 1)], tags={"a": "north"}), "has tags"),
    ],
)
def test_cats_refuses_what_it_cannot_hold(tmp_path, auction, what):
    with pytest.raises(wdp.InputError, match=f"{what}.*write it as json"):
        wdp.write(auction, tmp_path / "out.cats")
    assert not (tmp_path / "out.cats").exists()
