"""No acknowledged bid is ever lost."""

import contextlib
import functools
import random
import shutil
import sqlite3
import subprocess
import sys
import time
from decimal import Decimal
from pathlib import Path, PurePosixPath, PureWindowsPath

import pytest

import hybrid_wdp as wdp
from hybrid_wdp.live import database
from tests.auctions import small_auction
from tests.processes import environment, python

SAMPLE = Path(__file__).parent / "samples" / "live-v1.sql"
NEWEST = SAMPLE.with_name("live-v2.sql")
STREAM = 'wdp.generate("regions", goods=20, bids=600, seed=3)'
BIDDER = f"""
import sys, hybrid_wdp as wdp
path, first, step = sys.argv[1], *map(int, sys.argv[2:])
live, bids = wdp.LiveAuction.open(path), {STREAM}.bids
live.quote(["0"])
print("ready", flush=True)
sys.stdin.readline()
for bid in bids[first::step]:
    print(live.submit(bid).bid.id, flush=True)
"""


@pytest.fixture
def path(tmp_path):
    return tmp_path / ("sale #%.db" if sys.platform == "win32" else "sale ?#%.db")


@contextlib.contextmanager
def bidder(path, first, step):
    command = [sys.executable, "-c", BIDDER, str(path), str(first), str(step)]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, **pipes, text=True, env=environment()) as process:
        try:
            assert process.stdout.readline() == "ready\n"
            yield process
        finally:
            process.kill()


def sql(path, script):
    with contextlib.closing(sqlite3.connect(path)) as connection:
        connection.executescript(script)


def everything(live):
    return live.result, live.states, live.history, live.auction, live.ended


def test_reopening_gives_the_same_auction_without_solving(path):
    auction = small_auction(4, "both", "thousandths", bids=40)
    with wdp.LiveAuction(auction.supply, path, time_limit=30) as live:
        for bid in auction.bids:
            with contextlib.suppress(wdp.BidRefused):
                live.submit(bid)
        live.submit(wdp.Bid(["g0"], "1e-3", id="'); DROP TABLE bids; --\udc80", bidder="入札"))
        before = everything(live)
    with wdp.LiveAuction.open(path) as live:
        assert everything(live) == before
    script = f"""
import sys, hybrid_wdp as wdp
print(wdp.LiveAuction.open({str(path)!r}).result.value, "numba" in sys.modules)
"""
    assert python(script) == f"{before[0].value} False\n"
    assert list(path.parent.iterdir()) == [path]


def test_each_holder_sees_the_others_bids(path):
    with wdp.LiveAuction({"a": 1, "b": 1}, path) as one, wdp.LiveAuction.open(path) as other:
        one.submit(wdp.Bid(["a", "b"], 10, id="both"))
        assert other.submit(wdp.Bid(["a"], "3.5", id="a")).state == "pending"
        assert one.quote(["b"]).to_win == Decimal("6.5")
        assert one.submit(wdp.Bid(["b"], 7)).changes == {"both": "losing", "a": "winning"}
        other.end()
        assert everything(one) == everything(other)
    with pytest.raises(wdp.InputError, match="closed"):
        one.state("a")


@pytest.mark.slow
def test_a_bidding_process_killed_at_random_moments_loses_no_acknowledged_bid(path):
    draw, acknowledged = random.Random(0), []
    wdp.LiveAuction(dict.fromkeys(range(20), 1), path).close()
    for _ in range(6):
        with bidder(path, len(acknowledged), 1) as process:
            process.stdin.close()
            acknowledged += [process.stdout.readline().strip() for _ in range(draw.randint(1, 15))]
            time.sleep(draw.random() * 0.005)
            process.kill()
            acknowledged += [line.strip() for line in process.stdout if line.endswith("\n")]
        with wdp.LiveAuction.open(path) as live:
            assert list(live.states) in (acknowledged, [*acknowledged, str(len(acknowledged))])
            assert (live.result.status, live.result.value) == (
                "optimal",
                wdp.solve(live.auction).value,
            )


@pytest.mark.slow
def test_two_processes_bid_at_once(path):
    wdp.LiveAuction(dict.fromkeys(range(20), 1), path).close()
    with bidder(path, 0, 4) as one, bidder(path, 1, 4) as other:
        for process in (one, other):
            process.stdin.close()
        acknowledged = one.stdout.read().split() + other.stdout.read().split()
    with wdp.LiveAuction.open(path) as live:
        assert sorted(live.states) == sorted(acknowledged)
        assert len(acknowledged) == 300
        alone = wdp.LiveAuction(live.supply)
        answers = [alone.submit(bid) for bid in live.auction.bids]
        assert [(a.state, a.value) for a in answers] == [(o.state, o.value) for o in live.history]
        assert live.result.value == wdp.solve(live.auction).value


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="limits the size of files")
def test_a_full_disk_refuses_the_bid_and_keeps_the_rest(path):
    script = f"""
import resource, signal, hybrid_wdp as wdp
live = wdp.LiveAuction({{"a": 1}}, {str(path)!r})
live.submit(wdp.Bid(["a"], 1))
signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
limits = resource.getrlimit(resource.RLIMIT_FSIZE)
resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, limits[1]))
try:
    live.submit(wdp.Bid(["a"], 9, bidder="x" * 100_000))
except wdp.StorageError as error:
    print(error)
resource.setrlimit(resource.RLIMIT_FSIZE, limits)
print(live.submit(wdp.Bid(["a"], 2)).state)
"""
    message, state = python(script).splitlines()
    assert ("nothing was changed" in message, "full" in message, state) == (True, True, "winning")
    with wdp.LiveAuction.open(path) as live:
        assert [bid.price for bid in live.auction.bids] == [1, 2]


