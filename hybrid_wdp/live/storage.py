"""A live auction in an SQLite file: its terms, and its rounds one after another.

The file keeps SQLite's rollback journal, not a write-ahead log, so all that has been acknowledged
is in the one file, and a copy of it is a backup.
"""

import contextlib
import json
import sqlite3
import warnings
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from hybrid_wdp.formats.source import FilePath, shown
from hybrid_wdp.live import schema
from hybrid_wdp.live.database import as_path, error_code, existing_file_uri, not_ours, translated
from hybrid_wdp.live.outcomes import StorageError
from hybrid_wdp.live.rounds import Round
from hybrid_wdp.live.terms import Terms, checked_terms
from hybrid_wdp.model.errors import AuctionWarning, InputError

#: A locked file is retried for ever, in waits this short so that Ctrl-C works.
WAIT_SECONDS = 0.1


class Store:
    def __init__(self, path: FilePath) -> None:
        self._path, file = path, as_path(path)
        #: The row of the round that the current transaction has added.
        self._appended: tuple[object, ...] | None = None
        self._is_upgraded = False
        if not file.is_file():
            cause = "this is not a file" if file.exists() else "no such file"
            raise InputError(f"{shown(path)}: {cause}")
        with translated(path):
            self._connection = sqlite3.connect(
                existing_file_uri(file.resolve()),
                timeout=WAIT_SECONDS,
                isolation_level=None,
                check_same_thread=False,
                uri=True,
            )
        try:
            with translated(path):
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
        """While one process is writing, the others wait for their turn."""
        self._appended = None
        try:
            with translated(self._path):
                self._patiently("BEGIN IMMEDIATE" if writing else "BEGIN")
                yield
                self._commit()
        finally:
            with contextlib.suppress(sqlite3.Error):
                self._connection.rollback()

    def _commit(self) -> None:
        """SQLite can fail after its commit point, as when the folder cannot be synced."""
        try:
            self._patiently("COMMIT")
        except sqlite3.Error as error:
            if self._appended is None or not self._is_stored(self._appended, error):
                raise
            message = (
                f"{shown(self._path)}: the change is stored, but might not survive a power cut, "
                f"because the disk then reported an error ({error})"
            )
            warnings.warn(message, AuctionWarning, stacklevel=2)

    def _is_stored(self, row: tuple[object, ...], error: sqlite3.Error) -> bool:
        """Another process may have added a round of the same number, so all the row must match."""
        try:
            self._connection.rollback()
            return self._patiently("SELECT * FROM rounds WHERE round = ?", row[0]) == [row]
        except sqlite3.Error:
            raise StorageError(
                f"{shown(self._path)}: {error}; it is not known whether the change was stored, "
                "so check the auction's status, or send the bid again with the same id"
            ) from None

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
            return [schema.round_of(row, bids[row[0]], states[row[0]]) for row in rounds]

    def append(self, number: int, first_position: int, round: Round) -> None:
        if not self._is_upgraded:
            self._upgrade()
        self._appended = row = schema.row_of(number, round)
        self._patiently("INSERT INTO rounds VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", *row)
        bids = enumerate(map(schema.bid_json, round.bids, round.keys), first_position)
        self._connection.executemany(
            "INSERT INTO bids VALUES (?, ?, ?, ?)",
            [(number, *bid, rule) for bid, rule in zip(bids, round.rules, strict=True)],
        )
        self._connection.executemany(
            "INSERT INTO states VALUES (?, ?, ?)",
            [(number, position, state) for position, state in round.states.items()],
        )

    def _upgrade(self) -> None:
        """Part of the first change's transaction: reading alters no file, and a crash spoils none.

        That transaction may yet fail, or another process may have upgraded the file, so only the
        file can say which version it has.
        """
        version = self._version()
        self._is_upgraded = version == schema.VERSION
        for earlier in range(version, schema.VERSION):
            for statement in schema.UPGRADES[earlier]:
                self._patiently(statement)

    def _version(self) -> int:
        version = self._patiently("PRAGMA user_version")[0][0]
        if version != schema.VERSION and version not in schema.UPGRADES:
            raise InputError(
                f"{shown(self._path)}: the live auction has version {version}, and this release "
                f"reads versions 1 to {schema.VERSION}; upgrade hybrid-wdp"
            )
        return version

    @contextlib.contextmanager
    def checking(self) -> Iterator[None]:
        """Any error in interpreting the file's rows means that the file is damaged."""
        try:
            yield
        except (ArithmeticError, LookupError, TypeError, ValueError) as error:
            raise InputError(
                f"{shown(self._path)}: the live auction is damaged ({error})"
            ) from None

    def _read_terms(self) -> Terms:
        if self._patiently("PRAGMA application_id") != [(schema.APPLICATION_ID,)]:
            raise not_ours(self._path)
        self._version()
        rows = self._patiently("SELECT terms FROM terms")
        with self.checking():
            return checked_terms(**json.loads(rows[0][0]))

    def _patiently(self, statement: str, *values: object) -> list[Any]:
        while True:
            try:
                return self._connection.execute(statement, values).fetchall()
            except sqlite3.OperationalError as error:
                if error_code(error) != sqlite3.SQLITE_BUSY:
                    raise
