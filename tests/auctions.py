"""Seeded auctions for the tests, and an enumeration that shares no code with the package."""

import random
from collections import Counter
from decimal import Decimal
from pathlib import Path

import hybrid_wdp as wdp
from hybrid_wdp.model.auction import table_of
from hybrid_wdp.model.bid import MOST_UNITS
from hybrid_wdp.model.money import LARGEST_TOTAL
from hybrid_wdp.model.scaling import scaled_problem

ROOT = Path(__file__).parents[1]
EXAMPLE = ROOT / "data" / "harbour.json"

PRICES = {
    "whole": lambda draw, size: draw.randint(1, 30) * max(size, 1),
    "zeros": lambda draw, size: draw.choice([0, 0, 1, 2]),
    "thousandths": lambda draw, size: Decimal(draw.randint(1, 9999) * max(size, 1)) / 1000,
    "near ties": lambda draw, size: 10**9 * max(size, 1) + draw.randint(0, 2),
}
#: The most units of a good, and whether there are groups.
SHAPES = {"single": (1, False), "several": (5, False), "groups": (1, True), "both": (4, True)}
KINDS = [(shape, prices) for shape in SHAPES for prices in PRICES]


def small_auction(seed, shape="both", prices="whole", bids=16, goods=8):
    """Now and then a bundle is empty, is repeated, or wants more than there is."""
    draw = random.Random(f"{seed} {shape} {prices}")
    most, grouped = SHAPES[shape]
    supply = {f"g{good}": draw.randint(1, most) for good in range(draw.randint(goods // 2, goods))}
    offers = []
    for _ in range(draw.randint(bids // 2, bids)):
        size = draw.choices(range(5), [1, 8, 20, 15, 5])[0]
        names = draw.sample(list(supply), min(size, len(supply)))
        bundle = {name: draw.randint(1, supply[name]) + (draw.random() < 0.02) for name in names}
        if offers and draw.random() < 0.15:
            bundle = draw.choice(offers).goods
        bidder = draw.choice("xyz") if grouped else None
        group = draw.choice(["a", "b", None]) if grouped else None
        price = PRICES[prices](draw, sum(bundle.values()))
        offers.append(wdp.Bid(bundle, price, bidder=bidder, group=group))
    return wdp.Auction(offers, supply)


def extreme_auction(seed, shape="both", bids=14):
    """A small auction at the stated limits: up to 10^12 units, and prices that total about 2^53.

    Bundles miss or fill the supply by a unit or two. The seed picks the size of the supply, and
    whether the prices are unrelated, nearly tied, or of every magnitude.
    """
    draw, small = random.Random(f"{seed} {shape}"), small_auction(seed, shape, bids=bids)
    several = SHAPES[shape][0] > 1
    supply = draw.choice([10**7, 10**9, 10**10, MOST_UNITS]) if several else 1

    def units():
        if not several or draw.random() < 0.1:
            return 1
        return supply // draw.randint(2, 4) + draw.randint(-2, 2)

    weight = [
        lambda bid: draw.randint(1, 10**15),
        lambda bid: max(1, len(bid.goods)),
        lambda bid: 10 ** draw.randint(0, 15),
    ][seed % 3]
    weights = list(map(weight, small.bids))
    room = LARGEST_TOTAL - 2 * len(weights)
    prices = [own * room // sum(weights) + draw.randint(0, 2) for own in weights]
    offers = [
        wdp.Bid({good: units() for good in bid.goods}, price, bidder=bid.bidder, group=bid.group)
        for bid, price in zip(small.bids, prices, strict=True)
    ]
    return wdp.Auction(offers, dict.fromkeys(small.goods, supply))


def priced_by_size(unit_price, bids=120):
    """Every bid offers the same for each unit, so a great many allocations tie."""
    draw = random.Random(0)
    bundles = [
        {str(good): draw.randint(1, 3) for good in draw.sample(range(12), draw.randint(1, 4))}
        for _ in range(bids)
    ]
    offers = [wdp.Bid(bundle, sum(bundle.values()) * unit_price) for bundle in bundles]
    return wdp.Auction(offers, {str(good): 7 for good in range(12)})


def uniform_auction(seed, bids, goods, size, units=1):
    """Bundles of one size at similar prices, which no solver finds easy once there are many."""
    draw = random.Random(seed)
    offers = [
        wdp.Bid(
            {str(good): draw.randint(1, units) for good in draw.sample(range(goods), size)},
            draw.randint(800, 1200),
        )
        for _ in range(bids)
    ]
    return wdp.Auction(offers, {str(good): 3 * units - 2 for good in range(goods)})


def tied_auction(seed, step, bids, goods, units=1, noise=0):
    """Every unit is priced alike, but for `noise`, so that many allocations tie or nearly do.

    One bid offers 1 more, so that prices have no common divisor. With no `step` for a unit's price,
    the prices add up to nearly the most that is allowed.
    """
    draw = random.Random(seed)
    supply = {str(good): draw.randint(units, 4 * units - 3) for good in range(goods)}
    bundles = [
        {good: draw.randint(1, units) for good in draw.sample(list(supply), draw.randint(2, 3))}
        for _ in range(bids)
    ]
    sizes = [sum(bundle.values()) for bundle in bundles]
    step = step or (LARGEST_TOTAL - 1 - noise * bids) // sum(sizes)
    prices = [step * size + draw.randint(0, noise) + (n == 0) for n, size in enumerate(sizes)]
    return wdp.Auction(map(wdp.Bid, bundles, prices), supply)


def hard_auction():
    return uniform_auction(1, bids=1000, goods=200, size=5)


def revenue(auction, winners):
    """What these bids pay, having checked that they can win together."""
    assert len({bid.id for bid in winners}) == len(winners)
    assert set(winners) <= set(auction.bids)
    used = sum((Counter(bid.goods) for bid in winners), Counter())
    assert all(units <= auction.supply[good] for good, units in used.items())
    groups = [(bid.bidder, bid.group) for bid in winners if bid.group is not None]
    assert len(set(groups)) == len(groups)
    return sum(bid.price for bid in winners)


def optimum(auction):
    """The best revenue, by trying every set of bids that fits."""

    def best(position, left, groups):
        if position == len(auction.bids):
            return 0
        bid = auction.bids[position]
        value = best(position + 1, left, groups)
        group = {(bid.bidder, bid.group)} if bid.group is not None else set()
        if not group & groups and all(left[good] >= units for good, units in bid.goods.items()):
            rest = {good: units - bid.goods.get(good, 0) for good, units in left.items()}
            value = max(value, bid.price + best(position + 1, rest, groups | group))
        return value

    return best(0, dict(auction.supply), set())


def problem_and_scale(auction):
    return scaled_problem(table_of(auction))


def from_pairs(*pairs, supply=None):
    """An auction of bids given as goods and a price. A string of goods has a letter for each."""
    bids = [wdp.Bid(list(goods) if isinstance(goods, str) else goods, p) for goods, p in pairs]
    return wdp.Auction(bids, supply)


def allocations(auction):
    """Every set of bids that fits, as positions. Those that favour earlier bids come first."""

    def grow(position, left, groups):
        if position == len(auction.bids):
            yield ()
            return
        bid = auction.bids[position]
        group = {(bid.bidder, bid.group)} if bid.group is not None else set()
        if not group & groups and all(left[good] >= units for good, units in bid.goods.items()):
            rest = {good: units - bid.goods.get(good, 0) for good, units in left.items()}
            yield from ((position, *more) for more in grow(position + 1, rest, groups | group))
        yield from grow(position + 1, left, groups)

    return list(grow(0, dict(auction.supply), set()))


def surplus(auction, bid):
    return bid.price - sum(auction.reserves.get(good, 0) * n for good, n in bid.goods.items())


def with_reserves(auction, seed):
    draw = random.Random(seed)
    scale = max(bid.price for bid in auction.bids) / 100
    reserves = {good: draw.randint(0, 8) * scale for good in auction.goods}
    return wdp.Auction(auction.bids, auction.supply, reserves=reserves)
