"""An `.ods` file's sheets: calamine's values, and what the markup says besides."""

import re
import zipfile
from collections.abc import Iterator
from itertools import product
from typing import IO
from xml.etree.ElementTree import Element, iterparse

from hybrid_wdp.model import limits
from hybrid_wdp.sheets.workbooks.calamine import Details, tabs_with
from hybrid_wdp.sheets.workbooks.tabs import (
    HIDDEN,
    NO_STORED_VALUE,
    STRUCK,
    Merge,
    Tab,
    error_cell,
    password_error,
)

MANIFEST = "META-INF/manifest.xml"

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{part}:1.0}}"
    for part in ("office", "style", "table", "text")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
#: Only LibreOffice marks its error cells as such.
_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A|Err:[0-9]+")


def tabs(data: bytes, archive: zipfile.ZipFile, name: str) -> list[Tab]:
    if b"encryption-data" in archive.read(MANIFEST):
        raise password_error(name)
    with archive.open("content.xml") as content:
        details = list(_details(content, name))
    return tabs_with(details, data, name)


def _details(content: IO[bytes], name: str) -> Iterator[Details]:
    struck_styles: set[str | None] = set()
    details, first, width = Details(), 1, 0
    for _, element in iterparse(content):
        if element.tag == f"{_STYLE}style":
            if any(p.get(f"{_STYLE}text-line-through-style", "none") != "none" for p in element):
                struck_styles.add(element.get(f"{_STYLE}name", ""))
        elif element.tag == f"{_TABLE}table-row":
            rows = range(first, first := first + _count(element, "number-rows-repeated"))
            for columns, cell in _filled_cells(element):
                # A few bytes can repeat a cell without end.
                limits.WORKBOOK_ROWS.check(rows[-1], name)
                limits.SHEET_CELLS.check(rows[-1] * (width := max(width, columns.stop)), name)
                _note_cell(details, cell, rows, columns)
                if cell.get(f"{_TABLE}style-name") in struck_styles:
                    details.marks |= dict.fromkeys(rows, STRUCK)
                elif element.get(f"{_TABLE}visibility", "visible") != "visible":
                    details.marks |= dict.fromkeys(rows, HIDDEN)
            element.clear()
        elif element.tag == f"{_TABLE}table":
            yield details
            details, first, width = Details(), 1, 0


def _filled_cells(row: Element) -> Iterator[tuple[range, Element]]:
    first = 0
    for cell in row:
        columns = range(first, first := first + _count(cell, "number-columns-repeated"))
        if len(cell) or cell.get(f"{_OFFICE}value-type") or cell.get(f"{_TABLE}formula"):
            yield columns, cell


def _note_cell(details: Details, cell: Element, rows: range, columns: range) -> None:
    paragraphs = cell.findall(f"{_TEXT}p")
    shown = "".join(text for paragraph in paragraphs for text in paragraph.itertext())
    if (height := _count(cell, "number-rows-spanned")) > 1:
        details.merges += [Merge(column, rows[0], rows[0] + height - 1) for column in columns]
    if (replacement := _replacement(cell, shown, is_shown=bool(paragraphs))) is not None:
        for row in rows:
            details.cells[row] |= dict.fromkeys(columns, replacement)
    elif (kind := cell.get(f"{_OFFICE}value-type")) in ("float", "currency", "percentage"):
        # The text that is shown has the signs that the number format adds.
        code = f"[${cell.get(f'{_OFFICE}currency', '')}]"
        signs = shown + {"currency": code, "percentage": "%"}.get(kind, "")
        if signs.strip("0123456789.,-"):
            details.formats |= dict.fromkeys(product(rows, columns), signs)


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
