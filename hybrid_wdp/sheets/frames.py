"""A pandas or Polars table as a sheet. Neither library is imported."""

import numbers
import re
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

import numpy as np

from hybrid_wdp.formats.source import Content
from hybrid_wdp.model import limits
from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.model.values import as_name
from hybrid_wdp.sheets.sheet import Listed, Number, Row, Sheet, Unreadable


class _FrameSheet(Sheet):
    """Rows are known by their positions from 0, as the libraries count them."""

    def _in_words(self, row: int | None, column: int | None, heading: str) -> str:
        place = self.file if row is None or row == 1 else f"{self.file}, row {row - 2}"
        if column is None:
            return place
        return f"{place}, column {column if self.turned else quote(heading)}"


def frame_sheet(content: Content) -> Sheet:
    frame: Any = content.frame
    limits.SHEET_LINES.check(frame.shape[0], content.name)
    limits.SHEET_CELLS.check(frame.shape[0] * frame.shape[1], content.name)
    columns = [[_heading(name), *_cells(series)] for name, series in _columns(frame, content.name)]
    rows = (Row(n, list(cells)) for n, cells in enumerate(zip(*columns, strict=True), 1))
    return _FrameSheet(content.name, None, [row for row in rows if "".join(row.cells).strip()])


def _columns(frame: Any, name: str) -> Iterator[tuple[object, Any]]:
    if hasattr(frame, "get_columns"):
        yield from ((series.name, series) for series in frame.get_columns())
        return
    if frame.columns.nlevels > 1:
        raise InputError(f"{name}: the columns have several levels; give each one heading")
    # An index is a column too, unless it only numbers the rows.
    for level in map(frame.index.get_level_values, range(frame.index.nlevels)):
        if level.name is not None or level.dtype.kind not in "iu":
            yield level.name, level
    yield from frame.items()


def _heading(name: object) -> str:
    """pandas calls a column with no heading `Unnamed: 3`."""
    return "" if name is None or re.fullmatch("Unnamed: [0-9]+", str(name)) else str(name)


def _cells(series: Any) -> Iterator[str]:
    missing = series.isna() if hasattr(series, "isna") else series.is_null()
    # A list would hold the single float 0.1 as 0.10000000149.
    single = str(series.dtype).lower().startswith("float32")
    for value, is_missing in zip(series.to_list(), missing, strict=True):
        yield "" if is_missing else _cell(np.float32(value) if single else value)


def _cell(value: object) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, bool | np.bool_):
        return str(value)
    if isinstance(value, numbers.Integral | float | np.floating | Decimal):
        number = Decimal(str(value))
        if not number.is_finite():
            return "" if number.is_nan() else Unreadable(f"{quote(value)} is not a finite number")
        # A column of whole numbers turns into floats as soon as one is missing.
        return Number(format(number, "f").removesuffix(".0"))
    if isinstance(value, Mapping | list | tuple | set | frozenset | np.ndarray):
        try:
            return _listed(value)
        except InputError as error:
            return Unreadable(error)
    return Unreadable(f"{quote(value)} is a {type(value).__name__}, not text or a number")


def _listed(given: Any) -> Listed:
    if isinstance(given, Mapping):
        # In Polars, each row has the keys of all the rows.
        pairs = [(as_name(key, "name"), n) for key, n in given.items() if n is not None]
    else:
        pairs = [(as_name(item, "name"), 1) for item in given]
        pairs = sorted(pairs) if isinstance(given, set | frozenset) else pairs
    cell = Listed(", ".join(name if units == 1 else f"{name} x{units}" for name, units in pairs))
    cell.pairs = pairs
    return cell
