"""A linear model as its file states it, with exact numbers and the line of each part."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from functools import lru_cache

from hybrid_wdp.formats.source import Source
from hybrid_wdp.model import limits
from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.model.money import LARGEST_TOTAL, MOST_DECIMALS, ZERO
from hybrid_wdp.model.values import number_in

ONE, INFINITY = Decimal(1), Decimal("inf")
UNSIGNED = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"

_NUMBER = re.compile(rf"[-+]?{UNSIGNED}")
_INFINITE = re.compile(r"[-+]?inf(inity)?", re.I)
#: Solvers write a limit of this size or more to mean none.
_NO_LIMIT = 1e20


@dataclass(slots=True)
class Column:
    name: str
    line: int
    is_integer: bool = False
    #: The `lower` and the `upper` bound, as far as the file gives them.
    bounds: dict[str, Decimal] = field(default_factory=dict)
    is_binary: bool = False

    def bound(self, side: str, value: Decimal) -> None:
        """Solvers disagree on which of two bounds counts."""
        if self.bounds.setdefault(side, value) != value:
            raise InputError(f"the column {quote(self.name)} has two different {side} bounds")


@dataclass(slots=True)
class LinearRow:
    name: str
    line: int
    #: The coefficients, by the columns' names.
    entries: dict[str, Decimal] = field(default_factory=dict)
    lower: Decimal = -INFINITY
    upper: Decimal = INFINITY

    def enter(self, column: str, coefficient: Decimal) -> None:
        """Solvers disagree on whether two entries add up."""
        if column in self.entries:
            raise InputError(f"the column {quote(column)} is in the row {quote(self.name)} twice")
        self.entries[column] = coefficient


@dataclass
class LinearModel:
    maximises: bool = False
    objective: LinearRow = field(default_factory=lambda: LinearRow("objective", 1))
    constant: Decimal = ZERO
    columns: dict[str, Column] = field(default_factory=dict)
    rows: dict[str, LinearRow] = field(default_factory=dict)

    def column(self, name: str, line: int) -> Column:
        """The column of this name, which begins to exist when it is first mentioned."""
        if name not in self.columns:
            limits.BIDS.check(len(self.columns) + 1)
            self.columns[name] = Column(name, line)
        return self.columns[name]

    def add(self, row: LinearRow) -> None:
        limits.GOODS.check(len(self.rows) + 1)
        if self.rows.setdefault(row.name, row) is not row:
            raise InputError(f"two rows are named {quote(row.name)}")

    def unused(self, name: str) -> str:
        """A name for a row that the file does not name."""
        while name in self.rows:
            name += "'"
        return name


def check_column_count(source: Source, names: Iterable[str]) -> None:
    """Count the columns before they are read, since a model with too many would fill the memory."""
    if len(source.text) <= 2 * limits.BIDS.most:  # Each needs a name and a space.
        return
    seen: set[str] = set()
    for name in names:
        seen.add(name)
        limits.BIDS.check(len(seen), source.name)


@lru_cache(maxsize=4096)
def number(word: str) -> Decimal:
    if not _NUMBER.fullmatch(word):
        raise InputError(f"{quote(word)} is not a number")
    if (value := number_in(word)) is None:
        raise InputError(
            f"the number {quote(word)} is beyond {LARGEST_TOTAL}, or has more than "
            f"{MOST_DECIMALS} decimals"
        )
    return value


def limit(word: str) -> Decimal:
    """A number that may be infinite."""
    if _INFINITE.fullmatch(word) or (_NUMBER.fullmatch(word) and abs(float(word)) >= _NO_LIMIT):
        return -INFINITY if word.startswith("-") else INFINITY
    return number(word)
