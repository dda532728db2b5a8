"""An auction as the integer program that a certificate is about, in exact fractions."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hybrid_wdp.formulation import NO_LIMIT, Program, Shortfall, program_of, unavoidable_shortfall
from hybrid_wdp.model.table import NO_GROUP, BidTable

#: The names of two variables that only some statements have.
SHORT, ONE = "short", "one"


class StatedRow(NamedTuple):
    """The sum of `terms` is at most (`L`), at least (`G`) or exactly (`E`) `limit`."""

    name: str
    sense: str
    limit: int
    #: The coefficient of each variable, by its position. None is 0.
    terms: dict[int, int]


class Variable(NamedTuple):
    """A whole number from `lowest` to `highest`. One unit of it adds `value` to the objective."""

    name: str
    lowest: int
    highest: int
    value: Fraction


class Statement(NamedTuple):
    """The first variables are the bids, in the order of the file: 1 wins and 0 loses.

    The objective is the auction's value, plus `penalty` for each unit that a tender is short.
    """

    maximise: bool
    variables: list[Variable]
    rows: list[StatedRow]
    #: The program that gave the rows, unless this is a plain sale.
    program: Program | None = None
    penalty: int = 0

    def constraints(self) -> Iterator[StatedRow]:
        """In the certificate's order: each variable's lower and upper bound, and then the rows."""
        for position, variable in enumerate(self.variables):
            yield StatedRow(f"{variable.name}_min", "G", variable.lowest, {position: 1})
            yield StatedRow(f"{variable.name}_max", "L", variable.highest, {position: 1})
        yield from self.rows


def statement_of(table: BidTable, *, weigh_shortfall: bool) -> Statement:
    """A tender that may be short has two statements, and an optimum of either is its best award.

    Without `weigh_shortfall`, the rows admit only awards that lack nothing but what nobody offers.
    With it they admit every award, so only that statement can show that there is none.
    """
    if not table.complication:
        return _plain_sale(table)
    covering = table.terms.may_be_short and not weigh_shortfall
    program = program_of(table, unavoidable_shortfall(table) if covering else None)
    variables = [
        Variable(_name(position, program.bids), 0, highest, Fraction(program.values[position]))
        for position, highest in enumerate(program.highest.tolist())
    ]
    statement = Statement(not table.terms.buying, variables, list(_rows_of(program)), program)
    if weigh_shortfall and table.terms.may_be_short:
        # Where the program has no shortfall, every award lacks just what nobody offers.
        always = Shortfall(np.zeros(0, np.int64), unavoidable_shortfall(table))
        statement = _with_shortfall(statement, program.shortfall or always)
    return _with_constant(statement, Fraction(program.objective.offset))


def _plain_sale(table: BidTable) -> Statement:
    """A row for each good and each group. The seller keeps the reserves of what is not sold."""
    starts, goods, units = table.starts.tolist(), table.goods.tolist(), table.units.tolist()
    by_good = [StatedRow(f"good{n + 1}", "L", int(most), {}) for n, most in enumerate(table.supply)]
    by_group = [StatedRow(f"group{n + 1}", "L", 1, {}) for n in range(len(table.group_names))]
    variables = []
    for bid, group in enumerate(table.groups.tolist()):
        gain = Fraction(table.prices[bid]) - Fraction(table.reserve_of(bid))
        variables.append(Variable(_name(bid, len(table.ids)), 0, 1, gain))
        for entry in range(starts[bid], starts[bid + 1]):
            by_good[goods[entry]].terms[bid] = units[entry]
        if group != NO_GROUP:
            by_group[group].terms[bid] = 1
    rows = [row for row in by_good + by_group if row.terms]
    return _with_constant(Statement(True, variables, rows), Fraction(table.all_reserves))


def _rows_of(program: Program) -> Iterator[StatedRow]:
    columns, entries = program.columns.tolist(), program.entries.tolist()
    for row, (start, end) in enumerate(pairwise(program.starts.tolist())):
        pairs = zip(columns[start:end], entries[start:end], strict=True)
        terms = {column: entry for column, entry in pairs if entry}
        name, lower, upper = f"row{row + 1}", program.lower.item(row), program.upper.item(row)
        if lower == upper:
            yield StatedRow(name, "E", upper, terms)
            continue
        if lower > -NO_LIMIT:
            yield StatedRow(f"{name}_min", "G", lower, terms)
        if upper < NO_LIMIT:
            yield StatedRow(f"{name}_max", "L", upper, terms)


def _with_shortfall(statement: Statement, shortfall: Shortfall) -> Statement:
    """One more variable counts the units short, and each costs more than any two awards differ."""
    variables = statement.variables
    gains, offset = shortfall.gains.tolist(), shortfall.offset
    terms = {position: gain for position, gain in enumerate(gains) if gain}
    most = offset - sum(min(gain, 0) * variables[n].highest for n, gain in terms.items())
    penalty = math.floor(sum(abs(variable.value) * variable.highest for variable in variables)) + 1
    return statement._replace(
        variables=[*variables, Variable(SHORT, 0, most, Fraction(penalty))],
        rows=[*statement.rows, StatedRow("shortfall", "E", offset, terms | {len(variables): 1})],
        penalty=penalty,
    )


def _with_constant(statement: Statement, constant: Fraction) -> Statement:
    """The format's objective has no constant, so a variable that is always 1 carries it."""
    if not constant:
        return statement
    return statement._replace(variables=[*statement.variables, Variable(ONE, 1, 1, constant)])


def _name(position: int, bids: int) -> str:
    """No name comes from the user, whose text may hold spaces."""
    return f"bid{position + 1}" if position < bids else f"x{position + 1}"
