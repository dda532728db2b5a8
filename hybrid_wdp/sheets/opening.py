"""Files as sheets: a workbook's, a table's in memory, or the one sheet of delimited text."""

import os
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from hybrid_wdp.formats import detection
from hybrid_wdp.formats.options import WORKBOOKS, ReadOptions
from hybrid_wdp.formats.output import content_suffix
from hybrid_wdp.formats.source import Content, FilePath, Source, as_text, shown
from hybrid_wdp.model.errors import InputError
from hybrid_wdp.sheets import text
from hybrid_wdp.sheets.complaints import Complaints
from hybrid_wdp.sheets.sheet import Row, Sheet, Table
from hybrid_wdp.sheets.terms import finding as terms
from hybrid_wdp.sheets.trace import Trace

_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsm", *(f".{kind}" for kind in WORKBOOKS))


def files_in(folder: FilePath, others: Sequence[FilePath], complaints: Complaints) -> list[Path]:
    """The spreadsheets of a folder, less the `others`, which the options name."""
    try:
        paths = sorted(path for path in Path(folder).iterdir() if path.is_file())
    except OSError as error:
        raise InputError(f"{shown(folder)}: cannot be read: {error.strerror}") from None
    taken, found = set(map(os.path.realpath, others)), []
    for path in paths:
        # Office and other programs keep their locks and settings under such names.
        if path.name.startswith((".", "~$")) or os.path.realpath(path) in taken:
            continue
        if content_suffix(path) in _SUFFIXES:
            found.append(path)
        elif path.suffix.lower() not in (".toml", ".ini", ".db"):
            cause = "this is no spreadsheet, so any bids in it are not read"
            complaints.doubt(f"file {path.name}", shown(folder), f"{shown(path.name)}: {cause}")
    if not found:
        raise InputError(f"{shown(folder)}: this folder has no spreadsheets")
    return found


class Opener:
    def __init__(self, options: ReadOptions, complaints: Complaints, trace: Trace) -> None:
        self._options, self._complaints, self._trace = options, complaints, trace

    def bids(self, content: Content, *, surely: bool) -> list[Sheet]:
        """The sheets of a file of bids. Unless it `surely` has any, it may be of another format."""
        options = self._options
        if options.format in WORKBOOKS or (options.format is None and content.is_workbook):
            return self._workbook(content)
        source = as_text(content, options.encoding)
        surely = surely or options.format == "csv"
        if not surely and (options.format or not detection.could_be_a_sheet(source)):
            return []
        if sheets := self._delimited(source, self._header_of_bids):
            return sheets
        if surely or "price" in options.naming.given or options.mapping:
            return self._delimited(source, text.typical_row)
        return [] if detection.is_recognised(source) else self._delimited(source, _wide_row)

    def listing(self, content: Content) -> list[Sheet]:
        if content.is_workbook:
            return self._workbook(content)
        source, naming = as_text(content, self._options.encoding), self._options.naming
        sheets = self._delimited(source, lambda sheet: naming.list_header(sheet.rows))
        return sheets or self._delimited(source, text.typical_row)

    def terms(self, kind: str, content: Content) -> Table:
        header_of = partial(terms.header_of, kind, surely=True)
        if content.is_workbook:
            sheets = self._workbook(content)
            if named := terms.terms_among(sheets, buying=True)[1].get(kind):
                return named
        else:
            sheets = self._delimited(as_text(content, self._options.encoding), header_of)
        for sheet in sheets:
            if header := header_of(sheet):
                return Table(sheet, header)
        raise InputError(f"{content.name}: {terms.no_header(kind)}")

    def _header_of_bids(self, sheet: Sheet) -> Row | None:
        from hybrid_wdp.sheets.apply.places import has_bids
        from hybrid_wdp.sheets.propose.finding import bids_in

        if (mapping := self._options.mapping) is None:
            return found.header if (found := bids_in(sheet, self._options.naming)) else None
        return text.typical_row(sheet) if any(has_bids(sheet, t) for t in mapping.bids) else None

    def _delimited(self, source: Source, header_of: Callable[[Sheet], Row | None]) -> list[Sheet]:
        decoded, refusal = source.in_code_page()
        mapping = self._options.mapping
        given = mapping.bids[0].separator if mapping and header_of == self._header_of_bids else None
        if (separator := given or text.separator_of(decoded, header_of)) is None:
            return []
        self._trace.sheets.append(sheet := text.text_sheet(decoded, separator))
        if refusal:
            raise InputError(refusal)
        self._complaints.warnings += decoded.warnings
        return [sheet]

    def _workbook(self, content: Content) -> list[Sheet]:
        if content.frame is None:
            from hybrid_wdp.sheets.workbooks import workbook_sheets

            sheets = workbook_sheets(content.data, content.name)
        else:
            from hybrid_wdp.sheets.frames import frame_sheet

            sheets = [frame_sheet(content)]
        self._trace.sheets += sheets
        return sheets


def _wide_row(sheet: Sheet) -> Row | None:
    """Text with no known heading is a table if most of its lines have several cells."""
    row = text.typical_row(sheet)
    return row if row and len(row.cells) > 1 and len(sheet.rows) > 1 else None
