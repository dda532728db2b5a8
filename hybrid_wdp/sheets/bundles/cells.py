"""A cell's punctuation: brackets, quotes, what parts its items, and how units are counted."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from hybrid_wdp.model.bid import MOST_UNITS, as_units
from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.sheets.bundles.labels import LONGEST_LABEL, Label, label_of
from hybrid_wdp.sheets.bundles.words import AND_WORDS
from hybrid_wdp.sheets.sheet import tidy

#: These always part two items, unless they are inside a listed name.
BETWEEN_ITEMS = re.compile(r"[,;\n、，；•]| \+ ")  # noqa: RUF001
#: These may part two goods or belong to a name. The earlier bind more loosely.
PLUS = re.compile(r" ?[+＋|∪] ?")  # noqa: RUF001
AND = re.compile(rf" (?:{'|'.join(AND_WORDS)}|&) |(?<=[0-9]) (?:y|e|en|i|og|och|и) (?=[0-9])", re.I)
AMPERSAND = re.compile(r" ?[&＆・] ?")  # noqa: RUF001
SLASH = re.compile(r" ?/ ?")
SPACE = re.compile(" ")
#: A name with this many joiners in it is not looked for.
LONGEST_SPAN = 8

_EXCEPT = re.compile(
    r",? \(?(?:except(?: for)?|excluding|excl\.?|but not|but|less|minus|without|w/o|ohne|sauf) ",
    re.I,
)
_NEEDS_CARE = re.compile(r"""[(\[{"'“‘]|,0[0-9]{2}\b|[x×*] ?[0-9]{1,3},[0-9]{3}\b""")  # noqa: RUF001
_THOUSANDS = re.compile(r"[0-9],0[0-9]{2}\b|[x×*] ?[0-9]{1,3},[0-9]{3}\b")  # noqa: RUF001
_PADDED_NUMBER = re.compile(r"(?<![0-9,])0[0-9]{2},")
_WRAPPED = re.compile(r"(?:c|set|frozenset|list|tuple|array)?(?:\((.*)\)|\[(.*)\]|\{(.*)\})", re.S)
_QUOTED = re.compile(r"""(?:'([^']+)'|"([^"]+)"|“([^”]+)”|‘([^’]+)’)""")  # noqa: RUF001
_QUOTED_ITEM = re.compile(rf"\s*{_QUOTED.pattern}(?:\s*[:=]\s*(?P<units>[0-9]+))?\s*[,;]?")
_ASIDE = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_ENTRY = re.compile(r"(?:(?<=[^\W\d])\s*[:=]\s*|(?<=[0-9])\s*[:=]\s+)(?=[0-9]+\s*$)")
_LEADING_AND = re.compile(rf"^(?:{'|'.join(AND_WORDS)}|&) |^&", re.I)
_PADDING = re.compile(
    r"^(?:only|just|both|from) |,? \(?(?:only|alone|together|combined|combo|incl\.?|inclusive|"
    r"as (?:a |one )?(?:unit|package|whole|lot|bundle|pair)|as one|package|bundle|en bloc)\)?$"
    r"| \([0-9.,]+ ?(?:±|\+/-)? ?(?:ac|acres?|ha|hectares?)\.?\)$",
    re.I,
)
_COUNTED = (
    re.compile(r"(?P<name>.+?)(?: x| ?[×*]) ?(?P<units>[0-9]{1,15})", re.I),  # noqa: RUF001
    re.compile(r"(?P<units>[0-9]{1,15})(?: ?x | ?[×*] ?)(?P<name>.+)", re.I),  # noqa: RUF001
    re.compile(r"(?P<name>.+?) ?\([x×] ?(?P<units>[0-9]{1,15})\)", re.I),  # noqa: RUF001
)
_BADLY_COUNTED = re.compile(r".+ [x×] ?[-+.0-9]+", re.I)  # noqa: RUF001


class Term(NamedTuple):
    """One name or range in a bundle, and the units wanted of it."""

    name: str
    units: int
    label: Label | None


def term_of(text: str, is_known: Callable[[str], bool]) -> Term:
    """Read `Truck x2` or `Lots 1-3 together`, unless all of that is a name that is known."""
    if is_known(text):
        return Term(text, 1, label_of(text))
    counted = next(filter(None, (pattern.fullmatch(text) for pattern in _COUNTED)), None)
    if counted:
        name = counted["name"]
        return Term(name, as_units(int(counted["units"]), "quantity", name), label_of(name))
    if _BADLY_COUNTED.fullmatch(text):
        raise InputError(
            f"{quote(text)} does not ask for a whole number of units up to {MOST_UNITS}"
        )
    if (
        len(text) <= 2 * LONGEST_LABEL
        and (bare := _PADDING.sub("", text)) != text
        and (label := label_of(bare))
    ):
        return Term(bare, 1, label)
    return Term(text, 1, label_of(text))


def items_of(cell: str) -> list[str]:
    """A cell's items, without the brackets and quotes of a pasted list. They are not yet tidy."""
    if not _NEEDS_CARE.search(cell):
        return BETWEEN_ITEMS.split(cell)
    if _THOUSANDS.search(cell) and not _PADDED_NUMBER.search(cell):
        raise InputError(
            f"a comma in {quote(tidy(cell))} could part two goods or group digits; "
            "write numbers without commas, and a space after each good"
        )
    text, braced = _unwrapped(cell.strip())
    if quoted := _quoted_items(text):
        return quoted
    masked = _ASIDE.sub(lambda aside: "_" * len(aside[0]), text)
    items = [text[start:end].strip() for start, end in _spans(masked, BETWEEN_ITEMS)]
    inner = [_unwrapped(item)[0] for item in items]
    if any(
        "{" in item or (item != one and "," in one) for item, one in zip(items, inner, strict=True)
    ):
        raise InputError(
            f"{quote(tidy(cell))} holds several lists; give each bid a row of its own, and write "
            'units as "Truck x2"'
        )
    return [_ENTRY.sub(" x", item) if braced else item for item in inner]


def tidy_item(item: str) -> str:
    """An item without stray spaces, and without the `and` of `1, 2, and 4`."""
    return _LEADING_AND.sub("", tidy(item))


def exception_in(cell: str) -> tuple[str, str] | None:
    """What stands before and after the `except` of `All except Lot 3`."""
    if not (found := _EXCEPT.search(cell)):
        return None
    rest = cell[found.end() :].strip()
    return cell[: found.start()], rest.removesuffix(")") if "(" in found[0] else rest


def pieces(text: str, joiner: re.Pattern[str], is_known: Callable[[str], bool]) -> list[str]:
    """Cut a text at a joiner, except where the joiner is inside a shorter name that is known."""
    masked = _ASIDE.sub(lambda aside: "_" * len(aside[0]), text)
    spans, found, first = list(_spans(masked, joiner)), [], 0
    while first < len(spans):
        end = min(first + LONGEST_SPAN, len(spans) - (first == 0))
        runs = (
            n for n in range(end - 1, first, -1) if is_known(text[spans[first][0] : spans[n][1]])
        )
        last = next(runs, first)
        found.append(text[spans[first][0] : spans[last][1]].strip())
        first = last + 1
    return found


def _spans(text: str, joiner: re.Pattern[str]) -> Iterator[tuple[int, int]]:
    start = 0
    for joint in joiner.finditer(text):
        yield start, joint.start()
        start = joint.end()
    yield start, len(text)


def _unwrapped(text: str) -> tuple[str, bool]:
    """A text without brackets that enclose all of it, and whether any of those were braces."""
    braced = False
    for _ in range(LONGEST_SPAN):
        found = _WRAPPED.fullmatch(text)
        if not found or re.match(r"[^(\[{]*[)\]}]", inner := found[found.lastindex or 0]):
            break
        text, braced = inner.strip(), braced or found.lastindex == 3
    return text, braced


def _quoted_items(text: str) -> list[str]:
    """The items of `'a', 'b'` or `"a": 2, "b": 1`, or none if the text is anything else."""
    items, position = [], 0
    while position < len(text):
        if not (found := _QUOTED_ITEM.match(text, position)):
            return []
        name = next(filter(None, found.groups()))
        items.append(f"{name} x{found['units']}" if found["units"] else name)
        position = found.end()
    return items
