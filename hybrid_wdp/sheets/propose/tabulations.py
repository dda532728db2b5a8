"""The columns of a tabulation: which name the lots, which describe them, and which are prices."""

from itertools import combinations

from hybrid_wdp.model.errors import quote
from hybrid_wdp.sheets import measures, words
from hybrid_wdp.sheets.complaints import Remedy
from hybrid_wdp.sheets.formulas import as_name
from hybrid_wdp.sheets.mapping import PRICE
from hybrid_wdp.sheets.numbers import is_figure, is_no_bid, is_percentage
from hybrid_wdp.sheets.propose import figures
from hybrid_wdp.sheets.propose.bidders import sure_bidders
from hybrid_wdp.sheets.propose.blocks import fields_in
from hybrid_wdp.sheets.propose.draft import JOIN, Draft
from hybrid_wdp.sheets.sheet import TITLE_ROWS, Row, key_of
from hybrid_wdp.sheets.words import is_about_lots, plain

_RESERVES = [w for w in words.RESERVE if "reserve" in w or w in words.TENDER_RESERVE]


def propose_columns(draft: Draft) -> None:
    """Give the shared columns their roles, and leave the others to be bidders'."""
    layout, naming = draft.layout, draft.hints.naming
    below = layout.header.names if layout.header.has_names_below else []
    headings = ["".join(below[c : c + 1]) or heading for c, heading in enumerate(layout.headings)]
    in_blocks = _columns_in_blocks(draft)
    shared = [column for column in range(layout.width) if column not in in_blocks]
    roles = {c: "ignore" for c in shared if key_of(headings[c]) in map(key_of, naming.ignored)}
    for role in ("goods", "quantity", "reserve", "basis", "group", "package"):
        roles |= {c: role for c in naming.given_columns(role, headings) if c in shared}
    roles |= dict.fromkeys(naming.given_columns("measure", headings), "note")
    if "goods" not in roles.values():
        roles |= dict.fromkeys(_lot_columns(draft, [c for c in shared if c not in roles]), "goods")
    lots = [column for column, role in roles.items() if role == "goods"]
    left, last = [column for column in shared if column not in roles], max(lots, default=0)
    can_bid = [c for c in left if not in_blocks and _could_bid(draft, c, headings[c])]
    can_bid = [column for column in can_bid if column > last] or can_bid
    for column in left:
        said, cells = _role_by_words(draft, column, headings[column]), draft.sample(column)
        lacks_a_name = (
            not (headings[column] or in_blocks) and column > last and figures.are_figures(cells)
        )
        if said and said not in roles.values():
            roles[column] = said
        elif column not in can_bid and (headings[column] or cells) and not lacks_a_name:
            roles[column] = "note"
    if not in_blocks:
        draft.change(block=fields_in([headings[c] for c in can_bid if c not in roles]))
    fields = set(map(key_of, (*draft.table.block, PRICE)))
    names = {c: f"#{c + 1}" if key_of(headings[c]) in fields else layout.name_of(c) for c in roles}
    draft.add("columns", ((role, names[column]) for column, role in sorted(roles.items())))
    draft.change(join=JOIN if len(lots) > 1 else None)


def _columns_in_blocks(draft: Draft) -> set[int]:
    """A first block of words alone is the unit of measure, under the heading of the unit prices."""
    blocks = draft.layout.blocks if draft.table.block else []
    cells = (
        [cell for column in blocks[0].columns for cell in draft.sample(column)] if blocks else []
    )
    is_words = not any(map(is_figure, cells)) and not all(map(is_no_bid, cells))
    return {column for block in blocks[1 if is_words else 0 :] for column in block.columns}


def _could_bid(draft: Draft, column: int, heading: str) -> bool:
    """Whether a column is left to be judged as a bidder's. One of words never is."""
    cells = [cell for cell in draft.sample(column) if not is_no_bid(cell)]
    name = words.split_basis(heading)[0]
    is_priced = any(map(is_figure, cells)) or not cells
    is_named = bool(plain(name)) and not is_about_lots(name)
    return key_of(heading) in sure_bidders(draft) or (is_priced and is_named)


def _role_by_words(draft: Draft, column: int, heading: str) -> str | None:
    if key_of(heading) in sure_bidders(draft):
        return None
    if plain(heading) in _RESERVES:
        return "reserve"
    counts = words.QUANTITIES.search(plain(heading)) and (
        is_about_lots(heading) or draft.table.block
    )
    return "quantity" if counts and any(map(figures.value_of, draft.sample(column))) else None


def _lot_columns(draft: Draft, shared: list[int]) -> list[int]:
    """The fewest columns that tell the priced rows apart, by the likeliest headings."""
    layout, known = draft.layout, words.CORNERS["goods"]
    headings = {column: plain(layout.headings[column]) for column in shared}
    if layout.sheet.turned:
        return [column for column in shared if draft.sample(column)][:1]
    cells = {c: [cell for cell in draft.sample(c) if not is_no_bid(cell)] for c in shared}
    texts = [c for c in shared if cells[c] and not figures.are_figures(cells[c])]
    codes = [c for c in shared if cells[c] and figures.are_codes(list(filter(is_figure, cells[c])))]
    corners = [column for column in shared if headings[column] in known]
    corners.sort(key=lambda c: (c not in (*texts, *codes), known.index(headings[c])))
    ends = [c for c in texts if not set(headings[c].split()).isdisjoint(words.ENDS_OF_A_LANE)]
    named = [column for column in texts if headings[column] not in words.REMARKS]
    numbered = [c for c in shared if not words.IDENTIFIERS.isdisjoint(headings[c].split())]
    first = [column for column in shared[:1] if column in codes]
    likely = list(dict.fromkeys([*corners, *first, *named, *texts, *numbered]))[:6] or shared[:1]
    choices = [[c] for c in corners] + ([ends] if len(ends) > 1 else []) + [[c] for c in likely]
    choices += map(sorted, combinations(likely, 2))
    rows = [row for row in layout.rows if _is_a_priced_lot(row, likely)]
    for columns in choices:
        names = [tuple(key_of(row.cells[column]) for column in columns) for row in rows]
        given = list(filter(any, names))  # A row of totals may have no name.
        if len(set(given)) == len(given) and 2 * len(given) >= len(names):
            return columns
    return likely[:1]


