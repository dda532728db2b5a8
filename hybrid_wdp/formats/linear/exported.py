"""What an LP or MPS file holds: one objective in money, and rows that have one limit each.

Variables and rows are numbered, because users' names need not be legal or distinct there.
A legend says what each number stands for.
"""

import json
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hybrid_wdp.formulation import NO_LIMIT, NONE, Program, program_of, unavoidable_shortfall
from hybrid_wdp.model.arrays import IntVector
from hybrid_wdp.model.money import EXACT, spell, total
from hybrid_wdp.model.problem import by_row, problem_of
from hybrid_wdp.model.table import NO_GROUP, BidTable

# Some readers refuse a line of more than 255 characters, even a comment.
_LONGEST_NAME = 80


class ExportedRow(NamedTuple):
    name: str
    columns: IntVector
    entries: IntVector
    sense: str
    limit: int


class Mip(NamedTuple):
    """Each variable is a whole number from 0 to its entry in `highest`."""

    values: Sequence[Decimal]
    highest: Sequence[int]
    rows: list[ExportedRow]
    legend: Iterable[str]


def mip_of(table: BidTable) -> Mip:
    if table.complication or table.reserves:
        return _of_program(table, program_of(table))
    # The files carry the decimal prices themselves, so the integer ones are left at zero.
    problem = problem_of(table, np.zeros(len(table.ids), np.int64))
    starts, bids, units = by_row(problem)
    rows = [
        ExportedRow(f"r{row}", bids[first:end], units[first:end], "<=", problem.supply.item(row))
        for row, (first, end) in enumerate(pairwise(starts.tolist()))
    ]
    return Mip(table.prices, [1] * len(table.ids), rows, _plain_legend(table))


def _of_program(table: BidTable, program: Program) -> Mip:
    one = len(program.values)
    values, highest = [*program.values, program.objective.offset], [*program.highest.tolist(), 1]
    legend = [*_bids_legend(table), *_units_legend(table, program)]
    legend.append(f"x{one} is always 1, and carries the constant part of the value")
    rows = [ExportedRow("r0", np.array([one]), np.array([1]), "=", 1)]
    for row, columns, entries, sense, limit in _one_sided(program):
        name = f"r{len(rows)}"
        if not len(columns):
            columns, entries, limit = rows[0].columns, rows[0].entries, limit + 1
        rows.append(ExportedRow(name, columns, entries, sense, limit))
        if (rule := program.rule[row]) != NONE:
            legend.append(f"{name} is of the rule {_ascii(str(table.terms.rules[rule]))}")
        elif (good := program.good[row]) != NONE:
            legend.append(f"{name} is good {_ascii(table.names[good])}")
    if shortfall := program.shortfall:
        # A file has one objective, so a unit short must cost more than any two values differ by.
        spread = total(
            EXACT.multiply(v.copy_abs(), n) for v, n in zip(values, highest, strict=True)
        )
        penalty = Decimal(10 ** len(str(int(spread))))
        wanted = shortfall.offset - unavoidable_shortfall(table)
        counted = np.flatnonzero(shortfall.gains)
        columns, entries = np.append(counted, one + 1), np.append(shortfall.gains[counted], 1)
        rows.append(ExportedRow(f"r{len(rows)}", columns, entries, ">=", wanted))
        values.append(penalty)
        highest.append(wanted - int(np.minimum(shortfall.gains, 0) @ program.highest))
        legend.append(f"x{one + 1} is the units short, beyond those that nobody offers")
        legend.append(f"The objective is the value, plus {spell(penalty)} for each of those units")
    return Mip(values, highest, rows, legend)


def _one_sided(program: Program) -> Iterator[tuple[int, IntVector, IntVector, str, int]]:
    for row, (first, end) in enumerate(pairwise(program.starts.tolist())):
        lower, upper = program.lower.item(row), program.upper.item(row)
        for sense, limit in (
            {"=": lower} if lower == upper else {">=": lower, "<=": upper}
        ).items():
            if abs(limit) < NO_LIMIT:
                yield row, program.columns[first:end], program.entries[first:end], sense, limit


def _bids_legend(table: BidTable) -> Iterator[str]:
    return (f"x{bid} is bid {_ascii(id)}" for bid, id in enumerate(table.ids))


def _units_legend(table: BidTable, program: Program) -> Iterator[str]:
    for bid, (least, variable) in program.divisible.items():
        if variable is not None:
            yield f"x{variable} is the units of bid {_ascii(table.ids[bid])} beyond {least}"


def _plain_legend(table: BidTable) -> Iterator[str]:
    yield from _bids_legend(table)
    for row, name in enumerate(table.names):
        yield f"r{row} is good {_ascii(name)}"
    bidder_of = dict(zip(table.groups.tolist(), table.bidders, strict=True))
    bidder_of.pop(NO_GROUP, None)
    for group, bidder in bidder_of.items():
        name = table.group_names[group]
        yield f"r{len(table.names) + group} is group {_ascii(name)} of {_ascii(bidder)}"


def _ascii(name: str | None) -> str:
    text = json.dumps(name)
    return text if len(text) <= _LONGEST_NAME else text[:_LONGEST_NAME] + '..."'
