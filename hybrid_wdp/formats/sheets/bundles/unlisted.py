"""Bundles with no list of the goods, which are then worked out from all the cells together."""

import contextlib
import re
from collections.abc import Callable, Collection, Iterable
from functools import cached_property
from string import ascii_uppercase

from hybrid_wdp.formats.sheets.bundles import cells
from hybrid_wdp.formats.sheets.bundles.cells import Term, pieces, term_of
from hybrid_wdp.formats.sheets.bundles.families import Families
from hybrid_wdp.formats.sheets.bundles.labels import Label, label_of
from hybrid_wdp.formats.sheets.bundles.lookalikes import Lookalikes
from hybrid_wdp.formats.sheets.bundles.reader import Bundle, BundleReader
from hybrid_wdp.formats.sheets.bundles.shapes import is_code
from hybrid_wdp.formats.sheets.bundles.wholes import whole_in
from hybrid_wdp.formats.sheets.bundles.words import LOT_WORDS, loose_key
from hybrid_wdp.formats.sheets.goods import Goods
from hybrid_wdp.formats.sheets.sheet import key_of, tidy
from hybrid_wdp.model.errors import InputError, quote

_BETWEEN_LABELS = re.compile(r"(?<=[0-9])(?:\+| ?& ?| and )")
REMEDY = (
    "name each good of the bundle as the other bids do, with commas between them, or list the "
    "goods in a file and give it with --supply"
)


