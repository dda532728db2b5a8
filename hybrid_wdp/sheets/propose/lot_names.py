"""The names of a tabulation's lots: which stand for other lots, and which do not fit the rest."""

import re
from collections import Counter
from collections.abc import Iterator

from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.sheets import measures, words
from hybrid_wdp.sheets.bundles.labels import Label, label_of
from hybrid_wdp.sheets.bundles.listed import ListedReader
from hybrid_wdp.sheets.bundles.packages import SEVERAL
from hybrid_wdp.sheets.bundles.wholes import whole_in
from hybrid_wdp.sheets.complaints import Remedy
from hybrid_wdp.sheets.goods import Goods
from hybrid_wdp.sheets.propose.draft import Draft
from hybrid_wdp.sheets.sheet import TITLE_ROWS, Row, key_of, tidy

#: What follows a lot's label: the rest of `Lot 1 - Hall`, `Lot 1 (Hall)` or `1. Hall`.
_DESCRIPTION = re.compile(r"(?: [-–—] |: | \(|(?<=[0-9])[.)]? (?!and |to )(?=[^\W\d]{3})).*")  # noqa: RUF001
_HEADINGS = frozenset((*words.SUPPLY, *words.PRICES, *words.RESERVE))


def is_package(name: str) -> bool:
    return bool(SEVERAL.search(name) or whole_in(name))


def is_alias(draft: Draft, name: str) -> bool:
    return any(key_of(edit.subject or "\0") == key_of(name) for edit in draft.edits)


def find_packages(draft: Draft, lots: list[Row], uncounted: list[Row]) -> None:
    """A row may name other lots by their labels or descriptions: `Lots 1 & 2`, `Roof + Walls`."""
    layout = draft.layout
    if draft.goods.closed or draft.table.join is not None:
        return
    names = {name: row for row in lots if (name := layout.lot_name(row))}
    short = {name: _DESCRIPTION.sub("", name) for name in names}
    if any(text != name and label_of(text) for name, text in short.items()):
        for name, parts in _packages({text: name for name, text in short.items()}, short):
            _take_package(draft, names[name], parts, is_sure=not draft.reviewing)
    for column in layout.roles.get("note", ()):
        texts = {layout.lot_name(row): tidy(row.cells[column]) for row in uncounted}
        texts = {
            name: text for name, text in texts.items() if name and re.search(r"[^\W\d]{3}|\+", text)
        }
        described = {text: name for name, text in texts.items()}
        same = {name: name for name in names}
        for known, written in ((same, texts), (described, texts), (described, same)):
            for name, parts in _packages(known, written):
                _take_package(draft, names[name], parts, is_sure=False)


def _take_package(draft: Draft, row: Row, parts: tuple[str, ...], *, is_sure: bool) -> None:
    name = draft.layout.lot_name(row)
    if is_alias(draft, name):
        return
    draft.edits.append(package := Remedy("bundles", parts, name, "if it is"))
    if not is_sure:
        cause = f"{quote(name)} seems to be a package of {' and '.join(map(quote, parts))}"
        alone = Remedy("bundles", (name,), name, "if it is a lot of its own")
        draft.doubt_row(row, cause, package if draft.reviewing else alone)


def _packages(
    known: dict[str, str], texts: dict[str, str]
) -> Iterator[tuple[str, tuple[str, ...]]]:
    """The lots whose text names several of the `known` texts, each with the lots of those."""
    suspects = {name: text for name, text in texts.items() if SEVERAL.search(text)}
    goods = Goods()
    lots = {
        goods.position(text): lot
        for text, lot in known.items()
        if suspects and not SEVERAL.search(text)
    }
    goods.closed, reader = True, ListedReader(goods)
    for name, text in suspects.items() if len(lots) > 1 else ():
        try:
            parts = tuple(lots[good] for good in reader.bundle(text))
        except InputError:
            continue
        if len(parts) > 1 and name not in parts:
            yield name, parts


def doubt_misfits(draft: Draft, rows: list[Row]) -> None:
    """A name that breaks the series of the other lots, or that is a heading, may be no lot."""
    names = [draft.layout.lot_name(row) for row in rows] if not draft.goods.closed else []
    labels = [_label_in(name) for name in names]
    series, count = next(iter(Counter(x.prefix for x in labels if x).most_common(1)), ("", 0))
    odd = [
        n
        for n, x in zip(names, labels, strict=True)
        if not (x and x.prefix == series) and not _is_bundle(n)
    ]
    stands_out = count >= 2 * len(odd) and len(odd) <= 2
    for row, name in zip(rows, names, strict=False):
        is_heading = draft.table.turned and (
            words.plain(name) in _HEADINGS or measures.per_in(name)
        )
        if (is_heading or (stands_out and name in odd)) and not is_alias(draft, name):
            alias = Remedy("bundles", None, name, "if it stands for other lots")
            cause = f"{quote(name)} is unlike the other lots, but is read as one"
            draft.doubt_row(row, cause, alias, *draft.as_a_term(name))


def _label_in(name: str) -> Label | None:
    return label_of(_DESCRIPTION.sub("", name))


def _is_bundle(name: str) -> bool:
    parts = re.split(r" ?[,;+&] ?| and ", _DESCRIPTION.sub("", name))
    label = label_of(name)
    return bool(
        whole_in(name) or (label and label.last) or (len(parts) > 1 and all(map(label_of, parts)))
    )


def doubt_by_prices(draft: Draft, rows: list[Row], prices: dict[int, list[float]]) -> None:
    """A row of tiny whole numbers may be limits, and a last one near the others' sum a package."""
    for row in rows[-TITLE_ROWS:] if len(rows) > 2 else ():
        name = draft.layout.lot_name(row)
        if name in draft.goods or label_of(name) or is_package(name) or is_alias(draft, name):
            continue
        others = zip(*(prices[other.number] for other in rows if other is not row), strict=True)
        columns = zip(prices[row.number], others, strict=True)
        pairs = [(n, list(filter(None, rest))) for n, rest in columns if n]
        if all(n % 1 == 0 and n <= len(rows) and 50 * n < min(r, default=0) for n, r in pairs):
            limits = draft.row_as("max_lots", row, "if it is the most lots that each may win")
            cause = f"{quote(name)} has counts rather than prices, but is read as a lot"
            draft.doubt_row(row, cause, limits, draft.row_as("note", row, "if it does not count"))
        elif row is rows[-1] and all(_is_near_the_sum(n, rest) for n, rest in pairs):
            package = Remedy("bundles", ("All",), name, "if it is a package of them")
            cause = f"{quote(name)} costs nearly as much as all the other lots, but is read as one"
            draft.doubt_row(row, cause, package)


def _is_near_the_sum(price: float, others: list[float]) -> bool:
    return len(others) > 1 and max(*others, 0.8 * sum(others)) < price <= sum(others)
