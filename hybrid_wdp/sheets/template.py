"""A workbook to fill in, with an example, notes and drop-down lists."""

import io
import math
import textwrap
from collections.abc import Sequence
from typing import Any

import openpyxl
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation

from hybrid_wdp.sheets.template_content import SALE, SETTINGS, TENDER, Field, Page

#: The drop-down lists and notes reach this far down.
LAST_ROW = 2000
WIDTH, NOTE_WIDTH, PROMPT_WIDTH, LINE_HEIGHT = 20, 100, 50, 15
#: Percentages are General: where a column shows them, LibreOffice takes a typed -5 for -500%.
_FORMATS = {"text": "@", "number": "General", "money": "#,##0.00"}


def template_workbook(*, buying: bool, name: str) -> bytes:
    """`name` is the file's, for the commands that its notes show."""
    book, pages = openpyxl.Workbook(), TENDER if buying else SALE
    _write_notes(book.active, pages, "tender" if buying else "sale", name)
    for page in pages:
        _write_page(book.create_sheet(page.title), page)
    _write_settings(book.create_sheet("Settings"), buying=buying)
    for sheet in book:
        sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
    book.save(data := io.BytesIO())
    return data.getvalue()


def _write_notes(sheet: Any, pages: Sequence[Page], kind: str, name: str) -> None:
    sheet.title = "Read me"
    _write_header(
        sheet,
        [
            f"A {kind} for hybrid-wdp",
            "Replace the example on every sheet, or delete its rows. Keep the headings.",
        ],
    )
    notes = [
        *((page.title, page.purpose) for page in pages),
        ("Settings", f"Says that this is a {kind}."),
        ("To check it", f"hybrid-wdp inspect {name}"),
        ("To decide it", f"hybrid-wdp solve {name} -o report.html"),
        ("To compare scenarios", f"hybrid-wdp scenarios {name} -o scenarios.html"),
    ]
    for number, (title, note) in enumerate(notes, 2):
        sheet.append([title, note])
        sheet.row_dimensions[number].height = LINE_HEIGHT * math.ceil(len(note) / NOTE_WIDTH) + 8
        for cell in sheet[number]:
            cell.alignment = Alignment(vertical="center", wrap_text=True)
    sheet.column_dimensions["A"].width, sheet.column_dimensions["B"].width = 26, NOTE_WIDTH


def _write_page(sheet: Any, page: Page) -> None:
    _write_header(sheet, [field.heading for field in page.fields])
    for row in page.example:
        sheet.append(row)
    for column, field in enumerate(page.fields, 1):
        letter, side = get_column_letter(column), "left" if field.kind == "text" else "right"
        for cell in (sheet.column_dimensions[letter], *sheet[letter]):
            cell.number_format = _FORMATS[field.kind]
            cell.alignment = Alignment(horizontal=side, indent=1)
        if field.note:
            _add_help(sheet, f"{letter}2:{letter}{LAST_ROW}", field)
    sheet.freeze_panes = "A2"


def _write_settings(sheet: Any, *, buying: bool) -> None:
    _write_header(sheet, ["Setting", "Choice", "Meaning"])
    for number, (key, value, choices, note) in enumerate(SETTINGS if buying else SETTINGS[:1], 2):
        sheet.append([key, value if buying else "sell", note])
        _add_help(sheet, f"B{number}", Field(key, note, choices, strict=True))
    sheet.column_dimensions["C"].width = NOTE_WIDTH


def _write_header(sheet: Any, headings: list[str]) -> None:
    sheet.append(headings)
    for cell in sheet[1]:
        cell.font = Font(name="Calibri", size=11, bold=True)
        cell.fill = PatternFill("solid", fgColor="E8ECF1")
        sheet.column_dimensions[cell.column_letter].width = WIDTH


def _add_help(sheet: Any, cells: str, field: Field) -> None:
    help = DataValidation(allow_blank=True, showInputMessage=True, showErrorMessage=field.strict)
    help.promptTitle, help.prompt = field.heading, textwrap.fill(field.note, PROMPT_WIDTH)
    if isinstance(field.choices, str):
        help.type, help.formula1 = "list", f"{field.choices}!$A$2:$A${LAST_ROW}"
    elif field.choices:
        help.type, help.formula1 = "list", f'"{",".join(field.choices)}"'
    help.add(cells)
    sheet.add_data_validation(help)
