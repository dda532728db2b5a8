"""Every number is accounted for: a column of which nothing was made is a doubt."""

from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.sheets import measures, words
from hybrid_wdp.sheets.bundles.listed import ListedReader
from hybrid_wdp.sheets.complaints import Remedy
from hybrid_wdp.sheets.formulas import as_name
from hybrid_wdp.sheets.mapping import PRICE
from hybrid_wdp.sheets.numbers import TICKS, is_percentage
from hybrid_wdp.sheets.propose import figures
from hybrid_wdp.sheets.propose.draft import SAMPLE_ROWS, Draft
from hybrid_wdp.sheets.sheet import TITLE_ROWS, key_of, tidy
from hybrid_wdp.sheets.words import plain

#: A column of more different texts than this holds remarks, and no kinds of bid.
FEW_VALUES = 4


def doubt_unused(draft: Draft) -> None:
    layout = draft.layout
    measured = {c for name in draft.table.measures.values() for c in layout.columns_named(name)}
    for column in (c for c in layout.roles.get("note", ()) if c not in measured):
        cells = draft.sample(column)
        if figures.are_figures(cells):
            if not _is_explained(draft, column):
                _doubt_figures(draft, column)
        elif cells:
            _doubt_words(draft, column, cells)
    if draft.table.is_tabulation and not draft.table.names:
        _doubt_roles_of_prices(draft)
    _doubt_rows_above(draft)
    if draft.table.per == "lot" and not draft.table.measures and not draft.hints.prices:
        _doubt_listed_sizes(draft)


def _doubt_rows_above(draft: Draft) -> None:
    """Above the header, a row with a figure over each column of prices may be one of bids."""
    layout = draft.layout
    priced = [found[0] for found in map(layout.price_columns, layout.blocks) if found]
    for row in layout.titles if priced else ():
        values = [figures.series_of([row], column)[0] for column in priced]
        cells = (cell for column in priced for cell in row.cells[column : column + 1])
        is_total = words.TOTAL.search(key_of(" ".join(row.cells)))
        if (
            figures.are_figures(cells)
            and any(values)
            and not figures.is_numbering(values)
            and not is_total
        ):
            draft.doubt(f"row #{row.number}", layout.place(row), "these figures are not used")


def price_name(draft: Draft) -> str:
    """What a formula calls the price."""
    columns = draft.table.columns
    return as_name((columns.get("rate") or columns.get("price") or (PRICE,))[0])


def _prices(draft: Draft) -> list[list[float]]:
    """Each block's prices, in the first rows."""
    layout = draft.layout
    columns = map(layout.price_columns, layout.blocks)
    return [figures.series_of(layout.bid_rows[:TITLE_ROWS], found[0]) for found in columns if found]


def _is_size(heading: str) -> bool:
    return (
        not words.SIZES.isdisjoint(measures.units_in(heading))
        or plain(heading) in measures.DIMENSIONS
    )


def _is_explained(draft: Draft, column: int) -> bool:
    """Whether the figures name or rank something, or their arithmetic shows what they are."""
    layout, table, cells = draft.layout, draft.table, draft.sample(column)
    heading, prices = layout.headings[column], _prices(draft)
    series = figures.series_of(layout.bid_rows[:TITLE_ROWS], column)
    if any(map(is_percentage, cells)):
        return False
    is_identifier = not words.IDENTIFIERS.isdisjoint(plain(heading).split()[-1:])
    is_identifier = is_identifier or plain(heading) in words.CORNERS["goods"]
    is_numbering = figures.is_numbering(series) and (is_identifier or len(series) > 2)
    if not any(series) or is_numbering or words.is_estimate(heading):
        return True
    if table.is_tabulation and any(figures.are_rivals(series, rival) for rival in prices):
        return figures.follows_from(series, prices)
    if is_identifier:
        return figures.are_codes(cells)
    if _is_size(heading) or (measures.is_measure(heading) and table.measures):
        is_settled = table.per != "lot" or bool(table.measures or draft.hints.prices)
        return is_settled or all(figures.grow_together(rival, series) for rival in prices)
    return table.is_tabulation and figures.follows_from(series, prices)


def _doubt_roles_of_prices(draft: Draft) -> None:
    """A column with a role by its heading may yet be a bidder's, if it has prices like theirs."""
    layout, given = draft.layout, draft.hints.naming.given
    for role in (role for role in ("goods", "quantity") if role not in given):
        for column in layout.roles.get(role, ()):
            series = figures.series_of(layout.bid_rows[:TITLE_ROWS], column)
            if sum(map(bool, series)) > 1 and any(
                figures.are_rivals(series, p) for p in _prices(draft)
            ):
                cause = f"this is taken for the {role}, though its figures are like the prices"
                draft.doubt_column(
                    column, cause, draft.column_as("bidder", column, "if it is a bidder")
                )


