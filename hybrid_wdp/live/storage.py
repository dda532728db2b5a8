"""A live auction in an SQLite file: its terms, and its rounds one after another.

The file keeps SQLite's rollback journal, not a write-ahead log, so all that has been acknowledged
is in the one file, and a copy of it is a backup.
"""

import contextlib
import json
import os
import secrets
import sqlite3
from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from pathlib import Path
from typing import Any

from hybrid_wdp.formats.source import FilePath, shown
from hybrid_wdp.live.ledger import Round
from hybrid_wdp.live.outcomes import STATES, StorageError
from hybrid_wdp.live.terms import Terms, checked_terms
from hybrid_wdp.model.bid import Bid
from hybrid_wdp.model.errors import InputError

VERSION = 1
#: "HWDP", by which a file is known to be ours.
APPLICATION_ID = 0x48574450
#: Waiting for another process goes on without end, in spells short enough for Ctrl-C to work.
WAIT_SECONDS = 0.1

_SCHEMA = f"""
PRAGMA application_id = {APPLICATION_ID};
PRAGMA user_version = {VERSION};
CREATE TABLE terms (terms TEXT NOT NULL);
CREATE TABLE rounds (
    round INTEGER PRIMARY KEY, received TEXT NOT NULL, bound TEXT NOT NULL, stop TEXT NOT NULL,
    rounded_to TEXT, steps INTEGER NOT NULL, seconds REAL NOT NULL, ends INTEGER NOT NULL
);
CREATE TABLE bids (
    round INTEGER, position INTEGER, bid TEXT NOT NULL, rule TEXT NOT NULL,
    PRIMARY KEY (round, position)
) WITHOUT ROWID;
CREATE TABLE states (
    round INTEGER, position INTEGER, state TEXT NOT NULL CHECK (state IN {STATES}),
    PRIMARY KEY (round, position)
) WITHOUT ROWID;
"""


def create(path: FilePath, terms: Terms) -> None:
    """Build the file under another name, and give it its own only if that is still free."""
    target = _as_path(path)
    taken = InputError(f"{shown(path)}: this file exists already; open it, or choose another name")
    if os.path.lexists(target):
        raise taken
    if not target.parent.is_dir():
        raise InputError(f"{shown(path)}: cannot be written: its folder does not exist")
    draft = target.with_name(f".hybrid-wdp-{secrets.token_hex(6)}.tmp")
    try:
        with _translated(path), contextlib.closing(sqlite3.connect(draft)) as connection:
            connection.executescript(f"BEGIN;{_SCHEMA}")
            connection.execute("INSERT INTO terms VALUES (?)", [_terms_json(terms)])
            connection.commit()
        _claim(draft, target)
    except FileExistsError:
        raise taken from None
    finally:
        draft.unlink(missing_ok=True)


def _claim(draft: Path, target: Path) -> None:
    try:
        os.link(draft, target)
    except FileExistsError:
        raise
    except OSError:  # Some file systems have no links.
        target.touch(exist_ok=False)
        draft.replace(target)


