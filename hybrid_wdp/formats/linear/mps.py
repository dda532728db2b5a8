"""The MPS format, fixed or free, with names that hold no spaces."""

import re
from collections.abc import Callable, Iterator
from decimal import Decimal
from itertools import takewhile

from hybrid_wdp.formats.linear.model import (
    INFINITY,
    ONE,
    LinearModel,
    LinearRow,
    check_column_count,
    limit,
    number,
)
from hybrid_wdp.formats.linear.shapes import table_of_model
from hybrid_wdp.formats.source import Source
from hybrid_wdp.model.errors import InputError, quote, unknown_choice
from hybrid_wdp.model.money import EXACT, ZERO
from hybrid_wdp.model.table import BidTable

_OPENING = re.compile(r"(?:\s|\*.*+)*+(?:NAME|OBJSENSE|ROWS)\s", re.I)
_HEADING_OF_ROWS = re.compile(r"^ROWS[^\S\n]*$", re.I | re.M)
_HEADING_OF_COLUMNS = re.compile(r"^COLUMNS[^\S\n]*$", re.I | re.M)
#: The column that begins a line of data, or else the start of a heading.
_LINE_START = re.compile(r"\n(?:[^\S\n]++(?P<column>\S++)(?!\s+'MARKER')|\S)")
#: PuLP states the sense in a comment alone.
_SENSE_IN_COMMENT = re.compile(r"^\*SENSE:(Maximize|Minimize)", re.M)
_MAXIMISES = {
    word + ending: word == "MAX" for word in ("MAX", "MIN") for ending in ("", "IMIZE", "IMISE")
}
#: For each kind of bound, the sides that it sets. `None` stands for the line's number.
_BOUNDS: dict[str, dict[str, Decimal | None]] = {
    "UP": {"upper": None},
    "UI": {"upper": None},
    "LO": {"lower": None},
    "LI": {"lower": None},
    "FX": {"lower": None, "upper": None},
    "BV": {"lower": ZERO, "upper": ONE},
    "FR": {"lower": -INFINITY, "upper": INFINITY},
    "MI": {"lower": -INFINITY},
    "PL": {"upper": INFINITY},
}


def resembles(source: Source) -> bool:
    return bool(_OPENING.match(source.text) and _HEADING_OF_ROWS.search(source.text))


def parse(source: Source) -> list[BidTable]:
    bare = Source(source.name, re.sub(r"(?m)^\*.*", "", source.text))
    bare.require_unicode()
    check_column_count(bare, _listed_columns(bare.text))
    reader = _Reader(source)
    try:
        reader.read(bare.text)
    except InputError as error:
        raise source.error(reader.line, error) from None
    return [table_of_model(reader.model, source)]


def _listed_columns(text: str) -> Iterator[str]:
    if heading := _HEADING_OF_COLUMNS.search(text):
        starts = _LINE_START.finditer(text, heading.end())
        yield from takewhile(bool, (start["column"] for start in starts))


