"""Reading a file: its format, which of its auctions is meant, and the options that amend that."""

import dataclasses
import gc
import hashlib
import os
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from hybrid_wdp.formats import amending, detection
from hybrid_wdp.formats.options import ReadOptions, checked_options
from hybrid_wdp.formats.source import (
    Content,
    FilePath,
    Frame,
    InputFile,
    as_text,
    fetch,
)
from hybrid_wdp.model.auction import Auction, auction_of
from hybrid_wdp.model.errors import AuctionWarning, InputError, quote
from hybrid_wdp.model.table import BidTable
from hybrid_wdp.sheets.account import Account
from hybrid_wdp.sheets.complaints import (
    Complaint,
    Complaints,
    Remedy,
    complaint,
    complaints_in,
    refusal,
)
from hybrid_wdp.sheets.opening import Opener, files_in
from hybrid_wdp.sheets.sheet import Sheet, Table
from hybrid_wdp.sheets.terms import finding as terms
from hybrid_wdp.sheets.trace import Trace

if TYPE_CHECKING:
    from hybrid_wdp.sheets.goods import Goods
    from hybrid_wdp.sheets.reading import SheetReading

MOST_WARNINGS = 5
MOST_SHEET_WARNINGS = 50


class Origin(NamedTuple):
    """A file that went into an auction."""

    name: str
    sha256: str


class Reading(NamedTuple):
    auction: Auction
    origins: list[Origin]
    #: How a spreadsheet was read. Other formats leave nothing to interpret.
    account: Account | None
    #: The open doubts about that. Each has been warned of too.
    doubts: Sequence[Complaint] = ()
    #: Reads the same bytes again under a remedy, with no warnings. It may raise `InputError`.
    under: Callable[[Remedy], Auction] | None = None


def read(
    path: FilePath | Frame,
    format: str | None = None,
    index: int = 0,
    supply: Mapping[str, int] | FilePath | Frame | None = None,
    *,
    xor: bool = False,
    decimal: str | None = None,
    encoding: str | None = None,
    ignore_columns: Iterable[str] = (),
    columns: Mapping[str, str | Iterable[str]] | None = None,
    side: str | None = None,
    rules: FilePath | Frame | None = None,
    discounts: FilePath | Frame | None = None,
    bidders: FilePath | Frame | None = None,
    coverage: str | None = None,
    surplus: bool | None = None,
    rows: str | None = None,
    prices: str | None = None,
    mapping: FilePath | None = None,
    sheets: str | Iterable[str] = (),
    split: bool = False,
    strict: bool = False,
) -> Auction:
    """Read an auction from a file, a folder of suppliers' files, or standard input for `-`.

    A pandas or Polars `DataFrame` may stand in for any file, and is read as a spreadsheet is.

    Args:
        format: `json`, `cats`, `lau-goh`, `orlib`, `spp`, `scp`, `spa`, `sats`, `lp`, `mps`,
            `csv`, `xlsx`, `ods` or `xls`. By default the content decides.
        index: Which of a file's several auctions to take, from 0.
        supply: A file that lists all the goods, or a mapping that replaces some goods' supply.
        xor: Make all of each bidder's bids one group.
        decimal: A spreadsheet's decimal mark, `point` or `comma`, where the file leaves a doubt.
        encoding: The code page of text that is not Unicode. By default it is detected.
        ignore_columns: The headings of a spreadsheet's columns that are not to be read.
        columns: The heading for each role that a spreadsheet's own words do not show, such as
            `{"goods": "Tract"}`. A list of headings gives the role to several columns.
        side: Whether a spreadsheet is a tender (`buy`), which gives a `Tender`, or a sale (`sell`).
        rules, discounts, bidders: Spreadsheets of those terms.
        coverage, surplus: As for `Tender`.
        rows: What a tabulation's rows are, `lots` or `bidders`, if its corner does not say.
        prices: Whether a spreadsheet's prices are for one `unit` or for the whole `lot`.
        mapping: A file that says how to read a spreadsheet, in place of our own proposal.
        sheets: The names of a workbook's sheets that have bids. Several are merged.
        split: Let each lot with a quantity be shared among bidders, at their unit prices.
        strict: Refuse a spreadsheet whose reading has a doubt. By default each is a warning.
    """
    options = checked_options(
        format=format,
        index=index,
        supply=supply,
        xor=xor,
        decimal=decimal,
        encoding=encoding,
        ignore_columns=ignore_columns,
        columns=columns,
        side=side,
        rules=rules,
        discounts=discounts,
        bidders=bidders,
        coverage=coverage,
        surplus=surplus,
        rows=rows,
        prices=prices,
        mapping=mapping,
        sheets=sheets,
        split=split,
        strict=strict,
    )
    try:
        return read_file(path, options, word=_in_python).auction
    except InputError as error:
        if not any(isinstance(message, Complaint) for message in complaints_in(error)):
            raise
        raise refusal(list(map(_in_python, complaints_in(error)))) from None


