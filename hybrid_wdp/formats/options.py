"""What a user can say about how a file is to be read."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from hybrid_wdp.formats import detection
from hybrid_wdp.formats.source import FilePath, InputFile, Upload, is_frame
from hybrid_wdp.model.arguments import as_supply
from hybrid_wdp.model.errors import InputError, quote, unknown_choice
from hybrid_wdp.model.rule import Rule
from hybrid_wdp.model.settings import FLAG, one_of, whole
from hybrid_wdp.sheets.complaints import OPTION_ROLES, Remedy
from hybrid_wdp.sheets.mapping import SheetMapping
from hybrid_wdp.sheets.naming import Naming
from hybrid_wdp.sheets.numbers import MARKS
from hybrid_wdp.sheets.sheet import Table, key_of
from hybrid_wdp.sheets.words import LIST_COLUMNS

WORKBOOKS = ("xlsx", "ods", "xls")
#: The options that a workbook's sheet `Settings` can give too.
SETTINGS = {
    "side": one_of("buy", "sell"),
    "coverage": one_of("most", "all"),
    "surplus": FLAG,
    "prices": one_of("unit", "lot"),
}
FORMATS = (*detection.PARSERS, "csv", *WORKBOOKS)
_MARK_NAMES = {".": "point", ",": "comma"}
_FOR_SEVERAL_COLUMNS = ("bidder", "goods", "good", "price", "rate")


@dataclass(frozen=True)
class ReadOptions:
    format: str | None = None
    #: Without one, the first auction is read, with a warning if the file has more.
    index: int | None = None
    supply_file: InputFile | None = None
    #: The supply of some goods. Their names are literal, whatever they look like.
    supply: Mapping[str, int] = field(default_factory=dict)
    xor: bool = False
    #: The decimal mark, `point` or `comma`.
    decimal: str | None = None
    encoding: str | None = None
    naming: Naming = field(default_factory=Naming)
    side: str | None = None
    coverage: str | None = None
    surplus: bool | None = None
    #: Whether a tabulation's prices are for one `unit` or for a whole `lot`.
    prices: str | None = None
    #: The files of `bidders`, `discounts` and `rules`.
    term_files: Mapping[str, InputFile] = field(default_factory=dict)
    #: Rules to add to the file's own.
    more_rules: tuple[Rule, ...] = ()
    #: The same as a table, such as one typed into a form. Its rules may belong to scenarios.
    rule_table: Table | None = None
    scenario: str | None = None
    #: The sheets of a workbook that have the bids.
    sheets: tuple[str, ...] = ()
    split: bool = False
    #: Whether a doubt refuses the file.
    strict: bool = False
    #: The mapping to use in place of a proposal: its file, and what that holds once it is read.
    mapping_file: InputFile | None = None
    mapping: SheetMapping | None = None
    #: The remedies for which there is no option. They edit the mapping last.
    edits: tuple[Remedy, ...] = ()

    @property
    def mark(self) -> str | None:
        return self.decimal and MARKS[self.decimal]

    def with_remedy(self, remedy: Remedy) -> "ReadOptions":
        """A remedy that an option can say becomes that option, so that a proposal builds on it."""
        key, value, subject, _ = remedy
        naming = self.naming
        change: dict[str, Any] = {"edits": (*self.edits, remedy)}
        if key in ("side", "decimal", "encoding", "format", "xor", "split", "sheets"):
            change = {key: value}
        elif key == "per" and value in ("unit", "lot"):
            change = {"prices": value}
        elif key == "turned":
            change = {"naming": replace(naming, rows="bidders" if value else "lots")}
        elif key == "measures":
            change = {"naming": naming.with_role("measure", str(value))}
        elif key == "columns" and value in (*OPTION_ROLES, "ignore"):
            change = {"naming": naming.with_role(str(value), str(subject))}
        return replace(self, **change)

    @property
    def files(self) -> list[FilePath]:
        """The further files that are read, which no output may overwrite."""
        files = (self.supply_file, self.mapping_file, *self.term_files.values())
        return [file for file in files if isinstance(file, str | os.PathLike)]


def checked_options(
    *,
    format: str | None = None,
    index: int | None = None,
    supply: Mapping[str, int] | InputFile | None = None,
    xor: bool = False,
    decimal: str | None = None,
    encoding: str | None = None,
    ignore_columns: Iterable[str] | None = None,
    columns: Mapping[str, str | Iterable[str]] | None = None,
    rows: str | None = None,
    rules: InputFile | None = None,
    discounts: InputFile | None = None,
    bidders: InputFile | None = None,
    mapping: InputFile | None = None,
    sheets: str | Iterable[str] | None = None,
    split: bool = False,
    strict: bool = False,
    **settings: object,
) -> ReadOptions:
    """`settings` are those of `SETTINGS`."""
    files = {"bidders": bidders, "discounts": discounts, "rules": rules}
    way = None if rows is None else one_of("lots", "bidders").apply("rows", rows)
    if format is not None and format not in FORMATS:
        raise unknown_choice("format", format, FORMATS)
    if sheets and index:
        raise InputError("give the sheets by their names or one by its index, not both")
    in_a_file = isinstance(supply, str | os.PathLike | Upload) or is_frame(supply)
    return ReadOptions(
        format=format,
        index=None if index is None else whole(0).apply("index", index),
        supply_file=supply if in_a_file else None,  # type: ignore[arg-type]
        supply={} if in_a_file or supply is None else as_supply(supply),  # type: ignore[arg-type]
        xor=bool(xor),
        decimal=None
        if decimal is None
        else _MARK_NAMES[MARKS[one_of(*MARKS).apply("decimal", decimal)]],
        encoding=encoding,
        naming=Naming(
            _checked_roles({} if columns is None else columns), _names(ignore_columns), way
        ),
        mapping_file=mapping,
        sheets=tuple(dict.fromkeys(_names(sheets))),
        split=bool(split),
        strict=bool(strict),
        term_files={kind: file for kind, file in files.items() if file is not None},
        **{
            key: SETTINGS[key].apply(key, given)
            for key, given in settings.items()
            if given is not None
        },
    )


def _checked_roles(columns: Mapping[str, str | Iterable[str]]) -> dict[str, tuple[str, ...]]:
    if not isinstance(columns, Mapping):
        raise InputError(
            f'columns must map roles to headings, as {{"goods": "Tract"}} does, not be '
            f"{quote(columns)}"
        )
    roles: dict[str, tuple[str, ...]] = {}
    taken: set[tuple[bool, str]] = set()
    for given, named in columns.items():
        if (role := str(given).strip().lower()) not in OPTION_ROLES:
            raise unknown_choice("role of a column", given, OPTION_ROLES)
        for heading in named if isinstance(named, list | tuple) else [named]:
            if not isinstance(heading, str) or not heading.strip():
                raise InputError(f"the column for {role} must be a heading, not {quote(heading)}")
            if (key := (role in LIST_COLUMNS, key_of(heading))) in taken:
                raise InputError(f"the column {quote(heading)} is given two roles")
            taken.add(key)
            roles[role] = (*roles.get(role, ()), heading)
        if len(roles.get(role, ())) > 1 and role not in _FOR_SEVERAL_COLUMNS:
            raise InputError(f"the role {quote(role)} is for one column, and is given twice")
    return roles


def _names(given: str | Iterable[str] | None) -> tuple[str, ...]:
    return (given,) if isinstance(given, str) else tuple(map(str, given or ()))
