"""Reading a file: its format, which of its auctions is meant, and the options that amend that."""

import dataclasses
import hashlib
import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from hybrid_wdp.formats import detection
from hybrid_wdp.formats.sheets import auction as spreadsheet
from hybrid_wdp.formats.sheets import doubts, headings, text
from hybrid_wdp.formats.sheets.auction import SheetOptions
from hybrid_wdp.formats.sheets.goods import Goods
from hybrid_wdp.formats.sheets.numbers import MARKS
from hybrid_wdp.formats.sheets.sheet import Complaints, Sheet
from hybrid_wdp.formats.source import Content, FilePath, Source, as_text, fetch
from hybrid_wdp.model.arguments import as_supply
from hybrid_wdp.model.auction import Auction, auction_of
from hybrid_wdp.model.errors import AuctionWarning, InputError, unknown_choice
from hybrid_wdp.model.settings import one_of, whole
from hybrid_wdp.model.table import BidTable, unknown_good
from hybrid_wdp.model.terms import NO_TERMS
from hybrid_wdp.model.validation import with_terms

WORKBOOKS = ("xlsx", "ods", "xls")
FORMATS = (*detection.PARSERS, "csv", *WORKBOOKS)
MOST_WARNINGS = 5
MOST_SHEET_WARNINGS = 50


class Origin(NamedTuple):
    """A file that went into an auction."""

    name: str
    sha256: str


def read(
    path: FilePath,
    format: str | None = None,
    index: int = 0,
    supply: Mapping[str, int] | FilePath | None = None,
    *,
    xor: bool = False,
    decimal: str | None = None,
    encoding: str | None = None,
    ignore_columns: Iterable[str] = (),
) -> Auction:
    """Read an auction from a file, or from standard input if `path` is `-`.

    Args:
        format: `json`, `cats`, `lau-goh`, `orlib`, `spp`, `csv`, `xlsx`, `ods` or `xls`. By
            default the content decides.
        index: Which of a file's several auctions to take, from 0.
        supply: A file that lists all the goods, or a mapping that replaces some goods' supply.
        xor: Make all of each bidder's bids one group.
        decimal: A spreadsheet's decimal mark, `point` or `comma`, where the file leaves a doubt.
        encoding: The code page of text that is not Unicode. By default it is detected.
        ignore_columns: The headings of a spreadsheet's columns that are not to be read.
    """
    return read_with_origins(path, format, index, supply, xor, decimal, encoding, ignore_columns)[0]


def read_with_origins(
    path: FilePath,
    format: str | None = None,
    index: int | None = None,
    supply: Mapping[str, int] | FilePath | None = None,
    xor: bool = False,
    decimal: str | None = None,
    encoding: str | None = None,
    ignore_columns: Iterable[str] | None = None,
) -> tuple[Auction, list[Origin]]:
    """With no index it takes the first auction, and warns if there are more."""
    reading = _Reading(checked_options(format, index, xor, decimal, ignore_columns), encoding)
    table = reading.table(path, format, supply)
    messages = reading.complaints.warnings
    shown = MOST_SHEET_WARNINGS if reading.place_of else MOST_WARNINGS
    if (more := len(messages) - shown) > 0:
        messages[shown:] = [f"{reading.origins[0].name}: {more} more warnings are not shown"]
    for message in messages:
        warnings.warn(message, AuctionWarning, stacklevel=3)
    return auction_of(table), reading.origins


def checked_options(
    format: str | None,
    index: int | None,
    xor: bool,
    decimal: str | None,
    ignore_columns: Iterable[str] | None,
) -> SheetOptions:
    if format is not None and format not in FORMATS:
        raise unknown_choice("format", format, FORMATS)
    ignored = ignore_columns or ()
    return SheetOptions(
        None if index is None else whole(0).apply("index", index),
        bool(xor),
        None if decimal is None else MARKS[one_of(*MARKS).apply("decimal", decimal)],
        [ignored] if isinstance(ignored, str) else list(map(str, ignored)),
    )


