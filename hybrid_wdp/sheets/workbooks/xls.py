"""An `.xls` file's sheets: calamine's values, and what the records (MS-XLS) say besides."""

import struct
from collections.abc import Iterator
from itertools import dropwhile, takewhile
from typing import NamedTuple

from hybrid_wdp.sheets.workbooks.calamine import Details, tabs_with
from hybrid_wdp.sheets.workbooks.compound_file import CompoundFile
from hybrid_wdp.sheets.workbooks.tabs import (
    HIDDEN,
    NO_STORED_VALUE,
    Tab,
    add_mark,
    error_cell,
    password_error,
    strike_mark,
)
from hybrid_wdp.sheets.workbooks.xls_strings import Fonts, excel_95_fonts, shared_fonts

# The kinds of record, under their names in the specification.
BOF, EOF, FILE_PASS, BOUND_SHEET = 0x809, 0x0A, 0x2F, 0x85
FONT, FORMAT, XF, ROW, SST, CONTINUE, R_STRING = 0x31, 0x41E, 0xE0, 0x208, 0xFC, 0x3C, 0xD6
FORMULA, BOOL_ERR, NUMBER, RK, MUL_RK, LABEL, LABEL_SST = 6, 0x205, 0x203, 0x27E, 0xBD, 0x204, 0xFD

_STRUCK_FONT, _HIDDEN_ROW = 0x08, 0x20
_EMPTY_TEXT_TOKEN = b"\x17\x00"
_BUILT_IN_FORMATS = {9: "0%", 10: "0.00%"}
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}


class Style(NamedTuple):
    number_format: str
    font: int


class Styles(NamedTuple):
    """What all the sheets share of how their cells look."""

    by_number: dict[int, Style]
    struck_fonts: set[int]
    #: The fonts within each shared text that has its own, if any font is struck through.
    text_fonts: dict[int, Fonts]
    is_excel_95: bool


def tabs(data: bytes, name: str) -> list[Tab]:
    file = CompoundFile(data)
    if "EncryptedPackage" in file:  # This is how an `.xlsx` file with a password is stored.
        raise password_error(name)
    is_excel_95 = "Workbook" not in file
    stream = file.read("Book" if is_excel_95 else "Workbook")
    shared = list(_records(stream, 0))
    if any(kind == FILE_PASS for kind, _ in shared):
        raise password_error(name)
    styles = _styles(shared, is_excel_95)
    starts = [struct.unpack_from("<I", body)[0] for kind, body in shared if kind == BOUND_SHEET]
    return tabs_with([_details(stream, start, styles) for start in starts], data, name)


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """The kind and body of each record of the part that starts here, without its charts."""
    depth = 0
    while True:
        kind, size = struct.unpack_from("<HH", stream, at)
        depth += (kind == BOF) - (kind == EOF)
        if depth < 1:
            return
        if depth == 1:
            yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _styles(records: list[tuple[int, bytes]], is_excel_95: bool) -> Styles:
    struck = [bool(body[2] & _STRUCK_FONT) for kind, body in records if kind == FONT]
    struck.insert(4, False)  # No font has the number 4.
    formats = dict(_BUILT_IN_FORMATS)
    for body in (body for kind, body in records if kind == FORMAT):
        if is_excel_95:
            text = body[3:].decode("cp1252", "replace")
        else:
            text = body[5:].decode("utf-16-le" if body[4] & 1 else "latin-1", "replace")
        formats[struct.unpack_from("<H", body)[0]] = text
    pairs = (struct.unpack_from("<HH", body) for kind, body in records if kind == XF)
    by_number = {
        number: Style(formats.get(format, ""), font) for number, (font, format) in enumerate(pairs)
    }
    struck_fonts = {font for font, is_struck in enumerate(struck) if is_struck}
    text_fonts = dict(shared_fonts(_shared_texts(records))) if struck_fonts else {}
    return Styles(by_number, struck_fonts, text_fonts, is_excel_95)


def _shared_texts(records: list[tuple[int, bytes]]) -> list[bytes]:
    onward = dropwhile(lambda record: record[0] != SST, records)
    return [body for _, body in takewhile(lambda record: record[0] in (SST, CONTINUE), onward)]


def _details(stream: bytes, start: int, styles: Styles) -> Details:
    details, records = Details(), list(_records(stream, start))
    formulas = [body for kind, body in records if kind == FORMULA]
    uncalculated = all(map(_lacks_result, formulas))
    for kind, body in records:
        if kind == ROW and body[12] & _HIDDEN_ROW:
            add_mark(details.marks, struct.unpack_from("<H", body)[0] + 1, HIDDEN)
        if kind not in (FORMULA, BOOL_ERR, NUMBER, RK, MUL_RK, LABEL, LABEL_SST, R_STRING):
            continue
        above, first = struct.unpack_from("<HH", body)
        row = above + 1
        if (code := _error_code(kind, body)) is not None:
            details.cells[row][first] = error_cell(_ERRORS.get(code, "#N/A"))
        elif kind == FORMULA and uncalculated:
            details.cells[row][first] = NO_STORED_VALUE
        # A MUL_RK record holds a run of cells, of six bytes each.
        for column, at in enumerate(range(4, len(body) - 2, 6) if kind == MUL_RK else [4], first):
            if style := styles.by_number.get(struct.unpack_from("<H", body, at)[0]):
                details.formats[row, column] = style.number_format
                if styles.struck_fonts:
                    add_mark(details.marks, row, _mark(kind, body, style, styles))
    return details


def _mark(kind: int, body: bytes, style: Style, styles: Styles) -> str:
    fonts: Fonts = [None]
    if kind == LABEL_SST:
        fonts = styles.text_fonts.get(struct.unpack_from("<I", body, 6)[0], fonts)
    elif kind == R_STRING and styles.is_excel_95:
        fonts = excel_95_fonts(body)
    used = (style.font if font is None else font for font in fonts)
    return strike_mark([font in styles.struck_fonts for font in used])


def _lacks_result(formula: bytes) -> bool:
    """A program that cannot calculate stores empty text, even if the formula has no `""` in it."""
    is_empty_text = formula[12:14] == b"\xff\xff" and formula[6] == 3
    return is_empty_text and _EMPTY_TEXT_TOKEN not in formula[22:]


def _error_code(kind: int, body: bytes) -> int | None:
    if kind == BOOL_ERR and body[7]:
        return body[6]
    if kind == FORMULA and body[12:14] == b"\xff\xff" and body[6] == 2:
        return body[8]
    return None