class _Reader:
    def __init__(self, source: Source) -> None:
        self.model, self.line, self._source = LinearModel(), 1, source
        self._senses = {word == "Maximize" for word in _SENSE_IN_COMMENT.findall(source.text)}
        self._section, self._column, self._is_integer = "", "", False
        self._kinds: dict[str, str] = {}
        self._sets: dict[str, str] = {}
        self._values: dict[str, dict[str, Decimal]] = {"RHS": {}, "RANGES": {}}
        self._sections: dict[str, Callable[[list[str]], None] | None] = {
            "NAME": None,
            "OBJSENSE": self._sense,
            "ROWS": self._row,
            "COLUMNS": self._entries,
            "RHS": self._right_sides,
            "RANGES": self._right_sides,
            "BOUNDS": self._bound,
            "ENDATA": None,
        }

    def read(self, text: str) -> None:
        lines = text.rstrip().split("\n")
        if not re.search(r"(?mi)^ENDATA\b", text):
            self.line = len(lines)
            raise InputError("the file is cut off: it has no line ENDATA")
        for self.line, content in enumerate(lines, 1):
            if words := content.split():
                self._take(words, is_heading=not content[0].isspace())
        if "N" not in self._kinds.values():
            raise InputError("there is no objective, which is a row of the kind N")
        self.model.maximises = True in self._senses
        for row in self.model.rows.values():
            self.line = row.line
            self._set_limits(row)

    def _take(self, words: list[str], *, is_heading: bool) -> None:
        first = words[0].upper()
        if self._section == "ENDATA":
            raise InputError(f"expected nothing after ENDATA, not {quote(words[0])}")
        if is_heading and not (self._section == "OBJSENSE" and first in _MAXIMISES):
            if first not in self._sections:
                known = ", ".join(self._sections)
                raise InputError(f"an auction has no section {quote(words[0])}, only {known}")
            self._section = first
            if first == "OBJSENSE" and words[1:]:
                self._sense(words[1:])
            elif first != "NAME" and words[1:]:
                raise InputError(f"expected {first} alone; a line of data begins with a space")
        elif take := self._sections.get(self._section):
            take(words)
        else:
            raise InputError(f"expected a section at the line's start, not {quote(words[0])}")

    def _sense(self, words: list[str]) -> None:
        if (word := " ".join(words).upper()) not in _MAXIMISES:
            raise unknown_choice("sense", word, ["MAX", "MIN"])
        self._senses.add(_MAXIMISES[word])
        if len(self._senses) > 1:
            raise InputError("the file says both to maximise and to minimise")

    def _row(self, words: list[str]) -> None:
        if len(words) != 2 or (kind := words[0].upper()) not in ("N", "L", "G", "E"):
            raise InputError("expected N, L, G or E, and a row's name without spaces")
        self.model.add(row := LinearRow(words[1], self.line))
        if kind == "N" and self.model.rows.get(self.model.objective.name) is self.model.objective:
            self._source.warn(self.line, f"the further objective {quote(row.name)} is left out")
        elif kind == "N":
            self.model.objective = row
        self._kinds[row.name] = kind

    def _entries(self, words: list[str]) -> None:
        if words[1:] in (["'MARKER'", "'INTORG'"], ["'MARKER'", "'INTEND'"]):
            self._is_integer, self._column = words[2] == "'INTORG'", ""
            return
        if words[0] != self._column:
            if words[0] in self.model.columns:
                raise InputError(f"the column {quote(words[0])} is listed twice")
            self._column = words[0]
            self.model.column(self._column, self.line).is_integer = self._is_integer
        for row, word in self._pairs(words[1:]):
            row.enter(self._column, number(word))

    def _right_sides(self, words: list[str]) -> None:
        named, values = len(words) % 2, self._values[self._section]
        self._only_set(words[0] if named else "")
        for row, word in self._pairs(words[named:]):
            if row.name in values:
                raise InputError(f"the row {quote(row.name)} is in {self._section} twice")
            is_finite = self._section == "RANGES" or row is self.model.objective
            values[row.name] = number(word) if is_finite else limit(word)

    def _bound(self, words: list[str]) -> None:
        if (kind := words[0].upper()) not in _BOUNDS:
            raise InputError(f"an auction has no bound of this kind: {quote(' '.join(words))}")
        sides = _BOUNDS[kind]
        if len(words) == 2 + (None in sides.values()):
            words.insert(1, "")
        if not 3 + (None in sides.values()) <= len(words) <= 4:
            raise InputError("expected a kind of bound, a set's name, a column and a number")
        self._only_set(words[1])
        if (column := self.model.columns.get(words[2])) is None:
            raise InputError(f"the column {quote(words[2])} is not in COLUMNS")
        column.is_integer |= kind in ("BV", "UI", "LI")
        for side, value in sides.items():
            column.bound(side, limit(words[3]) if value is None else value)

    def _pairs(self, words: list[str]) -> Iterator[tuple[LinearRow, str]]:
        if len(words) not in (2, 4):
            raise InputError("expected a name, and one or two rows with a number each")
        for name, word in zip(words[::2], words[1::2], strict=True):
            if name not in self.model.rows:
                raise InputError(f"the row {quote(name)} is not in ROWS")
            yield self.model.rows[name], word

    def _only_set(self, name: str) -> None:
        if self._sets.setdefault(self._section, name) != name:
            raise InputError(f"{self._section} has a second set, {quote(name)}; keep only one")

    def _set_limits(self, row: LinearRow) -> None:
        kind, side = self._kinds[row.name], self._values["RHS"].get(row.name, ZERO)
        width = self._values["RANGES"].get(row.name)
        if row is self.model.objective:
            self.model.constant = EXACT.minus(side)
        if kind in "GE":
            row.lower = side
        if kind in "LE":
            row.upper = side
        if width is None:
            return
        if kind == "N":
            raise InputError(f"the objective {quote(row.name)} cannot have a range")
        if kind == "L" or (kind == "E" and width < 0):
            row.lower = EXACT.subtract(side, width.copy_abs())
        else:
            row.upper = EXACT.add(side, width.copy_abs())
