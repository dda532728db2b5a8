"""The integer program as LP and MPS files, so that any solver can check an answer.

Variables and rows are numbered, because users' names need not be legal or distinct there.
Comments say which bid or good each number stands for.
"""

import json
from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import islice

import numpy as np

from hybrid_wdp.model.money import spell
from hybrid_wdp.model.problem import Problem, by_row, problem_of
from hybrid_wdp.model.table import NO_GROUP, BidTable

# Some readers refuse a line of more than 255 characters, even a comment.
_TERMS_PER_LINE = 4
_LONGEST_NAME = 80
# CBC refuses an MPS file in which a number has 24 decimals.
_LONGEST_NUMBER = 24


def render_lp(table: BidTable) -> Iterator[str]:
    problem = _constraints(table)
    entries = by_row(problem)
    yield from (f"\\ {line}\n" for line in _legend(table))
    yield "Maximize\n revenue:"
    yield from _wrapped(f"+ {_number(price)} x{bid}" for bid, price in enumerate(table.prices))
    yield "\nSubject To\n"
    for row in np.flatnonzero(np.diff(entries.starts)):
        span = slice(entries.starts[row], entries.starts[row + 1])
        terms = zip(entries.units[span].tolist(), entries.bids[span].tolist(), strict=True)
        yield f" r{row}:"
        yield from _wrapped(f"+ {units} x{bid}" for units, bid in terms)
        yield f" <= {problem.supply[row]}\n"
    yield "Binaries\n"
    yield from _wrapped(f"x{bid}" for bid in range(len(table.ids)))
    yield "\nEnd\n"


def render_mps(table: BidTable) -> Iterator[str]:
    """Solvers disagree on how MPS says "maximise", so the file minimises the negated revenue."""
    problem = _constraints(table)
    yield "* The objective is MINUS the revenue, and is minimised.\n"
    yield from (f"* {line}\n" for line in _legend(table))
    yield "NAME          AUCTION\nROWS\n N  cost\n"
    yield from (f" L  r{row}\n" for row in range(len(problem.supply)))
    yield "COLUMNS\n    MARKER    'MARKER'                 'INTORG'\n"
    for bid, price in enumerate(table.prices):
        yield _card("", f"x{bid}", "cost", f"-{_number(price)}")
        for entry in range(problem.starts[bid], problem.starts[bid + 1]):
            yield _card("", f"x{bid}", f"r{problem.rows[entry]}", problem.units[entry])
    yield "    MARKER    'MARKER'                 'INTEND'\nRHS\n"
    yield from (_card("", "RHS", f"r{row}", units) for row, units in enumerate(problem.supply))
    yield "BOUNDS\n"
    yield from (_card("UP", "BOUND", f"x{bid}", 1) for bid in range(len(table.ids)))
    yield "ENDATA\n"


def _constraints(table: BidTable) -> Problem:
    # The files carry the decimal prices themselves, so the integer ones are left at zero.
    return problem_of(table, np.zeros(len(table.ids), np.int64))


def _number(price: Decimal) -> str:
    """A long price is written as its nearest float, which is all that a solver would keep."""
    digits = spell(price)
    return digits if len(digits) <= _LONGEST_NUMBER else repr(float(price))


def _card(kind: str, first: str, second: str, number: object) -> str:
    return f" {kind:2} {first:8}  {second:8}  {number}\n"


def _wrapped(terms: Iterable[str]) -> Iterator[str]:
    remaining, lead = iter(terms), " "
    while line := " ".join(islice(remaining, _TERMS_PER_LINE)):
        yield lead + line
        lead = "\n   "


def _legend(table: BidTable) -> Iterator[str]:
    for bid, id in enumerate(table.ids):
        yield f"x{bid} is bid {_ascii(id)}"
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
