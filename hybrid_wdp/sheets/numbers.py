"""Numbers as people type them. A decimal mark in doubt is settled by the rest of the file."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal

from hybrid_wdp.model.bid import MOST_UNITS
from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.model.money import EXACT, as_price, spell
from hybrid_wdp.sheets import measures
from hybrid_wdp.sheets.complaints import Complaints, Remedy, SheetError
from hybrid_wdp.sheets.measures import Per
from hybrid_wdp.sheets.sheet import Number, Unreadable, key_of, narrow, readable, tidy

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
    **{"HK$": "HKD", "S$": "SGD", "SG$": "SGD", "MX$": "MXN", "NT$": "TWD", "TW$": "TWD"},
    **{"AR$": "ARS", "CL$": "CLP", "CO$": "COP"},
    **{"$": "USD CAD AUD NZD MXN SGD HKD TWD ARS CLP COP", "¥": "JPY CNY"},
    **{"KR": "SEK NOK DKK ISK", "KR.": "DKK ISK"},
    **{
        "R": "ZAR",
        "RS": "INR",
        "RS.": "INR",
        "KČ": "CZK",
        "円": "JPY",
        "元": "CNY",
        "원": "KRW",
        "₽": "RUB",
        "РУБ.": "RUB",
        "NZ$": "NZD",
        "AU$": "AUD",
    },
    **{code: code for code in _CODES.split()},
}
#: The zeros that `185k` and `2.1m` stand for.
_SCALES = {"million": 6, "mio": 6, "mn": 6, "m": 6, "k": 3, "bn": 9}
_SIGN = "|".join(map(re.escape, sorted(_SIGNS, key=len, reverse=True)))
_AMOUNT = re.compile(
    rf"(?P<minus>[-−]?) ?(?P<before>{_SIGN})? ?(?P<sign>[-−+]?)"  # noqa: RUF001
    rf"(?P<digits>[.,]?[0-9]([0-9.,'’ ]*[0-9])?)(?P<exponent>e[-+]?[0-9]{{1,9}})?"  # noqa: RUF001
    rf"(?P<end>[.,]-*|/-)? ?(?P<scale>{'|'.join(_SCALES)})? ?(?P<after>{_SIGN})?",
    re.I,
)
#: Where these stand before an amount, its decimal mark is a point: `$41,000` is 41 thousand.
_POINT_SIGNS = re.compile(
    r"(?<!R)(?<!CL|CO)\$|[£¥₹₩]|\b(?:USD|GBP|JPY|CNY|INR|AUD|NZD|SGD|HKD|KRW)(?![A-Z])"
)
_NEGATIVE_MARKS = re.compile(r"^[$€£]? ?\((?=.*\)$)|(?<=[0-9€ ])\)$|^[-−]|(?<=^[$€£])[-−]")  # noqa: RUF001
_NO_BID = re.compile(
    r"[$€£]?[-–—/_ ]*|n[/.]?[abq]\.?|nil|none|x|declined?|passed|withdrawn|"  # noqa: RUF001
    r"(?:no|not|did not) ?(?:bid|offer|quote|tender|price|response)(?:s|d|ed)?"
    r"(?: received| submitted)?\.?|no-bid|kein angebot"
)
_IN_DOUBT = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_PLAIN = re.compile(r"([$€£]?)([0-9]{1,15}(?:\.[0-9]{1,2})?)")
#: Whole digits in groups of three or, as in India, of two before the last three.
_GROUPED = re.compile(r"[0-9]*|[1-9][0-9]{0,2}([^0-9])(([0-9]{3}\1)*|([0-9]{2}\1)*)[0-9]{3}")


def currency_named(sign: str) -> str:
    return narrow(tidy(sign)).upper()


def currencies_of(sign: str) -> set[str]:
    """The codes of the currencies that a sign can stand for. An unknown one stands for itself."""
    name = currency_named(sign)
    return set(_SIGNS.get(name, name).split())


def is_currency(word: str) -> bool:
    return currency_named(word) in (*_SIGNS, "DOLLARS", "EUROS", "POUNDS")


def is_amount(cell: str) -> bool:
    return bool(_AMOUNT.fullmatch(_in_ascii(tidy(cell[:100]))))


def is_negative(cell: str) -> bool:
    if not ("-" in cell or "(" in cell or "\u2212" in cell):
        return False
    bare = _NEGATIVE_MARKS.sub("", text := tidy(cell[:100]))
    return bare != text and is_amount(bare)


def is_percentage(cell: str) -> bool:
    if isinstance(cell, Number):
        return cell.percent
    return cell.rstrip().endswith("%") and is_amount(cell.rstrip("% "))


def is_figure(cell: str) -> bool:
    """Whether a cell is a number of any kind: an amount, a rate, a credit or a percentage."""
    if _PLAIN.fullmatch(cell):
        return True
    return bool(_parts_of(cell[:100])) or is_negative(cell) or is_percentage(cell)


def is_no_bid(cell: str) -> bool:
    if cell[-1:].isdigit() or isinstance(cell, Unreadable):
        return False
    return bool(_NO_BID.fullmatch(key_of(cell)))


def is_included(cell: str) -> bool:
    """Whether a part of a price is said to cost nothing more."""
    return bool(re.fullmatch(r"inc(?:l|luded|lusive)?\.?|free|no charge|n/c", key_of(cell)))


def rough_value(cell: str, mark: str | None = None) -> float:
    """About what a cell holds, or 0. With no decimal `mark`, `1.250` counts as thousands."""
    if plain := _PLAIN.fullmatch(cell):
        return float(plain[2])
    if not (parts := _parts_of(cell[:100])):
        return 0
    mark = "." if isinstance(cell, Number) else _evident_mark(parts["digits"]) or mark
    whole, _, fraction = parts["digits"].partition(mark or "#")
    return float(f"0{re.sub('[^0-9]', '', whole)}.{re.sub('[^0-9]', '', fraction)}0")


def mark_shown(cells: Iterable[str]) -> str | None:
    """The decimal mark of the first cell that leaves no doubt of it."""
    amounts = filter(None, (_parts_of(cell[:100]) for cell in cells))
    return next(filter(None, (_evident_mark(parts["digits"]) for parts in amounts)), None)


def _parts_of(cell: str) -> re.Match[str] | None:
    amount = cell if cell[-1:].isdigit() else measures.without_per(cell)
    return _AMOUNT.fullmatch(_in_ascii(tidy(amount)))


def _in_ascii(text: str) -> str:
    """Text with the digits 0 to 9 in place of those of any script."""
    if text.isascii():
        return text
    return "".join(str(unicodedata.decimal(c)) if c.isdecimal() else c for c in narrow(text))


class Numbers:
    """Reads the amounts and the counts of one file, and sees that they have one currency."""

    def __init__(
        self, amounts: Iterable[str], *, given: str | None, comma_separated: bool, heading: str = ""
    ) -> None:
        """`amounts` are all that may show the decimal mark. `heading` may name their currency."""
        self._given, self._heading = given, narrow(heading).upper()
        self._amounts, self._comma_separated = amounts, comma_separated
        self._marks: set[str | None] | None = None
        #: The zeros that the heading of the prices leaves out.
        self.scale = measures.scale_in(heading)
        self._guess = ""
        self._small: str | None = None
        self._signs_seen = {""}
        self._currency: tuple[str, set[str]] | None = None

    @property
    def currency(self) -> str:
        """The first sign or code that an amount had."""
        return self._currency[0] if self._currency else ""

    @property
    def mark(self) -> str | None:
        """The decimal mark, if the user or the file has shown it."""
        if self._marks and len(self._marks) == 1:
            return self._given or next(iter(self._marks)) or None
        return self._given or ("." if self._comma_separated else None)

    def doubt_any_guess(self, file: str, complaints: Complaints) -> None:
        if self._guess:
            cause = f"{quote(self._guess)} is read as thousands"
            remedies = (
                Remedy("decimal", "comma", when="if not"),
                Remedy("decimal", "point", when="if so"),
            )
            complaints.doubt("decimal", file, cause, *remedies)

    def amount(self, cell: str) -> Decimal:
        if isinstance(cell, Number):
            if cell.percent:
                raise InputError("the cell shows a percentage, not an amount")
            self.note_currency(cell.currency)
            return as_price(str(cell))
        if self._given != "," and (plain := _PLAIN.fullmatch(cell)):
            self.note_currency(plain[1])
            return Decimal(plain[2])
        text = _in_ascii(readable(cell))
        if not (parts := _AMOUNT.fullmatch(text)):
            raise InputError(f"{quote(text)} is not a number" if text else "the cell is empty")
        digits = self._plain_digits(parts["digits"], text) + (parts["exponent"] or "")
        if (parts["minus"] or parts["sign"].strip("+")) and Decimal(digits):
            raise InputError(f"{quote(text)} is negative")
        for sign in (parts["before"], parts["after"]):
            self.note_currency(sign or "")
        if scale := parts["scale"]:
            self._check_that_all_are_scaled(text)
            return as_price(spell(as_price(digits).scaleb(_SCALES[scale.lower()], EXACT)))
        return as_price(digits)

    def signed(self, cell: str) -> Decimal:
        """An amount that may be negative, as `-300` and an accountant's `(300)` are."""
        if not is_negative(cell):
            return self.amount(cell)
        if isinstance(cell, Number):
            self.note_currency(cell.currency)
            return Decimal(cell)
        return -self.amount(_NEGATIVE_MARKS.sub("", tidy(cell)))

    def percent(self, cell: str) -> Decimal | None:
        """The 25 of a cell that shows 25%."""
        if isinstance(cell, Number):
            return Decimal(cell).scaleb(2, EXACT) if cell.percent else None
        text = narrow(readable(cell))
        return self.signed(text[:-1].strip()) if text.endswith("%") else None

    def figure(self, cell: str) -> Decimal:
        """Any number, in which 25% is 0.25."""
        percent = self.percent(cell)
        return self.signed(cell) if percent is None else percent.scaleb(-2, EXACT)

    def _check_that_all_are_scaled(self, text: str) -> None:
        """Beside `185k`, a bare `190` may well be thousands too."""
        if self._small is None:
            bare = (
                parts for parts in map(_parts_of, self._amounts) if parts and not parts["scale"]
            )
            small = (
                parts[0]
                for parts in bare
                if re.fullmatch("[0-9]{1,3}([.,][0-9]{1,2})?", parts["digits"])
            )
            self._small = next(small, "")
        if self._small:
            raise InputError(
                f"{quote(text)} is abbreviated, and so {quote(self._small)} may be too; write "
                "every amount in full"
            )

    def rate(self, cell: str) -> tuple[Decimal, Per | None]:
        """An amount, and what it is for if the cell itself says so, as `$8,200/acre` does."""
        if (not cell[-1:].isdigit() or "/" in cell or " p" in cell) and not is_amount(cell):
            amount = re.sub(
                r" (?:each|ea\.?|apiece|p\.? ?a\.?|pcm)$", "", measures.without_per(readable(cell))
            )
            if is_amount(amount):
                return self.amount(amount), measures.per_in(cell)
        return self.amount(cell), None

    def measure(self, cell: str, per: Per | None) -> Decimal:
        """A number of acres or the like."""
        text = cell if isinstance(cell, Number) else _in_ascii(readable(cell))
        return self.amount(measures.bare_measure(text, per))

    def count(self, cell: str) -> int:
        """A whole number of units. A tick is one, and a dash or nothing is none."""
        if len(cell) < 10 and cell.isascii() and cell.isdigit():
            return int(cell)
        text = _in_ascii(readable(cell)).casefold()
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
        meanings = currencies_of(name)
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
            amounts = list(filter(None, map(_parts_of, typed)))
            found = [parts["digits"] for parts in amounts]
            self._marks = set(map(_evident_mark, found)) - {None}
            self._marks |= {p["end"][0] for p in amounts if p["end"] in (",-", ",--", ".-", ".--")}
            signs = [
                p["before"] or (p["after"] or "").strip("$€£¥")
                for p in amounts
                if "," in p["digits"]
            ]
            by_heading = not self._marks and "," in digits and self._heading
            shown = " ".join([*{sign.upper() for sign in signs}, by_heading or ""])
            irish = self._comma_separated and "€" in signs and not self._marks
            if irish or _POINT_SIGNS.search(shown):
                self._marks.add(".")
            # Beside 5200, a typed 6.500 may well be thousands, whatever parts the cells.
            self._comma_separated &= not any(len(d) > 3 and d.isdigit() for d in found)
            # Either mark then gives the same winners, and a decimal comma is rare in such a file.
            grouped = (
                all("," in d and _IN_DOUBT.fullmatch(d) for d in found) and len(set(found)) > 2
            )
            if self._comma_separated and grouped and not self._marks:
                self._marks, self._guess = {"."}, text
        if len(self._marks) == 1:
            return str(*self._marks)
        if self._comma_separated and "." in digits and not self._marks:
            return "."
        small, large = digits.replace(",", ".").rstrip("0").rstrip("."), re.sub("[.,]", "", digits)
        raise SheetError(
            f"{quote(text)} could be {small} or {large}, and nothing in the file settles it",
            Remedy("decimal", "point", when="if the decimal mark is a point"),
            Remedy("decimal", "comma", when="if it is a comma"),
        )


def _evident_mark(digits: str) -> str | None:
    """The decimal mark, if these digits leave no doubt of it."""
    last = max(digits.rfind("."), digits.rfind(","))
    if last < 0 or _IN_DOUBT.fullmatch(digits):
        return None
    mark = digits[last]
    return mark if digits.count(mark) == 1 else {".": ",", ",": "."}[mark]
