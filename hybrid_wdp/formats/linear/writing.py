"""The integer program as LP and MPS files, so that any solver can check an answer."""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import islice

import numpy as np

from hybrid_wdp.formats.linear.exported import ExportedRow, mip_of
from hybrid_wdp.formats.linear.mps_writer import LimitedRows, mps_pieces
from hybrid_wdp.formulation import NO_LIMIT
from hybrid_wdp.model.arrays import starts_of
from hybrid_wdp.model.money import spell
from hybrid_wdp.model.table import BidTable

# Some readers refuse a line of more than 255 characters.
_TERMS_PER_LINE = 4
# CBC refuses an MPS file in which a number has 24 decimals.
_LONGEST_NUMBER = 24


def render_lp(table: BidTable) -> Iterator[str]:
    mip = mip_of(table)
    yield from (f"\\ {line}\n" for line in mip.legend)
    yield "Minimize\n cost:" if table.terms.buying else "Maximize\n revenue:"
    yield from _wrapped(_term(value, column) for column, value in enumerate(mip.values))
    yield "\nSubject To\n"
    for name, columns, entries, sense, limit in mip.rows:
        if len(columns):
            yield f" {name}:"
            yield from _wrapped(map(_term, entries.tolist(), columns.tolist()))
            yield f" {sense} {limit}\n"
    counts = {column: most for column, most in enumerate(mip.highest) if most != 1}
    if counts:
        yield "Bounds\n"
        yield from (f" 0 <= x{column} <= {most}\n" for column, most in counts.items())
        yield "Generals\n"
        yield from _wrapped(f"x{column}" for column in counts)
        yield "\n"
    yield "Binaries\n"
    yield from _wrapped(f"x{column}" for column, most in enumerate(mip.highest) if most == 1)
    yield "\nEnd\n"


def render_mps(table: BidTable) -> Iterator[str]:
    """Solvers disagree on how MPS says "maximise", so a sale minimises the negated revenue."""
    mip = mip_of(table)
    if not table.terms.buying:
        yield "* The objective is MINUS the revenue, and is minimised.\n"
    yield from (f"* {line}\n" for line in mip.legend)
    costs = (_number(value if table.terms.buying else value.copy_negate()) for value in mip.values)
    yield from mps_pieces(costs, [0] * len(mip.highest), mip.highest, _stacked(mip.rows))


def _stacked(rows: list[ExportedRow]) -> LimitedRows:
    none = np.empty(0, np.int64)
    return LimitedRows(
        starts_of(np.array([len(row.columns) for row in rows], np.int64)),
        np.concatenate([none, *(row.columns for row in rows)]),
        np.concatenate([none, *(row.entries for row in rows)]),
        np.array([-NO_LIMIT if row.sense == "<=" else row.limit for row in rows], np.int64),
        np.array([NO_LIMIT if row.sense == ">=" else row.limit for row in rows], np.int64),
    )


def _term(factor: Decimal | int, column: int) -> str:
    digits = _number(factor) if isinstance(factor, Decimal) else str(factor)
    return f"- {digits[1:]} x{column}" if digits[0] == "-" else f"+ {digits} x{column}"


def _number(price: Decimal) -> str:
    """A long price is written as its nearest float, which is all that a solver would keep."""
    digits = spell(price)
    return digits if len(digits.lstrip("-")) <= _LONGEST_NUMBER else repr(float(price))


def _wrapped(terms: Iterable[str]) -> Iterator[str]:
    remaining, lead = iter(terms), " "
    while line := " ".join(islice(remaining, _TERMS_PER_LINE)):
        yield lead + line
        lead = "\n   "
