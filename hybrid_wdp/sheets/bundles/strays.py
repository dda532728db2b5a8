"""Names that are no good at all: a range turned into a date, the whole, or a reference."""

import re
from collections.abc import Callable, Mapping
from functools import cache, cached_property
from itertools import islice

from hybrid_wdp.sheets.bundles.labels import label_of
from hybrid_wdp.sheets.bundles.shapes import Shape, is_mark
from hybrid_wdp.sheets.bundles.wholes import REST_WORDS, WHOLE_NOUNS, WHOLE_WORDS, whole_in
from hybrid_wdp.sheets.bundles.words import LOT_WORDS, PADDING, singular, words_of
from hybrid_wdp.sheets.sheet import key_of

#: The numbers that spreadsheets keep for the dates from 2000 to 2050.
DATE_SERIALS = range(36_526, 54_789)

_MONTHS = "jan|feb|fév|mar|mär|mrz|apr|avr|may|mai|jun|jul|aug|aoû|sep|oct|okt|nov|dec|dez|déc"
_MONTH = rf"(?:{_MONTHS})(?:uary|ruary|ch|il|e|y|ust|t|tember|ober|ember|v|r)?\.?"
_DATE = re.compile(
    rf"[0-9]{{1,2}}[-./ ]+{_MONTH}(?:[-./ ]+[0-9]{{2,4}})?|{_MONTH}[-./ ]+[0-9]{{1,4}}"
    r"|[0-9]{4}([-/])[0-9]{1,2}\1[0-9]{1,2}(?:[ t]00:00.*)?|[0-9]{1,2}([/.])[0-9]{1,2}\2[0-9]{2,4}"
    r"|[0-9]{2}-[0-9]{2}-[0-9]{2,4}|[0-9]{1,2}[月월] ?[0-9]{1,2}[日일]"
)
_REFERENCE = re.compile(
    r"""[-–—?."”〃…∅ ]+|etc\.?|ditto|do\.|idem|tb[acd]|n/a|none|nothing|same(?: as .*)?|"""  # noqa: RUF001
    r"(?:see|as) (?:above|below|before|per|notes?|e-?mail|attached|bid)\b.*|"
    r"bid (?:no\.? ?|#)?[0-9]+"
)
_PACKAGES = frozenset(("package", "bundle", "combination", "combo", "option"))
_SOME_LOTS = re.compile(
    r"\b(?:lots|tracts|parcels|plots|items|onwards?|others|bid|multi)\b"
    r"|^(?:first|last|up to|one lot)\b"
    r"|^(?:100 ?%|\*|[①-⑳]{2,})$"
)


def is_date(name: str) -> bool:
    return bool(_DATE.fullmatch(key_of(name)))


class Strays:
    """`dearest` finds the cell of the highest bid, which a bid for the whole is likely to be."""

    def __init__(
        self, shapes: Mapping[str, Shape], heading: str, dearest: Callable[[], str]
    ) -> None:
        self._shapes, self._dearest = shapes, cache(dearest)
        self._of_lots = bool({*map(singular, words_of(heading))} & LOT_WORDS - {"good", "item"})

    def doubt(self, name: str) -> str | None:
        """What else a name could be, to follow "could be a good of its own, or"."""
        key = key_of(name)
        mark = label.first if (label := label_of(name)) else ""
        serial = len(mark) == 5 and mark.isdecimal() and int(mark) in DATE_SERIALS
        if self.numbers and (re.fullmatch(r"[0-9.]+e\+[0-9]+", key) or self._is_grouped(mark)):
            return "a list such as 101,102 that a spreadsheet has turned into one number"
        if serial and self.numbers and max(self.numbers) < 100:
            return "a range such as 1-3 that a spreadsheet has turned into the number of a date"
        # Days can be for sale too. Their names have a year, or begin with the month.
        is_a_day = key[:3].isalpha() or (re.search("[0-9]{4}", key) and not self._of_lots)
        if is_date(key) and (self.numbers or not is_a_day):
            return "a range such as 1-3 that a spreadsheet has turned into a date"
        if _REFERENCE.fullmatch(key):
            return "refer to other goods"
        if len(self._shapes) > 1 and self._is_several(name):
            return "stand for all the goods, or for several of them"
        return None

    def _is_grouped(self, mark: str) -> bool:
        if len(mark) < 4 or not mark.isdecimal():
            return False
        groups = f"{int(mark):,}".split(",")
        apart = self._known.isdisjoint((int(mark) - 1, int(mark) + 1))
        return (
            apart and len(groups[-1].lstrip("0")) == 3 and self._known.issuperset(map(int, groups))
        )

    @cached_property
    def _known(self) -> set[int]:
        return set(self.numbers)

    def _is_several(self, name: str) -> bool:
        written = words_of(name)
        words = {singular(word) for word in written if not is_mark(word)}
        among_lots = self._labelled >= max(len(self._shapes) - 1, 2) and not label_of(name)
        if among_lots and _SOME_LOTS.search(key_of(name)):
            return True
        if words.isdisjoint(WHOLE_WORDS | WHOLE_NOUNS | REST_WORDS | _PACKAGES):
            return False
        if words - {"the"} <= _PACKAGES:  # `Package A` is a good only among other packages.
            return not self._all_are_packages
        only_nouns = words - PADDING <= REST_WORDS | WHOLE_NOUNS | LOT_WORDS
        if REST_WORDS.intersection(written[:2]):
            return only_nouns or among_lots
        if {written[0], written[-1]} & WHOLE_WORDS and not re.match(r"\w+-\w", name):
            whole, plurals = whole_in(name), words - set(written)
            kinds = whole.kinds & plurals if whole else frozenset()
            of_a_kind = any(kinds.intersection(shape.words) for shape in self._others(name))
            of_a_kind |= written[0] == "all" and singular(written[-1]) != written[-1]
            return "entire" in words or among_lots or of_a_kind or self._is_dearest(name)
        of_a_whole = singular(written[-1]) in WHOLE_NOUNS
        signs = among_lots + only_nouns + (of_a_whole and self._is_dearest(name))
        return of_a_whole and signs > 1

    def _others(self, name: str) -> list[Shape]:
        return [shape for other, shape in islice(self._shapes.items(), 1000) if other != name]

    def _is_dearest(self, name: str) -> bool:
        return key_of(name) == key_of(self._dearest())

    @cached_property
    def _all_are_packages(self) -> bool:
        return all(not _PACKAGES.isdisjoint(map(singular, words_of(n))) for n in self._shapes)

    @cached_property
    def _labelled(self) -> int:
        return sum(label_of(name) is not None for name in self._shapes)

    @cached_property
    def numbers(self) -> list[int]:
        """The numbers of the lots that are no dates."""
        labels = (label_of(name) for name in self._shapes if not is_date(name))
        numbers = (int(label.first) for label in labels if label and label.first.isdecimal())
        return [number for number in numbers if number not in DATE_SERIALS]
