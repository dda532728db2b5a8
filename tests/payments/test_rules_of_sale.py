"""Reserves, ties, explanations and the second opinion, against enumeration."""

import dataclasses
from decimal import Decimal

import pytest

import hybrid_wdp as wdp
from tests.auctions import (
    SHAPES,
    allocations,
    from_pairs,
    hard_auction,
    small_auction,
    surplus,
    uniform_auction,
    with_reserves,
)


def valued(auction):
    """Each allocation of bids that beat their reserves, with its value."""
    kept = sum(reserve * auction.supply[good] for good, reserve in auction.reserves.items())
    gains = [surplus(auction, bid) for bid in auction.bids]
    useful = (chosen for chosen in allocations(auction) if all(gains[n] > 0 for n in chosen))
    return {chosen: kept + sum(gains[n] for n in chosen) for chosen in useful}


def positions(result):
    return tuple(int(bid.id) for bid in result.winners)


@pytest.mark.slow
@pytest.mark.parametrize("shape", SHAPES)
def test_with_reserves_the_value_is_that_of_enumeration(shape, backend):
    for seed in range(6):
        auction = with_reserves(small_auction(seed, shape), seed)
        result, values = wdp.solve(auction, backend=backend), valued(auction)
        assert result.value == result.bound == values[positions(result)] == max(values.values())
        unsold = sum(auction.reserves.get(good, 0) * n for good, n in result.unsold.items())
        assert result.value == result.revenue + unsold == result.history[-2].value


@pytest.mark.parametrize("method", ["auto", "bnb", "cass", "lsmu", "greedy"])
def test_a_bid_must_beat_its_reserve_and_not_just_meet_it(method):
    auction = wdp.Auction([wdp.Bid(["a"], 5), wdp.Bid(["b"], "5.01")], reserves={"a": 5, "b": 5})
    result = wdp.solve(auction, method=method)
    assert (positions(result), result.revenue, result.value) == (
        (1,),
        Decimal("5.01"),
        Decimal("10.01"),
    )


def test_reserves_are_written_to_json_and_refused_where_they_would_be_lost(tmp_path):
    auction = wdp.Auction([wdp.Bid(["a", "b"], 5)], reserves={"a": "1.50"})
    wdp.write(auction, tmp_path / "a.json")
    assert wdp.read(tmp_path / "a.json") == auction != wdp.Auction(auction.bids)
    with pytest.raises(wdp.InputError, match="has reserves"):
        wdp.write(auction, tmp_path / "a.txt")
    for estimate in (wdp.h1, wdp.h_san, wdp.lp_bound):
        with pytest.raises(wdp.InputError, match="know no reserves"):
            estimate(auction)
    with pytest.raises(wdp.InputError, match='reserves: unknown good "A"'):
        wdp.Auction(auction.bids, reserves={"A": 1})


@pytest.mark.slow
@pytest.mark.parametrize("shape", SHAPES)
def test_the_earliest_optimum_is_that_of_enumeration_on_every_back_end(shape, backend):
    seen = set()
    for seed in range(12):
        auction = small_auction(seed, shape, "zeros" if seed % 3 else "whole", bids=20)
        values = valued(auction)
        optima = [chosen for chosen, value in values.items() if value == max(values.values())]
        result = wdp.solve(auction, backend=backend, ties="earliest")
        assert (positions(result), result.tied) == (optima[0], len(optima) > 1)
        seen.add(result.tied)
    assert seen == {True, False}


def test_the_earliest_optimum_is_the_same_for_any_seed_and_thread_count():
    auction = from_pairs(*((bid.goods, 1) for bid in uniform_auction(5, 110, 45, 4).bids))
    winners = {wdp.solve(auction, ties="earliest", seed=n, threads=n).winners for n in (1, 2, 3)}
    assert len(winners) == 1
    assert (wdp.solve(auction).tied, wdp.solve(auction, ties="check").tied) == (None, True)


def test_a_tie_rule_that_could_not_be_applied_is_warned_of():
    with pytest.warns(wdp.AuctionWarning, match="tie rule was not applied"):
        assert wdp.solve(hard_auction(), ties="earliest", time_limit=0).tied is None


@pytest.mark.parametrize("shape", SHAPES)
def test_an_explanation_is_that_of_enumeration(shape):
    for seed in range(6):
        auction = small_auction(seed, shape, "thousandths", bids=14)
        auction = with_reserves(auction, seed) if seed % 2 else auction
        result, every = wdp.solve(auction), allocations(auction)
        gains = {chosen: sum(surplus(auction, auction.bids[n]) for n in chosen) for chosen in every}
        for position, bid in enumerate(auction.bids):
            why = wdp.explain(auction, result, bid.id)
            forced = max(
                (gain for chosen, gain in gains.items() if position in chosen), default=None
            )
            assert why.wins == (bid in result.winners)
            if why.wins or forced is None:
                assert (why.to_win, why.value_if_forced, why.in_the_way) == (None, None, ())
                continue
            shortfall = max(gains.values()) - forced
            assert (why.to_win, why.value_if_forced) == (
                bid.price + shortfall,
                result.value - shortfall,
            )
            assert gains[tuple(int(winner.id) for winner in why.winners_if_forced)] == forced
            cleared = (int(w.id) for w in result.winners if w not in why.in_the_way)
            assert tuple(sorted([position, *cleared])) in gains


def test_only_winners_that_hold_what_a_bid_lacks_are_in_its_way():
    auction = from_pairs(("a", 5), ("b", 4), ("ab", 3), supply={"b": 2})
    why = wdp.explain(auction, wdp.solve(auction), auction.bids[2])
    assert (why.in_the_way, why.to_win, why.value_if_forced) == (auction.bids[:1], 5, 7)


def test_another_back_end_verifies_an_optimum_or_contradicts_it(backend):
    auction = from_pairs(("a", 5), ("b", 4), ("ab", 8))
    second = wdp.verify(auction, wdp.solve(auction, backend=backend))
    assert (second.value, second.backend) == (9, "native" if backend == "cpsat" else "cpsat")
    poor = wdp.solve(auction, method="greedy:criterion=1")
    with pytest.raises(wdp.InputError, match="only a proved optimum"):
        wdp.verify(auction, poor)
    with pytest.raises(wdp.SolverError, match="proved 8, but cpsat found 9"):
        wdp.verify(auction, dataclasses.replace(poor, status="optimal", bound=poor.value))
