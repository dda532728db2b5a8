"""What the owner, a bidder and the board may ask and see, and the files that a sale leaves."""

import csv
import io
import json
from decimal import Decimal

import openpyxl
import pytest

import hybrid_wdp as wdp
from hybrid_wdp import live_requests
from hybrid_wdp.formats.json_text import dumps
from hybrid_wdp.live import evaluator
from hybrid_wdp.report import live_files

RISKY = '=HYPERLINK("<b>")'


@pytest.fixture
def live(tmp_path):
    body = {"goods": dict.fromkeys("123", 1), "measures": {"1": 40, "2": 30, "3": "10.5"}}
    body |= {"measure_name": "acre", "reserves": {"3": 50}, "closes_at": None}
    with live_requests.create(tmp_path / "sale.db", body) as live:
        ask(live, "bid", goods="1-3", price_per_measure=10, who="north", id="north's")
        ask(live, "bid", "south", goods="1", price=500, key="k")
        yield live


def ask(live, op, asker=None, **body):
    return json.loads(dumps(live_requests.answer(live, op, body, bidder=asker)))


def test_the_board_shows_leaders_and_the_prices_to_get_back_in(live):
    board = ask(live, "board")
    assert [lot["quote"]["to_win"] for lot in board["lots"]] == [755, 255, 305]
    assert [lot["quote"]["to_win_per_measure"] for lot in board["lots"]] == [18.88, 8.5, 29.05]
    assert (board["whole"]["to_win"], board["whole"]["measure"], board["value"]) == (805, 80.5, 805)
    (leader,) = board["lots"][1]["leaders"]
    assert (leader["paddle"], leader["lots"], leader["price_per_measure"]) == (1, "1-3", 10)
    assert [bid["state"] for bid in board["latest"]] == ["pending", "winning"]
    assert "north" not in dumps(board)
    live.set_board(names=True)
    assert ask(live, "board")["winners"][0]["bidder"] == "north"


def test_the_boards_quotes_are_searched_again_only_if_they_can_have_changed(live, monkeypatch):
    before = live.board().quotes
    with monkeypatch.context() as patch:
        patch.delattr(evaluator, "quote_for")
        live.register("east")
        assert ask(live, "bid", goods="1", price=400)["state"] == "losing"
        assert live.board().quotes == before
    assert ask(live, "bid", goods="1", price=600)["state"] == "pending"
    assert live.board().quotes["2"].to_win == 155


def test_a_bidder_sees_only_its_own_bids_beside_the_board(live):
    outcome = ask(live, "bid", "south", goods=["2"], price=300)
    status = ask(live, "status", "south")
    assert (outcome["changes"], outcome["bidder"]) == ({"1": "winning"}, "south")
    assert (status["states"], status["paddle"]) == ({"1": "winning", "2": "winning"}, 2)
    assert "north" not in dumps(status)
    for id in ("north's", "north"):
        with pytest.raises(wdp.InputError, match=f'no bid has the id "{id}"$'):
            ask(live, "status", "south", id=id)


@pytest.mark.parametrize(
    ("op", "body"),
    [
        ("bid", {"goods": "1", "price": 900, "bidder": "north"}),
        ("bid", {"goods": "1", "price": 900, "who": "1"}),
        ("bids", {"bids": [{"goods": "1", "price": 900, "bidder": "north"}]}),
        ("quote", {"goods": "1", "bidder": "north", "group": "g"}),
        ("void", {"id": "1", "reason": "regret"}),
        ("end", {}),
    ],
)
def test_a_bidder_acts_only_as_itself(live, op, body):
    with pytest.raises(live_requests.Forbidden) as refused:
        ask(live, op, "south", **body)
    assert (live_requests.error_fields(refused.value)["kind"], live.revision) == ("forbidden", 2)


def test_a_quote_reads_a_clerks_line_and_warns_of_a_price_far_above_it(live):
    quote = ask(live, "quote", goods="2", who="2", price_per_measure=90)
    assert (quote["bidder"], quote["price"], quote["far_above"]) == ("south", 2700, True)
    assert not ask(live, "quote", goods="2", price=300)["far_above"]
    with pytest.raises(wdp.InputError, match="but not both"):
        ask(live, "bid", goods="2", price=1, price_per_measure=1)


def test_the_report_and_the_record_keep_void_bids_and_users_text(live):
    ask(live, "bid", goods="2", price=9000, id=RISKY, bidder=RISKY)
    assert ask(live, "void", id=RISKY, reason=RISKY)["voids"] == {RISKY: RISKY}
    with pytest.raises(wdp.InputError, match="has not ended"):
        live_files.report(live, ".html")
    assert ask(live, "end", payments="vcg")["payments"] == {"north": 550}

    rows = list(csv.DictReader(io.StringIO(live_files.record(live, ".csv").decode("utf-8-sig"))))
    assert [row["state"] for row in rows] == ["winning", "pending", "void"]
    assert {rows[2][name] for name in ("id", "bidder", "void_reason")} == {f"'{RISKY}"}
    assert (Decimal(rows[1]["price_per_measure"]), rows[1]["received"][-6:]) == (12.5, "+00:00")
    for make in (live_files.report, live_files.record):
        sheet = openpyxl.load_workbook(io.BytesIO(make(live, ".xlsx")))["Record of bids"]
        assert [cell.data_type for cell in sheet[4] if cell.value == RISKY] == ["s"] * 3
        page = make(live, ".html").decode()
        assert (page.count("&lt;b&gt;"), RISKY in page, "Price per acre" in page) == (
            3,
            False,
            True,
        )
        fields = json.loads(make(live, ".json"))
        assert (fields["value"], fields["bids"][0]["void_reason"]) == (805, RISKY)
    assert json.loads(live_files.report(live, ".json", "vcg"))["payments"] == {"north": 550}
    assert RISKY not in live_files.report(live, ".csv").decode()


def test_a_sale_with_no_bids_has_a_board_a_record_and_a_report():
    live = wdp.LiveAuction({"a": 1, "none": 0})
    assert [lot["quote"] is None for lot in ask(live, "board")["lots"]] == [False, True]
    live.end()
    assert b"Nobody bid." in live_files.report(live, ".html")
    assert "Record of bids" in openpyxl.load_workbook(io.BytesIO(live_files.record(live, ".xlsx")))
