"""Whether a proof is about this auction, and what it proves."""

import os
import re
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Literal

import numpy as np

from hybrid_wdp.certificates.checking.derivations import Reasoner, difference, terms_of
from hybrid_wdp.certificates.checking.logic import (
    AT_LEAST,
    AT_MOST,
    EXACTLY,
    SENSES,
    Constraint,
    Flaw,
    Number,
    Terms,
)
from hybrid_wdp.certificates.checking.text import Lines, OnProgress, integers, words_in
from hybrid_wdp.certificates.statement import SHORT, Statement, statement_of
from hybrid_wdp.model.auction import Auction, table_of
from hybrid_wdp.model.award import Award
from hybrid_wdp.model.bid import Bid
from hybrid_wdp.model.errors import InputError, printable, quote
from hybrid_wdp.model.evaluation import Judge, Verdict
from hybrid_wdp.model.table import BidTable


class InvalidCertificate(InputError):
    """A proof is unreadable, unsound or of another auction. The message says where and why."""


@dataclass(frozen=True, kw_only=True)
class CheckedCertificate:
    """What a certificate proves: that no award is better than its own, or that there is none."""

    status: Literal["optimal", "infeasible"]
    #: As in a `Result`. Where there is no award, the value is `None`.
    value: Decimal | None = None
    winners: tuple[Bid, ...] = ()
    short: int = 0
    #: The checksum of the file as it is stored, packed or not.
    sha256: str


def check_certificate(
    auction: Auction, path: str | os.PathLike[str], *, on_progress: OnProgress | None = None
) -> CheckedCertificate:
    """Verify a proof in the VIPR format, plain or gzipped, or raise `InvalidCertificate`.

    `on_progress` gets the bytes read so far, and the size of the file if that is known.
    """
    table = table_of(auction)
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not a {type(path).__name__}")
    name = printable(os.fspath(path))
    try:
        with open(path, "rb", buffering=0) as file:
            lines = Lines(file, on_progress)
            try:
                return _check(table, lines)
            except Flaw as flaw:
                place = ", ".join(filter(None, [name, f"line {lines.number}", lines.constraint]))
                raise InvalidCertificate(f"{place}: {flaw}") from None
    except OSError as error:
        raise InvalidCertificate(f"{name}: cannot be read: {error.strerror}") from None


def _check(table: BidTable, lines: Lines) -> CheckedCertificate:
    if lines.after("VER", 1) not in (["1.0"], ["1.1"]):
        raise Flaw("the version must be 1.0 or 1.1")
    statement, names = _read_variables(table, lines)
    objective = _read_objective(table, statement, names, lines)
    reasoner = Reasoner(lines, names, objective)
    given = _read_constraints(statement, names, lines, reasoner)

    relation = lines.take("RTP")
    if relation == ["RTP", "infeas"]:
        if table.terms.may_be_short and SHORT not in names:
            raise Flaw("this can show only that the demand cannot be met, but awards may be short")
        if lines.after("SOL", 1) != ["0"]:
            raise Flaw("a proof that there is no award must have SOL 0")
        if not _read_derivations(lines, reasoner).is_absurd:
            raise Flaw("the last derivation must be an absurdity, such as 0 >= 1")
        lines.require_end()
        return CheckedCertificate(status="infeasible", sha256=lines.digest.hexdigest())

    if relation[:2] != ["RTP", "range"] or len(relation) != 4 or relation[2] != relation[3]:
        raise Flaw("expected RTP infeas, or RTP range and then the optimum twice")
    solution = _read_solution(given, names, lines)
    optimum = _sum_at(objective, solution)
    if relation[2] != str(optimum):
        raise Flaw(f"the solution is worth {quote(optimum)}, but RTP says {quote(relation[2])}")
    award, verdict = _judged(table, statement, solution, optimum)
    last = _read_derivations(lines, reasoner)
    goal = Constraint(AT_MOST if statement.maximise else AT_LEAST, optimum, objective)
    if last.terms is not objective:
        raise Flaw("the last derivation must have the word OBJ for its terms")
    if not last.implies(goal):
        raise Flaw(f"the last derivation has {difference(last, goal, names)}")
    lines.require_end()
    return CheckedCertificate(
        status="optimal",
        value=verdict.value,
        winners=tuple(table.awarded(bid, award[bid]) for bid in sorted(award)),
        short=verdict.short,
        sha256=lines.digest.hexdigest(),
    )


