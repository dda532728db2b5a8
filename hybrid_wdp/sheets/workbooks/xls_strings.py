"""The fonts within the texts of an `.xls` file (MS-XLS, `XLUnicodeRichExtendedString`)."""

import struct
from collections.abc import Iterable, Iterator
from itertools import pairwise

_WIDE, _PHONETIC, _RICH = 0x01, 0x04, 0x08

#: The font of each stretch of a text that is not blank. `None` is the font of the cell.
Fonts = list[int | None]


class _Stream:
    """The bytes of a record and of those that continue it."""

    def __init__(self, bodies: Iterable[bytes]) -> None:
        self._bodies, self._body, self._at = iter(bodies), b"", 0

    def take(self, size: int) -> bytes:
        taken = b""
        while len(taken) < size:
            if self._at == len(self._body):
                self._continue()
            taken += (more := self._body[self._at : self._at + size - len(taken)])
            self._at += len(more)
        return taken

    def number(self, size: int) -> int:
        return int.from_bytes(self.take(size), "little")

    def text(self, length: int, flags: int) -> str:
        """Where a text passes into the next record, a byte says anew how wide its letters are."""
        text = ""
        while len(text) < length:
            if self._at == len(self._body):
                flags = self.number(1)
            width = 2 if flags & _WIDE else 1
            count = max(1, min(length - len(text), (len(self._body) - self._at) // width))
            letters = self.take(count * width)
            # Positions count UTF-16 units, so a pair of surrogates stays two characters.
            text += "".join(
                map(chr, struct.unpack(f"<{count}{'H' if width == 2 else 'B'}", letters))
            )
        return text

    def _continue(self) -> None:
        if (body := next(self._bodies, None)) is None:
            raise EOFError
        self._body, self._at = body, 0


def shared_fonts(bodies: Iterable[bytes]) -> Iterator[tuple[int, Fonts]]:
    """The position and the fonts of each shared text that has fonts of its own."""
    stream = _Stream(bodies)
    try:
        _, count = stream.number(4), stream.number(4)
        for position in range(count):
            length, flags = stream.number(2), stream.number(1)
            changes = stream.number(2) if flags & _RICH else 0
            phonetic_bytes = stream.number(4) if flags & _PHONETIC else 0
            text = stream.text(length, flags)
            if changes:
                yield position, _fonts(text, struct.iter_unpack("<HH", stream.take(4 * changes)))
            stream.take(phonetic_bytes)
    except EOFError:  # Some programs overstate the count.
        return


def excel_95_fonts(body: bytes) -> Fonts:
    """The fonts in an `RString` record, which holds its text itself."""
    end = 8 + struct.unpack_from("<H", body, 6)[0]
    changes = body[end + 1 : end + 1 + 2 * body[end]]
    return _fonts(body[8:end].decode("latin-1"), struct.iter_unpack("<BB", changes))


def _fonts(text: str, changes: Iterable[tuple[int, int]]) -> Fonts:
    marks: list[tuple[int, int | None]] = [(0, None), *changes, (len(text), None)]
    return [font for (start, font), (end, _) in pairwise(marks) if text[start:end].strip()]
