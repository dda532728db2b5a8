"""From the bytes of an untrusted file to lines, words and numbers."""

import gzip
import hashlib
import io
import math
import os
import re
import zlib
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from hybrid_wdp.certificates.checking.logic import MOST_DIGITS, Flaw, Number
from hybrid_wdp.model.errors import quote

#: It gets the bytes read so far, and the size of the file if that is known.
OnProgress = Callable[[int, int | None], object]

LONGEST_LINE = 2**26
#: A line may have this many words, besides two for each variable and constraint that it can name.
SPARE_WORDS = 10_000
#: Blank lines and comments may outnumber the other lines by this many.
SPARE_LINES = 10_000
_PIECE = 2**16
_GZIP_MARK = b"\x1f\x8b"
_PLAIN = bytes(range(ord(" "), ord("~") + 1)) + b"\t\r\n"
_DIGITS = re.compile(r"[-0-9]*")
_NUMBER = re.compile(r"(-?[0-9]+)(?:/([0-9]+))?")


class _Hashed(io.RawIOBase):
    """The checksum is of the very bytes that were checked, even if the file changes meanwhile."""

    def __init__(self, file: io.FileIO, on_progress: OnProgress | None) -> None:
        self._file, self._on_progress = file, on_progress
        self._done, self._size = 0, os.fstat(file.fileno()).st_size or None
        self.digest = hashlib.sha256()

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        count = self._file.readinto(buffer) or 0
        self.digest.update(buffer[:count])
        self._done += count
        if self._on_progress:
            self._on_progress(self._done, self._size)
        return count


class Lines:
    """A file's lines, one at a time, as words. Blank lines are skipped.

    Gzip packs millions of words or blank lines into a few kilobytes, so both are limited.
    """

    def __init__(self, file: io.FileIO, on_progress: OnProgress | None) -> None:
        hashed = _Hashed(file, on_progress)
        stored = io.BufferedReader(hashed, _PIECE)
        packed = stored.peek().startswith(_GZIP_MARK)
        self._stream = gzip.GzipFile(fileobj=stored) if packed else stored
        self.digest = hashed.digest
        #: The number of the line last read, and the constraint on it, for messages.
        self.number, self.constraint = 0, ""
        self._taken = 0

    def take(self, what: str, nameable: int = 0) -> list[str]:
        """`nameable` is the number of variables and constraints that the line could name."""
        return words_in(self.text(what), nameable)

    def text(self, what: str) -> str:
        if not (line := self._next()):
            raise Flaw(f"the file ends before {what}")
        return line

    def after(self, keyword: str, count: int) -> list[str]:
        """The `count` further words of a line that must begin with `keyword`."""
        first, *rest = self.take(keyword)
        if first != keyword:
            raise Flaw(f"expected {keyword}, not {quote(first)}")
        if len(rest) != count:
            raise Flaw(f"{keyword} must be followed by {count} more on its line, not {len(rest)}")
        return rest

    def require_end(self) -> None:
        if self._next():
            raise Flaw("the file goes on after the last derivation that DER announced")

    def _next(self) -> str:
        """The next line that has words, or nothing at the end of the file."""
        while line := self._read():
            if self.number - 1 > 2 * self._taken + SPARE_LINES:
                raise Flaw(f"blank lines and comments outnumber the others by over {SPARE_LINES}")
            if not self._taken and line.split(maxsplit=1)[:1] == [b"%"]:
                continue
            if stray := line.translate(None, _PLAIN):
                raise Flaw(f"the byte {stray[0]:#04x} is not plain ASCII text")
            if not line.isspace():
                self._taken += 1
                return line.decode()
        return ""

    def _read(self) -> bytes:
        self.number, self.constraint = self.number + 1, ""
        try:
            line = self._stream.readline(LONGEST_LINE + 1)
        except (gzip.BadGzipFile, EOFError, zlib.error):
            raise Flaw("the gzip data is damaged or cut off") from None
        if len(line) > LONGEST_LINE:
            raise Flaw(f"the line has more than {LONGEST_LINE} characters")
        if b"\r" in line.rstrip():
            raise Flaw("a line ends with a carriage return alone; it needs a line feed")
        return line


def words_in(line: str, nameable: int) -> list[str]:
    most = 2 * nameable + SPARE_WORDS
    if len(words := line.split(maxsplit=most)) > most:
        raise Flaw(f"the line has more than {most} words, which is too many for this auction")
    if len(line) > MOST_DIGITS and max(map(len, words)) > MOST_DIGITS:
        raise Flaw(f"a word or number has more than {MOST_DIGITS} characters")
    return words


def number(word: str) -> Number:
    """Fractions must be in lowest terms, since `viprchk` miscalculates with others."""
    if not (match := _NUMBER.fullmatch(word)):
        raise Flaw(f"{quote(word)} is not a whole number or a fraction")
    if match[2] is None:
        return int(word)
    above, below = int(match[1]), int(match[2])
    if below == 0 or math.gcd(above, below) != 1:
        raise Flaw(f"{quote(word)} is not a fraction in lowest terms")
    return Fraction(above, below)


def integers(words: list[str]) -> list[int]:
    # By itself, `int` would also take `1_0` and `+1`.
    if _DIGITS.fullmatch("".join(words)):
        try:
            return list(map(int, words))
        except ValueError:  # A minus sign is out of place.
            pass
    odd = next(word for word in words if "/" in word or not _NUMBER.fullmatch(word))
    raise Flaw(f"{quote(odd)} is not a whole number")


def pairs(words: list[str]) -> tuple[list[int], Sequence[Number]]:
    """The words are a count, and then that many pairs of an index and a number."""
    if len(words) % 2 == 0 or words[0] != str(len(words) // 2):
        raise Flaw("expected a count, and then just that many pairs of an index and a number")
    indices = integers(words[1::2])
    if len(set(indices)) < len(indices):
        raise Flaw("an index is listed twice")
    values = words[2::2]
    return indices, list(map(number, values)) if "/" in "".join(values) else integers(values)
