"""Reading a file: its format, which of its auctions is meant, and the options that amend that."""

import dataclasses
import hashlib
import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

import numpy as np

from hybrid_wdp.formats import detection
from hybrid_wdp.formats.options import WORKBOOKS, ReadOptions, checked_options
from hybrid_wdp.formats.sheets import auction as spreadsheet
from hybrid_wdp.formats.sheets import doubts, tables, text
from hybrid_wdp.formats.sheets.account import Account
from hybrid_wdp.formats.sheets.goods import Goods
from hybrid_wdp.formats.sheets.sheet import Complaints, Row, Sheet
from hybrid_wdp.formats.source import Content, FilePath, Source, as_text, fetch
from hybrid_wdp.model.auction import Auction, auction_of
from hybrid_wdp.model.errors import AuctionWarning, InputError
from hybrid_wdp.model.table import BidTable, unknown_good
from hybrid_wdp.model.terms import NO_TERMS
from hybrid_wdp.model.validation import with_terms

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
    columns: Mapping[str, str] | None = None,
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
        columns: The heading for each role that a spreadsheet's own words do not show, such as
            `{"goods": "Tract"}`.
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
    )
    return read_file(path, options).auction


def read_file(path: FilePath, options: ReadOptions) -> Reading:
    reader = _Reader(options)
    table = reader.table(path)
    messages = reader.complaints.warnings
    shown = MOST_SHEET_WARNINGS if reader.account else MOST_WARNINGS
    if (more := len(messages) - shown) > 0:
        messages[shown:] = [f"{reader.origins[0].name}: {more} more warnings are not shown"]
    for message in messages:
        warnings.warn(message, AuctionWarning, stacklevel=3)
    return Reading(auction_of(table), reader.origins, reader.account)


class _Reader:
    def __init__(self, options: ReadOptions) -> None:
        self._options = options
        self.complaints = Complaints()
        self.origins: list[Origin] = []
        self.account: Account | None = None

    def table(self, path: FilePath) -> BidTable:
        options, content = self._options, self._fetch(path)
        listing = None if options.supply_file is None else self._list_sheets(options.supply_file)
        table = self._table(content, listing)
        table = _with_supply(table, options.supply) if options.supply else table
        table = table.with_one_group_each() if options.xor else table
        if self.account:
            for bid, cause in doubts.about_bids(table):
                self.complaints.warn(self.account.place_of(bid), cause)
        return table

    def _table(self, content: Content, listing: list[Sheet] | None) -> BidTable:
        format, naming = self._options.format, self._options.naming
        if format in WORKBOOKS or (format is None and content.is_workbook):
            return self._from_sheets(content.name, _workbook(content), listing)
        source = as_text(content, self._options.encoding)
        if format == "csv" or (format is None and not source.text.lstrip().startswith("{")):
            if sheets := self._delimited(
                source, lambda sheet: tables.header_of_bids(sheet, naming)
            ):
                return self._from_sheets(source.name, sheets, listing)
            if format == "csv" or "price" in naming.given:
                raise InputError(f"{source.name}: {tables.no_header_of_bids(naming)}")
        table = detection.parse(source, format, self._options.index)
        self.complaints.warnings += source.warnings
        if listing is None:
            return table
        goods = spreadsheet.listed_goods(listing, self._options, self.complaints)
        return _with_listed_goods(table, goods, listing[0].file)

    def _from_sheets(self, name: str, sheets: list[Sheet], listing: list[Sheet] | None) -> BidTable:
        table, self.account = spreadsheet.auction_table(
            name, sheets, listing, self._options, self.complaints
        )
        return table

    def _fetch(self, path: FilePath) -> Content:
        content = fetch(path)
        self.origins.append(Origin(content.name, hashlib.sha256(content.stored).hexdigest()))
        return content

    def _list_sheets(self, path: FilePath) -> list[Sheet]:
        content, naming = self._fetch(path), self._options.naming
        if content.is_workbook:
            return _workbook(content)
        source = as_text(content, self._options.encoding)
        if sheets := self._delimited(source, lambda sheet: naming.list_header(sheet.rows)):
            return sheets
        raise InputError(f"{content.name}: {tables.NO_LIST_HEADER}")

    def _delimited(self, source: Source, header_of: Callable[[Sheet], Row | None]) -> list[Sheet]:
        decoded, refusal = source.in_code_page()
        if (separator := text.separator_of(decoded, header_of)) is None:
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
    for name, units in given.items():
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