def _doubt_figures(draft: Draft, column: int) -> None:
    layout, table, heading = draft.layout, draft.table, draft.layout.headings[column]
    name, price = as_name(layout.name_of(column)), price_name(draft)
    series = figures.series_of(layout.bid_rows[:TITLE_ROWS], column)
    is_of_the_lot = table.is_tabulation or _is_size(heading) or _follows_the_lot(draft, column)
    remedies = []
    if any(map(is_percentage, draft.sample(column))):
        remedies.append(Remedy("price", f"{price} * (1 + {name})", when="if it is a surcharge"))
    elif not is_of_the_lot:
        remedies.append(Remedy("price", f"{price} + {name}", when="if it adds to the price"))
        remedies.append(Remedy("price", f"{price} - {name}", when="if it is taken off"))
    elif table.is_tabulation and any(figures.are_rivals(series, p) for p in _prices(draft)):
        remedies += [] if table.names else [draft.column_as("bidder", column, "if it is a bidder")]
    elif table.per == "lot":
        remedies.append(
            Remedy("price", f"{price} * {name}", when="if each price is for one of these")
        )
    elif table.per == "unit" and "quantity" not in layout.roles:
        remedies.append(draft.column_as("quantity", column, "if they are the quantities"))
    cause = (
        f"the figures under {quote(heading)} are not used"
        if heading
        else "these figures are not used"
    )
    draft.doubt_column(column, cause, *remedies, draft.leave_out(column))


def _follows_the_lot(draft: Draft, column: int) -> bool:
    """Whether a column is the same in all the bids on a lot, and some lot has several."""
    layout = draft.layout
    rows = layout.bid_rows[:SAMPLE_ROWS]
    lots = list(map(layout.lot_name, rows))
    pairs = set(zip(lots, (key_of(cells[column]) for _, cells in rows), strict=True))
    return "goods" in layout.roles and len(pairs) == len(set(lots)) < len(lots)


def _doubt_words(draft: Draft, column: int, cells: list[str]) -> None:
    layout, heading = draft.layout, draft.layout.headings[column]
    has_gaps = len(cells) < len(layout.bid_rows[:SAMPLE_ROWS])
    describes = layout.whole_lots or _follows_the_lot(draft, column)
    if tests := possible_tests(
        layout.name_of(column), [*cells, ""] if has_gaps else cells, describes
    ):
        remedies = [*tests, draft.leave_out(column)]
        if not figures.are_yes_or_no(cells) and "group" not in layout.roles:
            remedies.append(draft.column_as("group", column, "if it marks either-or bids"))
        shown = " and ".join(map(quote, list(dict.fromkeys(map(tidy, cells)))[:FEW_VALUES]))
        draft.doubt_column(column, f"{quote(heading)} has {shown}, and is not used", *remedies)


def possible_tests(name: str, cells: list[str], describes: bool = False) -> list[Remedy]:
    """A few values, such as yes and no, may say which bids count. Remarks seldom do."""
    values = {key_of(cell): tidy(cell) for cell in cells}
    is_answer = figures.are_yes_or_no(cells) and not values.keys() <= TICKS
    is_few = 1 < len(values) <= FEW_VALUES and plain(name) not in (*words.REMARKS, *words.TAGS)
    if not is_answer and (describes or not is_few):
        return []
    wanted = [values[key] for key in values if key in TICKS] or list(filter(None, values.values()))
    return [
        Remedy("only", f"{as_name(name)} = {v}", when="if only such bids count") for v in wanted
    ]


def _doubt_listed_sizes(draft: Draft) -> None:
    """Prices that do not grow with the acres or the loads in the list of goods may be rates."""
    layout, goods = draft.layout, draft.goods
    for heading, cells in goods.details if "price" not in draft.hints.naming.given else ():
        units = set(measures.units_in(heading))
        is_volume = draft.hints.side == "buy" and not units.isdisjoint(words.VOLUMES)
        if not is_volume and not units & measures.AREAS:
            continue
        reader = ListedReader(goods)
        sizes = [
            _size_of(layout.lot_name(row), reader, cells) for row in layout.bid_rows[:TITLE_ROWS]
        ]
        if any(sizes) and (
            is_volume or not all(figures.grow_together(p, sizes) for p in _prices(draft))
        ):
            formula = f"{price_name(draft)} * {as_name(heading)}"
            cause = f"the prices are taken to be for whole lots, whatever their {quote(heading)}"
            remedy = Remedy("price", formula, when="if they are for one of those")
            draft.doubt(f"column {heading}", layout.place(None), cause, remedy)


def _size_of(name: str, reader: ListedReader, cells: dict[int, str]) -> float:
    try:
        return sum(figures.value_of(cells.get(good, "")) for good in reader.bundle(name))
    except InputError:
        return 0
