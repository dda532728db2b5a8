"""The model that CBC reads and the solution that it writes. Variables are known by index only."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hybrid_wdp.backends.job import IntegerModel
from hybrid_wdp.formats.linear import mps_writer
from hybrid_wdp.model.arrays import IntVector

#: CBC puts stars before a value that breaks a limit, and leaves out most values of 0.
_VALUE = re.compile(r"^[* ]*\d+ +x(\d+) +(\S+)", re.M)


class Answer(NamedTuple):
    optimal: bool
    infeasible: bool
    solution: IntVector


def mps_pieces(model: IntegerModel) -> Iterator[str]:
    """CBC mishandles maximising in places, so it minimises the negated gains."""
    rows = mps_writer.LimitedRows(
        model.starts, model.columns, model.entries, model.lower, model.upper
    )
    costs = (-model.gains).tolist()
    return mps_writer.mps_pieces(costs, model.lowest.tolist(), model.highest.tolist(), rows)


def read_answer(path: Path, model: IntegerModel) -> Answer:
    text, values = path.read_text(errors="replace"), np.zeros(len(model.gains))
    for column, value in _VALUE.findall(text):
        values[int(column)] = float(value)
    return Answer(
        optimal=text.startswith("Optimal"),
        infeasible=text.startswith(("Infeasible", "Integer infeasible")),
        solution=np.clip(np.rint(values), model.lowest, model.highest).astype(np.int64),
    )