@pytest.fixture
def failing_commit(monkeypatch):
    """Makes the next commit fail, once `happen` has had the connection."""

    def arm(happen):
        class Failing(sqlite3.Connection):
            def execute(self, statement, *values):
                if statement == "COMMIT" and self.total_changes and pending:
                    pending.pop()(self)
                    raise sqlite3.OperationalError("disk I/O error")
                return super().execute(statement, *values)

        pending = [happen]
        monkeypatch.setattr(sqlite3, "connect", functools.partial(sqlite3.connect, factory=Failing))

    return arm


def test_a_bid_that_is_stored_before_an_error_is_answered(path, failing_commit):
    failing_commit(sqlite3.Connection.commit)
    with wdp.LiveAuction({"a": 1}, path) as live, wdp.LiveAuction.open(path) as other:
        with pytest.warns(wdp.AuctionWarning, match="is stored, but might not survive"):
            assert live.submit(wdp.Bid(["a"], 5, id="x")).state == "winning"
        assert live.states == other.states == {"x": "winning"}


def test_anothers_bid_is_not_taken_for_the_one_that_failed(path, failing_commit):
    def lose_the_turn(connection):
        connection.rollback()
        other.submit(wdp.Bid(["a"], 3, id="other"))

    failing_commit(lose_the_turn)
    with wdp.LiveAuction({"a": 1}, path) as live, wdp.LiveAuction.open(path) as other:
        with pytest.raises(wdp.StorageError, match="nothing was changed"):
            live.submit(wdp.Bid(["a"], 5, id="x"))
        assert live.states == {"other": "winning"}


def test_a_file_that_cannot_be_read_again_leaves_the_bid_in_doubt(path, failing_commit):
    failing_commit(sqlite3.Connection.close)
    with wdp.LiveAuction({"a": 1}, path) as live, pytest.raises(wdp.StorageError) as failed:
        live.submit(wdp.Bid(["a"], 5))
    assert "it is not known whether" in str(failed.value)


def test_a_bid_for_no_goods_is_refused_but_a_file_that_holds_one_opens(path):
    nothing = wdp.Bid([], 5, id="x")
    with wdp.LiveAuction({"a": 1}, path) as live:
        with pytest.raises(wdp.BidRefused, match="at least one good"):
            live.submit(nothing)
        live.submit(wdp.Bid(["a"], 5, id="x"))
    sql(path, """UPDATE bids SET bid = replace(bid, '{"a": 1}', '{}')""")
    with wdp.LiveAuction.open(path) as live:
        assert (live.auction.bids[0], live.states) == (nothing, {"x": "winning"})
        assert live.submit(nothing).repeated
        assert live.submit(wdp.Bid(["a"], 2)).value == 7


@pytest.mark.parametrize(
    ("file", "uri"),
    [
        (PureWindowsPath(r"\\server\share\a sale.db"), "file:////server/share/a%20sale.db"),
        (PureWindowsPath(r"C:\sales\#1.db"), "file:///C:/sales/%231.db"),
        (PurePosixPath("/sales/why?.db"), "file:///sales/why%3F.db"),
    ],
)
def test_the_uri_of_a_file_names_no_host(file, uri):
    assert database.existing_file_uri(file) == f"{uri}?mode=rw"


def test_creating_never_overwrites(path):
    path.write_text("precious")
    with pytest.raises(wdp.InputError, match="exists already"):
        wdp.LiveAuction({"a": 1}, path)
    assert (path.read_text(), list(path.parent.iterdir())) == ("precious", [path])


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda path: None, "no such file"),
        (lambda path: path.mkdir(), "not a file"),
        (lambda path: path.touch(), "not a live auction"),
        (lambda path: shutil.copy(__file__, path), "not a live auction"),
        (lambda path: sql(path, "CREATE TABLE bids (x)"), "not a live auction"),
        (lambda path: sql(path, SAMPLE.read_text() + "PRAGMA user_version = 3"), "has version 3"),
        (
            lambda path: sql(path, SAMPLE.read_text() + "DELETE FROM rounds WHERE round = 1"),
            "damaged",
        ),
        (
            lambda path: sql(path, SAMPLE.read_text() + "DELETE FROM bids WHERE round = 1"),
            "damaged",
        ),
        (lambda path: sql(path, SAMPLE.read_text() + "UPDATE bids SET bid = '{'"), "damaged"),
        (lambda path: sql(path, SAMPLE.read_text() + "DROP TABLE states"), "damaged"),
        (lambda path: sql(path, NEWEST.read_text() + "UPDATE rounds SET event = '7'"), "damaged"),
    ],
)
def test_a_file_that_is_not_ours_or_is_damaged_is_refused_and_left_alone(path, make, message):
    make(path)
    before = path.is_file() and path.read_bytes()
    with pytest.raises(wdp.InputError, match=message):
        wdp.LiveAuction.open(path)
    assert (path.is_file() and path.read_bytes()) == before
