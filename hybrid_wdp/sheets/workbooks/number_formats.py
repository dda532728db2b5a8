"""What a number format says of its number: the currency, and whether it is a percentage.

A format has up to four sections, of which the value chooses one. In a section, a bare `%` shows a
hundred times the value. Text in quotes or after a backslash is only printed, even if it is `%`.
"""

import operator
import re
from functools import lru_cache
from typing import NamedTuple

from hybrid_wdp.sheets.sheet import narrow
from hybrid_wdp.sheets.workbooks.currencies import country_of, currency_among, in_country

_TOKEN = re.compile(
    r"""
      "(?P<quoted>[^"]*)"?
    | \\(?P<escaped>.)
    | (?P<padding>[_*].)
    | \[\$(?P<sign>[^\]-]*)-?(?P<locale>[^\]]*)\]
    | \[(?P<comparison><=|>=|<>|<|>|=)\ *(?P<limit>-?[0-9]+(?:\.[0-9]+)?)\ *\]
    | (?P<colour>\[[^\]]*\]?)
    | (?P<digits>General|E[-+]|[,.]*[0-9#?@][0-9#?@,.]*)
    | (?P<bare>.)
    """,
    re.X | re.I | re.S,
)
_COMPARISONS = {
    **{"<": operator.lt, "<=": operator.le, "=": operator.eq},
    **{">": operator.gt, ">=": operator.ge, "<>": operator.ne},
}
#: Stands for the number in the text that a section prints.
_DIGITS = "\0"
_SHOWN_DIGITS = re.compile(r"\d(?:[\d.,'\s]*\d)?(?:E[-+]?\d+)?")
_BESIDE_DIGITS = re.compile(rf"^[^{_DIGITS}\w]*%\s*{_DIGITS}|{_DIGITS}[\s)]*%")


class Section(NamedTuple):
    currency: str = ""
    #: Whether it shows a hundred times the value, and a percent sign.
    scales_to_percent: bool = False
    #: Whether it shows the value as it is, and a percent sign.
    prints_percent: bool = False
    condition: tuple[str, float] | None = None


def section_for(value: float, number_format: str) -> Section:
    """Zero goes with the positive numbers, since its section is seldom more than a dash."""
    sections = _sections(number_format)
    if len(sections) == 1:
        return sections[0]
    if not (sections[0].condition or sections[1].condition):
        return sections[1] if value < 0 else sections[0]
    return next((section for section in sections if _holds(section, value)), Section())


def format_showing(shown: str, currency_code: str, *, is_percentage: bool) -> str:
    """A format that says as much as the text of a cell, which is what an `.ods` file gives."""
    if is_percentage:
        return "0%"
    return _format_printing(_SHOWN_DIGITS.sub(_DIGITS, narrow(shown), count=1), currency_code)


@lru_cache(maxsize=1024)
def _format_printing(text: str, currency_code: str) -> str:
    if _BESIDE_DIGITS.search(text):
        return '0"%"'
    # A currency's code begins with its country's.
    sign = in_country(currency_among(text.split(_DIGITS)), currency_code[:2]) or currency_code
    return f"[${sign}]0" if sign else ""


def _holds(section: Section, value: float) -> bool:
    if section.condition is None:
        return True
    comparison, limit = section.condition
    return bool(_COMPARISONS[comparison](value, limit))


@lru_cache(maxsize=1024)
def _sections(number_format: str) -> tuple[Section, ...]:
    parts: list[list[re.Match[str]]] = [[]]
    for token in _TOKEN.finditer(number_format):
        if token["bare"] == ";":
            parts.append([])
        else:
            parts[-1].append(token)
    return tuple(map(_section, parts[:3]))  # The fourth is for text.


def _section(tokens: list[re.Match[str]]) -> Section:
    text = narrow("".join(map(_printed, tokens)))
    signs = [in_country(t["sign"], country_of(t["locale"])) for t in tokens if t["sign"]]
    conditions = [(t["comparison"], float(t["limit"])) for t in tokens if t["comparison"]]
    scales = any(token["bare"] == "%" for token in tokens)
    return Section(
        currency=currency_among(text.split(_DIGITS), signs),
        scales_to_percent=scales,
        prints_percent=not scales and bool(_BESIDE_DIGITS.search(text)),
        condition=conditions[0] if conditions else None,
    )


def _printed(token: re.Match[str]) -> str:
    if token["digits"]:
        return _DIGITS
    if token["padding"] or token["sign"]:
        return " "
    return token["quoted"] or token["escaped"] or token["bare"] or ""