class Store:
    def __init__(self, path: FilePath) -> None:
        self._path, file = path, _as_path(path)
        if not file.is_file():
            cause = "this is not a file" if file.exists() else "no such file"
            raise InputError(f"{shown(path)}: {cause}")
        with _translated(path):
            self._connection = sqlite3.connect(
                f"{file.resolve().as_uri()}?mode=rw",
                timeout=WAIT_SECONDS,
                isolation_level=None,
                check_same_thread=False,
                uri=True,
            )
        try:
            with _translated(path):
                self.terms = self._read_terms()
                self._patiently("PRAGMA synchronous = EXTRA")
                self._patiently("PRAGMA fullfsync = ON")
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self._connection.close()

    @contextlib.contextmanager
    def transaction(self, *, writing: bool) -> Iterator[None]:
        """While one process is writing, the others wait for their turn to."""
        try:
            with _translated(self._path):
                self._patiently("BEGIN IMMEDIATE" if writing else "BEGIN")
                yield
                self._patiently("COMMIT")
        finally:
            with contextlib.suppress(sqlite3.Error):
                self._connection.rollback()

    def rounds_from(self, first: int) -> list[Round]:
        rounds = self._patiently("SELECT * FROM rounds WHERE round >= ? ORDER BY round", first)
        if not rounds:
            return []
        bids, states = defaultdict(list), defaultdict[int, dict[int, Any]](dict)
        order = "WHERE round >= ? ORDER BY round, position"
        for number, _, bid, rule in self._patiently(f"SELECT * FROM bids {order}", first):
            bids[number].append((bid, rule))
        for number, position, state in self._patiently(f"SELECT * FROM states {order}", first):
            states[number][position] = state
        with self.checking():
            if [row[0] for row in rounds] != list(range(first, first + len(rounds))):
                raise ValueError("a round is missing")
            return [_round(row, bids[row[0]], states[row[0]]) for row in rounds]

    def append(self, number: int, first_position: int, round: Round) -> None:
        rounded_to = None if round.rounded_to is None else str(round.rounded_to)
        self._patiently(
            "INSERT INTO rounds VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
            *(number, round.received.isoformat(), str(round.bound), round.stop, rounded_to),
            *(round.steps, round.seconds, round.ends),
        )
        bids = enumerate(zip(round.bids, round.rules, strict=True), first_position)
        self._connection.executemany(
            "INSERT INTO bids VALUES (?, ?, ?, ?)",
            [(number, position, _bid_json(bid), rule) for position, (bid, rule) in bids],
        )
        self._connection.executemany(
            "INSERT INTO states VALUES (?, ?, ?)",
            [(number, position, state) for position, state in round.states.items()],
        )

    @contextlib.contextmanager
    def checking(self) -> Iterator[None]:
        """Whatever goes wrong in making sense of the file's rows means that it is damaged."""
        try:
            yield
        except (ArithmeticError, LookupError, TypeError, ValueError) as error:
            raise InputError(
                f"{shown(self._path)}: the live auction is damaged ({error})"
            ) from None

    def _read_terms(self) -> Terms:
        if self._patiently("PRAGMA application_id") != [(APPLICATION_ID,)]:
            raise _not_ours(self._path)
        if (version := self._patiently("PRAGMA user_version")[0][0]) != VERSION:
            raise InputError(
                f"{shown(self._path)}: the live auction has version {version}, and this release "
                f"reads version {VERSION}; upgrade hybrid-wdp"
            )
        rows = self._patiently("SELECT terms FROM terms")
        with self.checking():
            return checked_terms(**json.loads(rows[0][0]))

    def _patiently(self, statement: str, *values: object) -> list[Any]:
        while True:
            try:
                return self._connection.execute(statement, values).fetchall()
            except sqlite3.OperationalError as error:
                if _code(error) != sqlite3.SQLITE_BUSY:
                    raise


@contextlib.contextmanager
def _translated(path: FilePath) -> Iterator[None]:
    try:
        yield
    except sqlite3.Error as error:
        if _code(error) == sqlite3.SQLITE_NOTADB:
            raise _not_ours(path) from None
        if _code(error) in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_ERROR):
            raise InputError(f"{shown(path)}: the live auction is damaged ({error})") from None
        hint = "; is the disk full?" if _code(error) == sqlite3.SQLITE_IOERR else ""
        raise StorageError(f"{shown(path)}: nothing was changed: {error}{hint}") from None


def _code(error: sqlite3.Error) -> int:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


def _not_ours(path: FilePath) -> InputError:
    return InputError(f"{shown(path)}: this is not a live auction of hybrid-wdp")


def _as_path(path: FilePath) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not a {type(path).__name__}")
    return Path(path).absolute()


def _terms_json(terms: Terms) -> str:
    return json.dumps(vars(terms), default=str)


def _bid_json(bid: Bid) -> str:
    return json.dumps({name: getattr(bid, name) for name in Bid.__slots__}, default=str)


def _round(row: Any, bids: list[tuple[str, str]], states: dict[int, Any]) -> Round:
    _, received, bound, stop, rounded_to, steps, seconds, ends = row
    return Round(
        received=datetime.fromisoformat(received),
        bids=tuple(Bid(**json.loads(bid)) for bid, _ in bids),
        rules=tuple(rule for _, rule in bids),
        states=states,
        bound=Decimal(bound),
        stop=stop,
        rounded_to=None if rounded_to is None else Decimal(rounded_to),
        steps=steps,
        seconds=seconds,
        ends=bool(ends),
    )
