"""The cells of rules, discounts and bidders: names and tags, limits and percentages."""

import re
from collections.abc import Iterable
from decimal import Decimal

from hybrid_wdp.model.errors import InputError
from hybrid_wdp.model.money import spell
from hybrid_wdp.model.rule import MEASURES
from hybrid_wdp.sheets.bundles.cells import BETWEEN_ITEMS, pieces
from hybrid_wdp.sheets.bundles.listed import ListedReader
from hybrid_wdp.sheets.bundles.words import singular
from hybrid_wdp.sheets.goods import Goods
from hybrid_wdp.sheets.numbers import Numbers
from hybrid_wdp.sheets.sheet import key_of, readable, tidy

_EVERYONE = ("all", "any", "everyone", "all bidders", "all suppliers", "all lots", "all goods")
_PER = {
    **dict.fromkeys(("supplier", "carrier", "vendor", "contractor", "company"), "bidder"),
    **dict.fromkeys(("lot", "item", "lane", "route"), "good"),
}


def words_in(cell: str) -> list[str]:
    return (
        [word for item in BETWEEN_ITEMS.split(cell) if (word := tidy(item))]
        if readable(cell)
        else []
    )


class Spellings:
    """Finds the auction's own spelling of a name or tag. Any other word is left to be refused."""

    def __init__(self, words: Iterable[str]) -> None:
        self._known = {key_of(word): word for word in words}

    def __contains__(self, word: str) -> bool:
        return key_of(word) in self._known

    def one(self, cell: str) -> str:
        return self._known.get(key_of(word := readable(cell)), word)

    def several(self, cell: str) -> list[str] | None:
        if cell in self:
            return [self.one(cell)]
        if key_of(readable(cell)) in _EVERYONE:
            return None
        items = filter(tidy, pieces(cell, BETWEEN_ITEMS, self.__contains__))
        return [self.one(word) for item in items for word in self._parts(item)]

    def _parts(self, item: str) -> list[str]:
        parts = [] if item in self else re.split(r" and | & |\+", item)
        return parts if parts and all(part in self for part in parts) else [item]


class GoodsSpellings(Spellings):
    """Goods can be written as in a bid, too: `Routes 1-3`."""

    def __init__(self, names: Iterable[str], tags: Iterable[str]) -> None:
        self._names, self._goods = list(names), Goods()
        super().__init__([*tags, *self._names])
        self._originals = {self._goods.position(name): name for name in self._names}
        self._reader = ListedReader(self._goods)

    def several(self, cell: str) -> list[str] | None:
        words = super().several(cell)
        if words is None or not (unknown := [word for word in words if word not in self]):
            return words
        known = [word for word in words if word in self]
        for text in (cell, ", ".join(unknown)):
            try:
                bundle = self._reader.bundle(text)
            except InputError:
                continue
            if set(bundle.values()) == {1}:
                return [*known, *map(self._originals.__getitem__, bundle)]
        return words


def measure_in(cell: str, attributes: Iterable[str]) -> str:
    word = key_of(readable(cell)).removeprefix("number of ")
    known = {key_of(name): name for name in (*attributes, *MEASURES)}
    return known.get(word) or known.get(f"{word}s") or tidy(cell)


def per_in(cell: str) -> list[str]:
    words = re.findall(r"[^\W\d_]+", key_of(readable(cell)))
    return [_PER.get(w, w) for w in map(singular, words) if w not in ("and", "per", "each")]


def limit_in(cell: str, numbers: Numbers) -> Decimal | str:
    """A number, or a share such as `40%`."""
    if (percent := numbers.percent(cell)) is not None:
        return f"{spell(percent)}%"
    return numbers.signed(cell)


def percent_in(cell: str, numbers: Numbers) -> Decimal:
    if (percent := numbers.percent(cell)) is not None:
        if abs(percent) > 100:
            raise InputError(f"the cell shows {spell(percent)}%, which is more than the whole")
        return percent
    if 0 < abs(number := numbers.signed(cell)) < 1:
        raise InputError(
            f"{spell(number)} could be {spell(number)}% or {spell(number.scaleb(2))}%; write it "
            "with a % sign"
        )
    return number