class _Reading:
    def __init__(self, options: SheetOptions, encoding: str | None) -> None:
        self._options, self._encoding = options, encoding
        self.complaints = Complaints()
        self.origins: list[Origin] = []
        #: For a spreadsheet, where each bid stands.
        self.place_of: Callable[[int], str] | None = None

    def table(self, path: FilePath, format: str | None, supply: Any) -> BidTable:
        content = self._fetch(path)
        listing = self._supply_sheets(supply) if isinstance(supply, str | os.PathLike) else None
        table = self._table(content, format, listing)
        if supply is not None and listing is None:
            table = _with_supply(table, supply)
        table = table.with_one_group_each() if self._options.xor else table
        if self.place_of:
            for bid, cause in doubts.about_bids(table):
                self.complaints.warn(self.place_of(bid), cause)
        return table

    def _table(self, content: Content, format: str | None, listing: list[Sheet] | None) -> BidTable:
        if format in WORKBOOKS or (format is None and content.is_workbook):
            return self._from_sheets(content.name, _workbook(content), listing)
        source = as_text(content, self._encoding)
        if format == "csv" or (format is None and not source.text.lstrip().startswith("{")):
            if sheets := self._delimited(source, headings.is_bids_header):
                return self._from_sheets(source.name, sheets, listing)
            if format == "csv":
                raise InputError(f"{source.name}: {spreadsheet.NO_BIDS_HEADER}")
        table = detection.parse(source, format, self._options.index)
        self.complaints.warnings += source.warnings
        if listing is None:
            return table
        goods = spreadsheet.listed_goods(listing, self._options.decimal, self.complaints)
        return _with_listed_goods(table, goods, listing[0].file)

    def _from_sheets(self, name: str, sheets: list[Sheet], listing: list[Sheet] | None) -> BidTable:
        table, self.place_of = spreadsheet.auction_table(
            name, sheets, listing, self._options, self.complaints
        )
        return table

    def _fetch(self, path: FilePath) -> Content:
        content = fetch(path)
        self.origins.append(Origin(content.name, hashlib.sha256(content.stored).hexdigest()))
        return content

    def _supply_sheets(self, path: FilePath) -> list[Sheet]:
        content = self._fetch(path)
        if content.is_workbook:
            return _workbook(content)
        if sheets := self._delimited(as_text(content, self._encoding), headings.is_supply_header):
            return sheets
        raise InputError(f"{content.name}: {spreadsheet.NO_SUPPLY_HEADER}")

    def _delimited(self, source: Source, is_header: Callable[[Sequence[str]], bool]) -> list[Sheet]:
        decoded, refusal = source.in_code_page()
        if (separator := text.separator_of(decoded, is_header)) is None:
            return []
        if refusal:
            raise InputError(refusal)
        self.complaints.warnings += decoded.warnings
        return [text.text_sheet(decoded, separator)]


def _workbook(content: Content) -> list[Sheet]:
    from hybrid_wdp.formats.workbooks import workbook_sheets

    return workbook_sheets(content.data, content.name)


def _with_supply(table: BidTable, given: Mapping[str, int]) -> BidTable:
    supply = dict(zip(table.names, table.supply.tolist(), strict=True))
    for name, units in as_supply(given).items():
        if name not in supply:
            raise InputError(f"supply: {unknown_good(name, supply)}")
        supply[name] = units
    return dataclasses.replace(table, supply=np.array(list(supply.values()), np.int64))


def _with_listed_goods(table: BidTable, goods: Goods, file: str) -> BidTable:
    """A list of goods replaces the auction's own. A reserve that it does not give stays."""
    positions = np.zeros(len(table.names), np.int64)
    for good in np.unique(table.goods).tolist():
        try:
            positions[good] = goods.position(table.names[good])
        except InputError as error:
            raise InputError(f"{file}: a bid wants a good that is not listed: {error}") from None
    if len(np.unique(positions[table.goods])) < len(np.unique(table.goods)):
        raise InputError(f"{file}: two of the auction's goods differ only in case or spaces")
    for name, reserve in zip(table.names, table.reserves, strict=False):
        if name in goods and not goods.reserves[goods.position(name)]:
            goods.reserves[goods.position(name)] = reserve
    for name in table.names if table.terms != NO_TERMS else ():
        if name in goods:  # The terms know a good by the auction's own spelling.
            goods.names[goods.position(name)] = name
    zeros = table.zero_reserves.intersection(goods.names)
    table = dataclasses.replace(table, goods=positions[table.goods], zero_reserves=zeros)
    try:
        return with_terms(spreadsheet.with_goods(table, goods), table.terms)
    except InputError as error:
        raise InputError(f"{file}: the auction's terms do not fit these goods: {error}") from None