def _read_variables(table: BidTable, lines: Lines) -> tuple[Statement, list[str]]:
    """They say which statement the proof is about. All of them must be declared integers."""
    (count,) = integers(lines.after("VAR", 1))
    line = lines.text("the names of the variables") if count else ""
    has_short = re.search(rf"{SHORT}(?<!\S{SHORT})(?!\S)", line) is not None
    statement = statement_of(table, weigh_shortfall=has_short)
    if count != len(statement.variables):
        raise _foreign(f"it has {quote(count)} variables, not {len(statement.variables)}")
    if len(names := words_in(line, count)) != count:
        raise Flaw(f"VAR announced {count} names on one line, and there are {len(names)}")
    for name, variable in zip(names, statement.variables, strict=True):
        if name != variable.name:
            raise _foreign(f"it has the variable {quote(name)}, not {variable.name}")
    (announced,) = integers(lines.after("INT", 1))
    whole = integers(lines.take("the indices of the integers", count)) if announced else []
    if announced != count or sorted(whole) != list(range(count)):
        raise Flaw("INT must list every variable once, on one line")
    return statement, names


def _read_objective(table: BidTable, statement: Statement, names: list[str], lines: Lines) -> Terms:
    (found,), wanted = lines.after("OBJ", 1), "max" if statement.maximise else "min"
    if found != wanted:
        raise _foreign(f"its objective is {quote(found)}, not {wanted}")
    objective = terms_of(lines.take("the objective", len(names)), len(names))
    values: Terms = {
        n: variable.value for n, variable in enumerate(statement.variables) if variable.value
    }
    if objective != values:
        bids = [f"{names[bid]} (the bid {quote(id)})" for bid, id in enumerate(table.ids)]
        sums = Constraint(EXACTLY, 0, objective), Constraint(EXACTLY, 0, values)
        how = difference(*sums, bids + names[len(bids) :])
        raise _foreign(f"its objective has {how}")
    return objective


def _read_constraints(
    statement: Statement, names: list[str], lines: Lines, reasoner: Reasoner
) -> dict[str, Constraint]:
    rows = list(statement.constraints())
    count, bounds = integers(lines.after("CON", 2))
    if count != len(rows):
        raise _foreign(f"it has {quote(count)} constraints, not {len(rows)}")
    if not 0 <= bounds <= count:
        raise Flaw(f"{quote(bounds)} of {count} constraints cannot be bounds")
    given = {}
    for row in rows:
        name, found = reasoner.read_given()
        wanted = Constraint(SENSES[row.sense], row.limit, {**row.terms})
        if name != row.name:
            raise _foreign(f"this constraint should be {row.name}")
        if (found.sense, found.limit, found.terms) != (wanted.sense, wanted.limit, wanted.terms):
            raise _foreign(f"it has {difference(found, wanted, names)}")
        given[name] = found
    return given


def _read_solution(given: dict[str, Constraint], names: list[str], lines: Lines) -> Terms:
    if lines.after("SOL", 1) != ["1"]:
        raise Flaw("a proof of an optimum must have SOL 1")
    solution = terms_of(lines.take("the solution", len(names))[1:], len(names))
    for variable, value in solution.items():
        if value.denominator != 1:
            raise Flaw(f"the solution's {names[variable]} is not a whole number")
    for name, row in given.items():
        if not row.admits(_sum_at(row.terms, solution)):
            raise Flaw(f"the solution breaks the constraint {name}")
    return solution


def _judged(
    table: BidTable, statement: Statement, solution: Terms, optimum: Number
) -> tuple[Award, Verdict]:
    """The Judge works from the user's own terms, so it does not depend on the rows being right."""
    award: Award = dict.fromkeys(bid for bid in solution if bid < len(table.ids))
    if program := statement.program:
        values = [int(solution.get(variable, 0)) for variable in range(len(program.values))]
        award = program.award(np.array(values, np.int64))
    verdict = Judge(table).verdict(award)
    if not verdict.allowed:
        raise Flaw(f"the solution is not allowed: {verdict.faults[0]}")
    if (worth := Fraction(verdict.value) + statement.penalty * verdict.short) != optimum:
        raise Flaw(f"the auction's terms value the solution at {quote(worth)}, not as RTP says")
    return award, verdict


def _read_derivations(lines: Lines, reasoner: Reasoner) -> Constraint:
    """Check them all, and return the last, which must assume nothing."""
    (count,) = integers(lines.after("DER", 1))
    if count < 1:
        raise Flaw("a proof needs at least one derivation")
    for _ in range(count):
        last = reasoner.read_derived()
    if last.assumptions:
        raise Flaw(f"the last derivation still assumes constraint {min(last.assumptions)}")
    return last


def _sum_at(terms: Terms, solution: Terms) -> Number:
    return sum(
        factor * solution[variable] for variable, factor in terms.items() if variable in solution
    )


def _foreign(how: str) -> Flaw:
    advice = "check it with the same files and options that were solved"
    return Flaw(f"the proof is not of this auction: {how}; {advice}")
