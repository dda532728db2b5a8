"""Reading a file: its format, which of its auctions is meant, and the options that amend that."""

import hashlib
import warnings
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from hybrid_wdp.formats import amending, detection
from hybrid_wdp.formats.options import WORKBOOKS, ReadOptions, checked_options
from hybrid_wdp.formats.source import Content, FilePath, Frame, InputFile, Source, as_text, fetch
from hybrid_wdp.model.auction import Auction, auction_of
from hybrid_wdp.model.errors import AuctionWarning, InputError, quote
from hybrid_wdp.model.table import BidTable
from hybrid_wdp.sheets import tables, text
from hybrid_wdp.sheets.account import Account
from hybrid_wdp.sheets.sheet import Complaints, Row, Sheet, Table
from hybrid_wdp.sheets.terms import finding as terms

if TYPE_CHECKING:
    from hybrid_wdp.sheets.goods import Goods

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
    path: FilePath | Frame,
    format: str | None = None,
    index: int = 0,
    supply: Mapping[str, int] | FilePath | Frame | None = None,
    *,
    xor: bool = False,
    decimal: str | None = None,
    encoding: str | None = None,
    ignore_columns: Iterable[str] = (),
    columns: Mapping[str, str] | None = None,
    side: str | None = None,
    rules: FilePath | Frame | None = None,
    discounts: FilePath | Frame | None = None,
    bidders: FilePath | Frame | None = None,
    coverage: str | None = None,
    surplus: bool | None = None,
    rows: str | None = None,
    prices: str | None = None,
) -> Auction:
    """Read an auction from a file, or from standard input if `path` is `-`.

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
            `{"goods": "Tract"}`.
        side: Whether a spreadsheet is a tender (`buy`), which gives a `Tender`, or a sale (`sell`).
        rules, discounts, bidders: Spreadsheets of those terms.
        coverage, surplus: As for `Tender`.
        rows: What a tabulation's rows are, `lots` or `bidders`, if its corner does not say.
        prices: Whether a tabulation's prices are for one `unit` or for the whole `lot`.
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
    )
    return read_file(path, options).auction


def read_file(path: InputFile, options: ReadOptions, opened: list[Sheet] | None = None) -> Reading:
    """`opened` gets each sheet that is met, so that it can be shown even if it is refused."""
    reader = _Reader(options, [] if opened is None else opened)
    table = reader.table(path)
    messages = reader.complaints.warnings
    shown = MOST_SHEET_WARNINGS if reader.account else MOST_WARNINGS
    if (more := len(messages) - shown) > 0:
        messages[shown:] = [f"{reader.origins[0].name}: {more} more warnings are not shown"]
    for message in messages:
        warnings.warn(message, AuctionWarning, stacklevel=3)
    return Reading(auction_of(table), reader.origins, reader.account)


class _Reader:
    def __init__(self, options: ReadOptions, opened: list[Sheet]) -> None:
        self._options, self._opened = options, opened
        self.complaints = Complaints()
        self.origins: list[Origin] = []
        self.account: Account | None = None
        self._goods: Goods | None = None
        #: The tables of bidders, discounts and rules.
        self._terms: dict[str, Table] = {}

    def table(self, path: InputFile) -> BidTable:
        content, supply_file = self._fetch(path), self._options.supply_file
        listing = None if supply_file is None else self._list_sheets(supply_file)
        for kind, file in self._options.term_files.items():
            self._terms[kind] = self._table_of_terms(kind, file)
        table, options = self._table(content, listing), self._options
        table = amending.with_supply(table, options.supply) if options.supply else table
        if options.xor and not table.group_names:
            self.complaints.warn(content.name, "--xor changes nothing, as no bid names its bidder")
        table = amending.with_further_terms(
            table, self._goods, self._terms, options, self.complaints
        )
        if self.account:
            from hybrid_wdp.sheets import doubts

            self.account.note_uses(table.terms)
            for bid, cause in doubts.about_bids(table):
                self.complaints.warn(self.account.place_of(bid), cause)
        return table

    def _table(self, content: Content, listing: list[Sheet] | None) -> BidTable:
        format, naming = self._options.format, self._options.naming
        if format in WORKBOOKS or (format is None and content.is_workbook):
            sheets = self._without_terms(self._workbook(content))
            return self._from_sheets(content.name, sheets, listing)
        source = as_text(content, self._options.encoding)
        if format == "csv" or (format is None and detection.could_be_a_sheet(source)):
            if sheets := self._delimited(source, partial(tables.header_of_bids, naming=naming)):
                return self._from_sheets(source.name, sheets, listing)
            if format == "csv" or "price" in naming.given:
                raise InputError(f"{source.name}: {tables.no_header_of_bids(naming)}")
        table = detection.parse(source, format, self._options.index)
        self.complaints.warnings += source.warnings
        table = table.with_one_group_each() if self._options.xor else table
        if (side := self._options.side) not in (None, table.terms.side):
            kind = "tender" if table.terms.buying else "sale"
            raise InputError(f"{source.name}: this file is a {kind}; --{side} is for spreadsheets")
        if listing is None:
            if source.lacks_supply:
                self._require_supply(source.name, table)
            return table
        from hybrid_wdp.sheets.auction import listed_goods

        self._goods = listed_goods(listing, self._options, self.complaints)
        return amending.with_listed_goods(table, self._goods, listing[0].file)

    def _require_supply(self, name: str, table: BidTable) -> None:
        for good in table.names:
            if good not in self._options.supply:
                raise InputError(
                    f"{name}: the file does not say how many units there are of {quote(good)}; "
                    "list each good with its supply, and give --supply"
                )

    def _without_terms(self, sheets: list[Sheet]) -> list[Sheet]:
        """Take the settings, bidders, discounts and rules out of a workbook's sheets."""
        sheets, self._options = terms.with_settings(sheets, self._options)
        sheets, found = terms.terms_among(sheets, buying=self._options.side == "buy")
        for kind in found.keys() & self._terms.keys():
            place = found[kind].sheet.place(found[kind].header.number)
            self.complaints.warn(place, f"the file given with --{kind} replaces this sheet")
        self._terms = found | self._terms
        return sheets

    def _from_sheets(self, name: str, sheets: list[Sheet], listing: list[Sheet] | None) -> BidTable:
        from hybrid_wdp.sheets.auction import read_sheets

        bidders = terms.names_in(self._terms["bidders"]) if "bidders" in self._terms else []
        table, self._goods, self.account = read_sheets(
            name, sheets, listing, bidders, self._options, self.complaints
        )
        return table

    def _table_of_terms(self, kind: str, path: InputFile) -> Table:
        content, header_of = self._fetch(path), partial(terms.header_of, kind, surely=True)
        if content.is_workbook:
            sheets = self._workbook(content)
            if own := terms.terms_among(sheets, buying=True)[1].get(kind):
                return own
        else:
            sheets = self._delimited(as_text(content, self._options.encoding), header_of)
        for sheet in sheets:
            if header := header_of(sheet):
                return Table(sheet, header)
        raise InputError(f"{content.name}: {terms.no_header(kind)}")

    def _fetch(self, path: InputFile) -> Content:
        content = fetch(path)
        self.origins.append(Origin(content.name, hashlib.sha256(content.stored).hexdigest()))
        return content

    def _list_sheets(self, path: InputFile) -> list[Sheet]:
        content, naming = self._fetch(path), self._options.naming
        if content.is_workbook:
            return self._workbook(content)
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
        self._opened.append(sheet := text.text_sheet(decoded, separator))
        return [sheet]

    def _workbook(self, content: Content) -> list[Sheet]:
        if content.frame is None:
            from hybrid_wdp.sheets.workbooks import workbook_sheets

            sheets = workbook_sheets(content.data, content.name)
        else:
            from hybrid_wdp.sheets.frames import frame_sheet

            sheets = [frame_sheet(content)]
        self._opened += sheets
        return sheets
