"""Everything against enumeration at the stated limits: 10^12 units, and 2^53 in total."""

import functools
from decimal import Decimal

import pytest

import hybrid_wdp as wdp
from tests.auctions import SHAPES, allocations, extreme_auction, optimum, revenue

SEEDS = 9
SINGLE_UNITS = ["single", "groups"]
EXACT = [*(f"bnb:bound={bound}" for bound in ("average", "projection", "lp")), "lsmu:beta=1"]
EXACT_FOR_SINGLE_UNITS = ["its", "its:heuristic=hsan,factor=0.9", "cass", "lds:discrepancy=auto"]
INEXACT = ["greedy", "greedy:criterion=5", "lsmu:patience=3"]
INEXACT_FOR_SINGLE_UNITS = ["its:heuristic=h1-published", "lds", "greedy:order=pg"]


@functools.cache
def cases(shape):
    auctions = [extreme_auction(seed, shape) for seed in range(SEEDS)]
    return [(auction, optimum(auction)) for auction in auctions]


def with_shapes(any_units, single_units):
    pairs = [(method, shape) for method in any_units for shape in SHAPES]
    return pairs + [(method, shape) for method in single_units for shape in SINGLE_UNITS]


@pytest.mark.slow
@pytest.mark.parametrize("shape", SHAPES)
def test_every_back_end_is_right_and_only_cbc_may_withhold_its_proof(backend, shape):
    for auction, best in cases(shape):
        result = wdp.solve(auction, backend=backend, threads=1)
        assert revenue(auction, result.winners) == result.value <= best <= result.bound
        assert result.rounded_to is None
        assert backend == "cbc" or (result.status, result.bound) == ("optimal", best)


@pytest.mark.slow
@pytest.mark.parametrize(("method", "shape"), with_shapes(EXACT, EXACT_FOR_SINGLE_UNITS))
def test_an_exact_method_proves_the_optimum(method, shape):
    for auction, best in cases(shape):
        result = wdp.solve(auction, method=method, backend="native")
        assert revenue(auction, result.winners) == result.value == best == result.bound


@pytest.mark.parametrize(("method", "shape"), with_shapes(INEXACT, INEXACT_FOR_SINGLE_UNITS))
def test_an_inexact_method_has_a_true_bound(method, shape):
    for auction, best in cases(shape):
        result = wdp.solve(auction, method=method, backend="native")
        assert revenue(auction, result.winners) == result.value <= best <= result.bound


@pytest.mark.parametrize("shape", SHAPES)
def test_the_estimates_enclose_the_optimum_and_the_lp_bound_is_the_tightest(shape):
    for auction, best in cases(shape):
        simple = min(wdp.h_san(auction), wdp.average_price_bound(auction))
        assert wdp.h1(auction) <= best <= min(simple, wdp.projection_bound(auction))
        assert best <= wdp.lp_bound(auction) <= simple * Decimal("1.000001")


def test_the_lp_bound_is_found_for_rows_of_very_unequal_units():
    for seed in range(200, 300):
        auction = extreme_auction(seed, bids=[14, 30, 120][seed // 3 % 3])
        assert wdp.h1(auction) <= wdp.lp_bound(auction) <= wdp.h_san(auction) * Decimal("1.000001")


@pytest.mark.slow
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("backend", ["native", "cpsat"])
def test_ties_payments_and_explanations_equal_enumeration(shape, backend):
    for auction, best in cases(shape):
        bids = auction.bids
        payers = [bid.bidder or f"bid {bid.id}" for bid in bids]
        values = {
            chosen: sum(bids[n].price for n in chosen)
            for chosen in allocations(auction)
            if all(bids[n].price for n in chosen)
        }
        optima = [chosen for chosen, value in values.items() if value == best]
        result = wdp.solve(auction, ties="earliest")
        assert (result.winners, result.tied) == (tuple(bids[n] for n in optima[0]), len(optima) > 1)

        offers, vcg, core = (
            wdp.compute_payments(auction, result, rule, backend=backend, threads=1)
            for rule in ("bid", "vcg", "core")
        )
        coalitions = [({payers[n] for n in chosen}, value) for chosen, value in values.items()]
        for name, offer in offers.items():
            without = max(value for names, value in coalitions if name not in names)
            assert offer - (best - without) == vcg[name] <= core[name] <= offer
        for names, value in coalitions:
            assert sum(offers[name] - core[name] for name in offers.keys() - names) <= best - value

        for loser in [n for n, bid in enumerate(bids) if bid.price and n not in optima[0]][:2]:
            why = wdp.explain(auction, result, str(loser), backend=backend, threads=1)
            assert why.value_if_forced == max(v for chosen, v in values.items() if loser in chosen)


@pytest.mark.parametrize("shape", SHAPES)
def test_a_live_auction_equals_enumeration_after_every_bid(shape):
    for auction, _ in cases(shape):
        live, bids = wdp.LiveAuction(auction.supply), [bid for bid in auction.bids if bid.goods]
        for count, bid in enumerate(bids, 1):
            to_win = live.quote(bid.goods, bidder=bid.bidder, group=bid.group).to_win
            outcome = live.submit(bid)
            assert outcome.value == optimum(wdp.Auction(bids[:count], auction.supply))
            assert (outcome.proved, outcome.state == "winning") == (True, bid.price > to_win)
