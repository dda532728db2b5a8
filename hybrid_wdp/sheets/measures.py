"""Measures such as acres and tonnes: the words for them, and what a price is "per"."""

import re
from typing import NamedTuple

from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.sheets.bundles.words import LOT_WORDS, singular
from hybrid_wdp.sheets.sheet import key_of

_SPELLINGS = {
    "acre": "ac acreage",
    "hectare": "ha hektar hectárea ettaro ettari",
    "m2": "sqm qm m²",
    "ft2": "sqft sf",
    "tonne": "t te mt ton tonnage tonnen tonelada",
    "kg": "kilo kilogram",
    "lb": "lbs pound",
    "cwt": "hundredweight",
    "bushel": "bu",
    "m3": "m³ cbm fm festmeter",
    "litre": "l liter",
    "gallon": "gal",
    "barrel": "bbl",
    "head": "hd",
    "mile": "mi",
    "km": "kilometre kilometer",
    "metre": "meter",
    "foot": "ft feet",
    "hour": "h hr hrs",
    **dict.fromkeys("mbf cord bale mw mwh kw kwh gwh mhz teu pallet share carat oz ml".split(), ""),
}
UNITS = {spelling: unit for unit, more in _SPELLINGS.items() for spelling in (unit, *more.split())}
AREAS = frozenset(("acre", "hectare", "m2", "ft2"))
#: Headings that name no unit, and are taken to be in the unit of the price.
DIMENSIONS = frozenset("area size weight volume length distance fläche surface superficie".split())
#: A price for one of these is a price for the whole bid.
_WHOLES = frozenset(
    "bid bidder bundle package combination contract year annum a yr jahr an month monat week day "
    "season quarter cent rata".split()
)
_PIECES = LOT_WORDS | frozenset("unit each ea piece pc pcs stück".split())

#: Where the words of `price_per_acre`, `price.per.acre` or `PricePerAcre` meet.
_GLUED = re.compile(r"_|(?<=[a-z]{2})\.(?=[a-z]{2})|(?<=[a-z])(?=Per[A-Z])|(?<=Per)(?=[A-Z])")
_REWORDINGS = (
    (re.compile(r"\b(?:sq\.?|square) ?(?:m|met(?:re|er)s?)\b"), "m2"),
    (re.compile(r"\b(?:sq\.?|square) ?(?:ft|foot|feet)\b"), "ft2"),
    (re.compile(r"\b(?:cu\.?|cubic) ?(?:m|met(?:re|er)s?)\b"), "m3"),
    (re.compile(r"\bmetric (?=ton)"), ""),
    (re.compile(r"/ ?a\b(?<=[$d0-9]/a)|(?<=[0-9] )/a\b|\bppa\b"), " per acre"),
    (re.compile(r"\bpsf\b"), "per ft2"),
    (re.compile(r"\bpsm\b"), "per m2"),
    (re.compile(r"\bhourly\b"), "per hour"),
    (re.compile(r"\bby the (?=acre|hectare|ton|head|hour)|\bà l'(?=hectare)"), "per "),
)
_WORD = re.compile(r"[^\W\d_]+[23²³]?")
_PER = re.compile(
    r"(?:(?P<word>(?<!as )\b(?:per|pro|je|par|por)[ _-]|\ban (?=acre))|(?<!\bw)/ ?)"
    r"(?P<count>[0-9][0-9,.]* ?)?"
    r"(?P<unit>(?:(?:tillable|net|gross|deeded|surveyed|dry|green) )?[^\W\d_]+[23²³]?)\.?"
)
_EACH = re.compile(r"\b(?:unit[ _](?:price|bid|value|rate|cost)|each|ea|apiece|stückpreis)\b")


class Per(NamedTuple):
    """What a rate is for: `per 100 kg` has the unit `kg` and the size 100."""

    unit: str
    size: int = 1

    def __str__(self) -> str:
        return self.unit if self.size == 1 else f"{self.size} {self.unit}"


EACH, LOT = Per("unit"), Per("lot")
PER_MANY = re.compile(r"(?:\bper |/ ?)(1,?000|100|thousand|hundred)\b(?! ?[a-z]{1,2}\b)", re.I)
_MANY = {"hundred": 100, "thousand": 1000}
_LUMP_SUM = re.compile(r"(?:lump[ -]?sum|total|flat|l\.?s\.?|whole)(?: \w+)?|lot")


