"""What the two ways of reading a bundle share: items, prefixes given once, and exceptions."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from typing import Protocol

from hybrid_wdp.model import limits
from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.sheets.bundles.cells import Term, exception_in, items_of, tidy_item
from hybrid_wdp.sheets.bundles.labels import Label
from hybrid_wdp.sheets.complaints import Remedy, SheetError
from hybrid_wdp.sheets.sheet import tidy

#: The units of each good, by the good's position.
Bundle = dict[int, int]


def unclear(cause: str) -> SheetError:
    """The error for a name that could stand for other goods, which would then be sold twice."""
    return SheetError(cause, Remedy("file", "lots", when="to list the goods"))


class Bundles(Protocol):
    #: Spellings that were taken for an earlier one, each with that one.
    respelled: dict[str, str]

    def bundle(self, cell: str) -> Bundle:
        """The goods that a cell asks for."""


class BundleReader(ABC):
    def __init__(self) -> None:
        self.respelled: dict[str, str] = {}
        self._terms: dict[str, list[Term]] = {}
        self._bundles: dict[Term, Bundle] = {}
        #: The items that are one good whatever stands before them, which most are.
        self._simple: dict[str, tuple[int, int]] = {}
        self._seen: set[str] = set()
        self._carried: dict[object, Term] = {}
        self._entries = 0

    def bundle(self, cell: str) -> Bundle:
        if parts := self.exception(cell):
            wanted, unwanted = map(self._sum, parts)
            if not unwanted.keys() < wanted.keys():
                raise InputError(f"{quote(tidy(cell))} leaves out goods that it does not include")
            return {good: units for good, units in wanted.items() if good not in unwanted}
        return self._sum(cell)

    def exception(self, cell: str) -> tuple[str, str] | None:
        """The two sides of `All except Lot 3`. `Tea without milk` has none."""
        parts = exception_in(cell)
        return parts if parts and self._is_several(parts[0], cell) else None

    def terms(self, items: Iterable[str]) -> Iterator[Term]:
        """The terms of one cell's items, each bare label with the prefix that it goes on from."""
        earlier: Label | None = None
        for item in items:
            for term in self.terms_of(item):
                if earlier and term.label and not term.label.prefix:
                    mark = earlier.last or earlier.first
                    # After a plain number, it does not matter which number that was.
                    key = term, earlier.stem, earlier.plural, mark.isdecimal() or mark
                    if key not in self._carried:
                        self._carried[key] = self._after(term, earlier)
                    term = self._carried[key]
                earlier = term.label
                yield term

    def _after(self, term: Term, earlier: Label) -> Term:
        carried = term.label and term.label.after(earlier)
        if not carried or not self._goes_on(term, carried):
            return term
        name = earlier.stem + term.name if carried.last else carried.spelled(carried.first)
        return Term(name, term.units, carried)

    def terms_of(self, item: str) -> list[Term]:
        if item not in self._terms:
            text = tidy_item(item)
            self._terms[item] = self._split(text) if text else []
        return self._terms[item]

    def _sum(self, cell: str) -> Bundle:
        items, simple = self._items(cell), self._simple
        bundle: Bundle = {}
        for item in items:
            if item not in simple:
                return self._sum_of_terms(cell, items)
            good, units = simple[item]
            bundle[good] = bundle.get(good, 0) + units
        return bundle

    def _sum_of_terms(self, cell: str, items: list[str]) -> Bundle:
        bundle: Bundle = {}
        in_ranges: set[int] = set()
        for term in self.terms(items):
            if term not in self._bundles:
                self._bundles[term] = self._goods_of(term)
            goods = self._bundles[term]
            if in_ranges or len(goods) > 1:
                if not (bundle.keys() if len(goods) > 1 else in_ranges).isdisjoint(goods):
                    raise InputError(f"{quote(tidy(cell))} names a good twice; name each one once")
                in_ranges.update(goods if len(goods) > 1 else ())
            for good, units in goods.items():
                bundle[good] = bundle.get(good, 0) + units * term.units
        self._entries += len(bundle)
        limits.BUNDLED_GOODS.check(self._entries)
        for item in items:
            if item not in self._seen:
                self._seen.add(item)
                self._note_if_simple(item)
        return bundle

    def _note_if_simple(self, item: str) -> None:
        if len(terms := self._terms[item]) == 1:
            (term,) = terms
            goods = self._bundles.get(term, {})
            if len(goods) == 1 and not (term.label and self._may_go_on(term.label)):
                ((good, units),) = goods.items()
                self._simple[item] = good, units * term.units

    def _items(self, cell: str) -> list[str]:
        return items_of(cell)

    @abstractmethod
    def _split(self, item: str) -> list[Term]:
        """The terms of one tidy item, which may be joined by `+`, `&`, `and` or spaces."""

    @abstractmethod
    def _goods_of(self, term: Term) -> Bundle:
        """The goods that one term stands for."""

    @abstractmethod
    def _is_several(self, text: str, cell: str) -> bool:
        """Whether the start of a cell names several goods, from which the rest can take some."""

    @abstractmethod
    def _goes_on(self, bare: Term, carried: Label) -> bool:
        """Whether a bare label after a prefixed one takes that prefix."""

    @abstractmethod
    def _may_go_on(self, label: Label) -> bool:
        """Whether what this label stands for can depend on the label before it."""
