"""Headings that repeat: a block of columns for each bidder, such as `Unit price` and `Total`."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence

from hybrid_wdp.sheets import measures, words
from hybrid_wdp.sheets.apply.header import header_at
from hybrid_wdp.sheets.bundles.labels import label_of
from hybrid_wdp.sheets.mapping import OTHERS, TableMapping
from hybrid_wdp.sheets.numbers import is_currency, is_figure, is_no_bid
from hybrid_wdp.sheets.propose import figures
from hybrid_wdp.sheets.sheet import TITLE_ROWS, Row, Sheet, key_of, tidy

MOST_COLUMNS = 1000


def blocks_under_names(sheet: Sheet) -> tuple[TableMapping, Row] | None:
    """A header whose headings repeat over figures, and the row that names each repeat."""
    opening = sheet.rows[: 2 * TITLE_ROWS]
    has_figures_above = False
    for place, row in enumerate(opening[:TITLE_ROWS]):
        below = opening[place + 1 :]
        columns = _repeated(row.cells, below)
        is_priced = any(_says_price(row.cells[column]) for column in columns)
        is_last = bool(below) and any(map(is_figure, below[0].cells))
        if columns and (is_priced or (is_last and not has_figures_above)):
            # Headings may be broken over two rows, as `Unit` over `Price` is.
            goes_on = not is_last and any(
                _says_price(below[0].cells[c]) for c in _repeated(below[0].cells, below[1:])
            )
            numbers = (row.number, below[0].number) if goes_on else (row.number,)
            if table := _table(sheet, opening[:place], numbers, below):
                return table, row
        has_figures_above |= sum(map(is_figure, row.cells)) > 1
    return None


def _says_price(heading: str) -> bool:
    return words.is_price_word(heading) or is_currency(heading.strip("() "))


def _repeated(headings: Sequence[str], below: list[Row]) -> list[int]:
    """The columns whose heading stands several times, if figures are under some of them."""
    keys = [key_of(cell) for cell in headings[:MOST_COLUMNS]]
    counts = Counter(keys)
    repeated = [c for c, key in enumerate(keys) if key and counts[key] > 1]
    repeated = [c for c in repeated if not is_figure(keys[c]) and not is_no_bid(keys[c])]
    if not repeated or figures.are_yes_or_no(keys[column] for column in repeated):
        return []
    priced = [
        c for c in repeated if any(is_figure(t) for _, cells in below for t in cells[c : c + 1])
    ]
    # `Unit` may head the unit of measure as well as each bidder's unit price.
    return [c for c in repeated if c >= priced[0] or keys[c] != keys[priced[0]]] if priced else []


def _table(
    sheet: Sheet, above: list[Row], numbers: tuple[int, ...], below: list[Row]
) -> TableMapping | None:
    headings = header_at(sheet, numbers).headings
    columns = _repeated(headings, below)
    spans: list[list[int]] = []
    for column in columns:
        if not spans or key_of(headings[column]) in (key_of(headings[c]) for c in spans[-1]):
            spans.append([])
        spans[-1].append(column)
    under = [row for row in below[:1] if not above and not any(map(is_figure, row.cells))]
    named = [(row, _names(row, spans)) for row in (*above, *under) if row.number not in numbers]
    row, names = max(named, key=lambda pair: _likelihood(pair[1]), default=(None, []))
    if row is None or len(distinct := tuple(dict.fromkeys(filter(None, names)))) < 2:
        return None
    if not _are_blocks(headings, row, spans, distinct):
        return None
    are_firms = not any(_is_generic(headings[c]) or _says_price(headings[c]) for c in columns)
    if all(words.is_price_word(n) or (are_firms and _is_generic(n)) for n in distinct):
        # It is the names that repeat, under `Unit price` or `Year 1`.
        return TableMapping(
            header=(row.number,), names=numbers[0], block=distinct, bidders=(OTHERS,)
        )
    block = tuple({key_of(headings[column]): headings[column] for column in columns}.values())
    return TableMapping(header=numbers, names=row.number, block=block, bidders=(OTHERS,))


def _are_blocks(
    headings: list[str], names: Row, spans: list[list[int]], named: Sequence[str]
) -> bool:
    """Cells also repeat by chance: a row of units under lots, or of lots in a list on its side."""
    fields, shared = {key_of(headings[c]) for span in spans for c in span}, headings[: spans[0][0]]
    if len(fields) > 1:
        filled = sum(
            bool(text.strip()) for span in spans for c in span for text in names.cells[c : c + 1]
        )
        return filled < sum(map(len, spans)) or any(map(_says_price, fields))
    has_bidders = any(words.plain(cell) in words.BIDDERS for cell in names.cells[: spans[0][0]])
    has_lots = any(words.plain(heading) in words.CORNERS["goods"] for heading in shared)
    return all(map(_says_price, fields)) and (has_lots or not has_bidders) and not fields_in(named)


def _names(row: Row, spans: list[list[int]]) -> list[str]:
    texts = ([tidy(text) for c in span for text in row.cells[c : c + 1]] for span in spans)
    names = (next(filter(None, cells), "") for cells in texts)
    return ["" if is_figure(name) else name for name in names]


def _likelihood(names: list[str]) -> tuple[int, int]:
    """Firms' names all differ, and are neither labels such as `Bidder 2` nor addresses."""
    distinct = set(filter(None, names))
    return sum(not _is_generic(name) for name in distinct), len(distinct)


def _is_generic(name: str) -> bool:
    label = label_of(name)
    return name[0].isdigit() or words.is_about_lots(label.stem if label and label.stem else name)


def fields_in(headings: Sequence[str]) -> tuple[str, ...]:
    """What the headings have beside the bidders' names: `Year 1` in `Ash Year 1`, `Elm Year 1`."""
    fields = {}
    for heading in headings:
        name = words.split_basis(heading)[0]
        if measures.per_in(heading) or words.DAILY.search(key_of(heading)):
            name = re.sub(
                r" ?\(.*\)$|(?: per | ?[$€£]? ?/| (?:hourly|daily|day)$).*$", "", name, flags=re.I
            )
        if name and name != heading and not words.is_about_lots(name):
            field = heading[len(name) :].strip(" :,-")
            fields[key_of(field)] = field
    for field in _repeated_parts(headings):
        if not any(key.endswith(key_of(field)) for key in fields):
            fields[key_of(field)] = field
    return tuple(fields.values())


def _repeated_parts(headings: Sequence[str]) -> list[str]:
    """The ends that several headings share, each with a beginning that stands elsewhere too."""
    splits = [
        [(heading[: gap.start()], heading[gap.end() :]) for gap in re.finditer("[ _:-]+", heading)]
        for heading in headings[:MOST_COLUMNS]
    ]
    starts = Counter([*(start for pairs in splits for start, _ in pairs), *headings])
    owners = defaultdict(set)
    for start, end in (pair for pairs in splits for pair in pairs if starts[pair[0]] > 1):
        owners[end].add(start)
    leading = [
        [s for s, _ in pairs if starts[s] > 1 and words.split_basis(s) == ("", "unit")]
        for pairs in splits
    ]
    if all(leading):  # `Unit price Ash`
        return list(dict.fromkeys(found[-1] for found in leading))
    shared = [[pair for pair in pairs if len(owners[pair[1]]) > 1] for pairs in splits]
    return list(dict.fromkeys(pairs[0][1] for pairs in shared if pairs))