def _is_a_priced_lot(row: Row, labels: list[int]) -> bool:
    is_total = any(words.TOTAL.search(plain(row.cells[column])) for column in labels)
    return not is_total and any(
        is_figure(cell) for c, cell in enumerate(row.cells) if c not in labels
    )


def propose_fields(draft: Draft) -> None:
    """Which of each bidder's columns is the unit price, which the extension, and which neither."""
    if not draft.table.block:
        return
    blocks, naming = draft.layout.blocks, draft.hints.naming
    fields = [
        f
        for f in {key_of(f): f for f in (PRICE, *draft.table.block)}.values()
        if any(b.column_of(f) is not None for b in blocks)
    ]
    series = {field: _field_series(draft, field) for field in fields}
    given = {key_of(h): role for role in ("price", "rate") for h in naming.given.get(role, ())}
    given |= dict.fromkeys(map(key_of, naming.ignored), "ignore")
    roles = {field: given[key_of(field)] for field in fields if key_of(field) in given}
    priced = [field for field in fields if any(series[field]) and field not in roles]
    if "price" not in roles.values():
        roles = (
            _roles_by_product(draft, [f for f in fields if roles.get(f) != "ignore"], series)
            | roles
        )
        for field in (field for field in priced if field not in roles):
            role = _role_of_field(field)
            rivals = (other for other in roles if roles[other] == role)
            if role and not any(
                None not in (b.column_of(field), b.column_of(o)) for o in rivals for b in blocks
            ):
                roles[field] = role
    if {"price", "rate"}.isdisjoint(roles.values()):
        roles |= dict.fromkeys(priced, "price")
        if len(priced) > 1:
            _doubt_sum(draft, priced)
    draft.add("columns", ((roles.get(field, "note"), field) for field in fields))
    for field in (field for field in priced if field not in roles):
        if words.IDENTIFIERS.isdisjoint(plain(field).split()):
            _doubt_field(draft, field, {role: name for name, role in roles.items()})


def _field_series(draft: Draft, field: str) -> list[float]:
    """A field's figures for all bidders, one after the other."""
    layout = draft.layout
    columns = (layout.width if (c := b.column_of(field)) is None else c for b in layout.blocks)
    return [n for column in columns for n in figures.series_of(layout.rows[:TITLE_ROWS], column)]


def _roles_by_product(
    draft: Draft, fields: list[str], series: dict[str, list[float]]
) -> dict[str, str]:
    """An extension is a unit price times a shared column, which then holds the quantities."""
    layout = draft.layout
    for column in (*layout.roles.get("quantity", ()), *layout.roles.get("note", ())):
        quantities = figures.series_of(layout.rows[:TITLE_ROWS], column) * len(layout.blocks)
        for rate, price in ((a, b) for a in fields for b in fields if a != b):
            if figures.is_product(series[price], series[rate], quantities):
                if measures.per_in(rate) in (None, measures.EACH):
                    draft.retake_column("quantity", column)
                return {rate: "rate", price: "price"}
    return {}


def _role_of_field(field: str) -> str | None:
    is_daily = words.DAILY.search(key_of(field))
    if words.split_basis(plain(field))[1] == "unit" or measures.per_in(field) or is_daily:
        return "rate"
    return "price" if words.is_price_word(field) else None


def _doubt_sum(draft: Draft, fields: list[str]) -> None:
    block = draft.layout.blocks[0]
    cause = f"the price of {quote(block.bidder)}, and of each bidder, is taken to be the sum of "
    remedy = Remedy("price", as_name(fields[0]), when="if only the first counts")
    draft.doubt_column(block.columns[0], cause + " and ".join(map(quote, fields)), remedy)


def _doubt_field(draft: Draft, field: str, used: dict[str, str]) -> None:
    """`used` has the field of each role."""
    layout, name = draft.layout, as_name(field)
    column = next(c for block in layout.blocks if (c := block.column_of(field)) is not None)
    price = as_name(used.get("rate") or used["price"])
    formula, when = f"{price} + {name}", "to add it"
    if any(map(is_percentage, draft.sample(column))):
        formula, when = f"{price} * (1 + {name})", "if it is a surcharge"
    elif "rate" in used and "quantity" in layout.roles:
        quantity = as_name(layout.name_of(layout.roles["quantity"][0]))
        formula, when = f"{formula} / {quantity}", "if it is paid once for each lot"
    remedies = (
        Remedy("price", formula, when=when),
        Remedy("columns", "ignore", field, "if it does not matter"),
    )
    cause = f"the bidders' figures under {quote(field)} are not used"
    draft.doubt(f"column {field}", layout.place(None, column), cause, *remedies)
