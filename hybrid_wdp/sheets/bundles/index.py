"""The names of a sheet's goods, indexed in each way that `lookalikes` looks them up."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

from hybrid_wdp.sheets.bundles import shapes
from hybrid_wdp.sheets.bundles.labels import label_of
from hybrid_wdp.sheets.bundles.shapes import shape_of, telling_words
from hybrid_wdp.sheets.bundles.strays import Strays
from hybrid_wdp.sheets.bundles.words import (
    LOT_WORDS,
)
from hybrid_wdp.sheets.sheet import key_of

#: Of the names that reach one mark, those of this many patterns are compared.
MOST_PATTERNS = 30


class Pattern(NamedTuple):
    """What the names of one series have in common: `Row 1 Seat 2` and `Row 3 Seat 1`."""

    words: tuple[str, ...]
    outline: str


def pattern_of(name: str, words: tuple[str, ...]) -> Pattern:
    return Pattern(words, re.sub(r"[0-9]+|(?<![^\W\d])[a-z](?![^\W\d])", "#", key_of(name)))


class NameIndex:
    def __init__(self, names: Sequence[str], heading: str, dearest: Callable[[], str]) -> None:
        self.words = {name: telling_words(name) for name in names}
        self.shapes = {name: shape_of(words) for name, words in self.words.items()}
        self.strays = Strays(self.shapes, heading, dearest)
        self.by_shape = {shape: name for name, shape in reversed(self.shapes.items())}
        self.by_words = {words: name for name, words in reversed(self.words.items())}

    @cached_property
    def reaching(self) -> dict[str, dict[Pattern, str]]:
        """For each mark, a name of each pattern that could be speaking of it."""
        found: dict[str, dict[Pattern, str]] = defaultdict(dict)
        for name, (words, _) in self.shapes.items():
            marks = shapes.reach(name)
            if (label := label_of(name)) and not label.last and label.prefix.isalpha():
                words = () if label.prefix in LOT_WORDS else words or (label.prefix,)
                marks -= {label.prefix}
            if label and not label.last:
                marks = (marks - set(shapes.glued(name))) | {label.first}
            for mark in marks:
                if len(found[mark]) < MOST_PATTERNS:
                    found[mark].setdefault(pattern_of(name, words), name)
        return found

    @cached_property
    def by_marks(self) -> dict[tuple[str, ...], list[tuple[str, tuple[str, ...]]]]:
        found: dict[tuple[str, ...], list[tuple[str, tuple[str, ...]]]] = defaultdict(list)
        for name, (words, marks) in self.shapes.items():
            if len(found[marks]) < MOST_PATTERNS:
                found[marks].append((name, words))
        return found

    @cached_property
    def has_codes(self) -> bool:
        """Whether pairs of capitals come from all over the alphabet, as those of states do."""
        pairs = [name for name in self.shapes if len(name) == 2 and name.isalpha()]
        return sum(bool(re.search("[M-V]", pair)) for pair in pairs) > 1

    @cached_property
    def few_numbers(self) -> bool:
        """Whether every number from 9 up could be rising digits run together."""
        digits = [list(str(number)) for number in self.strays.numbers if number > 8]
        return all(len(run) > 1 and run == sorted(set(run)) for run in digits)

    @cached_property
    def lists_rise(self) -> bool:
        """Whether all names of several marks rise, as lists do and codes like `2-1` do not."""
        lists = (marks for words, marks in self.shapes.values() if not words and len(marks) > 1)
        return all(
            (all(map(str.isalpha, marks)) or all(m.isdecimal() and len(m) < 3 for m in marks))
            and list(marks) == sorted(set(marks), key=lambda mark: (len(mark), mark))
            for marks in lists
        )

    @cached_property
    def kinds(self) -> dict[str, list[str]]:
        """The names by their last word, which says what kind of good each is."""
        kinds = defaultdict(list)
        for name, (words, marks) in self.shapes.items():
            if words and len(words) + len(marks) > 1:
                kinds[words[-1]].append(name)
        return kinds

    @cached_property
    def without_kind(self) -> dict[tuple[str, ...], str]:
        shared = [name for names in self.kinds.values() if len(names) > 1 for name in names]
        return {self.shapes[n].words[:-1]: n for n in shared if not self.shapes[n].marks}

    @cached_property
    def long_words(self) -> dict[object, list[tuple[str, str]]]:
        """The words that others could abbreviate, by their first letter and their neighbours."""
        found: dict[object, list[tuple[str, str]]] = defaultdict(list)
        for name, words in self.words.items():
            for place, word in enumerate(words):
                rivals = found[words[:place], word[0], words[place + 1 :]] if len(word) > 3 else []
                if len(rivals) < MOST_PATTERNS:
                    rivals.append((word, name))
        return found
