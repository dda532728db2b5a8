import math
import statistics
from collections import Counter, defaultdict
from itertools import permutations

import pytest

import hybrid_wdp as wdp
from hybrid_wdp.generators import DISTRIBUTIONS

CATS = ["regions", "arbitrary", "paths", "matching", "scheduling"]


def sizes(auction):
    return [len(bid.goods) for bid in auction.bids]


def by_bidder(auction):
    bids = defaultdict(list)
    for bid in auction.bids:
        bids[bid.bidder].append(bid)
    return bids.values()


@pytest.mark.slow
@pytest.mark.parametrize("name", DISTRIBUTIONS)
def test_the_seed_decides_an_auction_of_exactly_the_size_asked(name, tmp_path):
    first, again, other = (wdp.generate(name, goods=30, bids=77, seed=n) for n in (5, 5, 6))
    assert first == again != other
    assert (len(first.goods), len(first.bids)) == (30, 77)
    assert all(
        b.price > 0 and 0 < n <= first.supply[g] for b in first.bids for g, n in b.goods.items()
    )
    wdp.write(first, tmp_path / "auction.json")
    assert wdp.read(tmp_path / "auction.json") == first


@pytest.mark.slow
@pytest.mark.parametrize("name", DISTRIBUTIONS)
@pytest.mark.parametrize(("goods", "bids"), [(1, 0), (1, 1), (2, 50), (9, 30)])
def test_tiny_sizes_give_an_auction_or_a_clear_refusal(name, goods, bids):
    try:
        assert len(wdp.generate(name, goods=goods, bids=bids).bids) == bids
    except wdp.InputError as error:
        assert name in CATS
        assert "goods" in str(error)


@pytest.mark.parametrize("name", CATS)
def test_a_cats_bidder_has_one_group_and_no_bid_is_dominated(name):
    auction = wdp.generate(name, goods=24, bids=200)
    assert max(map(len, by_bidder(auction))) > 1
    assert all(bid.group == "xor" for bids in by_bidder(auction) if len(bids) > 1 for bid in bids)
    for one, other in permutations(auction.bids, 2):
        if one.group is None or one.bidder == other.bidder:
            assert not (one.price >= other.price and one.goods.keys() <= other.goods.keys())


def test_regions_without_jumps_grow_by_neighbours_into_substitutes_of_one_size():
    auction = wdp.generate("regions", goods=100, bids=200, jump=0, side_link=1, another_good=0.7)
    for bid in auction.bids:
        cells = [divmod(int(good), 10) for good in bid.goods]
        nearest = [min((math.dist(a, b) for b in cells if b != a), default=1) for a in cells]
        assert max(nearest) < 1.5
    assert all(len({len(b.goods) for b in bids}) == 1 for bids in by_bidder(auction))
    assert max(map(len, by_bidder(auction))) == 6


def test_a_job_bids_on_runs_of_slots_and_offers_less_for_later_ones():
    for bids in by_bidder(wdp.generate("scheduling", goods=40, bids=300)):
        slots = [list(map(int, bid.goods)) for bid in bids]
        assert all(run == list(range(run[0], run[0] + len(slots[0]))) for run in slots)
        assert [bid.price for bid in bids] == sorted((bid.price for bid in bids), reverse=True)


def test_a_flight_joins_two_airports_that_are_apart():
    auction = wdp.generate("matching", goods=64, bids=300)
    routes = {frozenset(int(good) % 4 for good in bid.goods) for bid in auction.bids}
    assert routes == set(map(frozenset, [(0, 1), (0, 2), (0, 3), (1, 2), (1, 3)]))


def test_a_shippers_routes_have_one_price():
    bidders = by_bidder(wdp.generate("paths", goods=64, bids=300))
    assert all(len({bid.price for bid in bids}) == 1 for bids in bidders)
    assert max(map(len, bidders)) == 5


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "size", "price"),
    [
        ("random", 10.5, 0.5),
        ("random:max_size=5,max_price=1000,decimals=0", 3, 500),
        ("weighted-random", 10.5, 5.25),
        ("uniform:size=4,max_price=3", 4, 1.5),
        ("decay", 1 / 0.45, 0.5 / 0.45),
        ("multi-uniform", 10.5, 1000),
        ("multi-decay", 5.14, 1000),
        ("chu-beasley", 20, 750),
    ],
)
def test_mean_size_and_price_are_those_of_the_definition(name, size, price):
    auction = wdp.generate(name, goods=20, bids=4000)
    assert statistics.fmean(sizes(auction)) == pytest.approx(size, rel=0.04)
    assert statistics.fmean(bid.price for bid in auction.bids) == pytest.approx(price, rel=0.04)


def test_camus_adds_goods_and_units_as_described():
    auction = wdp.generate("camus", goods=300, bids=4000, max_units=1000)
    units = [sum(bid.goods.values()) for bid in auction.bids]
    assert statistics.fmean(sizes(auction)) == pytest.approx(5, rel=0.05)
    assert statistics.fmean(units) == pytest.approx(5 + 0.65 / 0.35, rel=0.05)
    assert float(sum(bid.price for bid in auction.bids)) / sum(units) == pytest.approx(50, rel=0.05)


def test_a_knapsacks_supply_is_a_share_of_the_demand():
    auction = wdp.generate("chu-beasley", goods=5, bids=100, tightness=0.25)
    demand = sum((Counter(bid.goods) for bid in auction.bids), Counter())
    assert auction.supply == {good: round(units / 4) for good, units in demand.items()}


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("region", {}, 'did you mean "regions"'),
        ("uniform", {"sise": 3}, r"known: max_price, decimals, size\); did you mean \"size\""),
        ("decay:alpha=1", {}, "alpha must be a number from 0 to 0.999"),
        ("random", {"goods": 0}, "goods must be a whole number from 1"),
        ("random", {"bids": 10**12}, "bids must be a whole number from 0 to 10000000"),
        ("random", {"seed": -1}, "seed must be"),
    ],
)
def test_wrong_arguments_are_named(name, options, message):
    with pytest.raises(wdp.InputError, match=message):
        wdp.generate(name, **{"goods": 10, "bids": 10, **options})
