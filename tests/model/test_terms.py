import dataclasses
import pickle
from decimal import Decimal

import pytest

import hybrid_wdp as wdp
from hybrid_wdp import Bid, Bidder, Discount, Rule
from hybrid_wdp.model.mistakes import TermError
from tests.tenders import build, random_case

BIDS = [Bid(["Route 1"], 7, bidder="Ash"), Bid(["Route 2"], 6, bidder="Beech")]


def test_terms_are_immutable_hashable_and_can_be_pickled_and_copied():
    for auction in (build(random_case(seed)) for seed in range(40)):
        entries = [*auction.bids, *auction.rules, *auction.bidders]
        entries += getattr(auction, "discounts", ())
        assert list(map(dataclasses.replace, entries)) == entries
        for thing in [auction, *entries]:
            copy = pickle.loads(pickle.dumps(thing))
            assert (type(copy), copy, hash(copy)) == (type(thing), thing, hash(thing))
        for thing in entries:
            with pytest.raises(AttributeError):
                setattr(thing, dataclasses.fields(thing)[0].name, None)


def test_auctions_that_differ_in_any_term_are_not_equal():
    auctions = [
        wdp.Auction(BIDS),
        wdp.Tender(BIDS),
        wdp.Tender(BIDS, surplus=True),
        wdp.Tender(BIDS, reserves={"Route 1": 0}),
        wdp.Tender(BIDS, rules=[Rule("winners", at_most=1)]),
        wdp.Tender([BIDS[0], dataclasses.replace(BIDS[1], unit_price=0)]),
    ]
    assert len(set(auctions)) == len(auctions)
    assert wdp.Auction(BIDS, reserves={"Route 1": 0}) == wdp.Auction(BIDS)
    assert [auction.side for auction in auctions[:2]] == ["sell", "buy"]


def test_a_divisible_bid_costs_nothing_to_start_and_starts_at_one_unit():
    bid = wdp.Auction([Bid({"salt": 9}, unit_price=4.2)]).bids[0]
    assert (bid.price, bid.unit_price, bid.least) == (0, Decimal("4.2"), 1)
    assert "unit_price" in repr(bid)
    assert "unit_price" not in repr(BIDS[0])


def test_a_scenario_puts_its_rules_in_force_and_drops_those_of_others():
    always, one = Rule("lots", per="bidder", at_most=2), Rule("winners", at_most=1)
    both = Rule("units", bidders="Ash", at_least=1)
    in_scenarios = [
        dataclasses.replace(one, scenarios="few"),
        dataclasses.replace(both, scenarios=["loyal", "few"]),
    ]
    tender = wdp.Tender(BIDS, rules=[always, *in_scenarios])
    assert tender.scenarios == ("few", "loyal")
    assert tender.under("few") == wdp.Tender(BIDS, rules=[always, one, both])
    assert tender.under("loyal") == tender.with_rules([always, both])
    assert tender.under(None).rules == (always,)
    with pytest.raises(wdp.InputError, match='did you mean "loyal"'):
        tender.under("loyalty")
    with pytest.raises(wdp.InputError, match='no bidder has the name or tag "Oak"'):
        tender.with_rules([Rule("units", bidders="Oak", at_most=0)])


@pytest.mark.parametrize(
    ("rule", "sentence"),
    [
        (Rule("lots", per="bidder", at_most=2), "At most 2 lots go to each bidder"),
        (Rule("units", bidders="Elm", at_most=0), "No units go to Elm"),
        (Rule("lots", per="bidder", at_most=0), "No lots go to any bidder"),
        (Rule("units", bidders="Ash", goods="A", at_least=1), "At least 1 unit of A goes to Ash"),
        (
            Rule("units", per=["good", "bidder"], at_most="70.0 %"),
            "At most 70% of the awarded units of each lot go to each bidder",
        ),
        (
            Rule("lots", bidders=list("ABCDEFG"), at_least=3, at_most=3),
            "Exactly 3 lots go to A, B, C, D, E and 2 more together",
        ),
        (Rule("winners", at_least=3, at_most=5), "There are at least 3 and at most 5 winners"),
        (Rule("winners", per="good", at_least=2), "There are at least 2 winners of each lot"),
        (Rule("winners", bidders="local", at_least=1), "There is at least 1 winner among local"),
        (
            Rule("spend", per="bidder", at_most="40%"),
            "The winning bids of each bidder come to at most 40% of the spend",
        ),
        (
            Rule("spend", per="winner", goods="north", at_least=1e4),
            "The winning bids of each winner for north come to at least 10000",
        ),
        (
            Rule("volume", bidders="incumbent", at_least="33%"),
            "The total volume awarded to incumbent is at least 33% of that awarded to all",
        ),
    ],
)
def test_a_rule_is_called_by_its_name_or_else_by_its_sentence(rule, sentence):
    assert str(rule) == rule.sentence == sentence
    assert str(dataclasses.replace(rule, name="ours")) == "ours"


