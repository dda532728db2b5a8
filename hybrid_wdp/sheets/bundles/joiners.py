"""Whether `+`, `&`, `and` or a space parts goods, in a sheet with no list of its goods."""

import re
from collections.abc import Callable, Collection
from functools import cached_property
from string import ascii_uppercase

from hybrid_wdp.model.errors import InputError
from hybrid_wdp.sheets.bundles import cells
from hybrid_wdp.sheets.bundles.cells import Term, pieces, term_of
from hybrid_wdp.sheets.bundles.labels import label_of
from hybrid_wdp.sheets.bundles.words import is_code, loose_key

_JOINED_CODES = re.compile(r"^[^=@]*\w(?:\+| ?& ?| and )\w")
_BETWEEN_LABELS = re.compile(r"(?<=[0-9])(?:\+| ?& ?| and )")


class Splitter:
    """Decides from all the `items` of the sheet. `terms_of` is `split` with a memory."""

    def __init__(
        self,
        items: Collection[str],
        is_literal: Callable[[str], bool],
        terms_of: Callable[[str], list[Term]],
    ) -> None:
        self._items, self._is_literal, self._terms_of = items, is_literal, terms_of
        self._lettered = _are_runs_of_letters([item.strip() for item in items])

    def _identity(self, name: str) -> object:
        """What is equal for two spellings of one item, whatever units they ask for."""
        try:
            term = term_of(name, self._is_literal)
        except InputError:
            return name
        return term.label[:3] if term.label else loose_key(term.name)

    @cached_property
    def _alone(self) -> set[object]:
        """The items that stand by themselves somewhere, between commas or in a whole cell."""
        items = (item for item in self._items if not _BETWEEN_LABELS.search(item))
        return {self._identity(cells.tidy_item(item)) for item in items}

    def stands_alone(self, name: str) -> bool:
        return self._identity(name) in self._alone

    def split(self, item: str) -> list[Term]:
        if (parts := _BETWEEN_LABELS.split(item))[1:] and not self._is_literal(item):
            terms = [term for part in parts if part for term in self._terms_of(part)]
            if all(parts) and all(t.label and t.label.is_numbered for t in terms):
                return terms  # The commonest case, which needs none of the tests below.
        term = term_of(item, self._is_literal)
        if self._is_literal(term.name) or (is_code(term.name) and not _JOINED_CODES.search(item)):
            return [term]
        for joiner in (cells.PLUS, cells.AND, cells.AMPERSAND, cells.SLASH):
            parts = pieces(item, joiner, self.stands_alone) if joiner.search(item) else [item]
            if len(parts) > 1 and all(parts) and self._are_goods(parts, joiner):
                return [term for part in parts for term in self._terms_of(part)]
        run = self._run(term.name)
        return [Term(name, term.units, label_of(name)) for name in run] if run else [term]

    def _are_goods(self, parts: list[str], joiner: object) -> bool:
        """Whether the parts of `A&B` are goods, as those of `R&D lab` are not."""
        terms = [term for part in parts for term in self._terms_of(part)]
        known = [self.stands_alone(term.name) for term in terms]
        labels = [term.label for term in terms if term.label]
        letters = [
            term.name.casefold() for term in terms if len(term.name) == 1 and term.name.isalpha()
        ]
        labelled = len(labels) == len(terms)
        if joiner is cells.SLASH:  # `12/3` is often one parcel, and `A/B` a choice.
            numbered = labelled and all(label.is_numbered for label in labels)
            return numbered and (
                all(known)
                or labels[0].plural
                or (bool(labels[0].prefix) and len({label.prefix for label in labels}) == 1)
            )
        if joiner is cells.AND:
            return labelled or any(known) or any(label.names_lots for label in labels)
        if len(set(letters)) < len(letters):
            return joiner is cells.PLUS and labelled
        if all(known) or (labelled and (joiner is cells.PLUS or letters == sorted(letters))):
            return True
        return not letters and (joiner is cells.PLUS or any(known))

    def _run(self, name: str) -> list[str]:
        """The goods of `1 2`, `Lot 1 Lot 2` or `AB`, which have no sign between them."""
        if name.isalpha():
            letters = list(name)
            rising = 1 < len(name) < 27 and letters == sorted(set(letters))
            one_case = name.isupper() or name.islower()
            known = rising and one_case and all(map(self.stands_alone, letters))
            sure = (known and not self.stands_alone("z")) or (self._lettered and rising)
            return letters if sure else []
        if " " not in name or ((label := label_of(name)) and label.last):
            return []
        parts: list[str] = []
        for word in name.split(" "):
            if parts and not label_of(parts[-1]) and " " not in parts[-1]:
                parts[-1] += f" {word}"
            else:
                parts.append(word)
        labels = [label for label in map(label_of, parts) if label]
        if len(labels) < max(len(parts), 2) or len(set(parts)) < len(parts):
            return []
        first = labels[0]
        alike = all(
            label.prefix in ("", first.prefix) and label.is_numbered == first.is_numbered
            for label in labels
        )
        sure = first.names_lots or all(label.prefix == first.prefix for label in labels)
        return parts if (alike and sure) or all(map(self.stands_alone, parts)) else []


def _are_runs_of_letters(items: list[str]) -> bool:
    """Whether the items are like `A`, `BC` and `ABD`, and between them use A, B, C and so on."""
    rising = all(i.isalpha() and i.isupper() and list(i) == sorted(set(i)) for i in items)
    letters = "".join(sorted(set("".join(items)))) if rising else "?"
    return ascii_uppercase.startswith(letters) and any(len(item) == 1 for item in items)
