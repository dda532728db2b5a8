"""The one place where a file's bytes become text."""

import codecs
import contextlib
import gzip
import os
import re
import sys
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from io import BytesIO
from itertools import chain
from typing import BinaryIO, NamedTuple, Protocol, TypeGuard

from hybrid_wdp.formats import code_pages
from hybrid_wdp.model import limits
from hybrid_wdp.model.errors import InputError, printable, quote
from hybrid_wdp.sheets.complaints import complaint

FilePath = str | os.PathLike[str]

STANDARD_STREAM = "-"
COMPOUND_FILE_MARK = b"\xd0\xcf\x11\xe0"

_PIECE = 2**20
_GZIP_MARK = b"\x1f\x8b"
# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_ENCODING_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OPENING = 4096
_PLAIN_CHARACTER = re.compile("[\t\n\r -~]")


class Upload(NamedTuple):
    """A file that is held in memory. Its name is only ever shown, and never opened."""

    name: str
    data: bytes


class Frame(Protocol):
    """A `DataFrame` of pandas or Polars."""

    @property
    def columns(self) -> object: ...

    @property
    def shape(self) -> tuple[int, int]: ...


InputFile = FilePath | Upload | Frame


def is_frame(given: object) -> TypeGuard[Frame]:
    kinds = ((kind.__module__.partition(".")[0], kind.__name__) for kind in type(given).__mro__)
    return not {("pandas", "DataFrame"), ("polars", "DataFrame")}.isdisjoint(kinds)


class Content(NamedTuple):
    name: str
    #: The file's bytes as they are stored, and unpacked.
    stored: bytes
    data: bytes
    #: A table in memory has no bytes, and counts as a workbook of one sheet.
    frame: Frame | None = None

    @property
    def is_workbook(self) -> bool:
        return self.frame is not None or self.data.startswith((b"PK\x03\x04", COMPOUND_FILE_MARK))


@dataclass
class Source:
    """A file's text with `\\n` line ends, and the warnings that reading it has raised."""

    name: str
    text: str
    warnings: list[str] = field(default_factory=list)
    #: Whether the file asks for several units of goods, and does not say how many there are.
    lacks_supply: bool = False

    def error(self, line: int, cause: object) -> InputError:
        return InputError(f"{self.name}, line {line}: {cause}")

    def warn(self, line: int, cause: str) -> None:
        self.warnings.append(f"{self.name}, line {line}: {cause}")

    def line_at(self, offset: int) -> int:
        return self.text.count("\n", 0, offset) + 1

    def lines(self, comment: str | None = None) -> Iterator[tuple[int, list[str]]]:
        """The number and the words of each line that has any, comments aside."""
        for number, line in enumerate(chain.from_iterable(self._pieces()), 1):
            if words := (line.partition(comment)[0] if comment else line).split():
                yield number, words

    def _pieces(self) -> Iterator[list[str]]:
        """The lines, some thousands at a time, so that a large file is not held twice."""
        start = 0
        while (end := self.text.find("\n", start + _PIECE)) >= 0:
            yield self.text[start:end].split("\n")
            start = end + 1
        yield self.text[start:].split("\n")

    def in_code_page(self) -> "tuple[Source, str | None]":
        """The text in its likeliest code page, if it is not UTF-8, and any reason to refuse it.

        The caller refuses only a sheet: in other formats, stray bytes are harmless in a comment.
        """
        if self.text.isascii() or not code_pages.STRAY_BYTE.search(self.text):
            return self, None
        text, remark, is_trusted, offset, remedies = code_pages.decode(
            self.text.encode(errors="surrogateescape")
        )
        source = Source(self.name, text)
        place = self.name if offset is None else f"{self.name}, line {source.line_at(offset)}"
        message = complaint(place, remark, *remedies)
        if not is_trusted:
            return source, message
        source.warnings.append(message)
        return source, None

    def require_unicode(self) -> None:
        """For formats that hold names: a guessed code page could change them silently."""
        if not self.text.isascii() and (stray := code_pages.STRAY_BYTE.search(self.text)):
            raise self.error(self.line_at(stray.start()), "this is not UTF-8; save it as UTF-8")


def shown(path: FilePath) -> str:
    """A file's name as a message shows it."""
    return printable(os.fspath(path))


