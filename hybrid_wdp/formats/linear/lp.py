"""The LP format of CPLEX, which Gurobi, SCIP, HiGHS, PuLP and Pyomo write too."""

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from hybrid_wdp.formats.linear.model import (
    INFINITY,
    UNSIGNED,
    LinearModel,
    LinearRow,
    check_column_count,
    limit,
    number,
)
from hybrid_wdp.formats.linear.shapes import table_of_model
from hybrid_wdp.formats.source import Source
from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.model.money import EXACT, ZERO
from hybrid_wdp.model.table import BidTable

_SENSE = r"(?:max|min)(?:imi[sz]e|imum)?"
_ROWS = r"subject +to|such +that|s\.t\.|st\.?"
_HEADING = re.compile(
    rf"\s*(?:(?P<objective>{_SENSE})|(?P<rows>{_ROWS})|(?P<bounds>bounds?)"
    r"|(?P<other>semi(?:s|-continuous)?|sos[12]?|pwlobj|user +cuts|(?:lazy|general) +constraints)"
    r"|(?P<binary>bin(?:ary|aries)?)|(?P<integer>gen(?:erals?)?|integers?)|(?P<end>end))"
    r"(?!\S|\s*[:<>=])",
    re.I,
)
_OPENING = re.compile(rf"(?:\s|\\.*+)*+{_SENSE}\s", re.I)
_HEADING_OF_ROWS = re.compile(rf"^[^\S\n]*+(?:{_ROWS})(?!\S)", re.I | re.M)
_END_OF_A_ROW = re.compile(r"[<>=]\s*+[-+]? *+[0-9.][-+0-9.e]*+(?!\S)|^end$", re.I | re.M)
_NAME = r"[^-+*^<>=:\s\d.\[\]][^-+*^<>=:\s]*+"
_TOKEN = re.compile(
    rf"(?P<label>[^-+*^<>=:\s]++)\s*+:|(?P<number>{UNSIGNED})|(?P<name>{_NAME})|(?P<sign>[-+])"
    r"|(?P<below><=?|=<)|(?P<above>>=?|=>)|(?P<equal>==?)|(?P<stray>\S)"
)
#: The limits that a comparison sets, if the number is on its right.
_SIDES = {"below": ("upper",), "above": ("lower",), "equal": ("lower", "upper")}
_OPPOSITE = {"lower": "upper", "upper": "lower"}


class _Token(NamedTuple):
    kind: str
    text: str
    line: int


def resembles(source: Source) -> bool:
    """The headings alone could be a sheet's title and a bidder, as `Max 2 lots` and `St Ann`."""
    rows = _OPENING.match(source.text) and _HEADING_OF_ROWS.search(source.text)
    return bool(rows and _END_OF_A_ROW.search(source.text, rows.end()))


def parse(source: Source) -> list[BidTable]:
    bare = Source(source.name, re.sub(r"\\.*", "", source.text))
    bare.require_unicode()
    check_column_count(bare, _listed_columns(bare))
    reader = _Reader(_tokens(bare.text))
    try:
        reader.read()
    except InputError as error:
        raise source.error(reader.line, error) from None
    return [table_of_model(reader.model, source)]


def _listed_columns(source: Source) -> Iterator[str]:
    """The names in the objective and in the lists of integers. Those hold every bid."""
    section = None
    for _, words in source.lines():
        content = " ".join(words)
        if heading := _HEADING.match(content):
            section = heading.lastgroup
        if section in ("objective", "binary", "integer"):
            tokens = _TOKEN.finditer(content, heading.end() if heading else 0)
            yield from (token[0] for token in tokens if token.lastgroup == "name")


def _tokens(text: str) -> Iterator[_Token]:
    for line, content in enumerate(text.split("\n"), 1):
        if heading := _HEADING.match(content):
            yield _Token(f"#{heading.lastgroup}", heading[0].strip(), line)
        for match in _TOKEN.finditer(content, heading.end() if heading else 0):
            kind = str(match.lastgroup)
            yield _Token(kind, match[kind], line)


