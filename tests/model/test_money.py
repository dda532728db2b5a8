import decimal
import random
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hybrid_wdp as wdp
from hybrid_wdp.model.money import (
    EXACT,
    LARGEST_TOTAL,
    RELATIVE_NOISE,
    as_price,
    scale_prices,
    total,
)
from tests.auctions import optimum


def test_prices_scale_to_the_smallest_integers_in_proportion():
    scaled, scale = scale_prices([Decimal("1.500000000000000000000"), Decimal("2.25"), Decimal(0)])
    assert (scaled.tolist(), scale.step, scale.rounded_to) == ([2, 3, 0], Decimal("0.75"), None)


@pytest.mark.slow
@settings(derandomize=True, database=None, deadline=None)
@given(st.lists(st.floats(0, 1e12) | st.integers(0, 10**6).map(lambda n: n * 1.1), max_size=20))
def test_scaling_is_exact_or_rounds_to_the_finest_step_that_fits_with_a_true_bound(floats):
    prices = [as_price(price) for price in floats]
    scaled, scale = scale_prices(prices)
    assert sum(scaled.tolist()) <= LARGEST_TOTAL
    errors = [
        EXACT.subtract(scale.money(s), p) for s, p in zip(scaled.tolist(), prices, strict=True)
    ]
    if scale.rounded_to is None:
        assert not any(errors)
    else:
        for error, price in zip(errors, prices, strict=True):
            assert -price * RELATIVE_NOISE <= error < scale.rounded_to + price * RELATIVE_NOISE
        assert 10 * (sum(prices) / scale.rounded_to + len(prices)) > LARGEST_TOTAL
    for first in range(len(prices)):
        for some in (slice(first, None), slice(first, first + 1)):
            assert scale.bound(int(scaled[some].sum())) >= total(prices[some])


def test_long_floats_are_rounded_with_one_warning_and_a_true_bound():
    draw = random.Random(0)
    auction = wdp.Auction(wdp.Bid(draw.sample("abcdefgh", 2), draw.random()) for _ in range(20))
    with pytest.warns(wdp.AuctionWarning, match="rounds them up") as caught:
        result = wdp.solve(auction)
    assert len(caught) == 1
    assert (result.status, result.rounded_to) == ("optimal", Decimal("1e-14"))
    assert result.value == sum(bid.price for bid in result.winners)
    assert result.value <= optimum(auction) <= result.bound < result.value + 4 * result.rounded_to


def test_a_total_too_large_for_whole_units_is_refused():
    auction = wdp.Auction([wdp.Bid(["a"], 2**53), wdp.Bid(["b"], 1)])
    with pytest.raises(wdp.InputError, match="larger unit"):
        wdp.solve(auction)


def test_the_callers_decimal_context_changes_nothing():
    auction = wdp.Auction([wdp.Bid(["a"], "1234567.89"), wdp.Bid(["b"], "0.001")])
    with decimal.localcontext(prec=3):
        result = wdp.solve(auction)
    assert result.value == result.bound == Decimal("1234567.891")
