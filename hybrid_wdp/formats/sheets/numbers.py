"""Numbers as people type them. A decimal mark in doubt is settled by the rest of the file."""

import re
from collections.abc import Iterable
from decimal import Decimal

from hybrid_wdp.formats.sheets.sheet import Number, readable, tidy
from hybrid_wdp.model.bid import MOST_UNITS
from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.model.money import as_price

MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}
TICKS = {"x", "×", "✓", "✔", "☑", "yes", "y", "true", "ja", "wahr"}  # noqa: RUF001
BLANKS = {"", "-", "–", "—", "no", "n", "false", "nein", "falsch", "☐"}  # noqa: RUF001

_CODES = (
    "EUR USD GBP CHF JPY CNY INR CAD AUD NZD SEK NOK DKK PLN CZK HUF BRL MXN ZAR SGD HKD KRW TRY"
)
#: The currencies that each sign can stand for.
_SIGNS = {
    **{"€": "EUR", "EURO": "EUR", "£": "GBP", "₹": "INR", "₩": "KRW", "₺": "TRY", "ZŁ": "PLN"},
    **{"US$": "USD", "C$": "CAD", "CA$": "CAD", "A$": "AUD", "R$": "BRL", "FR.": "CHF"},
    **{"$": "USD CAD AUD NZD MXN SGD HKD", "¥": "JPY CNY", "KR": "SEK NOK DKK", "KR.": "DKK"},
    **{code: code for code in _CODES.split()},
}
_SIGN = "|".join(map(re.escape, sorted(_SIGNS, key=len, reverse=True)))
_AMOUNT = re.compile(
    rf"(?P<minus>[-−]?) ?(?P<before>{_SIGN})? ?(?P<sign>[-−+]?)"  # noqa: RUF001
    rf"(?P<digits>[.,]?[0-9]([0-9.,'’ ]*[0-9])?)(?P<exponent>e[-+]?[0-9]{{1,9}})?"  # noqa: RUF001
    rf"([.,]-*)? ?(?P<after>{_SIGN})?",
    re.I,
)
_IN_DOUBT = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_PLAIN = re.compile(r"([$€£]?)([0-9]{1,15}(?:\.[0-9]{1,2})?)")
#: Whole digits in groups of three or, as in India, of two before the last three.
_GROUPED = re.compile(r"[0-9]*|[1-9][0-9]{0,2}([^0-9])(([0-9]{3}\1)*|([0-9]{2}\1)*)[0-9]{3}")


def currency_named(sign: str) -> str:
    return tidy(sign).upper()


class Numbers:
    """Reads the amounts and the counts of one file, and sees that they have one currency."""

    def __init__(self, amounts: Iterable[str], *, given: str | None, comma_separated: bool) -> None:
        self._given = given
        self._amounts, self._comma_separated = amounts, comma_separated
        self._marks: set[str | None] | None = None
        self._signs_seen = {""}
        self._currency: tuple[str, set[str]] | None = None

    @property
    def currency(self) -> str:
        """The first sign or code that an amount had."""
        return self._currency[0] if self._currency else ""

    def amount(self, cell: str) -> Decimal:
        if isinstance(cell, Number):
            self.note_currency(cell.currency)
            return as_price(str(cell))
        if self._given != "," and (plain := _PLAIN.fullmatch(cell)):
            self.note_currency(plain[1])
            return Decimal(plain[2])
        text = readable(cell)
        if not (parts := _AMOUNT.fullmatch(text)):
            raise InputError(f"{quote(text)} is not a number" if text else "the cell is empty")
        digits = self._plain_digits(parts["digits"], text) + (parts["exponent"] or "")
        if (parts["minus"] or parts["sign"].strip("+")) and Decimal(digits):
            raise InputError(f"{quote(text)} is negative")
        for sign in (parts["before"], parts["after"]):
            self.note_currency(sign or "")
        return as_price(digits)

    def count(self, cell: str) -> int:
        """A whole number of units. A tick is one, and a dash or nothing is none."""
        text = readable(cell).casefold()
        if text in TICKS or text in BLANKS:
            return int(text in TICKS)
        digits = text.strip("x× ")  # noqa: RUF001
        parts = _AMOUNT.fullmatch(digits)
        if parts and parts["digits"] == digits:
            if not isinstance(cell, Number):
                digits = self._plain_digits(digits, text)
            if (units := Decimal(digits)) <= MOST_UNITS and units == int(units):
                return int(units)
        raise InputError(f"{quote(tidy(cell))} is not a whole number from 0 to {MOST_UNITS}")

    def note_currency(self, sign: str) -> None:
        if sign in self._signs_seen or not (name := currency_named(sign)):
            return
        meanings = set(_SIGNS.get(name, name).split())
        first, possible = self._currency or (name, meanings)
        if not possible & meanings:
            raise InputError(
                f"this is in {quote(name)}, but an earlier amount is in {quote(first)}; "
                "give all in one currency"
            )
        self._currency = first, possible & meanings
        self._signs_seen.add(sign)

    def _plain_digits(self, digits: str, text: str) -> str:
        mark = self._given or _evident_mark(digits) or self._mark_for(digits, text)
        whole, _, fraction = digits.partition(mark)
        if not _GROUPED.fullmatch(whole) or (fraction and not fraction.isdigit()):
            told = f" with the decimal mark {quote(mark)}" if self._given else ""
            raise InputError(f"{quote(text)} is not a number{told}")
        return re.sub("[^0-9]", "", whole) + (f".{fraction}" if fraction else "")

    def _mark_for(self, digits: str, text: str) -> str:
        if not _IN_DOUBT.fullmatch(digits):
            return "."
        if self._marks is None:
            typed = (cell for cell in self._amounts if not isinstance(cell, Number))
            found = [p["digits"] for p in map(_AMOUNT.fullmatch, map(tidy, typed)) if p]
            self._marks = set(map(_evident_mark, found)) - {None}
            # Beside 5200, a typed 6.500 may well be thousands, whatever parts the cells.
            self._comma_separated &= not any(len(d) > 3 and d.isdigit() for d in found)
        if len(self._marks) == 1:
            return str(*self._marks)
        if self._comma_separated and "." in digits and not self._marks:
            return "."
        small, large = digits.replace(",", ".").rstrip("0").rstrip("."), re.sub("[.,]", "", digits)
        raise InputError(
            f"{quote(text)} could be {small} or {large}, and nothing in the file settles it; "
            "say which the decimal mark is, with --decimal point or --decimal comma"
        )


def _evident_mark(digits: str) -> str | None:
    """The decimal mark, if these digits leave no doubt of it."""
    last = max(digits.rfind("."), digits.rfind(","))
    if last < 0 or _IN_DOUBT.fullmatch(digits):
        return None
    mark = digits[last]
    return mark if digits.count(mark) == 1 else {".": ",", ",": "."}[mark]
