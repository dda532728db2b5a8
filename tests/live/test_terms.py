"""Reserves, percentages, the closing time, measures, typed lots, keys and paddles."""

import random
from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest

import hybrid_wdp as wdp
from hybrid_wdp.live.lots import lots_text, typed_lots

B = wdp.Bid
CLOSE = datetime(2030, 5, 17, 19, tzinfo=UTC)
FARM = {**dict.fromkeys("12345", 1), "Barn, old": 1, "truck": 3}


class Clock:
    """The seconds after the closing time that was announced."""

    seconds = -1000

    def __call__(self):
        return CLOSE + timedelta(seconds=self.seconds)


def test_a_bid_must_beat_its_reserves():
    live = wdp.LiveAuction({"a": 1, "b": 2}, reserves={"a": 10, "b": 3})
    assert (live.result.value, live.quote({"a": 1, "b": 2}).to_stay) == (16, 16)
    assert live.submit(B(["a"], 10)).state == "losing"
    outcome = live.submit(B(["a", "b"], 14))
    assert (outcome.state, outcome.revenue, outcome.value) == ("winning", 14, 17)
    assert live.submit(B(["a"], 12)).changes == {"1": "losing"}
    assert wdp.compute_payments(live.auction, live.end(), "vcg") == {"bid 2": 11}


@pytest.mark.parametrize(
    ("standing", "needed"), [(10, "11"), (1000, "1025"), (101, "103.53"), ("100.001", "102.502")]
)
def test_the_larger_increment_applies_and_adds_no_digits_beyond_cents(standing, needed):
    live = wdp.LiveAuction({"a": 1}, min_increment=1, increment_percent="2.5")
    live.submit(B(["a"], standing))
    with pytest.raises(wdp.BidRefused, match=f"at least {needed}$"):
        live.submit(B(["a"], Decimal(needed) - Decimal("0.001")))
    assert live.submit(B(["a"], needed)).state == "winning"


def test_a_late_bid_extends_the_closing_time_even_across_a_restart(tmp_path):
    clock, path = Clock(), tmp_path / "sale.db"
    terms = {"closes_at": "2030-05-17T14:00-05:00", "extension": 60, "clock": clock}
    with wdp.LiveAuction({"a": 1}, path, **terms) as live:
        assert live.submit(B(["a"], 5)).closes_at == CLOSE
        clock.seconds = -10
        assert live.submit(B(["a"], 4)).closes_at == CLOSE
        late = live.submit(B(["a"], 6, id="late"))
        assert (late.received, late.closes_at.isoformat()) == (clock(), "2030-05-17T14:00:50-05:00")
    with wdp.LiveAuction.open(path, clock=clock) as live:
        clock.seconds = 49
        assert (live.open_for_bids, live.submit(B(["a"], 7, id="last")).state) == (True, "winning")
        clock.seconds = 109
        with pytest.raises(wdp.BidRefused, match="bidding closed at 2030-05-17 14:01:49-05:00"):
            live.submit(B(["a"], 8))
        assert live.submit(B(["a"], 6, id="late")).repeated
        live.void("last", "a mistake")
        assert (live.closes_at, live.open_for_bids, live.ended) == (clock(), False, False)
        assert live.end().value == 6


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ({"reserves": {"b": 1}}, 'reserves: unknown good "b"'),
        ({"reserves": {"a": -1}}, 'the reserve of "a" must be a number from 0'),
        ({"reserves": [1]}, "reserves must map names"),
        ({"measures": {"a": 0}}, 'the measure of "a" is 0'),
        ({"increment_percent": 101}, "increment_percent must be a number from 0 to 100"),
        ({"closes_at": "2030-05-17 14:00"}, "must have a date, a time and a time zone"),
        ({"closes_at": datetime(2030, 5, 17)}, "must have a date, a time and a time zone"),
        ({"closes_at": "2001-01-01T00:00Z"}, "has passed"),
        ({"extension": 60}, "needs a closing time"),
        ({"closes_at": CLOSE, "extension": "nan"}, "extension must be a number"),
    ],
)
def test_wrong_terms_are_named(terms, message):
    with pytest.raises(wdp.InputError, match=message):
        wdp.LiveAuction({"a": 1}, **terms)


def test_a_price_per_measure_is_exact():
    live = wdp.LiveAuction(FARM, measures={1: 40.1, 2: "39.95", "truck": 2})
    assert str(live.price_for([1, 2], "7100.01")) == "568355.8005"
    assert str(live.price_for({"truck": 2, 1: 1}, 100)) == "4410"
    with pytest.raises(wdp.InputError, match='"3" has no measure'):
        live.price_for([1, 3], 100)


