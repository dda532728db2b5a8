"""Bundles against a list of the goods. A listed name is literal, and any other must lead to one."""

import re
from collections import defaultdict
from functools import cached_property

from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.sheets.bundles import cells
from hybrid_wdp.sheets.bundles.cells import Term, pieces, term_of
from hybrid_wdp.sheets.bundles.labels import Label, label_of
from hybrid_wdp.sheets.bundles.reader import Bundle, BundleReader
from hybrid_wdp.sheets.bundles.wholes import Whole, whole_in
from hybrid_wdp.sheets.bundles.words import (
    LONGEST_NAME,
    LOT_WORDS,
    abbreviates,
    loose_key,
    singular,
    words_of,
)
from hybrid_wdp.sheets.goods import Goods
from hybrid_wdp.sheets.sheet import key_of, tidy

_JOINERS = (cells.PLUS, cells.AND, cells.AMPERSAND, cells.SLASH)
#: With a list, a number beside a name that is listed without it can only be a quantity.
_COUNTED = (
    re.compile(r"(?P<units>[0-9]{1,12}) ?(?:(?:units?|pcs|of|off) )*(?P<name>[^\W\d_].*)", re.I),
    re.compile(r"(?P<name>.+?) ?(?:\((?=.*\)$)|[:=] |(?<![0-9])[:=])(?P<units>[0-9]{1,12})\)?"),
    re.compile(r"(?P<units>[0-9]{1,12}) ?(?P<unit>[^\W\d_]+[23]?) (?:of )?(?P<name>.+)"),
    re.compile(r"(?P<name>.+) \(?(?P<units>[0-9]{1,12}) ?(?P<unit>[^\W\d_]+[23]?)\)?"),
)
_DESCRIPTION = re.compile(r" [-–—] |: | \(")  # noqa: RUF001


