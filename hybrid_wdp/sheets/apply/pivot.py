"""Which columns of a tabulation belong to which bidder."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from hybrid_wdp.sheets.apply.header import Header, split_heading
from hybrid_wdp.sheets.mapping import PRICE, TableMapping
from hybrid_wdp.sheets.numbers import is_figure, is_no_bid
from hybrid_wdp.sheets.sheet import Row, key_of, mentions

#: A bidder's name, and its columns by the keys of their headings in the block.
Group = tuple[str, dict[str, int]]
#: A column, the name that it shows, and the key of its heading in the block.
Pivoted = tuple[int, str, str]


def columns_by_bidder(
    table: TableMapping, header: Header, rows: Sequence[Row], taken: set[int]
) -> list[Group]:
    if not table.is_tabulation:
        return []
    if not (table.names and table.block):
        return _by_name(c for c in _named_in_headings(table, header, rows) if c[0] not in taken)
    columns = [column for column in _named_in_a_row(table, header) if column[0] not in taken]
    runs = [field for field, _ in groupby(field for _, _, field in columns)]
    is_by_heading = header.has_names_below and len(runs) == len(set(runs))
    return _by_name(columns) if is_by_heading else _by_position(columns)


def _named_in_a_row(table: TableMapping, header: Header) -> Iterator[Pivoted]:
    """A heading above the names stands over all the columns up to the next heading."""
    fields, field = set(map(key_of, table.block)), ""
    for column, (heading, name) in enumerate(zip(header.headings, header.names, strict=True)):
        field = key_of(heading) or (field if header.has_names_below else "")
        if field in fields:
            yield column, name, field


def _named_in_headings(
    table: TableMapping, header: Header, rows: Sequence[Row]
) -> Iterator[Pivoted]:
    """A column that the mapping does not name is a bidder's, unless it has only words."""
    listed = set(map(key_of, table.bidders))
    for column, (heading, below) in enumerate(zip(header.headings, header.names, strict=True)):
        name, field = split_heading(below or heading, table.block) or (below or heading, PRICE)
        cells = [row[column] for _, row in rows if not is_no_bid(row[column])]
        is_in_formula = mentions(table.price or "", name)
        is_priced = (not cells or any(map(is_figure, cells))) and not is_in_formula
        if name and (key_of(name) in listed or field != PRICE or is_priced):
            yield column, name, key_of(field)


def _by_name(columns: Iterable[Pivoted]) -> list[Group]:
    """A name with the same heading twice makes a second group, which is then refused."""
    groups: list[Group] = []
    by_name: dict[str, dict[str, int]] = {}
    for column, name, field in columns:
        if key_of(name) not in by_name or field in by_name[key_of(name)]:
            by_name[key_of(name)] = {}
            groups.append((name, by_name[key_of(name)]))
        by_name[key_of(name)][field] = column
    return groups


def _by_position(columns: Iterable[Pivoted]) -> list[Group]:
    """A block ends at a repeated heading or a new name, which may stand over any column of it."""
    groups: list[Group] = []
    for column, name, field in columns:
        owner, fields = groups[-1] if groups else ("", {field: column})
        if field in fields or (name and owner and name != owner):
            groups.append((name, {field: column}))
        else:
            groups[-1] = owner or name, fields | {field: column}
    return groups
