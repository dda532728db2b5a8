"""The quick way through a large sheet that a program wrote, whose goods are one plain series."""

import re
from collections.abc import Collection
from itertools import takewhile

from hybrid_wdp.model import limits
from hybrid_wdp.sheets.bundles.cells import BETWEEN_ITEMS
from hybrid_wdp.sheets.bundles.reader import Bundle
from hybrid_wdp.sheets.goods import Goods

#: Among this many numbered goods, none can be two numbers run together or the number of a date.
FEWEST_GOODS = 500
_ITEM = re.compile(r" ?(([^\W\d]*[ _-]?)(?:0|[1-9][0-9]{0,8}))(?: x([1-9][0-9]{0,8}))?")


class SeriesReader:
    """Reads items such as `Lot 17` and `Lot 4 x2`, which cannot stand for one another."""

    def __init__(self, items: dict[str, tuple[int, int]]) -> None:
        self._items = items
        self.respelled: dict[str, str] = {}

    def bundle(self, cell: str) -> Bundle:
        bundle: Bundle = {}
        for good, units in map(self._items.__getitem__, BETWEEN_ITEMS.split(cell)):
            bundle[good] = bundle.get(good, 0) + units
        return bundle


def as_series(goods: Goods, cells: Collection[str]) -> SeriesReader | None:
    """Enter the cells' goods in `goods` and return their reader, if they are one long series."""
    written: dict[str, None] = {}
    for cell in filter(str.strip, cells):
        written.update(dict.fromkeys(BETWEEN_ITEMS.split(cell)))
        limits.GOODS.check(len(written))  # Long before any reader would get that far.
    found = list(takewhile(bool, map(_ITEM.fullmatch, written)))
    parts = [item.groups() for item in found if item]
    names = {name for name, _, _ in parts}
    if len(parts) < len(written) or len(names) < FEWEST_GOODS or len({p[1] for p in parts}) > 1:
        return None
    items = ((goods.position(name), int(units or 1)) for name, _, units in parts)
    return SeriesReader(dict(zip(written, items, strict=True)))
