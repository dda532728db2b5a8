"""The arithmetic that shows what a column or a row is. It is rough, and settles no decimal mark."""

import math
import statistics
from collections.abc import Callable, Iterable, Sequence
from itertools import combinations

from hybrid_wdp.sheets.numbers import (
    BLANKS,
    TICKS,
    is_figure,
    is_negative,
    is_no_bid,
    mark_shown,
    rough_value,
)
from hybrid_wdp.sheets.sheet import TITLE_ROWS, Row, key_of

Series = Sequence[float]

#: Figures that are all this many times smaller or larger than the others' are no prices.
OUT_OF_SCALE = 8
_SUMMARIES: tuple[Callable[[Series], float], ...] = (
    min,
    max,
    sum,
    statistics.mean,
    statistics.median,
)


def value_of(cell: str, mark: str | None = None) -> float:
    """About what a cell holds, with its sign, or 0. A unit may follow it."""
    if is_negative(cell):
        return -rough_value(cell.replace("-", "").replace("(", "").strip(") "), mark)
    if cell.rstrip().endswith("%"):
        return value_of(cell.rstrip("% "), mark) / 100
    return rough_value(cell, mark) or rough_value(cell.strip().partition(" ")[0], mark)


def series_of(rows: Sequence[Row], column: int) -> list[float]:
    mark = mark_shown(cell for _, cells in rows[:TITLE_ROWS] for cell in cells[:TITLE_ROWS])
    return [value_of(cells[column], mark) if column < len(cells) else 0 for _, cells in rows]


def are_figures(cells: Iterable[str]) -> bool:
    """Whether most of the cells that say anything are numbers."""
    said = [is_figure(cell) for cell in cells if not is_no_bid(cell)]
    return 2 * sum(said) >= len(said) > 0


def are_yes_or_no(cells: Iterable[str]) -> bool:
    keys = set(map(key_of, cells)) - {""}
    return bool(keys) and keys <= TICKS | BLANKS | {"pass", "fail"}


def is_numbering(series: Series) -> bool:
    """Whether the figures are 1, 2, 3 in any order, as those of lines and of ranks are."""
    figures = sorted(filter(None, series))
    return len(figures) > 1 and figures == list(range(1, len(figures) + 1))


def is_product(product: Series, one: Series, other: Series) -> bool:
    """Whether most rows show it, and not only by a factor of 1."""
    rows = [(p, a, b) for p, a, b in zip(product, one, other, strict=True) if p and a and b]
    right = [(a, b) for p, a, b in rows if abs(a * b - p) <= max(abs(p) / 1000, 0.01)]
    return 2 * len(right) > len(rows) and any(1 not in factors for factors in right)


def follows_from(series: Series, others: Sequence[Series]) -> bool:
    """Whether each figure is the lowest, highest, sum or middle of the others in its row."""
    rows = [(n, [o for o in rest if o]) for n, *rest in zip(series, *others, strict=True) if n]
    if not any(len(rest) > 1 for _, rest in rows) or not all(rest for _, rest in rows):
        return False
    return any(
        all(abs(summary(rest) - n) <= min(0.5, n / 200) for n, rest in rows)
        for summary in _SUMMARIES
    )


def is_out_of_scale(series: Series, everyone: Sequence[Series]) -> bool:
    """`everyone` has the series itself too."""
    rows = ([n for n in row if n] for row in zip(*everyone, strict=True))
    usual = [statistics.median_high(row) if len(row) > 1 else 0 for row in rows]
    ratios = [n / middle for n, middle in zip(series, usual, strict=True) if n and middle]
    return len(ratios) > 1 and (max(ratios) < 1 / OUT_OF_SCALE or min(ratios) > OUT_OF_SCALE)


def are_alike(one: Series, other: Series) -> bool:
    """Whether two columns could be rival prices for the same rows."""
    ratios = [a / b for a, b in zip(one, other, strict=True) if a and b]
    return bool(ratios) and 1 / 3 < statistics.median(ratios) < 3


def are_rivals(one: Series, other: Series) -> bool:
    """Whether two columns are near in most rows, and not only on the whole."""
    near = [1 / 2 < a / b < 2 for a, b in zip(one, other, strict=True) if a and b]
    return 3 * sum(near) > 2 * len(near)


def are_strangers(one: Series, other: Series) -> bool:
    """Whether two columns are far apart in a third of their rows."""
    far = [not 1 / 3 < a / b < 3 for a, b in zip(one, other, strict=True) if a and b]
    return 3 * sum(far) >= len(far)


def are_codes(cells: Sequence[str]) -> bool:
    """Whether figures are written as numbers of lines, ranks and articles are."""
    texts = [cell.strip() for cell in cells]
    lengths, is_whole = set(map(len, texts)), bool(texts) and all(map(str.isdecimal, texts))
    is_padded = any(text[0] == "0" and text[1:2].isdecimal() for text in texts)
    is_small = is_whole and max(lengths) < 9 and max(map(int, texts)) <= len(texts)
    return is_padded or is_small or (is_whole and len(lengths) == 1 and min(lengths) > 3)


def spread(groups: Iterable[Series]) -> float | None:
    """How much the figures within a group differ, as the usual logarithm of their ratio."""
    priced = ([n for n in group if n > 0] for group in groups)
    spreads = [statistics.pstdev(map(math.log, group)) for group in priced if len(group) > 1]
    return statistics.median(spreads) if spreads else None


def grow_together(prices: Series, sizes: Series) -> bool:
    """Whether the larger lots cost more, as they do if the prices are for whole lots."""
    rows = [(price, size) for price, size in zip(prices, sizes, strict=True) if price > 0 < size]
    pairs = [(p / q, s / t) for (p, s), (q, t) in combinations(rows, 2) if s != t]
    # A price must rise by at least the fourth root of the rise in size.
    rising = sum((price >= size**0.25) == (size > 1) for price, size in pairs)
    return 3 * rising >= 2 * len(pairs)
