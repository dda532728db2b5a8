"""The model that CBC reads and the solution that it writes. Variables are known by index only."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from hybrid_wdp.backends.job import Model
from hybrid_wdp.formulation import NO_LIMIT
from hybrid_wdp.model.arrays import IntVector, starts_of

#: CBC puts stars before a value that breaks a limit, and leaves out most values of 0.
_VALUE = re.compile(r"^[* ]*\d+ +X(\d+) +(\S+)", re.M)


class Answer(NamedTuple):
    optimal: bool
    infeasible: bool
    solution: IntVector


def mps_pieces(model: Model) -> Iterator[str]:
    """The MPS file in small pieces, so that the writing can stop at any time.

    CBC mishandles maximising in places, so it minimises the negated gains.
    """
    yield "NAME          AUCTION\nROWS\n N  COST\n"
    limits: list[dict[str, int]] = []
    for row, ends in enumerate(zip(model.lower.tolist(), model.upper.tolist(), strict=True)):
        limits.append(_limits(row, *ends))
        yield "".join([f" {name[0]}  {name}\n" for name in limits[row]])
    yield "COLUMNS\n    MARK      'MARKER'                 'INTORG'\n"
    order = np.argsort(model.columns, kind="stable")
    rows = np.repeat(np.arange(len(limits)), np.diff(model.starts))[order]
    entries = model.entries[order]
    starts = starts_of(np.bincount(model.columns, minlength=len(model.gains))).tolist()
    for column, gain in enumerate(model.gains.tolist()):
        lead, span = f"    X{column:07}  ", slice(starts[column], starts[column + 1])
        own = zip(rows[span].tolist(), entries[span].tolist(), strict=True)
        yield f"{lead}COST      {-gain}\n"
        yield "".join([f"{lead}{name}  {entry}\n" for row, entry in own for name in limits[row]])
    yield "    MARK      'MARKER'                 'INTEND'\nRHS\n"
    yield from (f"    RHS       {name}  {end}\n" for own in limits for name, end in own.items())
    yield "BOUNDS\n"
    for column, ends in enumerate(zip(model.lowest.tolist(), model.highest.tolist(), strict=True)):
        yield f" LO BOUND     X{column:07}  {ends[0]}\n UP BOUND     X{column:07}  {ends[1]}\n"
    yield "ENDATA\n"


def _limits(row: int, lower: int, upper: int) -> dict[str, int]:
    """Each limit is a row of the file, whose name starts with the letter for its sense."""
    senses = {"E": upper} if lower == upper else {"G": lower, "L": upper}
    return {f"{sense}{row:07}": end for sense, end in senses.items() if abs(end) < NO_LIMIT}


def read_answer(path: Path, model: Model) -> Answer:
    text, values = path.read_text(errors="replace"), np.zeros(len(model.gains))
    for column, value in _VALUE.findall(text):
        values[int(column)] = float(value)
    return Answer(
        optimal=text.startswith("Optimal"),
        infeasible=text.startswith(("Infeasible", "Integer infeasible")),
        solution=np.clip(np.rint(values), model.lowest, model.highest).astype(np.int64),
    )
