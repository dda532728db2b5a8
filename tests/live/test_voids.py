"""States, values and quotes after any voids, against enumeration and a sale without those bids."""

import random
from decimal import Decimal

import pytest

import hybrid_wdp as wdp
from hybrid_wdp.live import solver, valuation
from tests.auctions import KINDS, revenue
from tests.live.test_properties import (
    best,
    best_beside,
    best_within,
    is_losing_by_the_errata,
    stream,
)

B = wdp.Bid


def reserve_of(goods, reserves):
    return sum(reserves.get(good, 0) * units for good, units in goods.items())


def above_reserves(bids, reserves):
    """Enumeration then needs to know nothing of reserves."""
    gains = (max(bid.price - reserve_of(bid.goods, reserves), 0) for bid in bids)
    return [
        B(bid.goods, gain, id=bid.id, bidder=bid.bidder, group=bid.group)
        for bid, gain in zip(bids, gains, strict=True)
    ]


def drawn_terms(draw, bids, supply):
    unit_price = sum(bid.price for bid in bids) // sum(sum(bid.goods.values()) for bid in bids)
    reserved = draw.sample(list(supply), draw.choice([0, 2, len(supply)]))
    terms = {"reserves": {good: unit_price * draw.choice([0, 1, 3]) / 4 for good in reserved}}
    if draw.random() < 0.5:
        terms["increment_percent"] = draw.choice([5, 20])
        terms["min_increment"] = draw.choice([None, 1])
        terms["increment_over"] = draw.choice(["to_win", "to_stay"])
    return terms


def check_quote(quote, bundle, gains, supply, terms, *, plain):
    reserve = reserve_of(bundle.goods, terms["reserves"])
    assert quote.proved
    assert quote.to_win == reserve + best(gains, supply) - best_beside(gains, supply, bundle)
    assert quote.to_stay == reserve + best_within(gains, bundle) or not plain
    exact = 0
    if percent := terms.get("increment_percent"):
        over = getattr(quote, terms["increment_over"])
        exact = over + max(over * percent / 100, terms["min_increment"] or 0)
    assert exact <= quote.minimum < exact + Decimal("0.01")


def check_standing(live, kept, gone, terms, *, plain):
    supply, result, states = live.supply, live.result, live.states
    gains = above_reserves(kept, terms["reserves"])
    assert (list(live.auction.bids), len(live.history)) == (kept, len(kept) + len(gone))
    assert {id for id in states if states[id] == "void"} == gone
    assert {id for id in states if states[id] == "winning"} == {w.id for w in result.winners}
    assert result.value == reserve_of(supply, terms["reserves"]) + best(gains, supply)
    assert result.value == result.revenue + reserve_of(result.unsold, terms["reserves"])
    assert (result.status, result.bound) == ("optimal", result.value)
    assert revenue(wdp.Auction(kept, supply), result.winners) == result.revenue
    if plain:
        losing = [is_losing_by_the_errata(gains, position) for position in range(len(kept))]
        assert [states[bid.id] == "losing" for bid in kept] == losing
    board, good = live.board(), min(supply)
    check_quote(board.quotes[good], B([good], 0), gains, supply, terms, plain=plain)
    check_quote(board.whole, B(supply, 0), gains, supply, terms, plain=plain)


def check_sale(seed, shape, prices, holders):
    """Bids, bursts and voids come in a random order, each to any one of the `holders`."""
    draw, (bids, supply) = random.Random(f"{seed} {shape} {prices}"), stream(seed, shape, prices)
    terms, plain = drawn_terms(draw, bids, supply), shape == "single"
    lives, waiting, rounds, kept, gone = holders(supply, terms), list(bids), [], [], set()
    while waiting:
        live = draw.choice(lives)
        if kept and draw.random() < 0.3:
            before, bid = live.states, draw.choice([*kept, *live.result.winners])
            changes = live.void(bid.id, "a mistake")
            assert changes == {id: new for id, new in live.states.items() if new != before[id]}
            kept.remove(bid)
            gone.add(bid.id)
        else:
            burst, gains = (
                waiting[: draw.choice([1, 1, 3])],
                above_reserves(kept, terms["reserves"]),
            )
            del waiting[: len(burst)]
            quotes = [live.quote(b.goods, bidder=b.bidder, group=b.group) for b in burst]
            check_quote(quotes[0], burst[0], gains, supply, terms, plain=plain)
            if any(bid.price < quote.minimum for bid, quote in zip(burst, quotes, strict=True)):
                with pytest.raises(wdp.BidRefused, match="too low"):
                    live.submit_many(burst)
                continue
            live.submit_many(burst)
            rounds.append(burst)
            kept += burst
        check_standing(draw.choice(lives), kept, gone, terms, plain=plain)

        without = wdp.LiveAuction(supply, reserves=terms["reserves"])
        for burst in rounds:
            without.submit_many(bid for bid in burst if bid.id not in gone)
        assert {id: s for id, s in live.states.items() if id not in gone} == without.states
    assert live.end().value == wdp.solve(live.auction, backend="cpsat").value
    return len(gone)