@pytest.mark.parametrize(
    ("text", "goods"),
    [
        ("1-3,5", dict.fromkeys("1235", 1)),
        ("tracts 4 & 2", dict.fromkeys("24", 1)),
        ("barn, old, truck x2", {"Barn, old": 1, "truck": 2}),
        ("all", FARM),
        ("1-5 except 3", dict.fromkeys("1245", 1)),
    ],
)
def test_lots_are_typed_as_in_a_sheet(text, goods):
    assert wdp.LiveAuction(FARM).lots(text) == goods


@pytest.mark.parametrize(
    ("text", "message"),
    [("4-6", 'includes "6"'), ("12", 'unknown good "12"$'), ("1-3,2", "twice"), (" ", "blank")],
)
def test_lots_that_cannot_be_read_are_refused(text, message):
    with pytest.raises(wdp.InputError, match=message):
        wdp.LiveAuction(FARM).lots(text)


def test_goods_that_differ_only_in_case_must_be_named_exactly():
    assert typed_lots("A", {"a": 1, "A": 1}) == {"A": 1}
    with pytest.raises(wdp.InputError, match="too much alike"):
        typed_lots("a, A", {"a": 1, "A": 1})


def test_lots_as_they_are_shown_can_be_typed_again():
    draw = random.Random(0)
    assert lots_text(dict.fromkeys("5321", 1), FARM) == "1-3, 5"
    for _ in range(100):
        goods = {g: draw.randint(1, FARM[g]) for g in draw.sample(list(FARM), draw.randint(1, 7))}
        assert typed_lots(lots_text(goods, FARM), FARM) == goods


def test_a_key_counts_once_and_belongs_to_its_bidder():
    live, bid = wdp.LiveAuction({"a": 2}), B(["a"], 5, bidder="north")
    first, again = live.submit(bid, key="k"), live.submit(bid, key="k")
    assert (again.bid, again.received, again.repeated) == (first.bid, first.received, True)
    with pytest.raises(wdp.BidRefused, match='the key "k" belongs to another bid'):
        live.submit(B(["a"], 6, bidder="north"), key="k")
    outcomes = live.submit_many([B(["a"], 5, bidder="south")] * 2, keys=["k", "k"])
    assert ([own.repeated for own in outcomes], live.result.value) == ([False, True], 10)
    with pytest.raises(wdp.InputError, match="1 bids, but 0 keys"):
        live.submit_many([bid], keys=[])


def test_paddles_and_tokens_outlive_a_restart_and_reach_other_holders(tmp_path):
    path = tmp_path / "sale.db"
    with wdp.LiveAuction({"a": 1}, path) as live, wdp.LiveAuction.open(path) as other:
        live.submit(B(["a"], 1, bidder="2"))
        assert other.register("north", token_hash="old").paddle == 1
        assert live.register("south", token_hash="s").paddle == 3
        live.register("north", token_hash="new")
        live.revoke("south")
        assert [other.holder_of(own) for own in ("old", "s", None)] == [None] * 3
        live.set_board(token="b")
        other.set_board(names=True)
        for name, given, message in [
            ("east", {"paddle": 2}, 'paddle 2 belongs to "2"'),
            ("north", {"paddle": 9}, "has paddle 1 already"),
            ("east", {"token_hash": "new"}, "belongs to another bidder"),
        ]:
            with pytest.raises(wdp.InputError, match=message):
                live.register(name, **given)
    with wdp.LiveAuction.open(path) as live:
        assert live.holder_of("new") == ("north", 1, "new")
        assert (live.board_token, live.shows_names, live.revision) == ("b", True, 7)


def test_a_clerk_may_type_a_paddle_or_a_name_unless_it_could_be_either():
    live = wdp.LiveAuction({"a": 1})
    live.register("North", paddle=7)
    assert list(map(live.bidder_meant_by, [7, "north ", "8"])) == ["North", "North", "8"]
    live.submit(B(["a"], 1, bidder="7"))
    with pytest.raises(wdp.InputError, match=r'could mean "7" \(paddle 1\) or "North"'):
        live.bidder_meant_by("7")


def test_a_paddle_typed_as_the_board_shows_it_makes_no_second_bidder():
    live = wdp.LiveAuction({"a": 1})
    live.register("Van North", paddle=7)
    live.register("9", paddle=2)
    assert set(map(live.bidder_meant_by, ["#7", "# 7", "#7 van north"])) == {"Van North"}
    assert list(map(live.bidder_meant_by, ["#2", "#8", "#one"])) == ["9", "8", "#one"]
    for unknown in ("#7 South", "#8 Van North", "#9"):
        with pytest.raises(wdp.InputError, match=f'no bidder is "{unknown}"'):
            live.bidder_meant_by(unknown)
