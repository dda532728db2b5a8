"""An `.ods` file's sheets: calamine's values, and what the markup says besides."""

import re
import zipfile
from collections.abc import Iterator
from itertools import product
from typing import IO
from xml.etree.ElementTree import Element, iterparse

from hybrid_wdp.model import limits
from hybrid_wdp.sheets.sheet import Merge
from hybrid_wdp.sheets.workbooks.calamine import Details, tabs_with
from hybrid_wdp.sheets.workbooks.number_formats import format_showing
from hybrid_wdp.sheets.workbooks.tabs import (
    HIDDEN,
    NO_STORED_VALUE,
    Tab,
    add_mark,
    error_cell,
    password_error,
    strike_mark,
)

MANIFEST = "META-INF/manifest.xml"

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{part}:1.0}}"
    for part in ("office", "style", "table", "text")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_LINES = (f"{_STYLE}text-line-through-style", f"{_STYLE}text-line-through-type")
#: Only LibreOffice marks its error cells as such.
_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A|Err:[0-9]+")


def tabs(data: bytes, archive: zipfile.ZipFile, name: str) -> list[Tab]:
    if b"encryption-data" in archive.read(MANIFEST):
        raise password_error(name)
    with archive.open("content.xml") as content:
        details = list(_details(content, name))
    return tabs_with(details, data, name)


def _details(content: IO[bytes], name: str) -> Iterator[Details]:
    struck_styles: dict[str | None, bool] = {}
    details, first, width = Details(), 1, 0
    for _, element in iterparse(content):
        if element.tag == f"{_STYLE}style":
            if lines := [line for part in element for key in _LINES if (line := part.get(key))]:
                struck_styles[element.get(f"{_STYLE}name", "")] = "none" not in lines
        elif element.tag == f"{_TABLE}table-row":
            rows = range(first, first := first + _count(element, "number-rows-repeated"))
            is_hidden = element.get(f"{_TABLE}visibility", "visible") != "visible"
            for columns, cell in _cells(element):
                _note_merges(details, cell, rows, columns, name)
                if not _is_filled(cell):
                    continue
                # A few bytes can repeat a cell without end.
                limits.WORKBOOK_ROWS.check(rows[-1], name)
                limits.SHEET_CELLS.check(rows[-1] * (width := max(width, columns.stop)), name)
                _note_cell(details, cell, rows, columns)
                for mark in (_mark(cell, struck_styles), HIDDEN if is_hidden else ""):
                    for row in rows if mark else ():
                        add_mark(details.marks, row, mark)
            element.clear()
        elif element.tag == f"{_TABLE}table":
            yield details
            details, first, width = Details(), 1, 0


def _cells(row: Element) -> Iterator[tuple[range, Element]]:
    first = 0
    for cell in row:
        yield range(first, first := first + _count(cell, "number-columns-repeated")), cell


def _is_filled(cell: Element) -> bool:
    return bool(len(cell) or cell.get(f"{_OFFICE}value-type") or cell.get(f"{_TABLE}formula"))


def _note_merges(details: Details, cell: Element, rows: range, columns: range, name: str) -> None:
    height, width = _count(cell, "number-rows-spanned"), _count(cell, "number-columns-spanned")
    if height > 1 or width > 1:
        tops, lefts = rows[::height], columns[::width]
        limits.WORKBOOK_ROWS.check(rows[-1], name)
        limits.MERGED_CELLS.check(len(details.merges) + len(tops) * len(lefts), name)
        details.merges += [
            Merge(top, top + height - 1, left, left + width - 1)
            for top, left in product(tops, lefts)
        ]


def _mark(cell: Element, struck_styles: dict[str | None, bool]) -> str:
    if not struck_styles:
        return ""
    is_struck = struck_styles.get(cell.get(f"{_TABLE}style-name"), False)
    paragraphs = cell.findall(f"{_TEXT}p")
    parts = [struck for text in paragraphs for struck in _strikes(text, is_struck, struck_styles)]
    return strike_mark(parts or [is_struck])


def _strikes(text: Element, is_struck: bool, styles: dict[str | None, bool]) -> Iterator[bool]:
    """Whether each part of a text that is not blank is struck through."""
    is_struck = styles.get(text.get(f"{_TEXT}style-name"), is_struck)
    if any(part and part.strip() for part in (text.text, *(span.tail for span in text))):
        yield is_struck
    for span in text:
        yield from _strikes(span, is_struck, styles)


def _note_cell(details: Details, cell: Element, rows: range, columns: range) -> None:
    paragraphs = cell.findall(f"{_TEXT}p")
    shown = "".join(text for paragraph in paragraphs for text in paragraph.itertext())
    if (replacement := _replacement(cell, shown, is_shown=bool(paragraphs))) is not None:
        for row in rows:
            details.cells[row] |= dict.fromkeys(columns, replacement)
    elif (kind := cell.get(f"{_OFFICE}value-type")) in ("float", "currency", "percentage"):
        code = cell.get(f"{_OFFICE}currency", "")
        if number_format := format_showing(shown, code, is_percentage=kind == "percentage"):
            details.formats |= dict.fromkeys(product(rows, columns), number_format)


def _replacement(cell: Element, shown: str, *, is_shown: bool) -> str | None:
    if cell.tag == f"{_TABLE}covered-table-cell":  # A merged cell hides it.
        return ""
    is_formula = cell.get(f"{_TABLE}formula") is not None
    if cell.get(f"{_CALC}value-type") == "error" or (is_formula and _ERROR.fullmatch(shown)):
        return error_cell(shown)
    if is_formula and not is_shown and cell.get(f"{_OFFICE}value", "0") == "0":
        return NO_STORED_VALUE
    return None


def _count(element: Element, attribute: str) -> int:
    return max(1, int(element.get(_TABLE + attribute, 1)))
