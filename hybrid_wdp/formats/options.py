"""What a user can say about how a file is to be read."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from hybrid_wdp.formats import detection
from hybrid_wdp.formats.source import FilePath, InputFile, Upload, is_frame
from hybrid_wdp.model.arguments import as_supply
from hybrid_wdp.model.errors import InputError, quote, unknown_choice
from hybrid_wdp.model.rule import Rule
from hybrid_wdp.model.settings import FLAG, one_of, whole
from hybrid_wdp.sheets.headings import LIST_COLUMNS, ROLES
from hybrid_wdp.sheets.naming import Naming
from hybrid_wdp.sheets.numbers import MARKS
from hybrid_wdp.sheets.sheet import Table, key_of

WORKBOOKS = ("xlsx", "ods", "xls")
#: The options that a workbook's sheet `Settings` can give too.
SETTINGS = {
    "side": one_of("buy", "sell"),
    "coverage": one_of("most", "all"),
    "surplus": FLAG,
    "prices": one_of("unit", "lot"),
}
FORMATS = (*detection.PARSERS, "csv", *WORKBOOKS)


@dataclass(frozen=True)
class ReadOptions:
    format: str | None = None
    #: Without one, the first auction is read, with a warning if the file has more.
    index: int | None = None
    supply_file: InputFile | None = None
    #: The supply of some goods. Their names are literal, whatever they look like.
    supply: Mapping[str, int] = field(default_factory=dict)
    xor: bool = False
    #: The decimal mark, `.` or `,`.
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

    @property
    def files(self) -> list[FilePath]:
        """The further files that are read, which no output may overwrite."""
        files = (self.supply_file, *self.term_files.values())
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
    columns: Mapping[str, str] | None = None,
    rows: str | None = None,
    rules: InputFile | None = None,
    discounts: InputFile | None = None,
    bidders: InputFile | None = None,
    **settings: object,
) -> ReadOptions:
    """`settings` are those of `SETTINGS`."""
    files = {"bidders": bidders, "discounts": discounts, "rules": rules}
    way = None if rows is None else one_of("lots", "bidders").apply("rows", rows)
    if format is not None and format not in FORMATS:
        raise unknown_choice("format", format, FORMATS)
    ignored = [ignore_columns] if isinstance(ignore_columns, str) else ignore_columns or ()
    in_a_file = isinstance(supply, str | os.PathLike | Upload) or is_frame(supply)
    return ReadOptions(
        format=format,
        index=None if index is None else whole(0).apply("index", index),
        supply_file=supply if in_a_file else None,  # type: ignore[arg-type]
        supply={} if in_a_file or supply is None else as_supply(supply),  # type: ignore[arg-type]
        xor=bool(xor),
        decimal=None if decimal is None else MARKS[one_of(*MARKS).apply("decimal", decimal)],
        encoding=encoding,
        naming=Naming(
            _checked_roles({} if columns is None else columns), [*map(str, ignored)], way
        ),
        term_files={kind: file for kind, file in files.items() if file is not None},
        **{
            key: SETTINGS[key].apply(key, given)
            for key, given in settings.items()
            if given is not None
        },
    )


def _checked_roles(columns: Mapping[str, str]) -> dict[str, str]:
    if not isinstance(columns, Mapping):
        raise InputError(
            f'columns must map roles to headings, as {{"goods": "Tract"}} does, not be '
            f"{quote(columns)}"
        )
    roles: dict[str, str] = {}
    for given, heading in columns.items():
        if (role := str(given).strip().lower()) not in ROLES:
            raise unknown_choice("role of a column", given, ROLES)
        if not isinstance(heading, str) or not heading.strip():
            raise InputError(f"the column for {role} must be a heading, not {quote(heading)}")
        others = (
            key_of(roles[other])
            for other in roles
            if (other in LIST_COLUMNS) == (role in LIST_COLUMNS)
        )
        if key_of(heading) in others:
            raise InputError(f"the column {quote(heading)} is given two roles")
        roles[role] = heading
    return roles
