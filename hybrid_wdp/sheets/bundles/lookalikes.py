"""Names that could include other goods of the same sheet, and so must not become one more."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import cached_property
from itertools import takewhile

from hybrid_wdp.model.errors import quote
from hybrid_wdp.sheets.bundles import shapes
from hybrid_wdp.sheets.bundles.extents import overlapping
from hybrid_wdp.sheets.bundles.index import NameIndex, pattern_of
from hybrid_wdp.sheets.bundles.labels import ROMAN, label_of
from hybrid_wdp.sheets.bundles.shapes import (
    Shape,
    is_mark,
    shape_of,
    telling_words,
)
from hybrid_wdp.sheets.bundles.strays import is_date
from hybrid_wdp.sheets.bundles.words import (
    AND_WORDS,
    LOT_WORDS,
    OTHER_JOINERS,
    abbreviates,
    is_code,
    loose_key,
    singular,
    words_of,
)
from hybrid_wdp.sheets.sheet import key_of

_JOINT = re.compile(
    rf" (?:{'|'.join((*AND_WORDS, *OTHER_JOINERS))}|[&+/]) |(?<=\w)[+|\\](?=\w)"
    r"|(?<=[^\W\d])/(?=[^\W\d])"
    r"|(?<=\w\w)&(?=\w)|(?<=\w)&(?=\w$|\w\w)"
)
_DECIMAL_MEASURE = re.compile(r"[0-9]+\.[0-9]+ ?[^\W\d]{2}")
_FRACTION = re.compile(r"(?<![0-9/])(?:[13]/4|1/2) [^\W\d]")
_DIRECTION = re.compile(r"[->→/–]| to ")  # noqa: RUF001
_ASIDE = re.compile(r" ?[(\[].*[)\]]| [-–—] .*|: .*")  # noqa: RUF001
_AMOUNT_OF = re.compile(
    r"(?:[0-9][0-9.]*|two|three|four|five|six|half|pair) ?"
    r"(?P<unit>x|(?:units?|pcs|head|t|tonnes?|tons?|kg|bu|mwh?|m3|m³)(?: of)? |of |off )?"
    r"(?P<name>[^\W\d_].*)"
)


class Lookalikes:
    """`cells` are the items of each cell that has several. `guessed` names are known only as a
    part of a name such as `House and barn`. `dearest` is as for `Strays`.
    """

    def __init__(
        self,
        names: Sequence[str],
        *,
        heading: str,
        dearest: Callable[[], str],
        cells: Sequence[Sequence[str]],
        guessed: Collection[str],
    ) -> None:
        self._cells, self._guessed = cells, guessed
        self._overlaps = dict(overlapping(names))
        self._index = NameIndex(names, heading, dearest)
        #: Keys that no two names may have, each with the first name that had it.
        self._claims: dict[object, str] = {}

    def doubt(self, name: str) -> str | None:
        """What else a name could be, to follow "could be a good of its own, or"."""
        if is_code(name):
            return self._code_among_others(name)
        if (stray := self._index.strays.doubt(name)) or not self._index.words[name]:
            return stray
        tests = (self._twins, self._listed, self._glued, self._described, self._made_of)
        for find in (*tests, self._counted, self._shortened):
            rivals = (other for other in dict.fromkeys(find(name)) if other and other != name)
            if others := [other for other in rivals if not self._are_named_together(name, other)]:
                return f"could include {' and '.join(map(quote, others[:3]))}"
        return None

    def _code_among_others(self, name: str) -> str | None:
        parts = [part for part in re.split(r"[ /|]+", name) if part != name]
        other = next((part for part in parts if part in self._index.shapes), None)
        return other and f"could include {quote(other)}"

    @cached_property
    def _mentions(self) -> dict[str, set[int]]:
        mentions: dict[str, set[int]] = defaultdict(set)
        for number, items in enumerate(self._cells):
            for item in items:
                mentions[key_of(item)].add(number)
        return dict(mentions)

    def _are_named_together(self, name: str, other: str) -> bool:
        """A bid for both of two names shows that they are different goods."""
        return not self._mentions.get(key_of(name), set()).isdisjoint(
            self._mentions.get(key_of(other), ())
        )

    def _claim(self, key: object, name: str) -> str:
        return self._claims.setdefault(key, name)

    def _with(self, words: tuple[str, ...], *marks: str) -> str:
        return self._index.by_shape.get(Shape(words, marks), "")

    def _twins(self, name: str) -> Iterator[str]:
        """`Lot 1` and `Tract 1`; `Lot II` and `Lot 2`; `tv vcr` and `vcr tv`; `Q2` and `May`."""
        words, marks = self._index.shapes[name]
        yield self._with(words, *marks)
        yield self._overlaps.get(name, "")
        if len(words) > 1 and not marks and not _DIRECTION.search(name):
            yield self._claim(("any order", *sorted(words)), name)
        if marks and len(marks[-1]) > 1 and marks[-1] in ROMAN:
            yield self._with(words, *marks[:-1], str(ROMAN.index(marks[-1])))

    def _listed(self, name: str) -> Iterator[str]:
        """`Lot 1A`, `Lot 1 or 2` or `de la 1 a la 3` beside `Lot 1`; `1-2-3` beside `3-4-5`."""
        words, marks = self._index.shapes[name]
        if len(marks) < 2:
            if (
                marks
                and len(words) > 1
                and len(self._index.kinds[words[-1]]) < 3
                and marks[0].isdecimal()
                and marks[0] in name.split()
            ):
                yield self._with((), *marks)
            return
        yield from (self._with(words, *fewer) for fewer in _runs(marks))
        name_pattern = pattern_of(name, words)
        for is_a_kind in (str.isdecimal, str.isalpha):
            is_one_figure = is_date(name) or (len(marks) == 2 and _DECIMAL_MEASURE.match(name))
            is_one_figure = is_one_figure or (_FRACTION.search(name) if words else None)
            if sum(map(is_a_kind, marks)) > 1 and not is_one_figure:
                for mark in sorted(filter(is_a_kind, shapes.reach(name))):
                    for pattern, other in self._index.reaching[mark].items():
                        if pattern != name_pattern and _may_be_alike(words, pattern.words):
                            yield other
                    if not words and self._index.lists_rise:
                        yield self._claim(("listed", mark), name)

    def _glued(self, name: str) -> Iterator[str]:
        """`AB` beside `A` or `BC`, and `12` where the other lots have one digit."""
        marks = shapes.glued(name)
        if not marks or "".join(marks) in ROMAN:
            return
        words = shape_of(telling_words(name.rpartition(" ")[0])).words
        rising = marks == sorted(set(marks))
        if marks[0].isdecimal() and not (rising and self._index.few_numbers):
            return
        found = [self._single(words, mark) for mark in marks]
        if marks[0].isdecimal():
            if key_of(name) not in self._mentions:
                yield from found
        elif name[-1].isupper() or any(other[-1:].islower() for other in found):
            if self._with(words, "m") and self._with(words, "z"):  # After Z come AA and AB.
                return
            near = marks[-1] <= "l" or marks[0] >= "w"
            if all(found) or (rising and (near or sum(map(bool, found)) > 1)):
                yield from found
            if rising and near and not self._index.has_codes:
                yield from (self._claim(("letter", words, mark), name) for mark in marks)

    def _single(self, words: tuple[str, ...], mark: str) -> str:
        """A good with just this mark that a name of these words could be speaking of."""
        fitting = (
            o for p, o in self._index.reaching[mark].items() if _may_be_alike(words, p.words)
        )
        return next((o for o in fitting if (label := label_of(o)) and label.first == mark), "")

    def _described(self, name: str) -> Iterator[str]:
        """`Lot 1 with house` or `Dock A (north)` beside the same name with less said of it."""
        if _ASIDE.search(name):
            yield self._index.by_words.get(telling_words(_ASIDE.sub("", name)) or ("",), "")
        words, name_marks = self._index.shapes[name]
        written = [singular(word) for word in words_of(name)[: shapes.MOST_WORDS]] if words else []
        for place in (place for place, word in enumerate(written) if word in LOT_WORDS):
            rest = (word for word in written[place + 1 :] if word not in shapes.EMPTY_WORDS)
            for mark in (marks := list(takewhile(is_mark, rest))):
                yield self._with((), mark)
                if place == 0 and (len(marks) > 1 or len(name_marks) == 1):
                    yield self._claim(("described", mark), name)

    def _made_of(self, name: str) -> Iterator[str]:
        """`tv vcr` or `North and South berths` beside goods of those names."""
        words = self._index.words[name]
        if joined := len(parts := _JOINT.split(key_of(name))) > 1:
            yield from (self._claim(("part", loose_key(part)), name) for part in parts)
        if len(words) > 1 and self._index.shapes[name].words:
            pairs = [(word, words[-1]) for word in words[:-2]] + [(words[0], w) for w in words[2:]]
            inside = [run for run in (*_runs(words), *pairs) if run in self._index.by_words]
            if joined or {word for run in inside for word in run} == set(words):
                yield from map(self._index.by_words.__getitem__, inside)

    def _counted(self, name: str) -> Iterator[str]:
        """`2 Trucks` or `Truck 2` beside `Truck`, and `3 apples` beside `2 apples`."""
        words, marks = self._index.shapes[name]
        if words and len(marks) == 1 and marks[0].isdecimal():
            yield self._with(words)
        if (found := _AMOUNT_OF.fullmatch(key_of(name))) and (rest := telling_words(found["name"])):
            yield self._index.by_words.get(rest, "")
            last, claimed = found["name"].split()[-1], self._claim(("counted", rest), name)
            if found["unit"] or singular(last) != last or name.startswith("1 "):
                yield claimed

    def _shortened(self, name: str) -> Iterator[str]:
        """`1`, `B1` or `Berths` beside `Berth 1`; `North` beside `North berth`; `Tarct 1`."""
        words, marks = self._index.shapes[name]
        if (label := label_of(name)) and not label.last and not label.prefix:
            yield from (
                o
                for o in self._index.reaching[label.first].values()
                if self._is_prefixed(o, label.first)
            )
        if words and not marks:
            yield self._index.without_kind.get(words, "")
            written = words_of(name)[-1]
            if (
                len(words) == 1
                and singular(written) != written
                and len(self._index.kinds[words[0]]) > 1
            ):
                yield from self._index.kinds[words[0]]
            if name in self._guessed:
                yield from self._index.kinds[words[-1]]
        for other, more in self._index.by_marks.get(marks, ()) if words and marks else ():
            if _shortens(words, more):
                yield other
        all_words = self._index.words[name]
        for place, word in enumerate(all_words if len(all_words) > 1 else ()):
            if len(word) <= 3 and word.isalpha() and (place < len(all_words) - 1 or len(word) > 1):
                longer = self._index.long_words.get(
                    (all_words[:place], word[0], all_words[place + 1 :]), ()
                )
                yield from (other for full, other in longer if abbreviates(word, full))
        if marks and marks[0].isalpha() and set(words) <= {"block", "row", "zone", "section"}:
            yield self._with((), *marks, "1")  # `Block A` beside `A1`
        if sub_lots := re.search(r"([0-9]+)([A-Z]{2,})$", name):  # `1AB` beside `1A`
            yield from (
                self._with(words[:-1], sub_lots[1], letter) for letter in sub_lots[2].lower()
            )
        if len(words) == 1 and (lot := self._with((), *marks)):
            kinds = LOT_WORDS.intersection(map(singular, words_of(lot)))
            if any(_is_slip(words[0], kind) for kind in kinds):
                yield lot

    @staticmethod
    def _is_prefixed(name: str, mark: str) -> bool:
        label = label_of(name)
        return bool(label and label.prefix and label.first == mark and not label.last)


def _may_be_alike(words: tuple[str, ...], others: tuple[str, ...]) -> bool:
    """Whether names of these words could be speaking of one kind of good."""
    if not words or not others or not set(words).isdisjoint(others):
        return True
    return abbreviates(words[0], others[0]) or abbreviates(others[0], words[0])


def _shortens(words: tuple[str, ...], longer: tuple[str, ...]) -> bool:
    """Whether words are short for others, as `JD` and `Deere` are for `John Deere`."""
    letters = re.sub(r"^(.)\1$", r"\1", "".join(words))  # `pp.` is the plural of `p.`
    initials = len(letters) < 4 and abbreviates(letters, "".join(longer))
    return set(words) < set(longer) or (initials and len("".join(longer)) > 3)


def _runs(words: tuple[str, ...]) -> list[tuple[str, ...]]:
    """Every shorter run of neighbouring words."""
    size = len(words)
    return [words[i:j] for i in range(size) for j in range(i + 1, size + 1) if j - i < size]


def _is_slip(word: str, meant: str) -> bool:
    """Whether a letter was dropped, added or moved or, in a long word, changed."""
    one, other = Counter(word), Counter(meant)
    allowed = len(word) != len(meant) or len(meant) > 4
    return word[0] == meant[0] and max((one - other).total(), (other - one).total()) <= allowed
