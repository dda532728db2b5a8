"""The allocation, the states and the quotes against enumeration, after every bid."""

import functools
import random

import pytest

import hybrid_wdp as wdp
from hybrid_wdp.live import solver
from tests.auctions import KINDS, optimum, revenue, small_auction

pytestmark = pytest.mark.slow


@functools.cache
def stream(seed, shape, prices):
    auction = small_auction(seed, shape, prices, bids=18, goods=7)
    fitting = (b for b in auction.bids if all(n <= auction.supply[g] for g, n in b.goods.items()))
    return [bid for bid in fitting if bid.goods], auction.supply


def best(bids, supply):
    return optimum(wdp.Auction(bids, supply))


def best_beside(bids, supply, bundle):
    """The best revenue without a bid's units and without its group."""
    left = {good: units - bundle.goods.get(good, 0) for good, units in supply.items()}
    own = (bundle.bidder, bundle.group) if bundle.group else None
    return best([bid for bid in bids if (bid.bidder, bid.group) != own], left)


def best_within(bids, bundle):
    inside = [bid for bid in bids if bid.goods.keys() <= bundle.goods.keys()]
    return best(inside, {})


def is_losing_by_the_errata(bids, position):
    bid, earlier = bids[position], bids[:position]
    others = earlier + bids[position + 1 :]
    return best_within(others, bid) > bid.price or best_within(earlier, bid) >= bid.price


def check_stream(bids, supply, *, plain, search="auto", burst=1):
    live, states = wdp.LiveAuction(supply, search=search), {}
    for first in range(0, len(bids), burst):
        before, seen, bid = live.result, bids[: first + burst], bids[first]
        quote = live.quote(bid.goods, bidder=bid.bidder, group=bid.group)
        assert quote.proved
        assert quote.to_win == before.value - best_beside(bids[:first], supply, bid)
        assert quote.to_stay == best_within(bids[:first], bid) or not plain

        outcomes, result = live.submit_many(seen[first:]), live.result
        assert result.status == "optimal"
        assert revenue(live.auction, result.winners) == result.value == best(seen, supply)
        assert result.value > before.value or result.winners == before.winners
        assert (outcomes[0].state == "winning") == (bid.price > quote.to_win) or burst > 1
        assert (outcomes[0].state == "losing") == (bid.price <= quote.to_stay) or burst > 1

        assert all(states[id] not in ("losing", new) for id, new in outcomes[0].changes.items())
        states |= outcomes[0].changes | {outcome.bid.id: outcome.state for outcome in outcomes}
        assert states == live.states
        assert {id for id in states if states[id] == "winning"} == {w.id for w in result.winners}
        if plain:
            losing = [is_losing_by_the_errata(seen, position) for position in range(len(seen))]
            assert [states[bid.id] == "losing" for bid in seen] == losing
    return live


@pytest.mark.parametrize(("shape", "prices"), KINDS)
@pytest.mark.parametrize("burst", [1, 4])
def test_every_answer_equals_enumeration(shape, prices, burst):
    for seed in range(8):
        check_stream(*stream(seed, shape, prices), plain=shape == "single", burst=burst)


@pytest.mark.parametrize(("shape", "prices"), KINDS)
def test_the_engines_behind_the_quick_search_equal_enumeration(shape, prices, monkeypatch):
    monkeypatch.setattr(solver, "QUICK_WORK", -6)
    for seed in range(5):
        check_stream(*stream(seed, shape, prices), plain=shape == "single")


@pytest.mark.parametrize("search", ["cass", "lds:discrepancy=auto"])
@pytest.mark.parametrize("shape", ["single", "groups"])
def test_every_answer_of_the_papers_searches_equals_enumeration(search, shape):
    for seed in range(12):
        check_stream(*stream(seed, shape, "whole"), plain=shape == "single", search=search)


@pytest.mark.parametrize("shape", ["single", "several", "groups", "both"])
def test_no_losing_bid_is_needed_whatever_comes_later(shape):
    draw, losers = random.Random(shape), 0
    for seed in range(15):
        bids, supply = stream(seed, shape, "whole")
        live = wdp.LiveAuction(supply)
        live.submit_many(bids)
        kept = [bid for bid in bids if live.state(bid.id) != "losing"]
        losers += len(bids) - len(kept)
        for _ in range(4):
            later = [
                wdp.Bid(
                    [good],
                    999,
                    id=f"late {good}",
                    bidder=draw.choice("xyz"),
                    group=draw.choice("ab"),
                )
                for good in draw.sample(list(supply), 2)
            ]
            assert best(kept + later, supply) == best(bids + later, supply)
    assert losers > 10


@pytest.mark.parametrize("name", ["regions", "uniform", "weighted-random", "multi-decay"])
def test_a_long_stream_agrees_with_solving_afresh(name):
    auction = wdp.generate(name, goods=30, bids=300, seed=1)
    live = wdp.LiveAuction(auction.supply)
    for count, bid in enumerate(auction.bids, 1):
        outcome = live.submit(bid)
        if count % 20 == 0:
            afresh = wdp.solve(wdp.Auction(auction.bids[:count], auction.supply))
            assert (outcome.value, outcome.proved) == (afresh.value, True)
    assert live.result.value == wdp.solve(live.auction, backend="cpsat").value
    assert sum(n for key, n in live.result.stats.items() if key.startswith("settled_by")) == 300


def test_prices_with_too_many_digits_are_rounded_for_the_search_with_one_warning():
    draw, (bids, supply) = random.Random(0), stream(3, "single", "whole")
    bids = [wdp.Bid(bid.goods, draw.random() * 3**n, id=bid.id) for n, bid in enumerate(bids)]
    live = wdp.LiveAuction(supply)
    with pytest.warns(wdp.AuctionWarning, match="too many digits") as warned:
        outcomes = [live.submit(bid) for bid in bids]
    assert len(warned) == 1
    for count, outcome in enumerate(outcomes, 1):
        assert (outcome.value, outcome.proved) == (best(bids[:count], supply), True)
    assert 0 <= live.result.bound - live.result.value < len(bids) * live.result.rounded_to
