"""Names that end in a number or a letter, such as `Lot 3A`, and ranges of them."""

import re
from collections.abc import Collection
from functools import lru_cache
from typing import NamedTuple

from hybrid_wdp.sheets.bundles.words import (
    AND_WORDS,
    LOT_WORDS,
    OTHER_JOINERS,
    is_code,
    singular,
)
from hybrid_wdp.sheets.sheet import narrow

#: Anything longer is no label, and is not searched for one.
LONGEST_LABEL = 80
#: Two numbers further apart than this are a code, such as `12-34567`, and no range.
LONGEST_RANGE = 5000

_TENS, _ONES = ("", "x", "xx", "xxx"), ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")
ROMAN = [tens + ones for tens in _TENS for ones in _ONES]
_NUMBER_WORDS = (
    "one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen "
    "sixteen seventeen eighteen nineteen twenty"
).split()
_SPELLED = "|".join([*_NUMBER_WORDS, *(numeral for numeral in ROMAN if len(numeral) > 1)])
_SINGLE = re.compile(
    r"(?P<stem>.*?[^\W\d_](?:[ #.:_°º-]+|(?=[0-9]))|# ?|№ ?)??"
    rf"(?P<mark>[0-9]{{1,9}}(?:-?[a-z]|\([a-z]\))?|[a-z]|{_SPELLED})\.?",
    re.I,
)
_TO = re.compile(r" ?(?:--?|[–—−‑~〜…]|\.{2,3}) ?| (?:to|through|thru|till?|bis|à|t/m) ", re.I)  # noqa: RUF001
_NUMBER_SIGN = re.compile(r"(?:^|(?<= ))(?:nos?|nrs?|n[°º]s?|numbers?)[ .#]*$|[#№] ?$", re.I)
_IN_A_LIST = re.compile(
    rf"(?:[0-9]|\b[a-z]) (?:{'|'.join((*AND_WORDS, *OTHER_JOINERS, 'to'))}|[&+]) ", re.I
)
_LETTERS = re.compile(r"[^\W\d_]+")


class Label(NamedTuple):
    """`Lots 1-3` has the prefix `lot` and the marks `1` and `3`. `Lot 3A` has one mark, `3a`."""

    #: In lower case, in the singular and without punctuation. A bare `3` has none.
    prefix: str
    first: str
    last: str | None = None
    #: The prefix as it is shown before a mark: `Lot `.
    stem: str = ""
    plural: bool = False
    lower_case: bool = False

    @property
    def is_numbered(self) -> bool:
        return self.first[0].isdecimal()

    @property
    def names_lots(self) -> bool:
        """Whether the prefix itself shows that marks after it are different goods."""
        return self.plural or self.prefix in LOT_WORDS

    def marks(self, known: Collection[str] = ()) -> list[str]:
        """Every mark from the first to the last, or none if those two make no range.

        The `known` marks of the same prefix tell whether `I-V` is in Roman numerals.
        """
        if self.last is None:
            return [self.first]
        ends = self.first, self.last
        if all(end in ROMAN for end in ends) and not any(c in known for c in "jkuw"):
            return (
                ROMAN[ROMAN.index(self.first) : ROMAN.index(self.last) + 1] if _rising(ends) else []
            )
        (start, low), (end, high) = (_parts(mark) for mark in ends)
        if start and end and not low and not high:
            fits = 0 < int(end) - int(start) < LONGEST_RANGE
            return [str(n) for n in range(int(start), int(end) + 1)] if fits else []
        if len(low) == len(high) == 1 and end in ("", start) and low < high:
            return [start + chr(letter) for letter in range(ord(low), ord(high) + 1)]
        return []

    def spelled(self, mark: str) -> str:
        return self.stem + (mark if self.lower_case else mark.upper())

    def after(self, earlier: "Label") -> "Label | None":
        """What this bare label is if it goes on from an earlier one: the 2 in `Lots 1, 2`."""
        number, letter = _parts(earlier.last or earlier.first)
        label = self._replace(prefix=earlier.prefix, stem=earlier.stem, plural=earlier.plural)
        if number and letter and not self.is_numbered:
            return label._replace(first=number + self.first)
        return label if earlier.prefix and earlier.is_numbered == self.is_numbered else None


@lru_cache(maxsize=2**16)
def label_of(name: str) -> Label | None:
    """A name as one label or as a range. `3-1` is a label too, though it has no `marks`."""
    if len(name) > LONGEST_LABEL or is_code(name):
        return None
    name = narrow(name)
    for joint in _TO.finditer(name):
        low, high = _single(name[: joint.start()]), _single(name[joint.end() :])
        if low and high and high.prefix in ("", low.prefix):
            sub_lots = low.is_numbered and not low.first.isdecimal()
            if low.is_numbered == high.is_numbered or sub_lots:
                padded = name[joint.end() :].startswith("0") and joint.start() < len(name) // 2
                return None if padded and not low.prefix else low._replace(last=high.first)
    return _single(name)


def _single(name: str) -> Label | None:
    if not (found := _SINGLE.fullmatch(name)):
        return None
    written = found["mark"]
    mark, stem = written.lower(), _NUMBER_SIGN.sub("", found["stem"] or "")
    words = _LETTERS.findall(stem.casefold())
    last = words[-1] if words else ""
    if _IN_A_LIST.search(stem) or len(set(words)) < len(words):  # `A with B`, `Lot 1 Lot 2`
        return None
    if mark in _NUMBER_WORDS:
        if last and singular(last) not in LOT_WORDS:
            return None
        mark = str(_NUMBER_WORDS.index(mark) + 1)
    if mark[0].isdecimal():
        mark = re.sub(r"^0+(?=[0-9])|[-()]", "", mark)
    elif len(last) == 1:  # `A B` and `A-B-C` are several letters, not a prefix and a letter.
        return None
    if plural := singular(last) != last:
        stem = _in_singular(stem, last)
    prefix = re.sub(r"(?<![0-9])[ #.:_°º-]+|[ #.:_°º-]+(?![0-9])", "", stem.casefold())
    return Label(prefix, mark, None, stem, plural, written.islower())


def _in_singular(stem: str, plural: str) -> str:
    start = stem.lower().rfind(plural)
    written, one = stem[start : start + len(plural)], singular(plural)
    one = one.upper() if written.isupper() else written[:1] + one[1:]
    return stem[:start] + one + stem[start + len(plural) :]


def _parts(mark: str) -> tuple[str, str]:
    """The number and the letters of a mark. Either may be empty."""
    letters = mark.lstrip("0123456789")
    return mark[: len(mark) - len(letters)], letters


def _rising(numerals: tuple[str, str]) -> bool:
    return ROMAN.index(numerals[0]) < ROMAN.index(numerals[1])
