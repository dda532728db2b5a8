"""An `.xlsx` file's sheets, by openpyxl."""

import io
import re
import warnings
import zipfile
from itertools import zip_longest
from typing import Any

import openpyxl
from openpyxl.utils import range_boundaries

from hybrid_wdp.model import limits
from hybrid_wdp.sheets.sheet import Merge
from hybrid_wdp.sheets.workbooks.escapes import unescaped
from hybrid_wdp.sheets.workbooks.tabs import (
    HIDDEN,
    NO_STORED_VALUE,
    Tab,
    add_mark,
    as_cell,
    error_cell,
    strike_mark,
)
from hybrid_wdp.sheets.workbooks.xlsx_strings import Runs, cell_runs, shared_runs

_FORMULA = re.compile(rb"[<:]f[\s/>]")
_MERGED = re.compile(rb"""[<:]mergeCell\s+ref=["']([A-Z]+[0-9]+:[A-Z]+[0-9]+)""")
_HIDDEN_ROW = re.compile(
    rb"""[<:]row(?=[^<>]{0,300}\shidden=["'][1t])[^<>]{0,300}?\sr=["']([0-9]{1,7})"""
)
_STRIKE = re.compile(rb"""[<:]strike(?!\s+val=["'][0f])[\s/>]""")
_SHARED_STRINGS = re.compile(rb"[<:]sst[\s>]")
_CALCULATE_ON_LOAD = re.compile(rb"""\sfullCalcOnLoad=["'][1t]""")
#: What must be spelled differently for openpyxl. It knows only the transitional namespaces, not
#: the strict ones. It also drops `x005F_` from text, after which `_x005F_x000D_` (the seven
#: characters `_x000D_`) could not be told from a carriage return.
_RESPELLINGS = {
    b"http://purl.oclc.org/ooxml/spreadsheetml/main": (
        b"http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    ),
    b"http://purl.oclc.org/ooxml/officeDocument/relationships": (
        b"http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    ),
    b"_x005F_": b"_x005f_",
}


def tabs(data: bytes, archive: zipfile.ZipFile, name: str) -> list[Tab]:
    parts = {part: archive.read(part) for part in archive.namelist()}
    data = _respelled(parts) or data
    # A program that cannot calculate stores 0 for each formula, and asks Excel to do it on loading.
    uncalculated = any(
        _CALCULATE_ON_LOAD.search(markup) for part, markup in parts.items() if "workbook" in part
    )
    shared = _shared_runs_if_struck(parts)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # They are about styles and the like.
        # Unless it is read-only, openpyxl makes every cell of a merged range, however large.
        values, formulas = (
            openpyxl.load_workbook(io.BytesIO(data), True, data_only=stored, keep_links=False)
            for stored in (True, False)
        )
        return [
            _tab(stored, written, parts[stored._worksheet_path], name, uncalculated, shared)  # noqa: SLF001
            for stored, written in zip(values.worksheets, formulas.worksheets, strict=True)
        ]


def _shared_runs_if_struck(parts: dict[str, bytes]) -> dict[int, Runs] | None:
    """None if nothing in the workbook is struck through, which saves looking at any font."""
    if not any(map(_STRIKE.search, parts.values())):
        return None
    tables = (markup for markup in parts.values() if _SHARED_STRINGS.search(markup, 0, 1000))
    return shared_runs(next(tables, b""))


def _respelled(parts: dict[str, bytes]) -> bytes | None:
    if not any(old in markup for markup in parts.values() for old in _RESPELLINGS):
        return None
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for part, markup in parts.items():
            for old, new in _RESPELLINGS.items():
                markup = markup.replace(old, new)
            archive.writestr(part, markup)
    return packed.getvalue()


def _tab(
    values: Any,
    formulas: Any,
    markup: bytes,
    name: str,
    uncalculated: bool,
    shared: dict[int, Runs] | None,
) -> Tab:
    tab = Tab(unescaped(values.title), is_hidden=values.sheet_state != "visible")
    tab.marks = {int(number): HIDDEN for number in _HIDDEN_ROW.findall(markup)}
    for merged in _MERGED.findall(markup):
        left, top, right, bottom = range_boundaries(merged.decode())
        tab.merges.append(Merge(top, bottom, left - 1, right - 1))
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # Some programs state them wrongly.
    written = formulas.rows if _FORMULA.search(markup) else ()
    runs = {} if shared is None else cell_runs(markup, shared)
    count = 0
    for number, (cells, sources) in enumerate(zip_longest(values.rows, written, fillvalue=()), 1):
        limits.WORKBOOK_ROWS.check(number, name)
        limits.SHEET_CELLS.check(count := count + len(cells), name)
        texts = list(map(_text, cells))
        for column, source in enumerate(sources):
            if source.data_type == "f" and _lacks_result(cells[column], uncalculated):
                texts[column] = NO_STORED_VALUE
        tab.add_row(number, texts)
        for column, cell in enumerate(() if shared is None else cells):
            if cell.value is not None:
                add_mark(tab.marks, number, _mark(cell, runs.get((number, column), [None])))
    return tab


def _mark(cell: Any, runs: Runs) -> str:
    return strike_mark([bool(cell.font.strike) if struck is None else struck for struck in runs])


def _lacks_result(cell: Any, uncalculated: bool) -> bool:
    if cell.value is None:  # A formula whose result is empty text is marked as text.
        return uncalculated or cell.data_type == "n"
    return uncalculated and cell.value == 0


def _text(cell: Any) -> str:
    if cell.value is None:
        return ""
    if cell.data_type == "e":
        return error_cell(cell.value)
    if isinstance(cell.value, str):
        return unescaped(cell.value)
    return as_cell(cell.value, cell.number_format)
