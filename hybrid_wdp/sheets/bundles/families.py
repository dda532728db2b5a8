"""The series of labels in a sheet with no list of its goods: Lot 1, Lot 2 and so on.

A hyphen may make a range (`Lots 1-3`) or belong to a name (`Season 2026-27`), and a bare `3` may
be `Lot 3`. Each is decided here from the rest of the series, or is noted as a doubt.
"""

from collections import Counter, defaultdict
from collections.abc import Collection
from functools import cached_property
from itertools import pairwise

from hybrid_wdp.model import limits
from hybrid_wdp.sheets.bundles.cells import Term
from hybrid_wdp.sheets.bundles.labels import Label
from hybrid_wdp.sheets.bundles.shapes import reach
from hybrid_wdp.sheets.bundles.words import LOT_WORDS, abbreviates, singular, words_of

#: With no single lot beside them, longer spans such as `12-345` are as likely to be codes.
LONGEST_UNSUPPORTED_RANGE = 60
YEARS = range(1900, 2200)
_COULD_BE_A_RANGE = "could be a good of its own, or a range of goods"


class Families:
    def __init__(self, terms: Collection[Term], heading: str) -> None:
        self._terms = terms
        labels = list(dict.fromkeys(term.label for term in terms if term.label))
        self.heading = {singular(word) for word in words_of(heading)}
        self._stems: dict[str, str] = {}
        for label in labels:
            self._stems.setdefault(label.prefix, label.stem)
        self._home = self._home_of(labels)
        #: The labels that cannot be read with certainty, each with the reason.
        self.doubts: dict[Label, str] = {}
        self._marks: dict[Label, list[str]] = {}
        self._goods: dict[str, set[str]] = defaultdict(set)
        self._spanned = 0
        series: dict[tuple[str, bool], list[Label]] = defaultdict(list)
        for label in labels:
            series[self._prefix(label), label.is_numbered].append(label)
        for (prefix, _), members in series.items():
            self._settle(prefix, members)
        #: The words that `All …` can take without being a name of its own.
        self.kinds = (
            LOT_WORDS | self.heading | {p for p, marks in self._goods.items() if len(marks) > 1}
        )

    def members(self, label: Label) -> list[tuple[tuple[str, str], str]]:
        """A key and a name for each good of a label, or none if the label is an ordinary name."""
        prefix = self._prefix(label)
        shown = label._replace(stem=self._stems[prefix])
        return [((prefix, mark), shown.spelled(mark)) for mark in self._marks.get(label, ())]

    def is_one(self, goods: int) -> bool:
        """Whether one series has all the goods of the sheet."""
        return goods > 1 and any(len(marks) == goods for marks in self._goods.values())

    @cached_property
    def _reached(self) -> Counter[str]:
        names = {term.label[:3] if term.label else term.name: term.name for term in self._terms}
        return Counter(mark for name in names.values() for mark in reach(name))

    def _home_of(self, labels: list[Label]) -> dict[tuple[str, bool], str]:
        """Where the lots are all of one kind, `3` and `T3` are short for `Tract 3`."""
        homes: dict[tuple[str, bool], str] = {}
        for numbered in (True, False):
            prefixes = {label.prefix for label in labels if label.is_numbered == numbered}
            if len(kinds := prefixes & (LOT_WORDS | self.heading)) == 1:
                (home,) = kinds
                short = {p for p in prefixes if len(p) < 3 and abbreviates(p, home)}
                # `L1` is no lot where `K1` and `M1` stand beside it.
                if all(len(p) > 2 for p in prefixes - short - {"", home}):
                    homes |= {(prefix, numbered): home for prefix in short}
                homes["", numbered] = home
        return homes

    def _prefix(self, label: Label) -> str:
        return self._home.get((label.prefix, label.is_numbered), label.prefix)

    def _settle(self, prefix: str, labels: list[Label]) -> None:
        singles = {label.first for label in labels if label.last is None}
        self._marks |= {label: [label.first] for label in labels if label.last is None}
        self._goods[prefix] |= singles
        spans = {}
        for label in (label for label in labels if label.last):
            spans[label] = label.marks(singles)
            self._spanned += len(spans[label])
            limits.RANGED_GOODS.check(self._spanned)
        verdict = self._are_ranges(prefix, spans, singles) if spans else False
        for label, marks in spans.items():
            if verdict is None or (label.plural and not marks):
                self.doubts[label] = _COULD_BE_A_RANGE
            elif verdict and marks:
                self._marks[label] = marks
                self._goods[prefix].update(marks)

    def _are_ranges(
        self, prefix: str, spans: dict[Label, list[str]], singles: set[str]
    ) -> bool | None:
        """Whether the hyphens of one series make ranges, or `None` if that is in doubt."""
        ranges = list({label[1:3]: marks for label, marks in spans.items() if marks}.values())
        wanted = Counter(mark for marks in ranges for mark in marks)
        meets_a_single = not singles.isdisjoint(wanted)
        plural = any(label.plural for label in spans)
        if not all(spans.values()):  # Beside `2-1`, a `1-2` is a name too.
            return True if plural else None if meets_a_single else False
        if meets_a_single or plural:
            return True
        overlap = max(wanted.values()) > 1
        if max(map(len, ranges)) > LONGEST_UNSUPPORTED_RANGE and not singles:
            return None if overlap else False
        if prefix in LOT_WORDS or (not prefix and self.heading & LOT_WORDS - {"good", "item"}):
            return True
        if not overlap:  # Either reading gives one value, unless another series has these marks.
            return any(self._reached[mark] > 1 for mark in wanted)
        if all(len(m) == 2 and m[0].isdecimal() and int(m[0]) in YEARS for m in ranges):
            return False
        # `9-10` and `10-11` may be hours, and `A-B` and `A-C` may be routes.
        numbered = not prefix and ranges[0][0].isdecimal()
        ordered = sorted(
            (int(m[0]), int(m[-1])) for m in ranges if m[0].isdecimal() and m[-1].isdecimal()
        )
        only_touch = all(end <= start for (_, end), (start, _) in pairwise(ordered))
        return True if numbered and not only_touch else None