class ListedReader(BundleReader):
    def __init__(self, goods: Goods, heading: str = "") -> None:
        super().__init__()
        #: Words that may stand before the number of any lot.
        self._kinds = LOT_WORDS | {singular(word) for word in words_of(heading)}
        self._goods = goods
        punctuated = re.compile(rf"{cells.BETWEEN_ITEMS.pattern}|^[(\[{{\"']")
        self._has_punctuated_names = any(map(punctuated.search, goods.names))

    def _items(self, cell: str) -> list[str]:
        if not self._has_punctuated_names and "\n" not in cell and "{" not in cell:
            return cells.items_of(cell)
        if cell in self._goods:
            return [cell]
        if self._has_punctuated_names:
            found = pieces(cell, cells.BETWEEN_ITEMS, self._is_counted_name)
            if any(self._is_counted_name(i) and cells.items_of(i) != [i] for i in found):
                return found
        return cells.items_of(cell)

    def _is_counted_name(self, text: str) -> bool:
        try:
            return term_of(cells.tidy_item(text), self._goods.__contains__).name in self._goods
        except InputError:
            return False

    def _split(self, item: str) -> list[Term]:
        if self._is_counted_name(item) or loose_key(item) in self._loosely:
            return [term_of(item, self._goods.__contains__)]
        for joiner in _JOINERS:
            if len(parts := pieces(item, joiner, self._is_counted_name)) > 1 and all(parts):
                terms = [term for part in parts for term in self.terms_of(part)]
                if any(term in self._bundles or self._find(term) for term in terms):
                    return terms
        term = term_of(item, self._goods.__contains__)
        if not self._find(term):
            letters = list(term.name) if term.name.isalpha() else []
            for parts in (self._words(term.name), letters):
                run = [Term(part, term.units, label_of(part)) for part in parts]
                if len(set(parts)) == len(parts) > 1 and self._is_a_run(run):
                    return run
        return [term]

    def _words(self, name: str) -> list[str]:
        """`Lots 1 2 Barn` as `Lots 1`, `2` and `Barn`."""
        found: list[str] = []
        for word in pieces(name, cells.SPACE, self._goods.__contains__):
            if found and singular(found[-1].casefold()) in self._prefixes and label_of(word):
                found[-1] += f" {word}"
            else:
                found.append(word)
        return found

    def _is_a_run(self, terms: list[Term]) -> bool:
        """Whether these are listed goods with no sign between them, as in `AB` or `Lots 1 2`."""
        first = terms[0].label
        return bool(self._find(terms[0])) and all(
            self._find(term) or (first and term.label and term.label.after(first)) for term in terms
        )

    def _goods_of(self, term: Term) -> Bundle:
        if found := self._find(term):
            return found
        if term.label and (marks := term.label.marks()) and len(marks) > 1:
            missing = [mark for mark in marks if not self._marked(term.label.prefix, mark)]
            if len(missing) < len(marks):
                name = quote(term.label.spelled(missing[0]))
                raise InputError(f"{quote(term.name)} includes {name}, which is not a listed good")
        return {self._goods.known(term.name): 1}  # This names the unknown good.

    def _find(self, term: Term) -> Bundle:
        """The goods that a term stands for, or none."""
        if (found := self._named(term.name)) or len(term.name) > LONGEST_NAME:
            return found
        if term.label and (found := self._labelled(term.label)):
            return found
        kind, _, rest = term.name.partition(" ")
        is_kind = singular(kind.casefold()) in self._kinds
        if (
            is_kind
            and (label := label_of(rest))
            and label.prefix
            and (found := self._labelled(label))
        ):
            return found  # `Berth S3` is the listed `S3`.
        if (whole := whole_in(term.name)) and (found := self._whole(whole)):
            return found
        for counted in filter(None, (pattern.fullmatch(term.name) for pattern in _COUNTED)):
            name, units = counted["name"], int(counted["units"])
            unit = counted.groupdict().get("unit")
            if (found := self._named(name)) and (not unit or self._goods.is_supplied_in(unit)):
                return dict.fromkeys(found, units)
        return {}

    def _named(self, name: str) -> Bundle:
        if name in self._goods:
            return {self._goods.known(name): 1}
        goods = self._loosely.get(loose_key(name), [])
        return {goods[0]: 1} if len(goods) == 1 else {}

    def _labelled(self, label: Label) -> Bundle:
        marks = label.marks(self._by_mark)
        found = [self._marked(label.prefix, mark) for mark in marks]
        if label.last is not None:  # A range runs over the parts of a divided lot: 2A and 2B.
            found = [
                goods or self._parts(label.prefix, m) for m, goods in zip(marks, found, strict=True)
            ]
        return {good: 1 for goods in found for good in goods} if all(found) else {}

    def _marked(self, prefix: str, mark: str) -> list[int]:
        """The one good with this mark whose prefix is, or can be written as, this one."""
        families = self._by_mark.get(mark, {})
        if prefix in self._prefixes and prefix:
            fitting = [prefix] if prefix in families else []
        elif prefix in families:
            fitting = [prefix]
        else:
            fitting = [family for family in self._prefixes if self._can_stand_for(prefix, family)]
            if len(fitting) > 1:
                fitting = [family for family in fitting if family in families]
        goods = families.get(fitting[0], []) if len(fitting) == 1 else []
        return goods if len(goods) == 1 else []

    def _can_stand_for(self, written: str, listed: str) -> bool:
        """Whether a prefix that is not listed may mean one that is: `T3` or `Lot 3` a `Tract 3`."""
        if not listed:
            return any(written == kind or abbreviates(written, kind) for kind in self._kinds)
        generic = not written or {written, listed} <= self._kinds
        shortened = abbreviates(written, listed) or (
            written in self._kinds and abbreviates(listed, written)
        )
        return generic or (shortened and (written + listed).isalpha())

    def _parts(self, prefix: str, number: str) -> list[int]:
        letters = "abcdefghijklmnopqrstuvwxyz" if number.isdecimal() else ""
        return [good for letter in letters for good in self._marked(prefix, number + letter)]

    def _whole(self, whole: Whole) -> Bundle:
        goods = list(range(len(self._goods.names)))
        if whole.kinds:
            words = ({*map(singular, words_of(name))} for name in self._goods.names)
            narrowed = [good for good, name_words in enumerate(words) if whole.kinds <= name_words]
            if len(narrowed) < 2 and not whole.kinds <= self._kinds:
                return {}
            goods = narrowed or goods
        if whole.is_land and not all(label_of(self._goods.names[good]) for good in goods):
            return {}
        supply = self._goods.supply
        if whole.size not in (None, len(goods), sum(supply[good] for good in goods)):
            return {}
        return {good: supply[good] for good in goods if supply[good]}

    def _is_several(self, text: str, cell: str) -> bool:
        if any(
            self._is_counted_name(item) and cells.exception_in(item) for item in self._items(cell)
        ):
            return False
        return bool(tidy(text))

    def _goes_on(self, bare: Term, carried: Label) -> bool:
        return bool(self._labelled(carried)) and (carried.plural or bare.name not in self._goods)

    def _may_go_on(self, label: Label) -> bool:
        return not label.prefix and self._prefixes != {""}

    @cached_property
    def _loosely(self) -> dict[str, list[int]]:
        found = defaultdict(list)
        for good, name in enumerate(self._goods.names):
            found[loose_key(name)].append(good)
        # Bidders also call a numbered lot by what the list's column `Name` has for it.
        others = defaultdict(list)
        for detail in (d for d in self._goods.details if key_of(d.heading).endswith("name")):
            for good, name in detail.cells.items():
                others[loose_key(name)].append(good)
        return {**others, **found}

    @cached_property
    def _by_mark(self) -> dict[str, dict[str, list[int]]]:
        """The goods by mark and prefix. `Lot 1 - Home farm` is there as `Lot 1`."""
        found: dict[str, dict[str, list[int]]] = {}
        for good, name in enumerate(self._goods.names):
            label = label_of(_DESCRIPTION.split(name)[0]) or label_of(name)
            if label and label.last is None:
                found.setdefault(label.first, {}).setdefault(label.prefix, []).append(good)
        return found

    @cached_property
    def _prefixes(self) -> set[str]:
        return {prefix for families in self._by_mark.values() for prefix in families}
