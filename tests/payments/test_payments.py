"""Payments against enumeration of every allocation and every coalition."""

import itertools
import random
from decimal import Decimal
from fractions import Fraction

import pytest

import hybrid_wdp as wdp
from hybrid_wdp.payments.projection import Constraint, Projection
from hybrid_wdp.payments.rules import checked_rule
from hybrid_wdp.search.control import Control
from tests.auctions import (
    SHAPES,
    allocations,
    from_pairs,
    hard_auction,
    small_auction,
    surplus,
    with_reserves,
)


def payer(bid):
    return bid.bidder or f"bid {bid.id}"


def sales(shape):
    for seed, prices in itertools.product(range(8), ("whole", "thousandths", "zeros")):
        auction = small_auction(seed, shape, prices, bids=14)
        auction = with_reserves(auction, seed) if seed % 2 else auction
        outcomes = [
            (
                {payer(auction.bids[n]) for n in chosen},
                sum(surplus(auction, auction.bids[n]) for n in chosen),
            )
            for chosen in allocations(auction)
        ]
        yield auction, wdp.solve(auction), outcomes


def discounts(result, payments):
    offers = dict.fromkeys(map(payer, result.winners), 0)
    for bid in result.winners:
        offers[payer(bid)] += bid.price
    assert list(payments) == list(offers)
    return {name: offers[name] - payments[name] for name in offers}


def pay(pairs, rule, **options):
    auction = from_pairs(*pairs)
    return list(wdp.compute_payments(auction, wdp.solve(auction), rule, **options).values())


@pytest.mark.parametrize("shape", SHAPES)
def test_vcg_equals_enumeration(shape):
    for auction, result, outcomes in sales(shape):
        best = max(worth for _, worth in outcomes)
        assert set(discounts(result, wdp.compute_payments(auction, result)).values()) <= {0}
        for name, discount in discounts(
            result, wdp.compute_payments(auction, result, "vcg")
        ).items():
            assert discount == best - max(worth for names, worth in outcomes if name not in names)


@pytest.mark.slow
@pytest.mark.parametrize("shape", SHAPES)
def test_core_payments_are_unblocked_of_least_total_and_nearest_to_vcg(shape):
    from ortools.linear_solver import pywraplp

    def greatest(weights, limits):
        solver = pywraplp.Solver.CreateSolver("GLOP")
        kept = {name: solver.NumVar(0, solver.infinity(), "") for name in weights}
        for names, most in limits:
            solver.Add(sum(kept[name] for name in names) <= float(most))
        return solver, kept

    above_vcg = 0
    for auction, result, outcomes in sales(shape):
        core, vcg = (
            discounts(result, wdp.compute_payments(auction, result, r)) for r in ("core", "vcg")
        )
        best = max(worth for _, worth in outcomes)
        limits = [
            (core.keys() - names, best - worth) for names, worth in outcomes if core.keys() - names
        ]
        assert all(discount >= 0 for discount in core.values())
        assert all(sum(core[name] for name in names) <= most for names, most in limits)
        if core == vcg:
            continue
        above_vcg += 1
        solver, kept = greatest(core, limits)
        solver.Maximize(sum(kept.values()))
        solver.Solve()
        total = solver.Objective().Value()
        assert float(sum(core.values())) == pytest.approx(total, abs=1e-5)
        # The nearest point is the one from which no other of that total lies towards VCG.
        solver.Add(sum(kept.values()) >= total - 1e-9)
        solver.Maximize(
            sum(float(vcg[name] - core[name]) * (kept[name] - float(core[name])) for name in core)
        )
        solver.Solve()
        assert solver.Objective().Value() < 1e-3
    assert above_vcg > 0


def test_two_local_bidders_share_what_a_global_one_offers():
    pairs = [("a", 80), ("b", 60), ("ab", 100)]
    assert (pay(pairs, "vcg"), pay(pairs, "core")) == ([40, 20], [60, 40])


def test_day_and_raghavans_example():
    pairs = [
        ("ab", 20),
        ("c", 20),
        ("d", 20),
        ("abc", 28),
        ("abd", 26),
        ("ab", 10),
        ("c", 10),
        ("d", 10),
    ]
    assert (pay(pairs, "vcg"), pay(pairs, "core")) == ([10, 10, 10], [16, 12, 10])