class _Reader:
    """The kinds of token that begin a section, and that of the file's end, start with `#`."""

    def __init__(self, tokens: Iterator[_Token]) -> None:
        self.model, self.line = LinearModel(), 1
        self._tokens = tokens
        self._next = next(tokens, _Token("#", "", 1))
        self._unnamed: list[tuple[int, LinearRow]] = []

    def read(self) -> None:
        model = self.model
        sense = self._take("#objective", "Maximize or Minimize, as in CPLEX's LP format")
        model.maximises, model.objective.line = sense.lower().startswith("max"), self.line
        self._accept("label")
        model.constant = self._sum(model.objective, self._signed_number())
        section = ""
        while self._next.kind not in ("#", "#end"):
            section, heading = self._next.kind, self._next.text
            if not section.startswith("#") or section == "#objective":
                raise self._unexpected("+, - or the next section")
            self._accept(section)
            while not self._next.kind.startswith("#"):
                self._statement(section, heading)
        # Some programs write no last line. A cut in a list of columns leaves one continuous.
        if not self._accept("#end") and section not in ("#binary", "#integer"):
            raise InputError("the file is cut off: it has no line End")
        if self._next.kind != "#":
            raise self._unexpected("nothing after End")
        for position, row in self._unnamed:
            row.name = model.unused(f"R{position}")
            model.add(row)

    def _statement(self, section: str, heading: str) -> None:
        if section == "#other":
            raise InputError(f"an auction has no section {quote(heading)}")
        if section in ("#binary", "#integer"):
            column = self.model.column(self._take("name", "a column's name"), self.line)
            column.is_integer = True
            column.is_binary |= section == "#binary"
            return
        (self._row if section == "#rows" else self._bound)()
        # Otherwise the y of `x <= 2 y` would begin the next row.
        if self._next.line == self.line and self._next.kind not in ("#", "label"):
            raise self._unexpected("the end of the line")

    def _row(self) -> None:
        position, name = len(self.model.rows) + len(self._unnamed) + 1, self._accept("label")
        row = LinearRow(name or f"R{position}", self._next.line)
        if name:
            self.model.add(row)
        else:
            self._unnamed.append((position, row))
        first, limits = self._signed_number(), {}
        if not first[1:] and self._is_infinity():
            first += self._accept("name")
        if first[1:] and self._next.kind in _SIDES:
            limits = {_OPPOSITE[side]: limit(first) for side in self._comparison()}
            first = self._signed_number()
        if self._sum(row, first):
            raise InputError(f"the row {quote(row.name)} has a constant among its terms")
        limits = self._with_right_side(limits)
        row.lower, row.upper = limits.get("lower", -INFINITY), limits.get("upper", INFINITY)

    def _bound(self) -> None:
        limits = {}
        if self._next.kind != "name" or self._is_infinity():
            value = self._limit()
            limits = {_OPPOSITE[side]: value for side in self._comparison()}
        column = self.model.column(self._take("name", "a column's name"), self.line)
        if not limits and self._next.text.lower() == "free" and self._accept("name"):
            limits = {"lower": -INFINITY, "upper": INFINITY}
        for side, value in self._with_right_side(limits).items():
            column.bound(side, value)

    def _with_right_side(self, left: dict[str, Decimal]) -> dict[str, Decimal]:
        if left and self._next.kind not in _SIDES:
            return left
        sides = self._comparison()
        if left.keys() & sides:
            raise InputError("the two comparisons do not make a range")
        return left | dict.fromkeys(sides, self._limit())

    def _sum(self, row: LinearRow, factor: str) -> Decimal:
        """Enter terms, the first with this factor, and return the sum of any constants."""
        constant = ZERO
        if factor == "+" and self._next.kind != "name":
            return constant
        while True:
            if name := self._accept("name"):
                column = self.model.column(name, self.line)
                row.enter(column.name, number(factor if factor[1:] else f"{factor}1"))
            elif factor[1:]:
                constant = EXACT.add(constant, number(factor))
            else:
                raise self._unexpected("a number or a column's name")
            if self._next.kind != "sign":
                return constant
            factor = self._signed_number()

    def _signed_number(self) -> str:
        """A sign, which is `+` if there is none, and the digits of any number."""
        sign = self._accept("sign") or "+"
        if sign == "+":  # Some programs write `+ -3 x`.
            sign = self._accept("sign") or sign
        return sign + self._accept("number")

    def _limit(self) -> Decimal:
        word = self._signed_number()
        if word[1:]:
            return limit(word)
        if not self._is_infinity():
            raise self._unexpected("a number")
        return limit(word + self._take("name", "a number"))

    def _is_infinity(self) -> bool:
        return self._next.kind == "name" and self._next.text.lower() in ("inf", "infinity")

    def _comparison(self) -> tuple[str, ...]:
        if (kind := self._next.kind) not in _SIDES:
            raise self._unexpected("+, -, <=, >= or =")
        self._accept(kind)
        return _SIDES[kind]

    def _accept(self, kind: str) -> str:
        if self._next.kind != kind:
            return ""
        _, text, self.line = self._next
        self._next = next(self._tokens, None) or _Token("#", "", self.line)
        return text

    def _take(self, kind: str, expected: str) -> str:
        if not (text := self._accept(kind)):
            raise self._unexpected(expected)
        return text

    def _unexpected(self, expected: str) -> InputError:
        kind, text, self.line = self._next
        if kind == "#":
            return InputError(f"the file is cut off: expected {expected}")
        if text in ("[", "^", "*"):
            return InputError(f"{quote(text)} is for quadratic terms, and an auction has none")
        return InputError(f"expected {expected}, not {quote(text)}")
