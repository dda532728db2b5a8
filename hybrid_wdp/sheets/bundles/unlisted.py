"""Bundles with no list of the goods, which are then worked out from all the cells together."""

import contextlib
import re
from collections.abc import Callable, Collection, Iterable

from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.sheets.bundles import cells
from hybrid_wdp.sheets.bundles.cells import Term
from hybrid_wdp.sheets.bundles.families import Families
from hybrid_wdp.sheets.bundles.joiners import Splitter
from hybrid_wdp.sheets.bundles.labels import Label, label_of
from hybrid_wdp.sheets.bundles.lookalikes import Lookalikes
from hybrid_wdp.sheets.bundles.reader import Bundle, BundleReader, unclear
from hybrid_wdp.sheets.bundles.wholes import whole_in
from hybrid_wdp.sheets.bundles.words import LOT_WORDS, loose_key
from hybrid_wdp.sheets.goods import Goods
from hybrid_wdp.sheets.sheet import key_of, tidy

#: `Lot 1, Block 2` is one lot.
_QUALIFIER = re.compile(r"(?:block|blk|section|phase)\.? ?\w{1,3}", re.I)
_LOT = re.compile(r" ?lots? ", re.I)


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
        self._splitter = Splitter(distinct, self._is_literal, self.terms_of)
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
            raise unclear(f"it is not known which goods {quote(tidy(cell))} leaves")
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

    def _split(self, item: str) -> list[Term]:
        return self._splitter.split(item)

    def _goes_on(self, bare: Term, carried: Label) -> bool:
        self._gone_on_from.add(carried.prefix)
        surely = carried.names_lots or (carried.prefix, carried.first) in self._written
        # In `Ford F-150, 2019`, the prefix is part of one name.
        likely = ("", carried.first) not in self._bare_alone and len(carried.stem.split()) == 1
        return not self._is_literal(bare.name) and (surely or likely or not carried.prefix)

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
        together = [items for items in lists if len(items) > 1]
        guessed = {
            name for name in names if not label_of(name) and not self._splitter.stands_alone(name)
        }
        lookalikes = Lookalikes(
            names, heading=heading, dearest=dearest, cells=together, guessed=guessed
        )
        for name in names:
            if not self._is_literal(name) and (doubt := lookalikes.doubt(name)):
                self._doubts[name] = f"{quote(name)} could be a good of its own, or {doubt}"
        for name in filter(_QUALIFIER.fullmatch, names):
            mentions = [items for items in lists if key_of(name) in map(key_of, items)]
            if len(mentions) > 1 and all(any(map(_LOT.match, items)) for items in mentions):
                self._doubts[name] = f"{quote(name)} could be a good, or say where a lot is"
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
            raise unclear(f"{quote(term.name)} {doubt}")
        if term not in self._places:  # Another item of its cell was refused.
            return {}
        for good in self._places[term]:
            if doubt := self._doubts.get(self._goods.names[good]):
                raise unclear(doubt)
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
        raise unclear(f"{quote(name)} could be a good of its own, or stand for all the goods")


def _items_or_none(cell: str) -> list[str]:
    try:
        return cells.items_of(cell)
    except InputError:
        return []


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
