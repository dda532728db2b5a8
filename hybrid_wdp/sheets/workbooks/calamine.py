"""The values in an `.ods` or `.xls` file, by python-calamine.

It gives an error cell as an empty one, which would turn a failed reserve into none, and it tells
nothing of hidden rows or number formats. Each format's reader finds those, as `Details`.
"""

import importlib.util
import pickle
import subprocess
import sys
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path

from hybrid_wdp.model import limits
from hybrid_wdp.model.errors import InputError
from hybrid_wdp.sheets.sheet import Merge
from hybrid_wdp.sheets.workbooks.tabs import Tab, as_cell

CHILD = Path(__file__).with_name("calamine_child.py")
#: A damaged file can send the library round in circles.
PATIENCE_SECONDS = 120


@dataclass
class Details:
    """What calamine leaves out of one sheet. Rows count from 1, and columns from 0."""

    #: For each row, the cells that replace calamine's.
    cells: defaultdict[int, dict[int, str]] = field(default_factory=lambda: defaultdict(dict))
    #: The number format at a row and a column.
    formats: dict[tuple[int, int], str] = field(default_factory=dict)
    marks: dict[int, str] = field(default_factory=dict)
    merges: list[Merge] = field(default_factory=list)


def tabs_with(details: list[Details], data: bytes, name: str) -> list[Tab]:
    if importlib.util.find_spec("python_calamine") is None:
        raise InputError(f"{name}: reading this needs a library: pip install python-calamine")
    child = subprocess.run(
        [sys.executable, "-P", str(CHILD)],
        input=data,
        capture_output=True,
        check=True,
        timeout=PATIENCE_SECONDS,
    )
    tabs = []
    for more, (title, is_hidden, rows, merged) in zip(
        details, pickle.loads(child.stdout), strict=True
    ):
        merges = [
            Merge(top + 1, bottom + 1, left, right) for (top, left), (bottom, right) in merged
        ]
        tabs.append(tab := Tab(title, is_hidden, merges=merges + more.merges, marks=more.marks))
        count = 0
        for row in sorted({*rows, *more.cells}):
            cells = [
                as_cell(value, more.formats.get((row, column), ""))
                for column, value in enumerate(rows.get(row, ()))
            ]
            for column, cell in more.cells[row].items():
                cells += [""] * (column + 1 - len(cells))
                cells[column] = cell
            limits.WORKBOOK_ROWS.check(row, name)
            limits.SHEET_CELLS.check(count := count + len(cells), name)
            tab.add_row(row, cells)
    return tabs
