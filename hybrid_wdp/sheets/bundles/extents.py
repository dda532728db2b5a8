"""Names that are stretches of time or of a scale, such as `Mon-Fri`, `Q2` or `3400-3440 MHz`.

Two such names can overlap without having a word in common.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from hybrid_wdp.sheets.bundles.shapes import telling_words
from hybrid_wdp.sheets.sheet import key_of

_DAYS = "monday tuesday wednesday thursday friday saturday sunday".split()
_MONTHS = (
    "january february march april may june july august september october november december"
).split()
#: For each word, its scale and the first and last place on it.
_PERIODS = {
    **{day[:n]: ("day", at, at) for at, day in enumerate(_DAYS) for n in (3, 4, 5, 9)},
    **{month[:n]: ("month", at, at) for at, month in enumerate(_MONTHS) for n in (3, 4, 9)},
    **{"weds": ("day", 2, 2), "week": ("day", 0, 6), "year": ("month", 0, 11)},
    **{word: ("day", 5, 6) for word in ("weekend", "weekends")},
    **{word: ("day", 0, 4) for word in ("weekday", "weekdays")},
    **{f"q{n + 1}": ("month", 3 * n, 3 * n + 2) for n in range(4)},
    **{f"h{n + 1}": ("month", 6 * n, 6 * n + 5) for n in range(2)},
}
_LENGTHS = {"day": len(_DAYS), "month": len(_MONTHS)}
_FILLING = frozenset("all whole full day every".split())
_TO = r" ?(?:[-–—~]|to|through|thru|till?|until) ?"  # noqa: RUF001
_PERIOD = "|".join(sorted(_PERIODS, key=len, reverse=True))
_PERIOD_SPAN = re.compile(rf"\b({_PERIOD})\b\.?(?:{_TO}\b({_PERIOD})\b)?")
_POINT = r"([0-9]{1,9})(?:([:.])([0-9]{1,3}))? ?([ap]m|h\b)?"
_NUMBER_SPAN = re.compile(rf"(?<![0-9.:/-]){_POINT}{_TO}{_POINT}(?![0-9/-])")
#: Ranges of whole numbers below this count things, so that `1-3` and `3-5` share one.
SMALL = 200


class _Extent(NamedTuple):
    start: float
    end: float
    name: str


def overlapping(names: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Pairs of names whose stretches overlap, and which otherwise say the same."""
    periods: dict[object, dict[tuple[str, ...], str]] = defaultdict(dict)
    scales: dict[object, list[_Extent]] = defaultdict(list)
    for name in names:
        key = key_of(name[:200])
        if found := _PERIOD_SPAN.search(key):
            rest = _rest(key, found)
            for place in _places(found):
                # `Sat` overlaps `Sat AM`, which does not overlap `Sat PM`.
                others = periods[place]
                if (
                    other := others.get(rest)
                    or others.get(())
                    or (not rest and next(iter(others.values()), ""))
                ):
                    yield name, other
                others.setdefault(rest, name)
        if (found := _NUMBER_SPAN.search(key)) and (extent := _extent(found, name)):
            scales[_rest(key, found)].append(extent)
    for extents in scales.values():
        furthest, *later = sorted(extents)
        for extent in later:
            if extent.start < furthest.end:
                yield extent.name, furthest.name
            furthest = max(furthest, extent, key=lambda stretch: stretch.end)


def _rest(key: str, found: re.Match[str]) -> tuple[str, ...]:
    words = telling_words(f"{key[: found.start()]} {key[found.end() :]}")
    return tuple(word for word in words if word not in _FILLING)


def _places(found: re.Match[str]) -> list[tuple[str, int]]:
    (scale, first, _), (other, _, last) = _PERIODS[found[1]], _PERIODS[found[2] or found[1]]
    length = _LENGTHS[scale]
    steps = (last - first) % length + 1 if scale == other else 0
    return [(scale, (first + step) % length) for step in range(steps)]


def _extent(found: re.Match[str], name: str) -> _Extent | None:
    low, high = found.groups()[:4], found.groups()[4:]
    end, start = _point(*high), _point(low[0], low[1], low[2], low[3] or high[3])
    if start > end and not low[3] and high[3] == "pm":  # `11-1pm`
        start -= 12
    is_a_clock = any(point[1] or point[3] for point in (low, high))
    # A name that ends in a plain range is a label, which `families` has settled.
    if start >= end or not (is_a_clock or found.end() < len(found.string)):
        return None
    return _Extent(start, end if is_a_clock or end >= SMALL else end + 1, name)


def _point(whole: str, mark: str | None, part: str | None, half: str | None) -> float:
    number = float(f"{whole}.{part or 0}")
    return number % 12 + (12 if half == "pm" else 0) if half in ("am", "pm") else number
