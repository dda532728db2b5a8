"""Refusals, repeats, increments, limits and the end."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import pytest

import hybrid_wdp as wdp
from hybrid_wdp.live import valuation
from tests.auctions import revenue, uniform_auction

B = wdp.Bid


@pytest.fixture(params=["in memory", "on disk"])
def create(request, tmp_path):
    opened = []

    def create(supply=None, **terms):
        path = tmp_path / "sale.db" if request.param == "on disk" else None
        opened.append(wdp.LiveAuction(supply or {"a": 1, "b": 1, "truck": 3}, path, **terms))
        return opened[-1]

    yield create
    for live in opened:
        live.close()


def test_a_new_auction_has_sold_nothing(create):
    live = create()
    assert (live.result.status, live.result.value, live.result.unsold) == (
        "optimal",
        0,
        live.supply,
    )
    assert (live.history, live.auction.bids, live.quote({"truck": 3}).to_win) == ((), (), 0)


@pytest.mark.parametrize(
    ("bid", "message"),
    [
        (B(["trck"], 5), 'unknown good "trck"; did you mean "truck"'),
        (B({"truck": 4}, 5), '4 units of "truck" are more than the 3 on sale'),
        (B(["b"], 13, id="n1"), 'the id "n1" belongs to another bid'),
        (B(["b"], 2**53), "state prices in a larger unit"),
        ("a bid", "is not a Bid"),
    ],
)
def test_a_refused_bid_changes_nothing_alone_or_in_a_burst(create, bid, message):
    live = create()
    live.submit(B(["a"], 13, id="n1"))
    before = live.result, live.history
    with pytest.raises(wdp.BidRefused, match=message):
        live.submit(bid)
    with pytest.raises(wdp.BidRefused, match=rf"bids\[1\]: .*{message}"):
        live.submit_many([B(["a"], 99), bid])
    assert (live.result, live.history) == before


def test_a_bid_sent_again_gets_its_state_today_and_counts_once(create):
    live = create()
    live.submit(B(["truck"], 5, id="t"))
    live.submit(B({"truck": 3}, 6))
    again = live.submit(B(["truck"], "5.00", id="t"))
    assert (again.state, again.repeated, again.changes, again.value) == ("pending", True, {}, 6)
    twice = live.submit_many([B(["truck"], 4, id="u")] * 2)
    assert [outcome.repeated for outcome in twice] == [False, True]
    assert (live.result.value, len(live.history)) == (9, 3)


def test_a_bid_without_an_id_gets_a_free_number(create):
    live = create()
    bids = [B(["a"], 1, id="1"), B(["a"], 2), B(["a"], 3)]
    assert [live.submit(bid).bid.id for bid in bids] == ["1", "2", "3"]
    assert live.state(3) == "winning"
    with pytest.raises(wdp.InputError, match='no bid has the id "0"'):
        live.state("0")


@pytest.mark.parametrize(("over", "needed"), [("to_win", "10.5"), ("to_stay", "0.5")])
def test_a_minimum_increment_refuses_a_low_bid_and_names_the_price(create, over, needed):
    live = create(min_increment=0.5, increment_over=over)
    first = B(["a", "b"], 10, id="both")
    live.submit(first)
    with pytest.raises(wdp.BidRefused, match=f"need at least {needed}$") as refused:
        live.submit(B(["a"], Decimal(needed) - Decimal("0.01")))
    assert pickle.loads(pickle.dumps(refused.value)).needed == Decimal(needed)
    assert live.quote(["a"]).minimum == Decimal(needed)
    assert live.submit(B(["a"], needed)).state == {"to_win": "winning", "to_stay": "pending"}[over]
    assert live.submit(first).repeated


def test_after_the_end_bids_are_refused_but_repeats_are_answered(create):
    live = create()
    live.submit(B(["a"], 3, id="x"))
    assert (live.ended, live.end().value, live.end().value, live.ended) == (False, 3, 3, True)
    with pytest.raises(wdp.BidRefused, match="the auction has ended"):
        live.submit(B(["b"], 1))
    assert live.submit(B(["a"], 3, id="x")).state == "winning"


@pytest.mark.slow
@pytest.mark.parametrize("terms", [{"time_limit": 0}, {"search": "lds:discrepancy=0"}])
def test_an_unfinished_solve_is_never_taken_for_a_proof(create, terms):
    auction = uniform_auction(1, bids=140, goods=45, size=3)
    live = create(auction.supply, **terms)
    live.submit_many(auction.bids[:100])
    for count, bid in enumerate(auction.bids[100:], 101):
        outcome, result = live.submit(bid), live.result
        best = wdp.solve(wdp.Auction(auction.bids[:count])).value
        assert revenue(auction, result.winners) == result.value <= best <= result.bound
        assert outcome.proved == (result.status == "optimal") == (result.value == result.bound)
    assert (result.status, live.quote(["1"]).proved) == ("feasible", False)
    assert (live.end().status, live.result.value) == ("optimal", best)


def test_a_high_bid_wins_even_with_no_time(create):
    auction = uniform_auction(1, bids=300, goods=60, size=3)
    live = create(auction.supply, time_limit=0)
    live.submit_many(auction.bids)
    assert live.submit(B(["1", "2"], 10**6)).state == "winning"


def test_ctrl_c_during_a_bid_leaves_the_auction_as_it_was(create, monkeypatch):
    live = create()
    live.submit(B(["a"], 3))

    def interrupted(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(valuation.Valuation, "round", interrupted)
        live.submit(B(["a"], 9))
    assert (live.submit(B(["a"], 4)).state, len(live.history)) == ("winning", 2)


def test_threads_take_turns(create):
    auction = uniform_auction(2, bids=80, goods=20, size=3)
    live = create(auction.supply)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(live.submit, auction.bids))
    assert (len(live.history), live.result.value) == (80, wdp.solve(auction).value)


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ({"supply": {}}, "at least one good"),
        ({"search": "bnb"}, "search must be auto, cass or lds"),
        ({"search": "cass"}, "needs a single unit"),
        ({"min_increment": -1}, "min_increment: .* is negative"),
        ({"increment_over": "x"}, "one of to_win, to_stay"),
        ({"time_limit": "soon"}, "time_limit must be"),
    ],
)
def test_wrong_terms_create_nothing(tmp_path, terms, message):
    with pytest.raises(wdp.InputError, match=message):
        wdp.LiveAuction(**{"supply": {"a": 2}, **terms}, path=tmp_path / "sale.db")
    assert not list(tmp_path.iterdir())


@pytest.mark.filterwarnings("ignore:the prices have too many digits")
def test_any_price_above_the_quote_wins_where_prices_are_rounded():
    live = wdp.LiveAuction({"a": 1, "b": 1})
    live.submit_many([wdp.Bid(["b"], 1000), wdp.Bid(["a"], 3.3 * 3)])
    to_win = live.quote(["a"]).to_win
    assert to_win == Decimal("9.9")
    assert live.submit(wdp.Bid(["a"], to_win + Decimal("1e-20"))).state == "winning"
