"""A mapping: all that is needed, beside the cells, to make an auction of a sheet.

`docs/mappings.md` describes each key. A column is named by its heading, and a row by its label.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePath
from typing import Any, NamedTuple

from hybrid_wdp.model.frozen import FrozenDict
from hybrid_wdp.sheets.complaints import Remedy
from hybrid_wdp.sheets.sheet import Place, address_of, key_of

#: What a bidder has once, in a row of a tabulation or in a column of a list.
BIDDER_TERMS = ("charge", "credit", "max_lots", "max_units", "max_spend")
COLUMN_ROLES = (
    *("goods", "good", "bidder", "price", "rate", "quantity", "least", "basis", "package"),
    *("group", "id", "currency", "supply", "reserve", *BIDDER_TERMS, "note", "ignore"),
)
ROW_ROLES = ("bid", "total", "supply", "reserve", *BIDDER_TERMS, "note")
#: Stands for every column that the mapping does not name.
OTHERS = "*"
#: What a formula calls a bidder's column, where each bidder has only one.
PRICE = "Price"

Roles = Mapping[str, tuple[str, ...]]


@dataclass(frozen=True)
class TableMapping:
    """Where one table is, and what its columns and rows are."""

    files: tuple[str, ...] = ()
    sheets: tuple[str, ...] = ()
    separator: str | None = None
    range: str | None = None
    turned: bool = False
    header: tuple[int, ...] = ()
    #: The row of the bidders' names, and the headings that each bidder has.
    names: int | None = None
    block: tuple[str, ...] = ()
    bidders: tuple[str, ...] = ()
    columns: Roles = field(default_factory=FrozenDict)
    rows: Roles = field(default_factory=FrozenDict)
    #: The columns in which an empty cell repeats the one above.
    fill: tuple[str, ...] = ()
    #: What stands between the parts of a lot's name. Without it, several columns are a bundle.
    join: str | None = None
    whole_lots: bool = False
    price: str | None = None
    per: str = "lot"
    reserve_per: str | None = None
    #: The column that has the acres, the tonnes or the like, by the unit.
    measures: Mapping[str, str] = field(default_factory=FrozenDict)
    #: Whether a bidder's bids on one lot exclude each other.
    tiers: bool = False
    prevails: str = "rate"
    package_price: str = "sum"
    merged: str | None = None
    zero: str | None = None
    only: tuple[str, ...] = ()

    @property
    def is_tabulation(self) -> bool:
        return bool(self.bidders or self.block or self.names)

    def headings(self) -> Iterator[str]:
        """Every column that is named."""
        yield from (heading for named in self.columns.values() for heading in named)
        yield from (*self.bidders, *self.measures.values())

    def has_column(self, heading: str) -> bool:
        return key_of(heading) in map(key_of, self.headings())

    def with_column(self, role: str, heading: str, beside: Sequence[str] = ()) -> "TableMapping":
        """The column has this role and no other. It replaces those that it is not `beside`."""
        bidders = tuple(name for name in self.bidders if key_of(name) != key_of(heading))
        columns = _without(self.columns, heading)
        if role == "bidder" and self.is_tabulation:
            return replace(self, columns=FrozenDict(columns), bidders=(*bidders, heading))
        if role not in ("note", "ignore", "good", *BIDDER_TERMS):
            for replaced in (name for name in columns.get(role, ()) if name not in beside):
                columns = _without(columns, replaced)
                columns["note"] = (*columns.get("note", ()), replaced)
        columns[role] = (*columns.get(role, ()), heading)
        measures = {unit: h for unit, h in self.measures.items() if key_of(h) != key_of(heading)}
        return replace(
            self,
            columns=FrozenDict(columns),
            bidders=bidders or ((OTHERS,) if self.bidders else ()),
            measures=FrozenDict(measures) if role == "ignore" else self.measures,
        )

    def with_row(self, role: str, label: str) -> "TableMapping":
        rows = _without(self.rows, label)
        return replace(self, rows=FrozenDict(rows | {role: (*rows.get(role, ()), label)}))


class Correction(NamedTuple):
    """Another value for one cell."""

    cell: str
    old: str
    new: str
    reason: str
    sheet: str | None = None
    file: str | None = None


class DoubtEntry(NamedTuple):
    """A doubt as a mapping keeps it."""

    about: str
    cause: str = ""
    remedies: tuple[Remedy, ...] = ()
    #: Those of the remedies that the mapping had already, since they are the reading in doubt.
    held: tuple[Remedy, ...] = ()
    #: A cell, a row or a column, such as `C4`, `4` or `C`.
    cell: str | None = None
    sheet: str | None = None
    file: str | None = None
    #: Whether nothing is read until it is settled.
    refuses: bool = False
    settled: bool = False

    def at(self, place: str) -> "DoubtEntry":
        if not isinstance(place, Place):
            return self
        return self._replace(
            cell=address_of(place), sheet=place.sheet, file=PurePath(place.file).name
        )


@dataclass(frozen=True)
class SheetMapping:
    side: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    xor: bool = False
    split: bool = False
    #: Whether a lot with a quantity counts as that many units.
    units: bool = False
    coverage: str | None = None
    surplus: bool | None = None
    #: Whether each name is one lot, whatever it looks like.
    literal: bool = False
    bundles: Mapping[str, tuple[str, ...]] = field(default_factory=FrozenDict)
    spellings: Mapping[str, str] = field(default_factory=FrozenDict)
    supply: Mapping[str, int] = field(default_factory=FrozenDict)
    bids: tuple[TableMapping, ...] = ()
    #: The list of goods.
    lots: TableMapping | None = None
    corrections: tuple[Correction, ...] = ()
    doubts: tuple[DoubtEntry, ...] = ()

    def edited(self, remedy: Remedy, beside: Sequence[str] = ()) -> "SheetMapping":
        """The mapping with a remedy applied, which settles the doubts that it answers."""
        if remedy.key == "settled":
            entries = {entry.about: entry for entry in self.doubts}
            about = str(remedy.value)
            entries[about] = entries.get(about, DoubtEntry(about))._replace(settled=True)
            return replace(self, doubts=tuple(entries.values()))
        doubts = (entry for entry in self.doubts if not _answers(remedy, entry))
        return replace(self._changed(remedy, beside), doubts=tuple(doubts))

    def with_doubts(self, entries: Iterable[DoubtEntry]) -> "SheetMapping":
        """The mapping with those of these doubts that it does not have yet."""
        kept = {entry.about: entry for entry in self.doubts}
        for entry in (entry for entry in entries if entry.about not in kept):
            kept[entry.about] = entry._replace(held=tuple(filter(self._has, entry.remedies)))
        return replace(self, doubts=tuple(kept.values()))

    def open_doubts(self) -> Iterator[DoubtEntry]:
        """A doubt is settled too once the mapping has one of its remedies, or corrects its cell."""
        corrected = {correction.cell.upper() for correction in self.corrections}
        for entry in self.doubts:
            is_settled = entry.settled or entry.cell in corrected
            written = (self._has(remedy) for remedy in entry.remedies if remedy not in entry.held)
            if not is_settled and not any(written):
                yield entry

    def _has(self, remedy: Remedy) -> bool:
        """Where a remedy leaves something to the user, any choice counts."""
        key, value, subject, _ = remedy
        tables = [table for table in (*self.bids, self.lots) if table]
        if key in ("columns", "rows"):
            named = [name for table in tables for name in getattr(table, key).get(value, ())]
            named += (name for table in tables for name in table.bidders if value == "bidder")
            return key_of(subject) in map(key_of, named) if subject else bool(named)
        if value is None:
            settings = (getattr(part, key, None) for part in (self, *tables))
            return any(found and (not subject or subject in found) for found in settings)
        return key not in ("file", "format") and self._changed(remedy) == self

    def _changed(self, remedy: Remedy, beside: Sequence[str] = ()) -> "SheetMapping":
        key, value, subject, _ = remedy
        change: dict[str, Any] = {key: value}
        if key in ("bundles", "spellings"):
            change = {key: FrozenDict({**getattr(self, key), subject: value})}
            if key == "bundles":  # Its row is a bid, whatever it was taken for.
                rows = (FrozenDict(_without(table.rows, subject or "")) for table in self.bids)
                change["bids"] = tuple(map(lambda t, r: replace(t, rows=r), self.bids, rows))
        elif key not in SheetMapping.__dataclass_fields__:
            if self.lots and self._is_about_the_list(remedy):
                return replace(self, lots=_changed_table(self.lots, remedy, beside))
            heading = subject if key == "columns" else None
            chosen = [table for table in self.bids if heading and table.has_column(heading)]
            tables = (
                _changed_table(table, remedy, beside) if table in chosen or not chosen else table
                for table in self.bids
            )
            change = {"bids": tuple(tables)}
        return replace(self, **change)

    def _is_about_the_list(self, remedy: Remedy) -> bool:
        key, value, subject, _ = remedy
        if key == "reserve_per":
            return bool(self.lots and "reserve" in self.lots.columns)
        if key not in ("columns", "measures"):
            return False
        heading = str(subject if key == "columns" else value)
        in_the_list = bool(self.lots and self.lots.has_column(heading))
        if value in ("good", "supply"):
            return True
        in_the_bids = any(table.has_column(heading) for table in self.bids)
        return not in_the_bids and (in_the_list or value == "reserve")


def _changed_table(table: TableMapping, remedy: Remedy, beside: Sequence[str]) -> TableMapping:
    key, value, subject, _ = remedy
    if key == "columns":
        return table.with_column(str(value), subject or "", beside)
    if key == "rows":
        return table.with_row(str(value), subject or "")
    change: dict[str, Any] = {key: value}
    if key == "measures":
        change[key] = FrozenDict({**table.measures, str(subject): str(value)})
    elif key == "only":
        change[key] = tuple(dict.fromkeys((*table.only, value)))
    return replace(table, **change)


def _without(roles: Roles, name: str) -> dict[str, tuple[str, ...]]:
    kept = {role: tuple(n for n in roles[role] if key_of(n) != key_of(name)) for role in roles}
    return {role: names for role, names in kept.items() if names}


def _answers(remedy: Remedy, entry: DoubtEntry) -> bool:
    """Whether a remedy says something of what a doubt is about, even if it changes nothing."""
    if remedy.key in ("columns", "rows") and remedy.subject:
        subject = key_of(remedy.subject)
        if key_of(entry.about) in (f"column {subject}", f"row {subject}"):
            return True
    for offered in (offered for offered in entry.remedies if offered.key == remedy.key):
        if remedy.key in ("columns", "rows") and offered.subject is None:
            is_answer = offered.value == remedy.value
        elif remedy.key in ("price", "only"):
            is_answer = offered.value in (None, remedy.value)
        else:
            is_answer = key_of(offered.subject or "") == key_of(remedy.subject or "")
        if is_answer:
            return True
    return False
