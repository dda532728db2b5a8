"""Gonen and Lehmann's theorems and examples, and the errata's."""

import math
from decimal import Decimal

import pytest

import hybrid_wdp as wdp
from hybrid_wdp.methods.catalogue import CRITERIA
from hybrid_wdp.search.strategy import Strategy
from tests.auctions import KINDS, from_pairs, optimum, small_auction

FORMULAS = {
    1: lambda q, k: 1,
    2: lambda q, k: sum(q.values()),
    3: lambda q, k: sum(q[j] / k[j] for j in q),
    4: lambda q, k: math.sqrt(sum(q[j] ** 2 for j in q)),
    5: lambda q, k: math.sqrt(sum((q[j] / k[j]) ** 2 for j in q)),
    6: lambda q, k: math.sqrt(sum(q.values())),
    7: lambda q, k: math.sqrt(sum(q[j] / k[j] for j in q)),
}


def greedy_value(auction, method="greedy"):
    return wdp.solve(auction, method=method).value


@pytest.mark.parametrize("criterion", CRITERIA)
def test_greedy_follows_the_equation_with_the_units_left(criterion):
    for seed in range(10):
        auction = wdp.generate("camus", goods=8, bids=40, seed=seed)
        left, bids, value = dict(auction.supply), list(auction.bids), 0
        while bids := [bid for bid in bids if all(n <= left[g] for g, n in bid.goods.items())]:
            best = max(bids, key=lambda b: float(b.price) / FORMULAS[criterion](b.goods, left))
            bids.remove(best)
            value += best.price
            left = {good: units - best.goods.get(good, 0) for good, units in left.items()}
        assert greedy_value(auction, wdp.Greedy(criterion=criterion)) == value


def test_the_general_form_holds_the_numbered_ones():
    auction = wdp.generate("camus", goods=8, bids=40)
    numbered, general = (
        wdp.solve(auction, method=f"bnb:bound=average,{spec}").stats["nodes"]
        for spec in ("criterion=5", "power=2,exponent=0.5,normalised=true")
    )
    assert numbered == general != wdp.solve(auction, method="bnb:bound=average").stats["nodes"]


def test_without_groups_criterion_6_keeps_its_guarantee():
    for seed in range(60):
        auction = small_auction(seed, "several" if seed % 2 else "single")
        assert greedy_value(auction) ** 2 * sum(auction.supply.values()) >= optimum(auction) ** 2


def test_with_a_group_the_guarantee_is_gone():
    either = [wdp.Bid([g], p, bidder="X", group="g") for g, p in (("a", 101), ("b", 100))]
    auction = wdp.Auction([*either, wdp.Bid(["a"], 100, bidder="Y")])
    assert (greedy_value(auction), wdp.solve(auction, method="bnb").value) == (101, 200)


@pytest.mark.parametrize("criterion", CRITERIA)
@pytest.mark.parametrize("big_first", [True, False])
def test_theorem_2_defeats_every_criterion_on_one_of_its_two_auctions(criterion, big_first):
    supply = {"a": 4, "b": 5}
    units = [({good: 1}, 1) for good, count in supply.items() for _ in range(count)]
    ratios = []
    for small, best in ((units[-1:], 3), (units, 9)):
        pairs = [(supply, 3), *small] if big_first else [*small, (supply, 3)]
        auction = from_pairs(*pairs, supply=supply)
        assert wdp.solve(auction, method="bnb").value == best
        ratios.append(best / greedy_value(auction, wdp.Greedy(criterion=criterion)))
    assert max(ratios) == 3


def test_the_normalised_criterion_can_lose_more_than_criterion_6():
    auction = from_pairs(({"a": 1}, 0.1), ({"a": 100, "b": 1}, 1.4142), supply={"a": 100})
    assert greedy_value(auction, "greedy:criterion=7") == Decimal("0.1")
    assert greedy_value(auction, "greedy:criterion=6") == Decimal("1.4142")


def test_a_dominated_bid_can_still_win():
    assert wdp.solve(from_pairs(("a", 5), ("a", 4), supply={"a": 2}), method="bnb").value == 9


def test_the_bounds_of_a_triangle():
    auction = from_pairs(("ab", 2), ("bc", 2), ("ac", 3), ({"a": 2}, 100), supply={"d": 2})
    assert wdp.average_price_bound(auction) == Decimal("7.5")
    assert wdp.h_san(auction) == 4
    assert wdp.lp_bound(auction) == Decimal("3.5")
    # Of the two bids on a, one wins; the bid that does not ask for a counts in full.
    assert wdp.projection_bound(auction) == 5


@pytest.mark.parametrize(("shape", "prices"), KINDS)
def test_the_public_estimates_lie_on_their_sides_of_the_optimum(shape, prices):
    for seed in range(6):
        auction = small_auction(seed, shape, prices)
        best, lp = optimum(auction), wdp.lp_bound(auction)
        assert wdp.h1(auction) <= best <= wdp.h_san(auction) <= wdp.average_price_bound(auction)
        assert best <= min(lp, wdp.projection_bound(auction))
        assert lp <= wdp.h_san(auction) * Decimal("1.0000001")


def test_a_projection_onto_a_huge_supply_is_still_a_bound():
    half = 5 * 10**11
    auction = from_pairs(
        ({"a": half + 1}, 10), ({"a": half}, 9), ({"a": half}, 8), supply={"a": 2 * half}
    )
    assert 17 <= wdp.projection_bound(auction) <= 19
    assert wdp.solve(auction, method="bnb:bound=projection").value == 17


def test_the_lp_prunes_most_and_the_best_is_found_before_the_end():
    auction = wdp.generate("camus", goods=14, bids=50)
    stats = {
        bound: wdp.solve(auction, method=wdp.BnB(bound=bound)).stats
        for bound in ("average", "projection", "lp", "all")
    }
    nodes = {bound: own["nodes"] for bound, own in stats.items()}
    assert nodes["all"] <= nodes["lp"] < min(nodes["average"], nodes["projection"]) / 3
    assert 0 < stats["average"]["best_node"] < nodes["average"]
    assert stats["average"]["best_seconds"] > 0


def test_an_auction_too_large_for_the_lp_is_solved_without_it(monkeypatch):
    monkeypatch.setattr(Strategy, "most_lp_cells", 10)
    auction = small_auction(1)
    with pytest.warns(wdp.AuctionWarning, match="too large for the LP bound"):
        assert wdp.solve(auction, method="bnb:bound=lp").value == optimum(auction)