def _in_python(message: str) -> str:
    return message.in_python() if isinstance(message, Complaint) else message


def read_file(
    path: InputFile,
    options: ReadOptions,
    trace: Trace | None = None,
    word: Callable[[str], str] = lambda message: message,
) -> Reading:
    """`trace` gets what is met on the way, so that it can be shown even if the file is refused."""
    reader = _Reader(options, Trace() if trace is None else trace, {})
    with _no_collection():
        table = reader.table(path)
    messages = [*reader.doubts, *reader.complaints.warnings]
    most = max(MOST_SHEET_WARNINGS, len(reader.doubts)) if reader.account else MOST_WARNINGS
    if (more := len(messages) - most) > 0:
        messages[most:] = [f"{reader.origins[0].name}: {more} more warnings are not shown"]
    for message in messages:
        warnings.warn(word(message), AuctionWarning, stacklevel=3)

    def under(remedy: Remedy) -> Auction:
        other = dataclasses.replace(options.with_remedy(remedy), strict=False)
        return auction_of(_Reader(other, Trace(), reader.contents).table(path))

    return Reading(
        auction_of(table),
        reader.origins,
        reader.account,
        reader.doubts,
        under if reader.doubts else None,
    )


@contextmanager
def _no_collection() -> Iterator[None]:
    """A large file makes millions of objects, which the collector would scan again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


class _Reader:
    """`contents` are those of the files that have been fetched, by the identity of each."""

    def __init__(self, options: ReadOptions, trace: Trace, contents: dict[object, Content]) -> None:
        self._options, self._trace, self.contents = options, trace, contents
        self.complaints = Complaints()
        self.origins: list[Origin] = []
        self.account: Account | None = None
        self.doubts: list[Complaint] = []
        self._sheets: SheetReading | None = None
        self._goods: Goods | None = None
        #: The tables of bidders, discounts and rules.
        self._terms: dict[str, Table] = {}

    def table(self, path: InputFile) -> BidTable:
        is_folder = isinstance(path, str | os.PathLike) and os.path.isdir(path)
        paths = files_in(path, self._options.files, self.complaints) if is_folder else [path]  # type: ignore[arg-type]
        contents = list(map(self._fetch, paths))
        self._take_mapping()
        self._opener = Opener(self._options, self.complaints, self._trace)
        supply_file = self._options.supply_file
        listing = None if supply_file is None else self._opener.listing(self._fetch(supply_file))
        for kind, file in self._options.term_files.items():
            self._terms[kind] = self._opener.terms(kind, self._fetch(file))
        table, options = self._table(contents, listing, is_folder), self._options
        table = amending.with_supply(table, options.supply) if options.supply else table
        if options.xor and not table.group_names:
            cause = "--xor changes nothing, as no bid names its bidder"
            self.complaints.warn(contents[0].name, cause)
        table = amending.with_further_terms(
            table, self._goods, self._terms, options, self.complaints
        )
        if self._sheets:
            table, self.account, self.doubts = self._sheets.completed(table)
        return table

    def _take_mapping(self) -> None:
        """Read the user's mapping. What it says of the options holds where they say nothing."""
        if (file := self._options.mapping_file) is None:
            return
        from hybrid_wdp.sheets.mapping_file import parse_mapping

        mapping, options = parse_mapping(as_text(self._fetch(file))), self._options
        keys = ("side", "decimal", "encoding", "coverage", "surplus", "xor")
        said = {key: getattr(options, key) or getattr(mapping, key) for key in keys}
        if mapping.lots and mapping.lots.files and options.supply_file is None:
            if not isinstance(file, str | os.PathLike):
                raise InputError(
                    f"the mapping needs the list of goods {quote(mapping.lots.files[0])}"
                )
            said["supply_file"] = Path(file).parent / mapping.lots.files[0]
        supply = {**mapping.supply, **options.supply}
        self._options = dataclasses.replace(options, mapping=mapping, supply=supply, **said)

    def _table(
        self, contents: list[Content], listing: list[Sheet] | None, is_folder: bool
    ) -> BidTable:
        files = [self._opener.bids(content, surely=is_folder) for content in contents]
        if files[0]:
            return self._from_sheets([self._without_terms(sheets) for sheets in files], listing)
        options = self._options
        source = as_text(contents[0], options.encoding)
        table = detection.parse(source, options.format, options.index)
        self.complaints.warnings += source.warnings
        table = table.with_one_group_each() if options.xor else table
        if (side := options.side) not in (None, table.terms.side):
            kind = "tender" if table.terms.buying else "sale"
            raise InputError(f"{source.name}: this file is a {kind}; --{side} is for spreadsheets")
        if options.mapping or options.sheets or options.split:
            raise InputError(f"{source.name}: --mapping, --sheet and --split are for spreadsheets")
        if listing is None:
            if source.lacks_supply:
                self._require_supply(source.name, table)
            return table
        from hybrid_wdp.sheets.reading import listed_goods

        self._goods = listed_goods(listing, options, self.complaints)
        return amending.with_listed_goods(table, self._goods, listing[0].file)

    def _require_supply(self, name: str, table: BidTable) -> None:
        for good in table.names:
            if good not in self._options.supply:
                cause = f"the file does not say how many units there are of {quote(good)}"
                remedy = Remedy("file", "lots", when="to list each good with its supply")
                raise InputError(complaint(name, cause, remedy))

    def _without_terms(self, sheets: list[Sheet]) -> list[Sheet]:
        """Take the settings, bidders, discounts and rules out of a workbook's sheets."""
        sheets, self._options = terms.with_settings(sheets, self._options)
        sheets, found = terms.terms_among(sheets, buying=self._options.side == "buy")
        for kind in found.keys() & self._terms.keys():
            place = found[kind].sheet.place(found[kind].header.number)
            self.complaints.warn(place, f"another sheet of {kind} replaces this one")
        self._terms = found | self._terms
        return sheets

    def _from_sheets(self, files: list[list[Sheet]], listing: list[Sheet] | None) -> BidTable:
        from hybrid_wdp.sheets.reading import SheetReading

        bidders = terms.names_in(self._terms["bidders"]) if "bidders" in self._terms else []
        self._sheets = SheetReading(
            files, listing, bidders, self._options, self.complaints, self._trace
        )
        self._goods = self._sheets.goods
        return self._sheets.table

    def _fetch(self, path: InputFile) -> Content:
        key = os.fspath(path) if isinstance(path, str | os.PathLike) else id(path)
        if key not in self.contents:
            self.contents[key] = fetch(path)
        content = self.contents[key]
        self.origins.append(Origin(content.name, hashlib.sha256(content.stored).hexdigest()))
        return content
