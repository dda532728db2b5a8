import errno
import gc
import io
import json
import subprocess
import sys
from pathlib import Path

import pytest

import hybrid_wdp as wdp
from hybrid_wdp.cli import stream
from tests.auctions import EXAMPLE
from tests.processes import COMMAND, environment


@pytest.fixture
def live(command):
    assert (
        command("live", "create", "sale.db", "a", "b", "truck=3", "--min-increment", 1).status == 0
    )
    return lambda name, *arguments: command("live", name, "sale.db", *arguments)


def answers(*lines):
    given = b"\n".join(
        line if isinstance(line, bytes) else json.dumps(line).encode() for line in lines
    )
    auction = wdp.LiveAuction({"a": 1, "b": 1}, min_increment=1)
    return [json.loads(line) for line in stream.answers(auction, io.BytesIO(given))]


def test_an_operator_goes_from_create_to_end(live, command):
    assert 'Bid "n1" is winning.' in live("bid", "a", "b", "--price", 13, "--id", "n1").out
    assert "To win now:  more than 13\n" in live("quote", "a").out
    assert json.loads(live("quote", "a", "truck=2", "--json").out)["minimum"] == 14
    outcome = json.loads(live("bid", "a", "truck=2", "--price", "14.50", "--json").out)
    assert (outcome["id"], outcome["state"], outcome["changes"]) == (
        "1",
        "winning",
        {"n1": "pending"},
    )
    assert live("status", "n1").out == 'Bid "n1" is pending.\n'
    assert "1 winning, 1 pending, 0 losing. The auction is open." in live("status").out
    final = json.loads(live("end", "--json").out)
    assert (final["ended"], final["value"], final["unsold"]) == (True, 14.5, {"b": 1, "truck": 1})
    assert live("export", "-o", "bids.json").status == 0
    assert json.loads(command("solve", "bids.json", "--json").out)["value"] == 14.5
    assert len(json.loads(live("export", "--json").out)["bids"]) == 2


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["create", "x"], "exists already"),
        (["create", "x", "y", "x=2"], '"x" is listed twice'),
        (["export", "--json", "--to", "cats"], "give the format once"),
        (["bid", "a", "--price", "0.5"], "need at least 1"),
        (["bid", "truck=many", "--price", "5"], "a whole number of units must follow"),
        (["bid", "c", "--price", "5"], 'unknown good "c"'),
        (["bid", "a"], "give the price once"),
        (["bid", "a", "--price-per-measure", "5"], '"a" has no measure'),
        (["create", "x", "--reserve", "5"], "a good's name, then ="),
        (["create", "x", "--reserve", "x=5", "--reserve", "x=6"], 'reserve of "x" is listed twice'),
        (["void", "nobody", "--reason", "why"], "no bid has the id"),
        (["end", "-o", "result.doc"], "must end in"),
        (["record", "-o", "sale.db"], "this is the input file"),
        (["quote", "truck=4"], "more than the 3 on sale"),
        (["status", "nobody"], "no bid has the id"),
        (["export", "-o", "sale.db"], "this is the input file"),
    ],
)
def test_bad_input_gets_status_2_and_one_line(live, arguments, message):
    outcome = live(*arguments)
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert message in outcome.err


def test_a_bidders_text_cannot_steer_the_terminal(live):
    out = live("bid", "a", "--price", 5, "--id", "\x1b[2J[red]").out + live("status").out
    assert "\x1b" not in out
    assert out.count(r"\x1b[2J[red]") == 2


def test_the_stream_answers_every_operation():
    bid, burst, quote, state, end = answers(
        b'\xef\xbb\xbf{"ref": 7, "id": "x", "goods": ["a"], "price": 2.50}\r',
        {"op": "bids", "bids": [{"goods": {"b": 1}, "price": "3"}]},
        b"  ",
        {"op": "quote", "goods": ["a", "b"], "bidder": "n", "group": "g"},
        {"op": "status", "id": "x"},
        {"op": "end"},
    )
    assert (bid["ref"], bid["state"], burst["outcomes"][0]["value"]) == (7, "winning", 5.5)
    assert (quote["to_win"], state, end["ended"]) == (5.5, {"id": "x", "state": "winning"}, True)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (b"{nope", "invalid JSON"),
        (b"\xff\xfe", "not UTF-8"),
        (b"[" * 100_000, "32 levels of nesting"),
        (b" " * 200_000 + b"x", "longer than the limit"),
        (b'{"goods": {"a": 1, "a": 1}, "price": 5}', "given twice"),
        ([1], "expected a JSON object"),
        ({"op": ["bid"]}, "unknown op"),
        ({"goods": ["a"]}, '"price" is missing'),
        ({"goods": ["a"], "prize": 5}, 'did you mean "price"'),
        ({"goods": [["a"]], "price": 5}, "must be text"),
        ({"goods": ["a"], "price": None}, "is not a number"),
        ({"goods": ["a"], "price": 0.5}, "need at least 1"),
        ({"op": "bids", "bids": [3]}, "bids[0]: expected an object"),
        ({"op": "end", "time_limit": "x"}, "time_limit must be"),
        ({"op": "status", "ref": []}, "ref must be"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_line_gets_an_error_line_and_the_stream_goes_on(line, message, monkeypatch):
    monkeypatch.setattr(stream, "LONGEST_LINE", 150_000)
    error, good = answers(line, {"goods": ["a"], "price": 5})
    assert message in error["error"]
    assert (error["line"], good["id"], good["state"]) == (1, "0", "winning")


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="reads a pipe line by line")
def test_each_answer_comes_before_the_next_line_is_sent(live):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    command = [*COMMAND, "live", "stream", "sale.db"]
    with subprocess.Popen(command, **pipes, text=True, env=environment()) as process:
        for price in (1, 2):
            print(json.dumps({"goods": ["a"], "price": price}), file=process.stdin, flush=True)
            assert json.loads(process.stdout.readline())["value"] == price
    assert process.returncode == 0


