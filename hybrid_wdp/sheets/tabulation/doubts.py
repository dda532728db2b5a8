"""What a tabulation may say beside its prices that would change the award."""

import re
from collections.abc import Iterator

from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.sheets.bundles.listed import ListedReader
from hybrid_wdp.sheets.bundles.reader import Bundle
from hybrid_wdp.sheets.goods import Goods
from hybrid_wdp.sheets.measures import AREAS, units_in
from hybrid_wdp.sheets.notes import WITHDRAWN
from hybrid_wdp.sheets.numbers import is_amount, rough_value
from hybrid_wdp.sheets.sheet import Row, key_of, tidy
from hybrid_wdp.sheets.tabulation.columns import Columns
from hybrid_wdp.sheets.tabulation.rows import Rows

_CONDITION = re.compile(
    r"\ball[ -]or[ -]no(?:ne|thing)\b"
    r"|\b(?:max(?:imum)?\.?(?: of)?|at most|no more than) \w+ (?:lot|route)"
)
_PER_MANY = re.compile(r"(?:per |/ ?)?(?:1,?000|100|thousand|hundred|dozen)s?")


def remarks(columns: Columns, rows: Rows) -> Iterator[tuple[str, str]]:
    """The place of each remark that must not be passed over, and what to do about it."""
    place, header = columns.sheet.place, columns.header
    named = [c for own in columns.bidders.values() for c in own.columns.values()]
    cells = [(header, column) for column in named]
    cells += ((row, column) for row in rows.notes for column in range(len(row.cells)))
    cells += ((row, column) for row in rows.lots for column in columns.further)
    for row, column in cells:
        text = key_of(row.cells[column])[:1000]
        if WITHDRAWN.search(text):
            cure = "delete any prices that do not count, and this remark"
        elif _CONDITION.search(text):
            cure = "give it as a package or a rule, and delete this remark"
        elif _PER_MANY.fullmatch(text) and _is_unit_column(header.cells[column]):
            cure = "give the quantity in the units that are priced, and delete this"
        else:
            continue
        yield place(row.number, column), f"{quote(tidy(row.cells[column]))} is not acted on; {cure}"


def _is_unit_column(heading: str) -> bool:
    return key_of(heading) in ("unit", "uom", "unit of measure", "per")


def described_packages(
    columns: Columns, lots: list[Row], bundles: dict[int, Bundle], goods: Goods
) -> Iterator[tuple[str, str]]:
    """A lot whose description is `Lots 1 and 2`, or whose name is `Roof + Walls`, is a package."""
    reader, singles = ListedReader(goods), [r for r in lots if len(bundles[r.number]) == 1]
    for column in columns.further:
        described = {key_of(row.cells[column]) for row in singles}
        for row in singles:
            name, text = tidy(row.cells[columns.corner]), tidy(row.cells[column])
            joined = (re.split(r" ?\+ ?| and | & ", key_of(cell)) for cell in (name, text))
            if any(len(parts) > 1 and described.issuperset(parts) for parts in joined) or (
                not is_amount(text) and re.search(r"[^\W\d]{3}|\+", text) and _several(reader, text)
            ):
                cause = f"{quote(name)} seems to be a package of other lots"
                yield columns.sheet.place(row.number), f'{cause}; name it by them, as in "1+2"'


def _several(reader: ListedReader, text: str) -> bool:
    try:
        return len(reader.bundle(text)) > 1
    except InputError:
        return False


def may_be_per_area(columns: Columns, lots: list[Row], bundles: dict[int, Bundle]) -> bool:
    """Whether a sheet with acres prices a package below one of its own lots, as only rates are."""
    if not any(AREAS.intersection(units_in(columns.header.cells[c])) for c in columns.further):
        return False
    for column in (own.columns[None] for own in columns.bidders.values() if None in own.columns):
        priced = [(bundles[n].keys(), p) for n, cells in lots if (p := rough_value(cells[column]))]
        singles = {good: price for goods, price in priced if len(goods) == 1 for good in goods}
        if any(price < singles.get(good, 0) for goods, price in priced for good in goods):
            return True
    return False
