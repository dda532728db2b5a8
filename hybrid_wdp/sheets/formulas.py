"""Arithmetic and tests on a sheet's columns, such as `Rate * (1 + FSC)` and `Qualified = Yes`.

A name is a heading as the sheet has it. One that would be unclear stands in square brackets.
"""

import operator
import re
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from hybrid_wdp.model.errors import InputError, quote, suggestion
from hybrid_wdp.model.money import EXACT, spell
from hybrid_wdp.sheets.sheet import key_of, tidy

LONGEST_FORMULA, MOST_PLACES = 1000, 12

_NUMBER = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)%?")
_SIGNS = re.compile(r"[-+*/(),]|round(?= ?\()")
_BRACKETED = re.compile(r"\[((?:[^\]]|\]\])+)\]")
_OPERATIONS: dict[str, Callable[[Fraction, Fraction], Fraction]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
}
_TEST = re.compile(r"(\[.*\]|.*?) ?(<>|!=|<=|>=|=|<|>) ?(.*)")
_COMPARISONS: dict[str, Callable[[Any, Any], bool]] = {
    "=": operator.eq,
    "<>": operator.ne,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


class Token(NamedTuple):
    #: `name`, `number` or `sign`.
    kind: str
    text: str


class Operation(NamedTuple):
    sign: str
    left: "Expression"
    right: "Expression"


Expression = Operation | Token


class Formula:
    """`known` are the names that it may use. Each name is held as its `key_of`."""

    def __init__(self, text: str, known: Iterable[str]) -> None:
        self.text = text
        try:
            if len(text) > LONGEST_FORMULA:
                raise InputError(f"it is longer than {LONGEST_FORMULA} characters")
            self._tokens = list(_tokens(key_of(text), list(known)))
            self._rest = [Token("sign", ""), *reversed(self._tokens)]
            self._tree = self._sum()
            self._expect("")
        except InputError as error:
            raise InputError(f"the price {quote(text)}: {error}") from None
        except RecursionError:
            raise InputError(f"the price {quote(text)} has too many brackets") from None
        self.names = list(dict.fromkeys(t.text for t in self._tokens if t.kind == "name"))
        if not self.names:
            raise InputError(f"the price {quote(text)} names no column")
        #: The names whose cell may be empty, since it is then left out of a sum.
        self.optional = set(self.names) - _operands(self._tree, "*/")
        self.factors = _operands(self._tree, "*")

    def value(self, figures: dict[str, Decimal]) -> Decimal:
        try:
            return exact(_value(self._tree, figures))
        except ZeroDivisionError:
            raise InputError(f"{self.working(figures)} divides by 0") from None

    def working(self, figures: dict[str, Decimal]) -> str:
        """The formula with a bid's figures in place of the names."""
        parts = (spell(figures[text]) if kind == "name" else text for kind, text in self._tokens)
        return re.sub(r"(?<=\() | (?=[),])|(?<=round) ", "", " ".join(parts)).replace("*", "x")

    def _sum(self) -> Expression:
        return self._chain("+-", lambda: self._chain("*/", self._factor))

    def _chain(self, signs: str, operand: Callable[[], Expression]) -> Expression:
        tree = operand()
        while self._rest[-1].kind == "sign" and self._rest[-1].text in tuple(signs):
            tree = Operation(self._rest.pop().text, tree, operand())
        return tree

    def _factor(self) -> Expression:
        if self._rest[-1].kind != "sign":
            return self._rest.pop()
        if self._takes("-"):
            return Operation("-", Token("number", "0"), self._factor())
        rounds = self._takes("round")
        if not self._takes("("):
            raise InputError(f"a name or a number is missing before {self._next()}")
        tree = self._sum()
        if rounds:
            self._expect(",")
            places = self._rest[-1]
            if not places.text.isdecimal() or int(places.text) > MOST_PLACES:
                raise InputError(f"round takes from 0 to {MOST_PLACES} decimals")
            tree = Operation("round", tree, Token("number", self._rest.pop().text))
        self._expect(")")
        return tree

    def _takes(self, sign: str) -> bool:
        return self._rest[-1] == Token("sign", sign) and bool(self._rest.pop())

    def _expect(self, sign: str) -> None:
        if not self._takes(sign):
            raise InputError(
                f"{quote(sign) if sign else 'a sign'} is missing before {self._next()}"
            )

    def _next(self) -> str:
        return quote(self._rest[-1].text) if self._rest[-1].text else "the end"


def _tokens(text: str, known: list[str]) -> Iterator[Token]:
    # A heading that is a number or a sign, such as `2027`, needs its brackets.
    keys = set(map(key_of, known)) - {""}
    names = [key for key in keys if not _NUMBER.fullmatch(key) and not _SIGNS.fullmatch(key)]
    names.sort(key=len, reverse=True)
    while text := text.lstrip():
        name = next((n for n in names if text.startswith(n) and _ends_a_word(text, len(n))), None)
        if name:
            yield Token("name", name)
            text = text[len(name) :]
            continue
        found = _BRACKETED.match(text) or _NUMBER.match(text) or _SIGNS.match(text)
        if found and found.re is not _BRACKETED:
            yield Token("number" if found.re is _NUMBER else "sign", found[0])
        elif found and (name := found[1].replace("]]", "]").strip()) in keys:
            yield Token("name", name)
        else:
            word = found[1] if found else re.split(r"[-+*/(),]", text)[0].strip()
            raise InputError(f"there is no column {quote(word)}{suggestion(word, known)}")
        text = text[found.end() :]


def _ends_a_word(text: str, end: int) -> bool:
    return not (text[end - 1].isalnum() and text[end : end + 1].isalnum())


def _operands(tree: Expression, signs: str) -> set[str]:
    """The names that stand directly beside one of some signs."""
    if isinstance(tree, Token):
        return set()
    sides = (tree.left, tree.right)
    direct = {side.text for side in sides if isinstance(side, Token) and tree.sign in signs}
    return direct.union(*(_operands(side, signs) for side in sides))


def _value(tree: Expression, figures: dict[str, Decimal]) -> Fraction:
    if isinstance(tree, Token):
        if tree.kind == "name":
            return Fraction(figures[tree.text])
        return Fraction(tree.text.rstrip("%")) / (100 if tree.text.endswith("%") else 1)
    left, right = _value(tree.left, figures), _value(tree.right, figures)
    if tree.sign != "round":
        return _OPERATIONS[tree.sign](left, right)
    scale = 10 ** int(right)  # A half goes away from 0, as in a spreadsheet.
    return Fraction(int(abs(left) * scale + Fraction(1, 2)), scale if left >= 0 else -scale)


def exact(number: Fraction) -> Decimal:
    """A fraction as a decimal, if it has one."""
    for places in range(number.denominator.bit_length() + 1):
        if 10**places % number.denominator == 0:
            return Decimal(int(number * 10**places)).scaleb(-places, EXACT)
    raise InputError(f"{number} has no end of decimals; round the price, as in round(A / B, 2)")


def as_name(heading: str) -> str:
    """A heading as a formula spells it."""
    text = tidy(heading)
    is_plain = re.fullmatch(r"[^\W\d][\w %.]*", text)
    return text if is_plain else f"[{text.replace(']', ']]')}]"


class Condition(NamedTuple):
    """What a bid must meet to count."""

    text: str
    name: str
    sign: str
    value: str

    def holds(self, cell: str, number: Callable[[str], Decimal]) -> bool:
        if self.sign in ("=", "<>", "!=") and not _NUMBER.fullmatch(self.value):
            return _COMPARISONS[self.sign](key_of(cell), self.value)
        limit = _value(Token("number", self.value), {})
        return _COMPARISONS[self.sign](Fraction(number(cell)), limit)


def condition_in(text: str) -> Condition:
    found = _TEST.fullmatch(key_of(text[:LONGEST_FORMULA]))
    if not found or not found[1]:
        raise InputError(f"the test {quote(text)} must be like Qualified = Yes or Score >= 60")
    name, sign, value = found.groups()
    if sign not in ("=", "<>", "!=") and not _NUMBER.fullmatch(value):
        raise InputError(f"the test {quote(text)} needs a number after {sign}")
    name = inner[1].replace("]]", "]") if (inner := _BRACKETED.fullmatch(name)) else name
    return Condition(text, name, sign, value.strip("\"'"))
