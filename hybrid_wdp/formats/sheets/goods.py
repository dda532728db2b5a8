"""The goods of a spreadsheet: their names in any spelling, their supply and their reserves."""

import re
from decimal import Decimal

from hybrid_wdp.formats.sheets import headings
from hybrid_wdp.formats.sheets.numbers import Numbers
from hybrid_wdp.formats.sheets.sheet import Complaints, Row, Sheet, key_of, readable, tidy
from hybrid_wdp.model import limits
from hybrid_wdp.model.bid import MOST_UNITS, as_units
from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.model.table import unknown_good

_BETWEEN_GOODS = re.compile(r"[,;\n]| \+ ")
_COUNTED = (
    re.compile(r"(?P<name>.+?)(?: x| ?[×*]) ?(?P<units>[0-9]{1,15})", re.I),  # noqa: RUF001
    re.compile(r"(?P<units>[0-9]{1,15})(?: ?x | ?[×*] ?)(?P<name>.+)", re.I),  # noqa: RUF001
)
_BADLY_COUNTED = re.compile(r".+ [x×] ?[-+.0-9]+", re.I)  # noqa: RUF001
#: Suggestions for unknown names stop once this many known ones have been looked through.
MOST_COMPARISONS = 200_000


class Goods:
    def __init__(self) -> None:
        self.names: list[str] = []
        self.supply: list[int] = []
        self.reserves: list[Decimal] = []
        #: Whether a list of all the goods has been read, so that any other name is a mistake.
        self.closed = False
        self._comparisons = 0
        self._positions: dict[str, int] = {}
        self._items: dict[str, tuple[int, int]] = {}

    def __contains__(self, name: str) -> bool:
        return key_of(name) in self._positions

    def add(self, name: str) -> int:
        if name in self:
            raise InputError(f"the good {quote(tidy(name))} is listed twice")
        limits.GOODS.check(len(self.names) + 1)
        self._positions[key_of(name)] = len(self.names)
        self.names.append(tidy(name))
        self.supply.append(1)
        self.reserves.append(Decimal(0))
        return len(self.names) - 1

    def position(self, name: str) -> int:
        if name in self:
            return self._positions[key_of(name)]
        if self.closed:
            known = self.names if self._comparisons < MOST_COMPARISONS else []
            self._comparisons += len(known)
            raise unknown_good(tidy(name), known)
        return self.add(name)

    def bundle(self, cell: str) -> dict[int, int]:
        """Read a cell such as `Dock A, Truck x2`."""
        whole_name = self.closed and cell in self
        bundle: dict[int, int] = {}
        for item in [cell] if whole_name else _BETWEEN_GOODS.split(cell):
            if item not in self._items:
                if not tidy(item):
                    continue
                self._items[item] = self._item(tidy(item))
            good, units = self._items[item]
            bundle[good] = bundle.get(good, 0) + units
        return bundle

    def _item(self, item: str) -> tuple[int, int]:
        counted = next(filter(None, (pattern.fullmatch(item) for pattern in _COUNTED)), None)
        if counted and not (self.closed and item in self):
            name = counted["name"]
            return self.position(name), as_units(int(counted["units"]), "quantity", name)
        if _BADLY_COUNTED.fullmatch(item) and item not in self:
            raise InputError(
                f"{quote(item)} does not ask for a whole number of units up to {MOST_UNITS}"
            )
        return self.position(item), 1


def check_variety(cells: list[str], file: str) -> None:
    """Refuse a column of bundles that names too many goods, long before reading it would."""
    if sum(map(len, cells)) > limits.GOODS.most:
        items: set[str] = set()
        for cell in cells:
            items.update(_BETWEEN_GOODS.split(cell))
            limits.GOODS.check(len(items), file)


def read_supply(
    sheet: Sheet, header: Row, goods: Goods, numbers: Numbers, complaints: Complaints
) -> None:
    """Enter the goods of a sheet with a row for each. They are then all that there are."""
    roles = headings.roles_of(header.cells, headings.SUPPLY_COLUMNS)
    for number, cells in headings.below(sheet, header):
        if headings.plain(cells[roles["good"]]) in headings.TOTALS:
            continue
        column = roles["good"]
        try:
            if not (name := readable(cells[column])):
                raise InputError("the good has no name")
            good = goods.add(name)
            if (column := roles.get("supply", -1)) >= 0:
                if not cells[column].strip():
                    raise InputError("the cell is empty; give the number of units")
                goods.supply[good] = numbers.count(cells[column])
            if (column := roles.get("reserve", -1)) >= 0 and cells[column].strip():
                goods.reserves[good] = numbers.amount(cells[column])
        except InputError as error:
            complaints.error(sheet.place(number, column), error)
    for column, heading in enumerate(header.cells):
        known = column in roles.values() or headings.plain(heading) in ("", *headings.REMARKS)
        if not known:
            cause = 'this column is not read; those that are have headings such as "good", '
            complaints.warn(sheet.place(header.number, column), f'{cause}"supply" and "reserve"')
    goods.closed = True
