"""Bids that cannot win, and float noise, must not decide how prices are compared."""

import random
import warnings
from decimal import Decimal

import pytest

import hybrid_wdp as wdp
from hybrid_wdp.model.money import spell, without_noise
from tests.auctions import (
    SHAPES,
    allocations,
    from_pairs,
    optimum,
    priced_by_size,
    problem_and_scale,
    small_auction,
    surplus,
)

CENTS = [("ab", "2.99"), ("a", "1.01"), ("b", "1.01")]
rounds = pytest.mark.filterwarnings("ignore:the prices have too many digits")


@pytest.mark.parametrize("price", [10**15, 2**53, 1 / 3])
def test_a_bid_for_more_than_the_supply_sets_no_rounding(price, backend):
    auction = from_pairs(([], 0), ({"c": 2}, price), *CENTS, ({"a": 1, "c": 2}, price))
    result = wdp.solve(auction, backend=backend, ties="earliest")
    assert (result.value, result.bound, result.rounded_to) == (Decimal("2.99"),) * 2 + (None,)
    for rule in ("vcg", "core"):
        assert wdp.compute_payments(auction, result, rule) == {"bid 2": Decimal("2.02")}
    assert wdp.explain(auction, result, "3").to_win == Decimal("1.98")
    assert wdp.h1(auction) == wdp.projection_bound(from_pairs(CENTS[0])) == result.value
    assert wdp.projection_bound(auction) == wdp.projection_bound(from_pairs(*CENTS))
    assert result.value <= wdp.lp_bound(auction) < Decimal("2.990001")


@pytest.mark.parametrize("price", [2**53, 1 / 3])
def test_a_bid_that_does_not_beat_its_reserve_sets_no_rounding(price):
    bids = from_pairs(*CENTS, ("c", price), ("ac", price)).bids
    result = wdp.solve(wdp.Auction(bids, reserves={"c": 2**53}))
    assert (result.revenue, result.rounded_to) == (Decimal("2.99"), None)


@pytest.mark.parametrize(
    ("given", "clean"),
    [
        (str(3 * 1.1), "3.3"),
        (str(3 * 3.3), "9.9"),
        (f"{1.1:.17g}", "1.1"),
        (f"{3 * 1.1:.18e}", "3.3"),
        (str(Decimal.from_float(0.1)), "0.1"),
        ("9.99999999999998", "10"),
        (str(3 * 1.1e-7 * 3), "9.9e-7"),
        (str(10**11 * 1.1), "110000000000"),
        *((meant, meant) for meant in ("2.99999", "100000000000001", "10000000000000.01")),
        *((meant, meant) for meant in ("1.0000000000001", str(1 / 3), "0", "1e-400")),
    ],
)
def test_noise_is_told_from_digits_that_are_meant(given, clean):
    assert without_noise(Decimal(given), Decimal(given)) == Decimal(clean)


def test_prices_that_can_be_compared_exactly_are():
    result = wdp.solve(from_pairs(("a", 1), ("a", "1.000000000000001")))
    assert (result.value, result.rounded_to) == (Decimal("1.000000000000001"), None)


@pytest.mark.parametrize("reserve", [0, "0.3", 3 * 0.1, "1.1"])
@pytest.mark.parametrize("through_a_file", [False, True])
def test_floats_give_the_search_the_same_problem_as_text(reserve, through_a_file, tmp_path):
    def auction_at(unit_price, reserve):
        plain = priced_by_size(unit_price)
        bids = [*plain.bids, wdp.Bid(["dear"], 7 * 10**6 * unit_price)]
        return wdp.Auction(bids, plain.supply, reserves=dict.fromkeys(plain.goods, reserve))

    floats = auction_at(1.1, reserve)
    text = auction_at(Decimal("1.1"), round(Decimal(reserve), 1))
    if through_a_file:
        wdp.write(floats, tmp_path / "floats.json")
        floats = wdp.read(tmp_path / "floats.json")
    assert Decimal("3.3000000000000003") in [bid.price for bid in floats.bids]
    (noisy, scale), (clean, _) = problem_and_scale(floats), problem_and_scale(text)
    assert noisy.prices.tolist() == clean.prices.tolist()
    assert scale.rounded_to is not None


