"""A file of every version opens whole, and no crash spoils its upgrade."""

import contextlib
import functools
import itertools
import sqlite3
import subprocess
import sys
from datetime import UTC, datetime
from decimal import Decimal

import pytest

import hybrid_wdp as wdp
from hybrid_wdp.live import schema, storage
from hybrid_wdp.report import live_files
from tests.live.test_storage import NEWEST, SAMPLE, everything, sql
from tests.processes import environment

ENDED = SAMPLE.with_name("live-v1-ended.sql")
#: Dies before its nth statement, with a cache so small that SQLite has written pages already.
CRASH = """
import functools, os, sqlite3, sys, hybrid_wdp as wdp
left = int(sys.argv[2])

class Dying(sqlite3.Connection):
    def execute(self, statement, *values):
        global left
        if statement == "BEGIN IMMEDIATE":
            super().execute("PRAGMA cache_size = 1")
        elif armed and (left := left - 1) < 0:
            os._exit(9)
        return super().execute(statement, *values)

sqlite3.connect, armed = functools.partial(sqlite3.connect, factory=Dying), False
live, armed = wdp.LiveAuction.open(sys.argv[1]), True
live.register("x" * 200_000)
"""


@pytest.fixture
def path(tmp_path):
    return tmp_path / "sale.db"


def ask(path, query):
    with contextlib.closing(sqlite3.connect(path)) as connection:
        return connection.execute(query).fetchall()


def version(path):
    return ask(path, "PRAGMA user_version")[0][0]


def test_the_sample_of_version_1_opens_whole_and_takes_bids(path):
    sql(path, SAMPLE.read_text())
    with wdp.LiveAuction.open(path) as live:
        assert live.supply == {"a": 1, "b": 1, "truck": 3}
        assert live.states == {"n1": "losing", "s1": "winning", "s2": "losing", "3": "winning"}
        assert [outcome.state for outcome in live.history] == [
            "winning",
            "pending",
            "pending",
            "winning",
        ]
        assert live.auction.bids[1] == wdp.Bid(
            {"a": 1, "truck": 2}, "7.25", id="s1", bidder="south", group="either"
        )
        assert (live.result.value, live.min_increment) == (Decimal("21.25"), Decimal("0.25"))
        assert live.submit(wdp.Bid(["truck"], 1)).value == Decimal("22.25")


def test_an_ended_sample_of_version_1_stays_ended_through_its_upgrade(path):
    sql(path, ENDED.read_text())
    with wdp.LiveAuction.open(path) as live:
        before = everything(live)
        assert [bid.id for bid in live.end().winners] == ["1", "=e1"]
        assert [entry.paddle for entry in live.record()] == [1, 7, 7, 2, None]
        live.set_board(token="board")
    with wdp.LiveAuction.open(path) as live:
        assert (everything(live), live.ended, version(path)) == (before, True, 2)


def test_the_sample_of_version_2_opens_whole(path):
    sql(path, NEWEST.read_text())
    with wdp.LiveAuction.open(path, clock=lambda: datetime(2030, 5, 17, 19, tzinfo=UTC)) as live:
        assert live.states == {"n1": "winning", "typo": "void", "2": "winning"}
        assert (live.result.value, live.voids) == (935, {"typo": "one zero too many"})
        assert live.closes_at.isoformat() == "2030-05-17T14:01:00-05:00"
        assert live.participants == (
            ("north", 17, "hash of north"),
            ("south", 1, None),
            ("east", 2, None),
        )
        assert (live.board_token, live.shows_names, live.price_for(["1"], 2)) == ("board", True, 81)
        assert live.submit(wdp.Bid(["1", "2"], 900, bidder="north"), key="k").repeated
        assert live.quote(["2"]).minimum == 105


def test_an_upgraded_file_has_the_tables_of_a_new_one(path):
    sql(path, SAMPLE.read_text())
    with wdp.LiveAuction.open(path) as live:
        assert live.void("3", "a mistake") == {
            "n1": "winning",
            "s1": "pending",
            "s2": "pending",
            "3": "void",
        }
    wdp.LiveAuction({"a": 1}, new := path.with_name("new.db")).close()
    tables = [
        [
            "".join(text.split())
            for (text,) in ask(own, "SELECT sql FROM sqlite_master ORDER BY name")
        ]
        for own in (path, new)
    ]
    assert (tables[0], version(path)) == (tables[1], schema.VERSION)


@pytest.mark.parametrize("sample", [SAMPLE, ENDED])
def test_reading_and_refusing_leave_a_file_of_version_1_as_it_is(path, sample):
    sql(path, sample.read_text())
    before = path.read_bytes()
    with wdp.LiveAuction.open(path) as live:
        assert live.board().value == live.result.value
        with pytest.raises(wdp.BidRefused):
            live.submit(wdp.Bid(["unknown"], 1))
    assert path.read_bytes() == before


def test_a_read_only_file_of_version_1_gives_its_report_and_refuses_a_change(path, monkeypatch):
    writable = storage.existing_file_uri  # Permissions would not stop a test that runs as root.
    monkeypatch.setattr(storage, "existing_file_uri", lambda file: writable(file)[:-2] + "ro")
    sql(path, ENDED.read_text())
    with wdp.LiveAuction.open(path) as live:
        with pytest.raises(wdp.StorageError, match=r"nothing was changed.*readonly"):
            live.register("west")
        assert (live.end().value, len(live.participants)) == (1000, 3)
        assert "Øst" in live_files.report(live, ".html").decode()


def test_two_holders_of_a_file_of_version_1_upgrade_it_once(path):
    sql(path, SAMPLE.read_text())
    with wdp.LiveAuction.open(path) as one, wdp.LiveAuction.open(path) as other:
        one.void("3", "a mistake")
        assert other.submit(wdp.Bid(["truck"], 1)).value == 14
        assert everything(one) == everything(other)


def test_an_upgrade_that_fails_is_made_again(path, monkeypatch):
    class Failing(sqlite3.Connection):
        def execute(self, statement, *values):
            if statement.startswith("INSERT") and next(attempts) == 0:
                raise sqlite3.OperationalError("disk I/O error")
            return super().execute(statement, *values)

    sql(path, SAMPLE.read_text())
    attempts = itertools.count()
    monkeypatch.setattr(sqlite3, "connect", functools.partial(sqlite3.connect, factory=Failing))
    with wdp.LiveAuction.open(path) as live:
        with pytest.raises(wdp.StorageError, match="nothing was changed"):
            live.void("3", "a mistake")
        assert (version(path), live.state("3")) == (1, "winning")
        assert (live.void("3", "a mistake")["3"], version(path)) == ("void", 2)


@pytest.mark.slow
def test_a_crash_before_any_statement_of_the_upgrade_leaves_version_1_whole(path):
    sql(path, SAMPLE.read_text())
    original, half_written = path.read_bytes(), 0
    with wdp.LiveAuction.open(path) as live:
        before = everything(live)
    for statements in itertools.count():
        command = [sys.executable, "-c", CRASH, str(path), str(statements)]
        status = subprocess.run(command, env=environment(), check=False).returncode
        half_written += status != 0 and path.read_bytes() != original
        with wdp.LiveAuction.open(path) as live:
            assert everything(live) == before
            assert (status, version(path), len(live.participants)) in [(9, 1, 2), (0, 2, 3)]
        if status == 0:
            break
    assert (statements > 5, half_written > 0) == (True, True)
