"""A name taken apart for comparing: its words, less those that say nothing, and its marks.

Marks are numbers and single letters. `Lots 1 or 2 (north)` has the word `north` and the marks 1
and 2.
"""

import re
from typing import NamedTuple

from hybrid_wdp.sheets.bundles.labels import ROMAN
from hybrid_wdp.sheets.bundles.words import (
    AND_WORDS,
    LOT_WORDS,
    OTHER_JOINERS,
    PADDING,
    is_code,
    singular,
    words_of,
)
from hybrid_wdp.sheets.sheet import key_of

#: A name is compared by this many of its words at most.
MOST_WORDS = 24
#: Two numbers further apart than this are not taken for the ends of a range inside a name.
LONGEST_SPAN = 100

_JOINERS = {*AND_WORDS, *(word for word in OTHER_JOINERS if len(word) > 1), "to", "through", "thru"}
EMPTY_WORDS = LOT_WORDS | PADDING | _JOINERS
_TO = r" ?(?:[-–—~〜:]|\.\.+|to|through|thru) ?"  # noqa: RUF001
_NUMBERS = re.compile(rf"(?<![0-9])([0-9]{{1,4}})(?:st|nd|rd|th)?(?={_TO}([0-9]{{1,4}})(?![0-9]))")
_LETTERS = re.compile(rf"\b([a-z])\b(?={_TO}\b([a-z])\b)")
_ROMAN = frozenset(ROMAN)


class Shape(NamedTuple):
    words: tuple[str, ...]
    marks: tuple[str, ...]


def telling_words(name: str) -> tuple[str, ...]:
    """A name's words and marks in their order, each in the singular."""
    words = map(singular, () if is_code(name) else words_of(name))
    return tuple(word for word in words if word not in EMPTY_WORDS)[:MOST_WORDS]


def shape_of(telling: tuple[str, ...]) -> Shape:
    words = dict.fromkeys(word for word in telling if not is_mark(word))
    return Shape(tuple(words), tuple(filter(is_mark, telling)))


def is_mark(word: str) -> bool:
    return word.isdecimal() or word in _ROMAN or (len(word) == 1 and "a" <= word <= "z")


def spanned(name: str) -> list[str]:
    """The marks between the ends of any ranges in a name."""
    key = key_of(name)
    spans = ((int(low), int(high)) for low, high in _NUMBERS.findall(key))
    numbers = [str(n) for low, high in spans if high - low < LONGEST_SPAN for n in range(low, high)]
    letters = (range(ord(low), ord(high)) for low, high in _LETTERS.findall(key))
    return numbers + [chr(letter) for span in letters for letter in span]


def glued(name: str) -> list[str]:
    """The marks of `ABD` or `Lots 135`, if the last word is such a run."""
    run = name.rpartition(" ")[2]
    is_run = run.isdecimal() or (run.isalpha() and (run.isupper() or run.islower()))
    return list(run.lower()) if is_run and run.isascii() and 1 < len(run) <= 12 else []


def reach(name: str) -> set[str]:
    """Every mark that a name could be speaking of."""
    if is_code(name):
        return set()
    run = glued(name)
    return {
        *shape_of(telling_words(name)).marks,
        *spanned(name),
        *(run if run == sorted(set(run)) else []),
    }
