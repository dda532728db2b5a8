"""Which parts of the texts in an `.xlsx` file are struck through. openpyxl gives only the text."""

import io
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, iterparse

from openpyxl.utils import coordinate_to_tuple

#: For each run of a text that is not blank, whether it is struck. `None` is as the cell's font.
Runs = list[bool | None]

_RUN = re.compile(rb"[<:]r>")


def shared_runs(markup: bytes) -> dict[int, Runs]:
    """The runs of each shared text that has any, by its position."""
    texts = enumerate(map(_runs, _elements(markup, "si")) if _RUN.search(markup) else ())
    return {position: runs for position, runs in texts if runs}


def cell_runs(markup: bytes, shared: dict[int, Runs]) -> dict[tuple[int, int], Runs]:
    """The runs of each cell that has any, by its row, from 1, and its column, from 0."""
    found: dict[tuple[int, int], Runs] = {}
    number = 0
    for row in _elements(markup, "row") if shared or _RUN.search(markup) else ():
        number, column = int(float(row.get("r", number + 1))), 0
        for cell in row.iterfind("{*}c"):
            column = coordinate_to_tuple(name)[1] if (name := cell.get("r")) else column + 1
            if (inline := cell.find("{*}is")) is not None:
                runs = _runs(inline)
            else:
                position = cell.findtext("{*}v") if cell.get("t") == "s" else None
                runs = shared.get(int(position), []) if position else []
            if runs:
                found[number, column - 1] = runs
    return found


def _elements(markup: bytes, tag: str) -> Iterator[Element]:
    for _, element in iterparse(io.BytesIO(markup)):
        if element.tag.rpartition("}")[2] == tag:
            yield element
            element.clear()


def _runs(text: Element) -> Runs:
    return [_is_struck(run) for run in text.iterfind("{*}r") if run.findtext("{*}t", "").strip()]


def _is_struck(run: Element) -> bool | None:
    if (font := run.find("{*}rPr")) is None:
        return None
    strike = font.find("{*}strike")
    return strike is not None and strike.get("val", "1") in ("1", "true")