def test_the_end_bills_the_winners_that_it_announced_even_on_a_tie(command):
    with wdp.LiveAuction({"a": 1, "c": 1}, "tie.db") as live:
        for bidder, goods, price in [("x", "a", 5), ("y", "c", 5), ("z", "ac", 10)]:
            live.submit(wdp.Bid(list(goods), price, bidder=bidder))
        assert command("live", "end", "tie.db", "--payments", "vgc").status == 2
        assert not live.ended
        request = io.BytesIO(b'{"op": "end", "payments": "vcg"}')
        assert json.loads(next(stream.answers(live, request)))["payments"] == {"x": 5, "y": 5}
    final = json.loads(command("live", "end", "tie.db", "--payments", "core", "--json").out)
    assert (final["payment_rule"], final["payments"]) == ("core", {"x": 5, "y": 5})
    assert "Pays (core)" in command("live", "end", "tie.db", "--payments", "core").out
    assert "use live export" in command("solve", "tie.db").err


def test_an_error_line_has_a_kind():
    lines = answers({"goods": ["a"], "price": 0.5}, {"op": "end", "payments": 3}, {"op": "status"})
    assert [line.get("kind") for line in lines] == ["refused", "input", None]
    assert not lines[-1]["ended"]


def test_a_quote_for_the_increment_without_an_increment_is_warned_of(command):
    assert "no effect" in command("live", "create", "s.db", "a", "--increment-over", "to_stay").err


@pytest.mark.parametrize("price", ["4,000", "$40", "4 000"])
def test_a_price_with_marks_is_refused_with_the_way_to_write_it(live, price):
    refusal = live("bid", "a", "--price", price)
    assert refusal.status == 2
    assert f'--price: "{price}" is not a number; write only digits' in refusal.err


def test_export_says_what_it_wrote_unless_that_is_on_the_screen(live):
    live("bid", "a", "--price", 5)
    assert live("export", "-o", "bids.json").err == "Wrote 1 bid to bids.json.\n"
    assert live("export", "--json").err == ""


def test_a_blank_line_follows_the_payments(live):
    live("bid", "a", "--price", 5)
    assert "\n\nBids:" in live("end", "--payments", "vcg").out


@pytest.mark.slow
def test_a_farm_is_sold_by_the_acre_with_a_void_and_a_report(command):
    def live(name, *arguments):
        outcome = command("live", name, "farm.db", *arguments)
        assert outcome.status == 0, outcome.err
        return outcome.out

    terms = "--measure 1=40 --measure 2=30.5 --measure 3=10 --measure-name acre --reserve 3=50"
    terms += " --increment-percent 5 --closes-at 2999-01-01T12:00+01:00 --extension 60"
    live("create", 1, 2, 3, *terms.split())
    assert "Revenue: 805\n" in live("bid", "1-3", "--price-per-measure", 10, "--id", "all")
    assert "Least taken: 792.75 (11.25 per acre)" in live("quote", "1,2")
    live("bid", "1,", "2", "--price", 8000, "--id", "typo")
    assert live("void", "typo", "--reason", "meant 800").splitlines() == [
        'Bid "typo" is void.',
        'Bid "all" is now winning.',
        "Revenue: 805",
    ]
    assert "was void already" in live("void", "typo", "--reason", "again")
    assert "1 void. The auction is open until 2999-01-01 12:00:00+01:00." in live("status")
    live("end", "-o", "result.html", "-o", "result.xlsx")
    live("record", "-o", "record.json")
    for text in (live("record"), Path("result.html").read_text(), Path("record.json").read_text()):
        assert "meant 800" in text
    assert "At least 5% above the price to win." in Path("result.html").read_text()
    live("export", "-o", "bids.json")
    assert (len((auction := wdp.read("bids.json")).bids), auction.reserves) == (1, {"3": 50})


def test_the_stream_voids_a_bid_and_gives_the_board():
    *_, status, board = answers(
        {"goods": "a, b", "price": 5, "key": 1},
        {"goods": "a, b", "price": 5, "key": 1},
        {"op": "void", "id": "0", "reason": "a mistake"},
        {"op": "board"},
    )
    assert (status["states"], board["value"], board["bid_count"]) == ({"0": "void"}, 0, 1)


@pytest.mark.slow
@pytest.mark.parametrize(
    "arguments",
    [
        ["template"],
        ["solve", EXAMPLE, "--method", "greedy", "-o"],
        ["live", "record", "sale.db", "-o"],
        ["live", "end", "sale.db", "-o"],
    ],
    ids=["template", "solve", "record", "end"],
)
@pytest.mark.parametrize("by_lxml", [False, True])
@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")
def test_a_workbook_whose_temporary_files_fail_is_named(
    live, command, monkeypatch, arguments, by_lxml
):
    class SerialisationError(Exception):
        pass

    def full_disk(*_, **__):
        if by_lxml:
            raise SerialisationError("IO_ENOSPC")
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("openpyxl.worksheet._writer.create_temporary_file", full_disk)
    status, _, err = command(*arguments, "out.xlsx")
    gc.collect()  # openpyxl leaves its archive open, which would complain in a later test.
    assert status == 2 and not Path("out.xlsx").exists()
    assert "out.xlsx: cannot be written: No space left on device (in the folder for temp" in err
