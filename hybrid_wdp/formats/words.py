"""Whole numbers, header counts and streams of numbers, as the research formats use them."""

from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from typing import TypeVar

from hybrid_wdp.formats.source import Source
from hybrid_wdp.model import limits
from hybrid_wdp.model.bid import MOST_UNITS
from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.model.money import as_price
from hybrid_wdp.model.table import TableBuilder

Value = TypeVar("Value")

#: A header may announce this many goods even in a short file, since nobody need bid on them.
ALWAYS_PLAUSIBLE = 1_000_000
_LONGEST_INTEGER = 30


def integer(word: str, role: str) -> int:
    digits = word.removeprefix("-")
    if not (digits.isascii() and digits.isdigit()):
        raise InputError(f"the {role} {quote(word)} is not a whole number")
    if len(digits) > _LONGEST_INTEGER:
        raise InputError(f"the {role} {quote(word)} is too large")
    return int(word)


def integers(words: list[str], role: str) -> list[int]:
    joined = "".join(words)
    short = len(joined) <= _LONGEST_INTEGER or max(map(len, words)) <= _LONGEST_INTEGER
    if short and joined.isascii() and joined.isdigit():
        return list(map(int, words))
    return [integer(word, role) for word in words]


def header_count(word: str, things: str, source: Source) -> int:
    """Read a count from a header, and refuse one that is implausible for the file's size.

    A short file with a huge count could otherwise make the reader allocate a lot of memory.
    """
    count = integer(word, f"number of {things}")
    if count < 0:
        raise InputError(f"the number of {things} cannot be {count}")
    if count > max(ALWAYS_PLAUSIBLE, len(source.text)):
        raise InputError(f"{count} {things} are too many for a file of this size; check the header")
    for limit in (limits.BIDS, limits.GOODS):
        limit.check(count if things == limit.things else 0)
    return count


def without_repeats(numbers: list[int], thing: str, source: Source, line: int) -> list[int]:
    """Drop repeated numbers, with a warning. These formats have only one unit of each good."""
    if len(set(numbers)) == len(numbers):
        return numbers
    source.warn(line, f"a {thing} is listed twice, and counts once")
    return list(dict.fromkeys(numbers))


def numbered_goods(supply: Iterable[int], first: int) -> TableBuilder:
    """A builder for goods that are named by the numbers that the file gives them."""
    names = {str(number): units for number, units in enumerate(supply, first)}
    return TableBuilder(names, lists_all_goods=True)


class NumberStream:
    """Reads the numbers of a format that ignores line breaks. Errors still name the line."""

    def __init__(self, source: Source, lines: Iterable[tuple[int, list[str]]]) -> None:
        self.source = source
        self.line = 1
        self._words = self._walk(lines)

    def _walk(self, lines: Iterable[tuple[int, list[str]]]) -> Iterator[str]:
        for line, words in lines:
            self.line = line
            yield from words

    def take(self, expected: str, convert: Callable[[str], Value]) -> Value:
        if (word := next(self._words, None)) is None:
            raise self.source.error(self.line, f"the data is cut off: {expected} should follow")
        try:
            return convert(word)
        except InputError as error:
            raise self.source.error(self.line, error) from None

    def count(self, things: str) -> int:
        return self.take(
            f"the number of {things}", lambda word: header_count(word, things, self.source)
        )

    def prices(self, count: int) -> list[Decimal]:
        return [self.take("a price", as_price) for _ in range(count)]

    def within(self, count: int, role: str, least: int = 0, most: int = MOST_UNITS) -> list[int]:
        """The next `count` whole numbers, each from `least` to `most`."""

        def convert(word: str) -> int:
            if not least <= (number := integer(word, role)) <= most:
                raise InputError(f"the {role} {number} is outside the range {least} to {most}")
            return number

        expected = f"a {role}"
        return [self.take(expected, convert) for _ in range(count)]

    def finish(self) -> None:
        if (word := next(self._words, None)) is not None:
            cause = f"the file holds more than the header announces, starting at {quote(word)}"
            raise self.source.error(self.line, cause)
