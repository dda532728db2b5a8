"""The one place where a file's bytes become text."""

import codecs
import gzip
import os
import re
import sys
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from io import BytesIO
from pathlib import Path

from hybrid_wdp.model.errors import InputError, printable

FilePath = str | os.PathLike[str]

STANDARD_STREAM = "-"
MOST_UNPACKED_BYTES = 2**30

_GZIP_MARK = b"\x1f\x8b"
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_ENCODING_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_STRAY_BYTE = re.compile("[\udc80-\udcff]")


@dataclass
class Source:
    """A file's text with `\\n` line ends, and the warnings that reading it has raised."""

    name: str
    text: str
    warnings: list[str] = field(default_factory=list)

    def error(self, line: int, cause: object) -> InputError:
        return InputError(f"{self.name}, line {line}: {cause}")

    def warn(self, line: int, cause: str) -> None:
        self.warnings.append(f"{self.name}, line {line}: {cause}")

    def line_at(self, offset: int) -> int:
        return self.text.count("\n", 0, offset) + 1

    def lines(self, comment: str | None = None) -> Iterator[tuple[int, list[str]]]:
        """The number and the words of each line that has any, comments aside."""
        for number, line in enumerate(self.text.split("\n"), 1):
            if words := (line.partition(comment)[0] if comment else line).split():
                yield number, words

    def require_unicode(self) -> None:
        """For formats that hold names: a guessed code page could change them silently."""
        if not self.text.isascii() and (stray := _STRAY_BYTE.search(self.text)):
            raise self.error(self.line_at(stray.start()), "this is not UTF-8; save it as UTF-8")


def shown(path: FilePath) -> str:
    """A file's name as a message shows it."""
    return printable(os.fspath(path))


def load(path: FilePath) -> Source:
    """Read a file, or standard input for `-`, whatever its packing, encoding and line ends."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not a {type(path).__name__}")
    piped = path == STANDARD_STREAM
    name = "standard input" if piped else shown(path)
    try:
        data = sys.stdin.buffer.read() if piped else Path(path).read_bytes()
    except FileNotFoundError:
        raise InputError(f"{name}: no such file") from None
    except OSError as error:
        raise InputError(f"{name}: cannot be read: {error.strerror}") from None
    if data.startswith(_GZIP_MARK):
        data = _unpack(data, name)
    if data.startswith(_WORKBOOK_MARKS):
        raise InputError(f"{name}: this is a workbook or an archive, and only text can be read")
    # DOS tools end a file with Ctrl-Z.
    text = _decode(data, name).lstrip("\ufeff").rstrip("\x1a")
    if not text or text.isspace():
        raise InputError(f"{name}: the file is empty")
    if "\0" in text:
        raise InputError(f"{name}: this is not a text file")
    return Source(name, re.sub(r"\r+\n|\r", "\n", text) if "\r" in text else text)


def _unpack(data: bytes, name: str) -> bytes:
    pieces: list[bytes] = []
    size = 0
    try:
        with gzip.open(BytesIO(data)) as packed:
            while size <= MOST_UNPACKED_BYTES and (piece := packed.read(2**20)):
                pieces.append(piece)
                size += len(piece)
    except (OSError, EOFError, zlib.error):
        raise InputError(f"{name}: the gzip data is damaged or cut off") from None
    if size > MOST_UNPACKED_BYTES:
        raise InputError(f"{name}: unpacks to more than the limit of {MOST_UNPACKED_BYTES} bytes")
    return b"".join(pieces)


def _decode(data: bytes, name: str) -> str:
    encoding = next((encoding for mark, encoding in _ENCODING_MARKS if data.startswith(mark)), None)
    # Every format begins with an ASCII character, which gives unmarked UTF-16 away.
    if encoding is None and data[:2].count(0) == 1:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    if encoding is None:
        # Stray bytes do no harm in a comment. Elsewhere the reader names their line.
        return data.decode("utf-8", "surrogateescape")
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        raise InputError(f"{name}: the {encoding.upper()} text is damaged or cut off") from None
