"""The orderings and the search, against a plain reading of Mito and Fujita's formulas."""

from decimal import Decimal

import pytest

import hybrid_wdp as wdp
from hybrid_wdp.methods.catalogue import ORDERS
from tests.auctions import from_pairs


def shared(one, other):
    return len(one.goods.keys() & other.goods.keys())


def conflict(one, other):
    same_group = one.group is not None and (one.bidder, one.group) == (other.bidder, other.group)
    return one is other or same_group or shared(one, other) > 0


def estimate(goods, bids):
    unit_prices = ([float(b.price) / len(b.goods) for b in bids if g in b.goods] for g in goods)
    return sum(max(prices, default=0) for prices in unit_prices)


def score(order, bid, free, auction):
    price = float(bid.price)
    rivals = [other for other in free if other is not bid and conflict(bid, other)]
    offered, weight = sum(float(r.price) for r in rivals), sum(shared(bid, r) for r in rivals)
    if order == "pg":
        around = sum(score("ewvw", rival, free, auction) for rival in rivals)
        return score("ewvw", bid, free, auction) / (around + 1) ** 0.7
    if order.startswith("nver"):
        return price + estimate(auction.goods, [b for b in free if not conflict(bid, b)])
    if order.startswith("nve"):
        return price - estimate(bid.goods, auction.bids)
    return (
        price
        / {
            "nvg": len(bid.goods) ** 0.8,
            "wg": (len(rivals) + 1) ** 1.2,
            "wwg": (offered + 1) ** 1.6,
            "ew": (weight + 1) ** 0.9,
            "ewvw": (weight + 1) ** 0.7 * (offered + 1) ** 0.8,
        }[order]
    )


def lds(order, free, allowance, auction):
    if not free:
        return 0
    children, binned = free, order.endswith("b")
    if binned:
        first = min(int(good) for bid in free for good in bid.goods)
        children = [bid for bid in free if str(first) in bid.goods]
    ranked = sorted(children, key=lambda bid: -round(score(order, bid, free, auction), 11))
    best = 0
    for cost, bid in enumerate([*ranked, *[None] * binned][: allowance + 1]):
        rest = [b for b in free if b not in ranked[:cost] and not (bid and conflict(bid, b))]
        best = max(best, (bid.price if bid else 0) + lds(order, rest, allowance - cost, auction))
    return best


@pytest.mark.slow
@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("distribution", ["decay:alpha=0.7", "regions:another_good=0.6"])
def test_the_search_is_the_papers(order, distribution):
    for seed in range(4):
        auction = wdp.generate(distribution, goods=14, bids=30, seed=seed)
        expected = [lds(order, list(auction.bids), limit, auction) for limit in (0, 2)]
        methods = [f"greedy:order={order}", f"lds:order={order},discrepancy=0"]
        methods += [f"lds:order={order},discrepancy=2,prune={prune}" for prune in (True, False)]
        values = [wdp.solve(auction, method=method).value for method in methods]
        assert values == [expected[0], expected[0], expected[1], expected[1]]


def test_the_plus_one_is_in_the_users_money():
    def first_choice(unit):
        pairs = [("ab", 5 * unit), ("a", 4 * unit), ("bc", 3 * unit), ("b", unit)]
        result = wdp.solve(from_pairs(*pairs), method="greedy:order=wwg")
        return result.winners[0].id

    assert (first_choice(Decimal("0.0001")), first_choice(1000)) == ("0", "1")


def test_an_exponent_changes_the_order():
    auction = from_pairs(("abc", 5), ("a", 3))
    values = [wdp.solve(auction, method=wdp.Greedy(order="nvg", alpha=a)).value for a in (0, 1)]
    assert values == [5, 3]


def test_discrepancy_auto_rises_until_the_tree_is_exhausted():
    auction = wdp.generate("uniform", goods=20, bids=50)
    result = wdp.solve(auction, method="lds:discrepancy=auto")
    assert (result.status, result.value) == ("optimal", wdp.solve(auction).value)
    one_less = wdp.solve(auction, method=wdp.LDS(discrepancy=result.stats["discrepancy"] - 2))
    assert one_less.status == "feasible"
