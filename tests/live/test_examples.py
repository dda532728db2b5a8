"""Ono, Nishiyama and Horiuchi's Table 1 and its three bids, and the errata's cases."""

import numpy as np
import pytest

import hybrid_wdp as wdp
from hybrid_wdp.live.kernels.questions import raise_unit_prices
from tests.auctions import from_pairs, problem_and_scale

TABLE_1 = {"a": 5, "b": 7, "c": 9, "d": 6, "e": 7, "ab": 13, "ae": 15, "de": 10, "abc": 25}
SEARCHES = ["auto", "cass", "lds"]


def bid(live, goods, price, **names):
    return live.submit(wdp.Bid(list(goods), price, id=f"{goods}={price}", **names))


def table_1(search):
    live = wdp.LiveAuction(dict.fromkeys("abcde", 1), search=search)
    for goods, price in TABLE_1.items():
        bid(live, goods, price)
    return live


def winners(live):
    return sorted("".join(winner.goods) for winner in live.result.winners)


@pytest.mark.parametrize("search", SEARCHES)
def test_table_1(search):
    live = table_1(search)
    assert "".join(state[0].upper() for state in live.states.values()) == "PPPWWPPLW"
    assert (live.result.value, winners(live)) == (38, ["abc", "d", "e"])


@pytest.mark.parametrize("search", SEARCHES)
def test_the_first_bid_replaces_the_winners_of_its_own_goods_with_no_search(search):
    live = table_1(search)
    outcome = bid(live, "de", 14)
    assert (outcome.state, outcome.value, outcome.rule, outcome.steps) == (
        "winning",
        39,
        "pruning 1",
        0,
    )
    assert outcome.changes == {"d=6": "pending", "e=7": "pending"}
    assert winners(live) == ["abc", "de"]


@pytest.mark.parametrize("search", SEARCHES)
def test_the_second_bid_changes_nothing(search):
    outcome = bid(table_1(search), "cd", 13)
    assert (outcome.state, outcome.value, outcome.changes, outcome.steps) == ("losing", 38, {}, 0)


@pytest.mark.parametrize("search", SEARCHES)
def test_the_third_bid_wins_by_a_search_of_what_it_leaves(search):
    live = table_1(search)
    assert (live.quote(["c", "d"]).to_win, live.quote(["c", "d"]).to_stay) == (16, 15)
    outcome = bid(live, "cd", 20)
    assert (outcome.state, outcome.value, outcome.rule) == ("winning", 42, "search")
    assert winners(live) == ["ae", "b", "cd"]


def test_sumh_for_a_b_and_e_is_24_17():
    pairs = [(goods, 100 * price) for goods, price in TABLE_1.items()]
    problem, _ = problem_and_scale(from_pairs(*pairs, ("cd", 1301)))
    best = np.zeros(5)
    assert [raise_unit_prices(problem, 5, n, best) for n in range(10)][-1] == 2416


def test_a_bid_that_pruning_2_settles_is_pending_and_can_win_later():
    live = wdp.LiveAuction({"a": 1, "b": 1})
    bid(live, "ab", 10)
    outcome = bid(live, "a", 3)
    assert (outcome.state, outcome.rule) == ("pending", "pruning 2")
    assert bid(live, "b", 8).changes == {"ab=10": "losing", "a=3": "winning"}


def test_with_several_units_a_second_bid_for_a_bundle_joins_the_first():
    live = wdp.LiveAuction({"a": 3})
    assert [bid(live, *pair).value for pair in [("a", 10), ("aa", 3), ("a", 11)]] == [10, 13, 21]


def test_with_a_group_a_displaced_bidder_falls_back_on_another_bid():
    live = wdp.LiveAuction({"a": 1, "b": 1})
    bid(live, "a", 6, bidder="X", group="g")
    bid(live, "b", 5, bidder="X", group="g")
    bid(live, "b", 1, bidder="Y")
    assert bid(live, "a", 7).value == 12


def test_any_number_of_bids_within_its_goods_can_beat_a_bid():
    live = wdp.LiveAuction(dict.fromkeys("abc", 1))
    for pair in [("abc", 11), ("a", 4), ("b", 4)]:
        bid(live, *pair)
    assert live.state("abc=11") == "winning"
    assert bid(live, "c", 4).changes["abc=11"] == "losing"


def test_a_bid_outbid_from_within_a_group_is_not_losing():
    live = wdp.LiveAuction({"a": 1, "b": 1})
    bid(live, "a", 6, bidder="X", group="g")
    assert bid(live, "a", 5, bidder="Y").state == "pending"
    assert bid(live, "b", 4, bidder="X", group="g").changes == {"a=6": "pending", "a=5": "winning"}