@pytest.mark.parametrize(
    ("kind", "first", "keys", "key", "message"),
    [
        (Rule, "units", {}, "at_most", "needs at_least, at_most or both"),
        (Rule, "units", {"at_most": "two"}, "at_most", 'must be a number.*not "two"'),
        (Rule, "units", {"at_most": True}, "at_most", "must be a number"),
        (Rule, "units", {"at_least": "120%"}, "at_least", "from 0% to 100%"),
        (Rule, "spend", {"at_most": -1}, "at_most", "must not be negative"),
        (Rule, "units", {"at_least": 3, "at_most": 2}, "at_least", "above at_most"),
        (Rule, "units", {"at_least": "30%", "at_most": "4%"}, "at_least", "above at_most"),
        (Rule, "units", {"at_most": 1, "per": "bidders"}, "per", 'did you mean "bidder"'),
        (Rule, "units", {"at_most": 1, "per": ["bidder", "winner"]}, "per", "not both"),
        (Rule, "units", {"at_most": 1, "goods": []}, "goods", "leave it out"),
        (Discount, "Ash", {}, "percent", "needs a percent or an amount"),
        (Discount, "Ash", {"percent": 1, "amount": 1}, "amount", "not both"),
        (Discount, "Ash", {"percent": 1, "at_least": 1.5}, "at_least", "whole number"),
        (Bidder, "Ash", {"fixed_cost": "--1"}, "fixed_cost", "must be a number, not"),
        (Bidder, "Ash", {"adjust_percent": -101}, "adjust_percent", "a number from -100"),
        (Bidder, "Ash", {"tags": [" "]}, "tags", "blank"),
        (Bid, ["a", "b"], {"unit_price": 1}, "unit_price", "for one good"),
        (Bid, ["a"], {"unit_price": 1, "least": 0}, "least", "from 1 to 1"),
    ],
)
def test_an_entry_refuses_a_bad_value_and_names_its_key(kind, first, keys, key, message):
    with pytest.raises(TermError, match=message) as caught:
        kind(first, **keys)
    assert caught.value.key == key


@pytest.mark.parametrize(
    ("terms", "place", "message"),
    [
        ({"rules": [Rule("unit", at_most=1)]}, ("rules", 0, "measure"), 'did you mean "units"'),
        ({"rules": [Rule("lots", goods="Rout 2", at_most=1)]}, ("rules", 0, "goods"), "Route 2"),
        ({"rules": ["two each"]}, ("rules", 0, ""), "is not a Rule"),
        ({"discounts": [Discount("ash", amount=1)]}, ("discounts", 0, "bidder"), 'mean "Ash"'),
        ({"discounts": [Discount("Ash", goods="x", amount=1)]}, ("discounts", 0, "goods"), "tag"),
        ({"bidders": [Bidder("Ash"), Bidder("Ash")]}, ("bidders", 1, "name"), "listed twice"),
        ({"bidders": [Bidder("Beach")]}, ("bidders", 0, "name"), 'did you mean "Beech"'),
        ({"attributes": {"Route 2": {"spend": 1}}}, ("goods", 1, "attributes"), "another name"),
        ({"tags": {"Route 3": "north"}}, (None, 0, "tags"), 'unknown good "Route 3"'),
        ({"coverage": "full"}, (None, 0, "coverage"), "known: most, all"),
    ],
)
def test_a_mistake_in_the_terms_knows_its_entry_and_key(terms, place, message):
    with pytest.raises(TermError, match=message) as caught:
        wdp.Tender(BIDS, **terms)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.section, error.position, error.key) == place


def test_a_sale_refuses_the_terms_of_a_tender():
    with pytest.raises(wdp.InputError, match=r'bidders\[0\]: only a tender has "fixed_cost"'):
        wdp.Auction(BIDS, bidders=[Bidder("Ash", fixed_cost=1)])
    with pytest.raises(wdp.InputError, match="only a sale"):
        wdp.Tender.from_arrays([1], [[1]])


def test_what_takes_only_a_plain_sale_refuses_terms_by_name():
    with pytest.raises(wdp.InputError, match="this is a tender"):
        wdp.lp_bound(wdp.Tender(BIDS))
    with wdp.LiveAuction({"a": 2}) as live, pytest.raises(wdp.BidRefused, match="divisible"):
        live.submit(Bid({"a": 2}, unit_price=1))


def test_no_award_says_what_is_known_and_can_be_pickled():
    error = pickle.loads(pickle.dumps(wdp.NoAward(True, ["one each", "three firms"])))
    assert (error.proved, error.conflict) == (True, ("one each", "three firms"))
    assert '"one each", "three firms"' in str(error)
    assert "may exist" in str(wdp.NoAward(False))
