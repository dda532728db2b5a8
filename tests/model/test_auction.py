import dataclasses
import json
import pickle
from decimal import Decimal

import numpy as np
import pytest

import hybrid_wdp as wdp
from tests.auctions import EXAMPLE


def test_a_bid_without_an_id_gets_its_position():
    auction = wdp.Auction([wdp.Bid(["a"], 1), wdp.Bid(["a"], 2, id="x"), wdp.Bid(["b"], 3)])
    assert [bid.id for bid in auction.bids] == ["0", "x", "2"]


def test_supply_lists_only_the_exceptions():
    auction = wdp.Auction([wdp.Bid({"tv": 2, "vcr": 1}, 410)], supply={"tv": 2, "lamp": 0})
    assert auction.supply == {"tv": 2, "lamp": 0, "vcr": 1}


def test_each_mention_of_a_good_is_a_unit_and_no_units_are_no_mention():
    assert wdp.Bid(["a", "b", "a", 7], 1).goods == {"a": 2, "b": 1, "7": 1}
    assert wdp.Bid({"a": 0, "b": np.int8(2), "c": 3.0}, 1).goods == {"b": 2, "c": 3}


@pytest.mark.parametrize("price", [0.1, "0.1", " 1e-1 ", Decimal("0.1"), np.float32(0.1)])
def test_a_float_counts_as_its_shortest_spelling(price):
    assert wdp.Bid(["a"], price).price == Decimal("0.1")


@pytest.mark.parametrize(
    ("goods", "price", "names", "message"),
    [
        (["a"], -3, {}, '"-3" is negative'),
        (["a"], float("nan"), {}, "not a finite number"),
        (["a"], "Infinity", {}, "not a finite number"),
        (["a"], "twelve", {}, '"twelve" is not a number'),
        (["a"], "1_000", {}, "not a number"),
        (["a"], True, {}, "not a number"),
        (["a"], None, {}, "not a number"),
        (["a"], "1e999999", {}, "above the limit"),
        (["a"], "1e-999999", {}, "decimals"),
        ("ab", 1, {}, "list of names"),
        ({"a": -1}, 1, {}, "whole number"),
        ({"a": 1.5}, 1, {}, "whole number"),
        ({"a": Decimal("NaN")}, 1, {}, "whole number"),
        ({"a": 10**13}, 1, {}, "whole number"),
        ([" "], 1, {}, "blank"),
        (["a"], 1, {"group": "g"}, "needs a bidder"),
        (["a"], 1, {"id": 1.5}, "must be text"),
    ],
)
def test_a_bad_bid_is_refused_with_its_cause(goods, price, names, message):
    with pytest.raises(wdp.InputError, match=message):
        wdp.Bid(goods, price, **names)


def test_a_repeated_id_is_refused_with_its_place():
    with pytest.raises(wdp.InputError, match=r'bids\[1\]: the id "1" is used twice \(a bid with'):
        wdp.Auction([wdp.Bid(["a"], 1, id="1"), wdp.Bid(["b"], 1)])


def test_everything_is_immutable_hashable_and_can_be_pickled():
    auction = wdp.read(EXAMPLE)
    result = wdp.solve(auction)
    for thing, field in [(auction, "bids"), (auction.bids[0], "price"), (result, "value")]:
        copy = pickle.loads(pickle.dumps(thing))
        assert (copy, hash(copy)) == (thing, hash(thing))
        with pytest.raises(AttributeError):
            setattr(thing, field, 0)
    for mapping in (auction.supply, auction.bids[0].goods, result.stats, result.unsold):
        assert json.loads(json.dumps(mapping)) == mapping
        with pytest.raises(TypeError):
            mapping["Crane"] = 9
    assert pickle.loads(pickle.dumps(wdp.Interrupted(result))).result == result


def test_a_bid_can_be_copied_with_another_price():
    bid = wdp.Bid(["a"], 1, id="x", bidder="north", group="g")
    assert dataclasses.replace(bid, price=2) == wdp.Bid(["a"], 2, id="x", bidder="north", group="g")


def test_arrays_have_a_row_for_each_bid():
    auction = wdp.Auction.from_arrays(
        np.array([1.1, 2]), np.array([[2, 0, 1], [0, 0, 1]]), [2, 5, 1]
    )
    bids = [wdp.Bid({0: 2, 2: 1}, "1.1"), wdp.Bid([2], 2)]
    assert auction == wdp.Auction(bids, {0: 2, 1: 5})
    assert wdp.Auction.from_arrays([3], np.array([[True]])) == wdp.Auction([wdp.Bid([0], 3)])


@pytest.mark.parametrize(
    ("prices", "demand", "supply", "message"),
    [
        ([1, 2], [[1, 1]], [1, 1], r"shape is \(1, 2\)"),
        ([1], [1], [1], "2-D"),
        ([1, 1], [[1], [1, 1]], [1], "differ in length"),
        ([1, -2], [[1], [1]], [1], "bid 1: .*negative"),
        ([1], [[0.5]], [1], "bid 0: .*whole number"),
        ([1], [[np.nan]], [1], "whole number"),
        ([1], [[1]], [-1], "supply"),
    ],
)
def test_bad_arrays_are_refused(prices, demand, supply, message):
    with pytest.raises(wdp.InputError, match=message):
        wdp.Auction.from_arrays(prices, demand, supply)
