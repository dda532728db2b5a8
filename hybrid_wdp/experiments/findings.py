"""The tables and plots that an experiment produces, as plain data that `report` can present."""

import statistics
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple


@dataclass(frozen=True)
class Table:
    title: str
    #: What was run, and how to read the cells.
    note: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]


class Line(NamedTuple):
    x: Sequence[float]
    y: Sequence[float]


@dataclass(frozen=True)
class Panel:
    title: str
    x_label: str
    y_label: str
    lines: Mapping[str, Line]
    log_x: bool = False
    log_y: bool = False
    #: Whether to draw the lines as steps, which suits values such as the best revenue so far.
    steps: bool = False


@dataclass(frozen=True)
class Plot:
    #: The last part of the image file's name, without the suffix.
    name: str
    title: str
    panels: Sequence[Panel]


Finding = Table | Plot


def mean(values: Iterable[float | str]) -> float:
    """The mean, or NaN if there are no values."""
    numbers = list(map(float, values))
    return statistics.fmean(numbers) if numbers else float("nan")


def beside(ours: float, theirs: float | None, decimals: int = 1) -> str:
    """Our figure, with the paper's in brackets."""
    spelled = "-" if ours != ours else f"{ours:,.{decimals}f}"
    return spelled if theirs is None else f"{spelled} [{theirs:,.{decimals}f}]"