@pytest.mark.parametrize(
    ("step", "expected"), [(None, "3.333334"), ("0.01", "3.34"), (2, "4"), (1000, "5")]
)
def test_an_amount_that_does_not_end_is_rounded_up_but_never_past_the_bid(step, expected):
    payments = pay([("a", 5), ("b", 5), ("c", 5), ("abc", 10)], "core", step=step)
    assert list(map(str, payments)) == [expected] * 3


def test_an_amount_that_ends_keeps_all_its_digits():
    assert pay([("a", "3e-7"), ("b", "3e-7"), ("ab", "3e-7")], "core") == [Decimal("1.5e-7")] * 2


def test_a_lone_winner_pays_the_reserve():
    auction = wdp.Auction([wdp.Bid({"a": 2}, 9, bidder="x")], {"a": 3}, reserves={"a": "1.25"})
    for rule in ("vcg", "core"):
        assert wdp.compute_payments(auction, wdp.solve(auction), rule) == {"x": Decimal("2.5")}


def test_every_back_end_gives_the_same_payments_and_reports_progress(backend):
    auction, heard = wdp.generate("regions", goods=20, bids=80, seed=1), []
    result = wdp.solve(auction)
    options = {"backend": backend, "on_progress": lambda *news: heard.append(news)}
    assert wdp.compute_payments(auction, result, "vcg", **options) == wdp.compute_payments(
        auction, result, "vcg"
    )
    assert heard[-1] == (len(result.winners),) * 2


def test_prices_that_the_search_rounds_still_give_payments_between_vcg_and_the_bid():
    draw = random.Random(1)
    auction = from_pairs(*((bid.goods, draw.random()) for bid in small_auction(2, "single").bids))
    with pytest.warns(wdp.AuctionWarning):
        result = wdp.solve(auction)
    core, vcg = (
        discounts(result, wdp.compute_payments(auction, result, r)) for r in ("core", "vcg")
    )
    assert all(0 <= core[name] <= vcg[name] for name in core)


@pytest.mark.parametrize("rule", ["vcg", "core"])
def test_without_proofs_it_refuses_and_says_what_to_do(rule):
    auction = hard_auction()
    with pytest.raises(wdp.InputError, match=f"{rule} payments need a proved optimum.*time limit"):
        wdp.compute_payments(auction, wdp.solve(auction, time_limit=0), rule)
    auction = wdp.generate("uniform", goods=30, bids=120)
    with pytest.raises(wdp.InputError, match="could not be proved; try a longer time limit"):
        wdp.compute_payments(auction, wdp.solve(auction), rule, time_limit=0)


def test_a_result_of_another_auction_is_refused():
    result = wdp.solve(from_pairs(("a", 1)))
    for other in (from_pairs(("a", 2)), from_pairs(("a", 1), ("a", 5)), wdp.Auction()):
        with pytest.raises(wdp.InputError, match="not one of this auction"):
            wdp.compute_payments(other, result, "vcg")


def test_a_bidder_is_never_confused_with_a_bid_that_has_none():
    auction = wdp.Auction([wdp.Bid(["a"], 1), wdp.Bid(["b"], 1, bidder="bid 0")])
    with pytest.raises(wdp.InputError, match="names both"):
        wdp.compute_payments(auction, wdp.solve(auction))


def test_the_projection_lets_go_of_a_limit_that_no_longer_binds():
    projection = Projection([Fraction(10), Fraction(3)])
    for members, most in (({0, 1}, 9), ({0}, 2)):
        projection.add(Constraint(frozenset(members), Fraction(most)))
        while projection.improve():
            pass
    assert projection.point == [2, 3]


@pytest.mark.parametrize("rule", ["vcg", "core"])
def test_no_step_of_the_payments_begins_once_the_time_is_up(rule, monkeypatch):
    """The clock advances a second at each report of progress, so each step in turn is the last."""
    auction = from_pairs(*((good, 5) for good in "abcde"), ("abc", 12), ("cde", 11))
    result, heard = wdp.solve(auction), []
    monkeypatch.setattr(Control, "seconds", property(lambda _: len(heard)))
    options = {"on_progress": lambda *news: heard.append(news)}
    wdp.compute_payments(auction, result, rule, **options)
    for limit in range(len(heard) - 4):
        heard.clear()
        with pytest.raises(wdp.InputError, match="try a longer time limit"):
            wdp.compute_payments(auction, result, rule, time_limit=limit, **options)
        assert len(heard) <= limit + 4


def test_a_payment_step_without_a_rule_is_warned_of_and_dropped():
    with pytest.warns(wdp.AuctionWarning, match="payment step has no effect"):
        assert checked_rule(None, "0.01") == ("bid", None)