def basis_in(text: str) -> Per:
    """What a price is for, said by itself: `lot`, `unit`, `per 1000`, `acre` or `100 kg`."""
    key = re.sub(r"^(?:per\b|/) ?", "", _with_plain_units(text))
    if is_lump_sum(key):
        return LOT
    count = found[0] if (found := re.match("[1-9][0-9,]{0,8}(?![0-9])", key)) else ""
    *kind, word = map(singular, key[len(count) :].split() or ["unit"])
    if (many := (kind or [word])[0]) in _MANY:
        return Per("unit", _MANY[many])
    unit = "unit" if word in _PIECES else " ".join([*kind, UNITS.get(word, word)])
    return Per(unit, int((count or "1").replace(",", "")))


def unit_of(heading: str) -> Per:
    """The unit of a column that is known to hold a measure."""
    words = units_in(heading)
    units = [word for word in words if word in UNITS] or words
    return Per(units[0]) if units else EACH


def is_lump_sum(cell: str) -> bool:
    return bool(_LUMP_SUM.fullmatch(key_of(cell)))


def per_in(text: str) -> Per | None:
    """The measure in `Bid ($/acre)` or `8,200 per acre`. A price per year has none."""
    key = _with_plain_units(text)
    for found in _PER.finditer(key):
        *kind, last = found["unit"].split()
        word = singular(last)
        after_money = re.search(r"(?:[$€£¥0-9]|\b[a-z]{3}|price|preis) ?$", key[: found.start()])
        if word in _PIECES:
            return EACH
        if word in UNITS or (word not in _WHOLES and (found["word"] or after_money)):
            if word in ("offer", "price", "value", "amount"):
                continue
            count = int(re.sub("[^0-9]", "", found["count"] or "")[:9] or 1)
            return Per(" ".join([*kind, UNITS.get(word, word)]), count)
    return EACH if _EACH.search(key) else None


def rate_in(heading: str) -> Per | None:
    """What the prices under a heading are for. In `Acre price`, the unit alone says it."""
    written = _WORD.findall(key := _with_plain_units(heading))
    units = [UNITS[w] for w in map(singular, written) if w in UNITS and len(w) > 1 and w != "pound"]
    if (per := per_in(heading)) or "total" in written or re.search("[0-9]{2}", key):
        return per
    return Per(units[0]) if units else EACH if re.search(r"\b(?:item|piece) price", key) else None


def scale_in(heading: str) -> int:
    """The zeros that a heading such as `Price ($000)` leaves out."""
    key = key_of(heading[:200])
    if re.search(r"[$€£¥] ?(?:m|mn)\b|\bmillions?\b|\bmio\b", key):
        return 6
    return 3 if re.search(r"[$€£¥'’( ]000s?\b|[$€£¥] ?k\b|\bthousands\b|\b[kt]eur\b", key) else 0  # noqa: RUF001


def without_per(text: str) -> str:
    """`price per acre per year` as `price`, in lower case."""
    return _PER.sub(
        lambda found: found[0] if not _is_per(found) else "", _with_plain_units(text)
    ).strip()


def _is_per(found: re.Match[str]) -> bool:
    word = singular(found["unit"].split()[-1])
    return bool(found["word"]) or word in UNITS or word in _WHOLES or word in _PIECES


def units_in(heading: str) -> list[str]:
    """A heading's words, with each unit in its one spelling."""
    words = map(singular, _WORD.findall(_with_plain_units(heading)))
    return [UNITS.get(word, word) for word in words]


def is_measure(heading: str) -> bool:
    """Whether a heading such as `Acres`, `Tillable acres` or `Area (ha)` names a measure."""
    words = units_in(heading)
    written = _WORD.findall(_with_plain_units(heading))
    # A lone `T` or `L` is the name of a good.
    named = any(len(w) > 1 and singular(w) in UNITS for w in written) and len(words) <= 3
    plain = bool(words) and words[0] in DIMENSIONS
    return (
        (named or plain)
        and per_in(heading) is None
        and not re.search(r"\b[0-9]+$", heading.strip())
    )


def bare_measure(cell: str, per: Per | None) -> str:
    """The number in `80.5± ac`."""
    found = re.fullmatch(r"(?:c\.|ca\.|~|±)? ?([0-9][0-9.,' ]*?) ?(?:±|\+/-)? ?([^\W\d_].*)?", cell)
    if not found or found[0] == found[1]:
        return cell
    unit = [word for word in units_in(found[2] or "") if word in UNITS]
    if found[2] and (not unit or (per and unit[0] not in per.unit.split())):
        raise InputError(f"{quote(cell)} is not a number" + (f" of {per}s" if per else ""))
    return found[1]


def _with_plain_units(text: str) -> str:
    key = key_of(_GLUED.sub(" ", text[:200]))
    for pattern, unit in _REWORDINGS:
        key = pattern.sub(unit, key)
    return key
