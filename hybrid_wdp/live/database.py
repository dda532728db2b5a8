"""Making and finding a live auction's SQLite file, and putting SQLite's errors in our words."""

import contextlib
import os
import secrets
import sqlite3
import urllib.parse
from collections.abc import Iterator
from pathlib import Path, PurePath

from hybrid_wdp.formats.source import FilePath, shown
from hybrid_wdp.live import schema
from hybrid_wdp.live.outcomes import StorageError
from hybrid_wdp.live.terms import Terms
from hybrid_wdp.model.errors import InputError


def create(path: FilePath, terms: Terms) -> None:
    """Build the file under another name, and give it its own only if that is still free."""
    target = as_path(path)
    taken = InputError(f"{shown(path)}: this file exists already; open it, or choose another name")
    if os.path.lexists(target):
        raise taken
    if not target.parent.is_dir():
        raise InputError(f"{shown(path)}: cannot be written: its folder does not exist")
    draft = target.with_name(f".hybrid-wdp-{secrets.token_hex(6)}.tmp")
    try:
        with translated(path), contextlib.closing(sqlite3.connect(draft)) as connection:
            connection.executescript(f"BEGIN;{schema.SCHEMA}")
            connection.execute("INSERT INTO terms VALUES (?)", [schema.terms_json(terms)])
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


def existing_file_uri(file: PurePath) -> str:
    """SQLite refuses a host in a URI, so a Windows share's server goes into the URI's path."""
    path = urllib.parse.quote(os.fsencode(file.as_posix()), safe="/:")
    return f"file://{'' if path.startswith('/') else '/'}{path}?mode=rw"


@contextlib.contextmanager
def translated(path: FilePath) -> Iterator[None]:
    try:
        yield
    except sqlite3.Error as error:
        if error_code(error) == sqlite3.SQLITE_NOTADB:
            raise not_ours(path) from None
        if error_code(error) in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_ERROR):
            raise InputError(f"{shown(path)}: the live auction is damaged ({error})") from None
        hint = "; is the disk full?" if error_code(error) == sqlite3.SQLITE_IOERR else ""
        raise StorageError(f"{shown(path)}: nothing was changed: {error}{hint}") from None


def error_code(error: sqlite3.Error) -> int:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF


def not_ours(path: FilePath) -> InputError:
    return InputError(f"{shown(path)}: this is not a live auction of hybrid-wdp")


def as_path(path: FilePath) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not a {type(path).__name__}")
    return Path(path).absolute()