def load(path: FilePath) -> Source:
    return as_text(fetch(path))


def fetch(file: InputFile) -> Content:
    """Read a file, or standard input for `-`, and unpack it."""
    if is_frame(file):
        return Content("the table", b"", b"", file)
    name, data = (shown(file.name), file.data) if isinstance(file, Upload) else _stored(file)
    return Content(name, data, _unpack(data, name) if data.startswith(_GZIP_MARK) else data)


def _stored(path: object) -> tuple[str, bytes]:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not a {type(path).__name__}")
    piped = path == STANDARD_STREAM
    name = "standard input" if piped else shown(path)
    try:
        with contextlib.nullcontext(sys.stdin.buffer) if piped else open(path, "rb") as file:
            return name, _bytes_of(file, name)
    except FileNotFoundError:
        raise InputError(f"{name}: no such file") from None
    except OSError as error:
        raise InputError(f"{name}: cannot be read: {error.strerror}") from None


def as_text(content: Content, encoding: str | None = None) -> Source:
    """A file's text, in any encoding and line ends. A byte-order mark overrides `encoding`."""
    name, _, data, frame = content
    if frame is not None:
        raise InputError(f"{name}: a DataFrame has no file format; leave the format out")
    if content.is_workbook:
        raise InputError(f"{name}: this is a workbook or an archive, not text")
    if data.startswith(b"SQLite format 3\0"):
        raise InputError(f"{name}: this is a database; for a live auction's bids, use live export")
    # DOS tools end a file with Ctrl-Z.
    text = _decode(data, name, encoding).lstrip("\ufeff").rstrip("\x1a")
    if not text or text.isspace():
        raise InputError(f"{name}: the file is empty")
    if "\0" in text:
        raise InputError(f"{name}: this is not a text file")
    if re.match(r"\s*+(?:%.*+\s*+)*+VER 1\.[01]\s+VAR \d", text):
        raise InputError(f"{name}: this is a certificate; use hybrid-wdp check FILE PROOF")
    return Source(name, re.sub(r"\r+\n|\r", "\n", text) if "\r" in text else text)


def _bytes_of(file: BinaryIO, name: str) -> bytes:
    """A pipe or a device does not report its size, so bytes are also counted as they arrive."""
    with contextlib.suppress(OSError):
        limits.FILE_BYTES.check(os.fstat(file.fileno()).st_size, name)
    data = BytesIO()
    while piece := file.read(_PIECE):
        data.write(piece)
        limits.FILE_BYTES.check(data.tell(), name)
    return data.getvalue()


def _unpack(data: bytes, name: str) -> bytes:
    try:
        with gzip.open(BytesIO(data)) as packed:
            while packed.read(_PIECE):  # Measure first, so that a huge file takes no memory.
                limits.UNPACKED_BYTES.check(packed.tell(), name)
            packed.seek(0)
            return packed.read()
    except (OSError, EOFError, zlib.error):
        raise InputError(f"{name}: the gzip data is damaged or cut off") from None


def _decode(data: bytes, name: str, given: str | None) -> str:
    encoding = next((encoding for mark, encoding in _ENCODING_MARKS if data.startswith(mark)), None)
    encoding = encoding or _unmarked_utf16(data[:_OPENING])
    if encoding is None and not data.startswith(codecs.BOM_UTF8):
        encoding = given
    if encoding is None:
        # Stray bytes do no harm in a comment. Elsewhere the reader names their line.
        return data.decode("utf-8", "surrogateescape")
    try:
        return data.decode(encoding)
    except UnicodeError:
        raise InputError(f"{name}: the {encoding.upper()} text is damaged or cut off") from None
    except (LookupError, ValueError):
        raise InputError(f"unknown encoding {quote(encoding)}; one example is cp1250") from None


def _unmarked_utf16(opening: bytes) -> str | None:
    """Every format has digits, separators and line ends, and in UTF-16 each has a zero byte."""
    if 0 not in opening:
        return None
    plain = {
        encoding: len(_PLAIN_CHARACTER.findall(opening.decode(encoding, "replace")))
        for encoding in ("utf-16-le", "utf-16-be")
    }
    best = max(plain, key=plain.__getitem__)
    return best if plain[best] > len(opening) // 40 else None