class UnlistedReader(BundleReader):
    """Enters the goods of the `written` cells in `goods`, in the order of their first mention.

    `heading` is the cells' own heading. `literal` names are goods, whatever they look like.
    `dearest` finds the cell of the highest bid.
    """

    def __init__(
        self,
        goods: Goods,
        written: Collection[str],
        *,
        heading: str,
        literal: Iterable[str] = (),
        dearest: Callable[[], str] = str,
    ) -> None:
        super().__init__()
        self._goods, self._literal = goods, set(map(key_of, literal))
        self._doubts: dict[str, str] = {}
        self._places: dict[Term, list[int]] = {}
        self._positions: dict[object, int] = {}
        self._wholes: set[str] = set()
        self._gone_on_from: set[str] = set()

        sides = [side for cell in written for side in self.exception(cell) or (cell,)]
        self._has_exceptions = len(sides) > len(written)
        lists = [items for items in map(_items_or_none, sides) if items]
        distinct = dict.fromkeys(item for items in lists for item in items)
        self._items_written = distinct
        self._lettered = _are_runs_of_letters([item.strip() for item in distinct])
        terms = self._all_terms(lists, distinct)
        self._families = Families([t for t in terms if not self._is_literal(t.name)], heading)
        for term in terms:
            self._enter(term)
        self._doubt_the_rest(lists, heading, dearest)

    @property
    def kinds_of_lots(self) -> frozenset[str]:
        """The words that `All …` can take in this sheet."""
        return self._families.kinds

    def bundle(self, cell: str) -> Bundle:
        bundle, sides = super().bundle(cell), self._has_exceptions and self.exception(cell)
        # Goods that no bid names are in the whole too, and could be all that two such bids share.
        if sides and whole_in(sides[0]) and 2 * len(bundle) <= len(self._goods.names):
            raise InputError(f"it is not known which goods {quote(tidy(cell))} leaves; {REMEDY}")
        return bundle

    def _all_terms(self, lists: list[list[str]], distinct: Collection[str]) -> list[Term]:
        readable = set()
        for item in distinct:
            with contextlib.suppress(InputError):  # Its cell is complained of when it is read.
                self.terms_of(item)
                readable.add(item)
        terms = [term for item in distinct if item in readable for term in self._terms[item]]
        labels = [term.label for term in terms if term.label]
        self._written = {(label.prefix, label.first) for label in labels if label.prefix}
        firsts = (self._terms[items[0]] for items in lists if items[0] in readable)
        self._bare_alone = {f[0].label[:2] for f in firsts if f and f[0].label}
        self._carries = any(not label.prefix for label in labels) and any(
            label.prefix or not (label.first.isdecimal() or label.first.isalpha())
            for label in labels
        )
        if not self._carries:
            return list(dict.fromkeys(terms))
        whole = (items for items in lists if readable.issuperset(items))
        return list(dict.fromkeys(term for items in whole for term in self.terms(items)))

    def _is_literal(self, name: str) -> bool:
        return bool(self._literal) and key_of(name) in self._literal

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
        items = (item for item in self._items_written if not _BETWEEN_LABELS.search(item))
        return {self._identity(cells.tidy_item(item)) for item in items}

    def _stands_alone(self, name: str) -> bool:
        return self._identity(name) in self._alone

    def _split(self, item: str) -> list[Term]:
        if not self._literal and (parts := _BETWEEN_LABELS.split(item))[1:]:
            terms = [term for part in parts if part for term in self.terms_of(part)]
            if all(parts) and all(t.label and t.label.is_numbered for t in terms):
                return terms  # The commonest case, which needs none of the tests below.
        term = term_of(item, self._is_literal)
        if self._is_literal(term.name) or is_code(term.name):
            return [term]
        for joiner in (cells.PLUS, cells.AND, cells.AMPERSAND, cells.SLASH):
            parts = pieces(item, joiner, self._stands_alone) if joiner.search(item) else [item]
            if len(parts) > 1 and all(parts) and self._are_goods(parts, joiner):
                return [term for part in parts for term in self.terms_of(part)]
        run = self._run(term.name)
        return [Term(name, term.units, label_of(name)) for name in run] if run else [term]

    def _are_goods(self, parts: list[str], joiner: object) -> bool:
        """Whether the parts of `A&B` are goods, as those of `R&D lab` are not."""
        terms = [term for part in parts for term in self.terms_of(part)]
        known = [self._stands_alone(term.name) for term in terms]
        labels = [term.label for term in terms if term.label]
        letters = [
            term.name.casefold() for term in terms if len(term.name) == 1 and term.name.isalpha()
        ]
        labelled = len(labels) == len(terms)
        if joiner is cells.SLASH:  # `12/3` is often one parcel, and `A/B` a choice.
            numbered = labelled and all(label.is_numbered for label in labels)
            return numbered and (
                all(known) or labels[0].plural or all(label.prefix for label in labels)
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
            known = rising and one_case and all(map(self._stands_alone, letters))
            return (
                letters
                if (known and not self._stands_alone("z")) or (self._lettered and rising)
                else []
            )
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
        return parts if (alike and sure) or all(map(self._stands_alone, parts)) else []

    def _goes_on(self, bare: Term, carried: Label) -> bool:
        self._gone_on_from.add(carried.prefix)
        surely = carried.names_lots or (carried.prefix, carried.first) in self._written
        return not self._is_literal(bare.name) and (
            surely or not carried.prefix or ("", carried.first) not in self._bare_alone
        )

    def _may_go_on(self, label: Label) -> bool:
        return self._carries and not label.prefix

    def _is_several(self, text: str, cell: str) -> bool:
        if self._is_literal(cell):
            return False
        label = label_of(cells.tidy_item(cells.BETWEEN_ITEMS.split(text)[-1]))
        return bool(whole_in(text) or (label and label.last))

    def _enter(self, term: Term) -> None:
        literal = self._is_literal(term.name)
        members = self._families.members(term.label) if term.label and not literal else []
        if members:
            single = term.label and term.label.last is None and not self._is_plural(term.label)
            as_written = single and term.label and members[0][0][0] == term.label.prefix
            goods: list[tuple[object, str]] = [
                (key, term.name if as_written else name) for key, name in members
            ]
        elif not literal and (whole := whole_in(term.name)) and whole.kinds <= self._families.kinds:
            self._wholes.add(term.name)
            return
        else:
            goods = [(key_of(term.name) if literal else loose_key(term.name), term.name)]
        self._places[term] = [self._position(key, name) for key, name in goods]
        if len(goods) == 1:
            first = self._goods.names[self._places[term][0]]
            generic = term.label and (not term.label.prefix or term.label.names_lots)
            if not generic and key_of(first) != key_of(term.name):
                self.respelled[term.name] = first

    def _is_plural(self, label: Label) -> bool:
        """`Lots 1` is, and so is `Sheds 1` where a `2` goes on from it. `Windows 10` is not."""
        return label.plural and (label.prefix in LOT_WORDS or label.prefix in self._gone_on_from)

    def _position(self, key: object, name: str) -> int:
        if key not in self._positions:
            self._positions[key] = self._goods.position(name)
        return self._positions[key]

    def _doubt_the_rest(
        self, lists: list[list[str]], heading: str, dearest: Callable[[], str]
    ) -> None:
        names = self._goods.names
        accompanied = {i.strip() for items in lists if len(items) > 1 for i in items}
        guessed = {name for name in names if not label_of(name) and not self._stands_alone(name)}
        lookalikes = Lookalikes(
            names, heading=heading, dearest=dearest, accompanied=accompanied, guessed=guessed
        )
        for name in names:
            if not self._is_literal(name) and (doubt := lookalikes.doubt(name)):
                self._doubts[name] = f"{quote(name)} could be a good of its own, or {doubt}"
        self._are_vectors = _are_vectors(lists)

    def _goods_of(self, term: Term) -> Bundle:
        if self._are_vectors:
            raise InputError(
                "these cells look like the units wanted of each good in turn; give each good a "
                "column of its own, or name the goods that are wanted"
            )
        if term.name in self._wholes:
            return self._whole(term.name)
        if term.label and (doubt := self._families.doubts.get(term.label)):
            raise InputError(f"{quote(term.name)} {doubt}; {REMEDY}")
        if (
            term not in self._places
        ):  # Another item of its cell was refused, and so this was not entered.
            return {}
        for good in self._places[term]:
            if doubt := self._doubts.get(self._goods.names[good]):
                raise InputError(f"{doubt}; {REMEDY}")
        return dict.fromkeys(self._places[term], 1)

    def _whole(self, name: str) -> Bundle:
        """`Whole farm` is sure only where the other bids name one series of single lots."""
        whole, count = whole_in(name), len(self._goods.names)
        single_units = not self._literal and all(term.units == 1 for term in self._places)
        assert whole is not None
        everything = (
            whole.is_bare and whole.kinds <= self._families.heading and not self._has_exceptions
        )
        sure = count > 1 and (everything or self._families.is_one(count))
        if sure and single_units and whole.size in (None, count):
            return dict.fromkeys(range(count), 1)
        raise InputError(
            f"{quote(name)} could be a good of its own, or stand for all the goods; {REMEDY}"
        )


def _items_or_none(cell: str) -> list[str]:
    try:
        return cells.items_of(cell)
    except InputError:
        return []


def _are_runs_of_letters(items: list[str]) -> bool:
    """Whether the items are like `A`, `BC` and `ABD`, and between them use A, B, C and so on."""
    rising = all(i.isalpha() and i.isupper() and list(i) == sorted(set(i)) for i in items)
    letters = "".join(sorted(set("".join(items)))) if rising else "?"
    return ascii_uppercase.startswith(letters) and any(len(item) == 1 for item in items)


def _are_vectors(lists: list[list[str]]) -> bool:
    """Whether the cells are like `1, 0, 2`, `1 0 2` or `101`, with a place for every good."""
    lengths, repeats = set(), False
    for items in lists:
        numbers = " ".join(items).split()
        if len(numbers) == 1 and len(numbers[0]) > 2 and not numbers[0].strip("01"):
            numbers = list(numbers[0])
        lengths.add(len(numbers))
        if len(lengths) > 1 or not all(map(str.isdecimal, numbers)):
            return False
        repeats |= len(set(numbers)) < len(numbers)
    return repeats and len(lists) > 1