def test_the_warning_says_to_within_what_the_result_is_optimal():
    with pytest.warns(wdp.AuctionWarning) as caught:
        result = wdp.solve(priced_by_size(1.1))
    within = result.bound - result.value
    assert result.status == "optimal"
    assert result.value == sum(bid.price for bid in result.winners)
    assert 0 <= within < Decimal("1e-13")
    (warning,) = caught
    assert str(warning.message).endswith(f"optimal to within {spell(within.normalize())}")


def noisy_auction(seed, shape):
    draw, plain = random.Random(seed), small_auction(seed, shape, bids=12)
    factor = draw.choice([1.1, 0.07, 3.3])
    bids = [
        wdp.Bid(
            b.goods, (len(b.goods) + draw.randint(0, 1)) * factor, bidder=b.bidder, group=b.group
        )
        for b in plain.bids
    ]
    return wdp.Auction([*bids, wdp.Bid(["g0"], 3 * 1.1)], plain.supply), factor


@rounds
@pytest.mark.parametrize("shape", SHAPES)
def test_every_bound_holds_for_the_noisy_prices_as_given(shape):
    for seed in range(20):
        auction, factor = noisy_auction(seed, shape)
        assert min(wdp.lp_bound(auction), wdp.projection_bound(auction)) >= optimum(auction)
        if seed % 2:
            auction = wdp.Auction(
                auction.bids, auction.supply, reserves={"g0": factor, "g1": factor}
            )
        kept = sum(reserve * auction.supply[good] for good, reserve in auction.reserves.items())
        gains = [surplus(auction, bid) for bid in auction.bids]
        best = kept + max(sum(gains[n] for n in chosen) for chosen in allocations(auction))
        result = wdp.solve(auction)
        assert result.status == "optimal"
        assert result.value <= best <= result.bound < result.value + Decimal("1e-13")
        assert all(step.value <= best <= step.bound for step in result.history)


@rounds
@pytest.mark.parametrize("rule", ["vcg", "core"])
def test_noise_moves_no_payment_by_more_than_noise(rule):
    for seed in range(10):
        floats, _ = noisy_auction(seed, "single")
        text = from_pairs(*((bid.goods, round(bid.price, 2)) for bid in floats.bids))
        noisy, clean = (
            wdp.compute_payments(auction, wdp.solve(auction, ties="earliest"), rule, step="1e-9")
            for auction in (floats, text)
        )
        assert noisy == pytest.approx(clean, abs=Decimal("2e-9"))


@pytest.mark.slow
@rounds
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("burst", [1, 3])
def test_a_live_auction_of_noisy_prices_has_a_true_bound_after_every_bid(shape, burst, tmp_path):
    for seed in range(6):
        auction, _ = noisy_auction(seed, shape)
        supply, path = auction.supply, tmp_path / f"{seed}.db"
        bids = [
            b for b in auction.bids if b.goods and all(supply[g] >= b.goods[g] for g in b.goods)
        ]
        wdp.LiveAuction(supply, path).close()
        kept_open = wdp.LiveAuction(supply)
        for first in range(0, len(bids), burst):
            best = optimum(wdp.Auction(bids[: first + burst], supply))
            with wdp.LiveAuction.open(path) as reopened:
                for live in (kept_open, reopened):
                    before = live.result.value
                    live.submit_many(bids[first : first + burst])
                    result = live.result
                    assert result.status == "optimal"
                    assert before <= result.value <= best <= result.bound
                    assert result.bound < result.value + Decimal("1e-13")
                assert reopened.result.rounded_to == kept_open.result.rounded_to


@rounds
def test_a_live_auction_of_floats_searches_no_longer_than_one_of_text():
    steps = []
    for auction in map(priced_by_size, (1.1, Decimal("1.1"))):
        live = wdp.LiveAuction(auction.supply)
        live.submit_many(auction.bids)
        assert round(live.result.value, 9) == Decimal("92.4")
        steps.append(live.result.stats["steps"])
    assert steps[0] <= 2 * steps[1]


@pytest.mark.parametrize("burst", [False, True])
def test_a_live_bid_that_is_losing_on_arrival_sets_no_rounding(burst):
    live = wdp.LiveAuction(dict.fromkeys("abc", 1))
    bids = from_pairs(("c", 10**13), ("c", 1 / 3), *[("c", 10**13)] * 9, *CENTS[::-1]).bids
    with warnings.catch_warnings(action="error"):
        live.submit_many(bids) if burst else list(map(live.submit, bids))
    assert (live.result.value, live.result.rounded_to) == (10**13 + Decimal("2.99"), None)
