"""The one place where text becomes a file: whole, or not at all."""

import errno
import gzip
import os
import secrets
import shutil
import sys
from collections.abc import Callable, Iterable
from pathlib import Path

from hybrid_wdp.formats.source import STANDARD_STREAM, FilePath, shown
from hybrid_wdp.model.errors import InputError


def content_suffix(path: Path) -> str:
    """The suffix that names the content, in lower case: `.json` for `Bids.JSON.gz`."""
    return Path(path.name.lower().removesuffix(".gz")).suffix


def check_output(output: FilePath, *inputs: FilePath) -> None:
    """Refuse, before any work is done, an output that is an input or that has no place."""
    if output == STANDARD_STREAM:
        return
    for source in inputs:
        if os.path.exists(output) and os.path.exists(source) and os.path.samefile(output, source):
            raise InputError(f"{shown(output)}: this is the input file; choose another name")
    if os.path.isdir(output):
        raise InputError(f"{shown(output)}: cannot be written: it is a folder")
    if not os.path.isdir(Path(output).parent):
        raise InputError(f"{shown(output)}: cannot be written: its folder does not exist")


def write_whole(path: FilePath, pieces: Iterable[str]) -> None:
    """Write UTF-8 text."""
    write_bytes(path, "".join(pieces).encode())


def write_bytes(path: FilePath, data: bytes) -> None:
    if path == STANDARD_STREAM:
        sys.stdout.flush()
        sys.stdout.buffer.write(data)
        sys.stdout.buffer.flush()
        return
    write_pieces(
        path, [gzip.compress(data, mtime=0) if Path(path).suffix.lower() == ".gz" else data]
    )


def write_rendered(path: FilePath, render: Callable[[], bytes]) -> None:
    """Rendering can fail on a full disk too: a workbook's sheets pass through temporary files."""
    try:
        data = render()
    except Exception as error:
        if (cause := _as_os_error(error)) is None:
            raise
        raise InputError(f"{unwritable(path, cause)} (in the folder for temporary files)") from None
    write_bytes(path, data)


def _as_os_error(error: Exception) -> OSError | None:
    """openpyxl writes through lxml if that is installed, which says `IO_ENOSPC` for a full disk."""
    if type(error).__name__ == "SerialisationError":
        code = getattr(errno, str(error).removeprefix("IO_"), errno.EIO)
        return OSError(code, os.strerror(code))
    return error if isinstance(error, OSError) else None


def write_pieces(path: FilePath, pieces: Iterable[bytes]) -> None:
    """If writing fails, or `pieces` raises, any earlier file of that name stays as it was."""
    target = Path(path)
    try:
        if target.exists() and not target.is_file():  # A device or a pipe must not be replaced.
            with target.open("wb") as file:
                file.writelines(pieces)
        else:
            _replace(Path(os.path.realpath(target)), pieces)
    except OSError as error:
        raise unwritable(path, error) from None


def append_text(path: Path, text: str) -> None:
    """Add to a file in place. A crash can cut off the last row, so its reader must allow that."""
    try:
        with path.open("ab") as file:
            file.write(text.encode())
    except OSError as error:
        raise unwritable(path, error) from None


def unwritable(path: FilePath, error: OSError) -> InputError:
    return InputError(f"{shown(path)}: cannot be written: {error.strerror}")


def _replace(target: Path, pieces: Iterable[bytes]) -> None:
    draft = target.with_name(f".hybrid-wdp-{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("xb") as file:
            file.writelines(pieces)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
