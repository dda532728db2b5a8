"""An integer program as an MPS file, for a user to keep and for CBC to solve."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from hybrid_wdp.formulation import NO_LIMIT
from hybrid_wdp.model.arrays import IntVector, starts_of


class LimitedRows(NamedTuple):
    """A sparse matrix by rows, and the limits of each row, as a `Program` has them."""

    starts: IntVector
    columns: IntVector
    entries: IntVector
    lower: IntVector
    upper: IntVector


def mps_pieces(
    costs: Iterable[object], lowest: Sequence[int], highest: Sequence[int], rows: LimitedRows
) -> Iterator[str]:
    """The file that minimises the costs, in small pieces, so that writing can stop at any time.

    Variables are named from `x0` on. Each limit is a row of the file, named from `r0` on.
    """
    yield "NAME          AUCTION\nROWS\n N  cost\n"
    names: list[list[str]] = []
    limits: dict[str, int] = {}
    for lower, upper in zip(rows.lower.tolist(), rows.upper.tolist(), strict=True):
        names.append([])
        for sense, limit in ({"E": upper} if lower == upper else {"G": lower, "L": upper}).items():
            if abs(limit) < NO_LIMIT:
                limits[name := f"r{len(limits)}"] = limit
                names[-1].append(name)
                yield f" {sense}  {name}\n"
    yield "COLUMNS\n    MARKER    'MARKER'                 'INTORG'\n"
    order = np.argsort(rows.columns, kind="stable")
    owners = np.repeat(np.arange(len(names)), np.diff(rows.starts))[order]
    entries = rows.entries[order]
    starts = starts_of(np.bincount(rows.columns, minlength=len(highest))).tolist()
    for column, cost in enumerate(costs):
        variable, span = f"x{column}", slice(starts[column], starts[column + 1])
        cells = zip(owners[span].tolist(), entries[span].tolist(), strict=True)
        yield _card("", variable, "cost", cost)
        yield "".join([_card("", variable, name, n) for row, n in cells for name in names[row]])
    yield "    MARKER    'MARKER'                 'INTEND'\nRHS\n"
    yield from (_card("", "RHS", name, limit) for name, limit in limits.items())
    yield "BOUNDS\n"
    for column, (least, most) in enumerate(zip(lowest, highest, strict=True)):
        if least:
            yield _card("LO", "BOUND", f"x{column}", least)
        yield _card("UP", "BOUND", f"x{column}", most)
    yield "ENDATA\n"


def _card(kind: str, first: str, second: str, number: object) -> str:
    return f" {kind:2} {first:8}  {second:8}  {number}\n"