def in_memory(supply, terms):
    return [wdp.LiveAuction(supply, **terms)]


@pytest.mark.slow
@pytest.mark.parametrize(("shape", "prices"), KINDS)
def test_after_any_voids_every_answer_equals_enumeration(shape, prices):
    assert sum(check_sale(seed, shape, prices, in_memory) for seed in range(6)) > 3


@pytest.mark.parametrize("shape", ["single", "both"])
def test_after_voids_the_engines_behind_the_quick_search_equal_enumeration(shape, monkeypatch):
    monkeypatch.setattr(solver, "QUICK_WORK", -6)
    assert sum(check_sale(seed, shape, "thousandths", in_memory) for seed in range(4)) > 3


@pytest.mark.parametrize("shape", ["single", "both"])
@pytest.mark.parametrize("seed", range(4))
def test_after_voids_two_holders_of_one_file_equal_enumeration(shape, seed, tmp_path):
    lives = []

    def two_holders(supply, terms):
        lives.append(wdp.LiveAuction(supply, tmp_path / "sale.db", **terms))
        lives.append(wdp.LiveAuction.open(tmp_path / "sale.db"))
        return lives

    check_sale(seed, shape, "whole", two_holders)
    for live in lives:
        live.close()


def test_a_void_revives_a_losing_bid_and_stays_in_the_record():
    live = wdp.LiveAuction({"a": 1})
    for id, price in [("first", 10), ("typo", 1000), ("tie", 10)]:
        live.submit(B(["a"], price, id=id))
    assert live.void("typo", "meant 100") == {"first": "winning", "typo": "void"}
    assert (live.void("typo", "again"), live.voids) == ({}, {"typo": "meant 100"})
    assert [outcome.state for outcome in live.history] == ["winning", "winning", "losing"]
    assert [entry.state for entry in live.record()] == ["winning", "void", "losing"]
    again = live.submit(B(["a"], 1000, id="typo"))
    assert (again.repeated, again.state, again.value) == (True, "void", 10)
    assert live.void("first", "no credit") == {"first": "void", "tie": "winning"}
    assert (live.void("tie", "left"), live.result.value) == ({"tie": "void"}, 0)


def test_no_bid_is_refused_in_hindsight():
    live = wdp.LiveAuction({"a": 1, "b": 1}, min_increment=5)
    for id, goods, price in [("ab", "ab", 10), ("b", "b", 50), ("a", "a", 5)]:
        live.submit(B(list(goods), price, id=id))
    live.void("b", "a mistake")
    assert (live.states["a"], live.quote(["a"]).minimum) == ("pending", 15)


def test_a_void_bid_leaves_neither_its_rounding_nor_its_size():
    live = wdp.LiveAuction({"a": 1, "b": 1})
    live.submit(B(["a"], "0.25"))
    with pytest.warns(wdp.AuctionWarning, match="too many digits"):
        live.submit(B(["b"], 2**53 - 5, id="huge"))
    live.void("huge", "a stuck key")
    outcome = live.submit(B(["b"], 100))
    assert (outcome.value, outcome.proved, outcome.margin) == (Decimal("100.25"), True, None)


def test_a_void_that_is_refused_or_interrupted_changes_nothing(monkeypatch):
    live = wdp.LiveAuction({"a": 1})
    live.submit_many([B(["a"], 3, id="x"), B(["a"], 2, id="y")])
    for id, reason, message in [("z", "why", "no bid has the id"), ("x", " ", "reason is blank")]:
        with pytest.raises(wdp.InputError, match=message):
            live.void(id, reason)

    def interrupted(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(valuation.Valuation, "round", interrupted)
        live.void("x", "why")
    assert live.end().value == 3
    with pytest.raises(wdp.InputError, match="has ended"):
        live.void("x", "too late")
    assert live.states == {"x": "winning", "y": "losing"}


@pytest.mark.slow
def test_voids_in_a_long_stream_agree_with_solving_afresh():
    auction, draw = wdp.generate("regions", goods=30, bids=300, seed=2), random.Random(0)
    live = wdp.LiveAuction(auction.supply, reserves=dict.fromkeys(auction.goods[::2], "20.5"))
    for count, bid in enumerate(auction.bids, 1):
        live.submit(bid)
        if count % 30 == 0:
            live.void(draw.choice(live.result.winners).id, "a mistake")
            assert live.result.value == wdp.solve(live.auction).value
    assert live.result.value == wdp.solve(live.auction, backend="cbc").value
