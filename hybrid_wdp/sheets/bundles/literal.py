"""Bundles that a program gave as lists, in which each name is one good, whatever it looks like."""

from hybrid_wdp.model.bid import as_units
from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.sheets.bundles.reader import Bundle
from hybrid_wdp.sheets.goods import Goods
from hybrid_wdp.sheets.sheet import Listed, tidy


class LiteralReader:
    def __init__(self, goods: Goods) -> None:
        self._goods = goods
        self.respelled: dict[str, str] = {}

    def bundle(self, cell: str) -> Bundle:
        if not isinstance(cell, Listed):
            raise InputError(f"{quote(cell)} is not a list of goods, as other rows have")
        bundle: Bundle = {}
        for name, units in cell.pairs:
            good = self._goods.position(name)
            if (known := self._goods.names[good]) != tidy(name):
                self.respelled[name] = known
            bundle[good] = bundle.get(good, 0) + as_units(units, "quantity", name)
        return bundle
