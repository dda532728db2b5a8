"""The roles of the columns of a list, which has a bid in each row."""

import re
from collections import defaultdict

from hybrid_wdp.model.errors import quote
from hybrid_wdp.model.frozen import FrozenDict
from hybrid_wdp.sheets import measures, words
from hybrid_wdp.sheets.bundles.labels import label_of
from hybrid_wdp.sheets.bundles.packages import SEVERAL
from hybrid_wdp.sheets.complaints import Remedy
from hybrid_wdp.sheets.numbers import is_amount, is_currency
from hybrid_wdp.sheets.propose import figures, grids, keys
from hybrid_wdp.sheets.propose.columns import UNREAD, Columns
from hybrid_wdp.sheets.propose.draft import JOIN, Draft

_SCALE = re.compile(r"\b(?:in|per|total|thousands?|millions?|k|m|mn|000s?)\b|[()\[\]']")


def propose_columns(draft: Draft, source: str | None) -> None:
    columns = Columns(draft, source)
    roles = columns.roles
    _add_further_roles(columns)
    _find_price(columns)
    _take_row_of_units(columns)
    if "goods" not in roles:
        grids.find_special_rows(columns)
    _name_the_first_column(columns)
    if "goods" not in roles and not columns.special:
        keys.find_goods(columns)
    if "goods" in roles:
        _find_quantity(columns)
        _tell_rate_from_total(columns)
        _find_package(columns)
        keys.find_bidder(columns)
    else:
        grids.find_goods(columns)
    notes = columns.left()
    taken = {column: role for role, column in roles.items()} | columns.more
    # In text, a cell under no heading shows a stray separator. In a workbook it is a note.
    blank = (c for c, heading in enumerate(columns.headings) if not heading and c not in taken)
    aside = [c for c in blank if draft.sheet.name is not None and any(columns.cells(c))]
    taken |= dict.fromkeys((*notes, *aside), "note")
    draft.take_columns(
        ("note" if role == "measure" else role, c) for c, role in sorted(taken.items())
    )
    if source and "bidder" not in roles:
        draft.add("columns", [("bidder", source)])
    draft.take_rows(columns.special)
    keys.leave_out_estimates(columns)
    for column in notes:
        _refuse_rival(columns, column)
    if "goods" not in roles:
        grids.doubt_goods(columns, notes)


def _add_further_roles(columns: Columns) -> None:
    """A heading such as `Tract` or `Paddle` has its role unless its column is a good's."""
    draft, cells, roles = columns.draft, columns.headings, columns.roles
    naming, has_supply = draft.hints.naming, "goods" not in roles and grids.has_supply_row(columns)

    def claim(role: str, column: int | None) -> None:
        if column is None or role in roles or (role == "goods" and has_supply):
            return
        if role == "price" or not (cells[column] in draft.goods or columns.are_units(column)):
            roles[role] = column

    if "price" in roles and "id" not in roles and _bid_names_the_bids(columns):
        roles["id"] = roles.pop("price")
    for role, known in words.MORE_BID_COLUMNS.items():
        claim(role, naming.roles_of(cells, {role: known}, roles.values()).get(role))
    if draft.listing and len(named := draft.listing.table.columns["good"]) == 1:
        alike = naming.roles_of(cells, {"goods": [words.plain(named[0])]}, roles.values())
        claim("goods", alike.get("goods"))
    for role in ("price", "bidder", "goods", "id"):
        column = naming.hinted_column(role, cells, roles.values())
        ids = (
            list(filter(None, columns.cells(column))) if role == "id" and column is not None else []
        )
        if len(set(ids)) == len(ids) and (role != "price" or "rate" not in roles):
            claim(role, column)


def _bid_names_the_bids(columns: Columns) -> bool:
    """With no other column of prices, `Bid` is taken for one. If it holds none, it is the ids."""
    naming, price = columns.draft.hints.naming, columns.price
    if columns.words[price] != "bid" or "price" in naming.given:
        return False
    offers = [
        measures.without_per(r.cells[price]) for r in columns.rows if sum(map(bool, r.cells)) > 1
    ]
    is_numbered = offers == [str(n) for n in range(1, len(offers) + 1)]
    others = ["" if column == price else cell for column, cell in enumerate(columns.headings)]
    return (is_numbered or not any(map(is_amount, offers))) and naming.price_column(
        others
    ) is not None


def _find_price(columns: Columns) -> None:
    """With no known heading, the prices are in a column of figures."""
    draft, roles = columns.draft, columns.roles
    if "price" in roles or "rate" in roles:
        return
    priced = [column for column in columns.left() if figures.are_figures(columns.cells(column))]
    priced = [column for column in priced if not columns.are_units(column)] or priced
    if len(priced) == 1 and "bidder" in roles and "goods" in roles:
        cause = (
            "no heading names the prices, so this, the only column of figures, is taken for them"
        )
        draft.doubt_column(priced[0], cause)
    else:
        remedies = [draft.column_as("price", c, "to name them") for c in priced[:5]]
        remedies = remedies or [Remedy("columns", "price")]
        remedies += [Remedy("price", when="to work them out from several")] if priced[1:] else []
        cause = 'no heading names the prices, as a column "price" would'
        draft.doubt("price", draft.layout.place(None), cause, *remedies, refuses=True)
    if priced:
        roles["price"] = priced[-1]


def leave_figures_open(draft: Draft) -> None:
    """With the prices unknown, no column of figures has a role until the user gives it one."""
    layout, columns = draft.layout, dict(draft.table.columns)
    notes = (c for c in layout.roles.get("note", ()) if not figures.are_figures(draft.sample(c)))
    columns |= {"price": (), "note": tuple(map(layout.name_of, notes))}
    draft.change(columns=FrozenDict({role: names for role, names in columns.items() if names}))


def _take_row_of_units(columns: Columns) -> None:
    """A row of units under the header, such as `$/acre`, becomes part of the headings."""
    if not columns.rows or any(map(is_amount, columns.rows[0].cells)):
        return
    draft, (number, cells) = columns.draft, columns.rows[0]
    signs = re.sub("[$€£¥]", r" \g<0> ", measures.without_per(unit := cells[columns.price]))
    if unit.strip() and all(map(is_currency, _SCALE.sub(" ", signs).split())):
        columns.rows = columns.rows[1:]
        # In a grid the other headings are names of goods, which must stay as they are.
        if "goods" in columns.roles or not any(cells[column].strip() for column in columns.left()):
            draft.change(header=(*draft.table.header, number))
        else:
            draft.add("rows", [("note", f"#{number}")])
            draft.change(per=str(measures.per_in(unit) or "lot"))


def _name_the_first_column(columns: Columns) -> None:
    """A first column with no heading holds the bids' ids or, if they repeat, their bidders."""
    if columns.headings[0] or 0 in (*columns.roles.values(), *columns.more):
        return
    labels = [cell.strip().casefold() for cell in columns.cells(0)]
    are_distinct = len(set(labels)) == len(labels)
    if labels and all(labels) and (are_distinct or not columns.are_units(0)):
        columns.roles.setdefault(
            "id" if are_distinct and "id" not in columns.roles else "bidder", 0
        )


def _find_quantity(columns: Columns) -> None:
    """Where the supply is in `Tonnes available`, a column `Tonnes` is what each bid wants."""
    draft, roles, given = columns.draft, columns.roles, columns.draft.hints.naming.given
    counted = roles.get("quantity") if "quantity" not in given else None
    if counted is not None and not (columns.are_units(counted) or any(columns.series(counted))):
        del roles["quantity"]  # `Units` holds the units of measure.
    units = set(measures.units_in(draft.goods.supply_heading)) & measures.UNITS.keys()
    for column in columns.left():
        heading = columns.headings[column]
        counts = draft.hints.side == "buy" and bool(words.QUANTITIES.search(columns.words[column]))
        counts = counts and words.is_about_lots(heading) and any(columns.series(column))
        if counts or (measures.is_measure(heading) and units & set(measures.units_in(heading))):
            roles.setdefault("quantity", column)
    named = [roles["goods"], *(column for column, role in columns.more.items() if role == "goods")]
    if "goods" in given and len(named) > 1:  # They are a bundle's items, or the parts of a name.
        series = {label.prefix if (label := label_of(columns.headings[c])) else c for c in named}
        has_gaps = not all(cell.strip() for column in named for cell in columns.cells(column))
        draft.change(join=None if has_gaps or len(series) == 1 else JOIN)


def _tell_rate_from_total(columns: Columns) -> None:
    """Beside a column of rates, a column of totals is the price, and each checks the other."""
    headings, roles = columns.draft.layout.headings, columns.roles
    if "price" not in roles or "rate" in roles or "price" in columns.draft.hints.naming.given:
        return
    priced = [c for c in (roles["price"], *columns.left()) if columns.words[c] in words.PRICES]
    rates = [column for column in priced if measures.rate_in(headings[column])]
    totals = [column for column in priced if column not in rates]
    if len(rates) == len(totals) == 1:
        roles["price"], roles["rate"] = totals[0], rates[0]
    known = {roles[role] for role in ("price", "rate") if role in roles}
    free = [c for c in (*known, *columns.left()[:30]) if not measures.is_measure(headings[c])]
    series = {column: values for column in free if any(values := columns.series(column))}
    counts = [roles["quantity"]] if "quantity" in roles else [c for c in series if c not in known]
    for quantity in counts:
        others = [column for column in series if column != quantity]
        for rate, total in ((a, b) for a in others for b in others if a != b and known <= {a, b}):
            if figures.is_product(series[total], series[rate], columns.series(quantity)):
                roles |= {"price": total, "rate": rate, "quantity": quantity}
                return


def _find_package(columns: Columns) -> None:
    """Rows that share a bidder and a package's name, with one price between them, are one bid."""
    draft, roles = columns.draft, columns.roles
    named = [column for column in columns.left() if columns.words[column] in words.GOODS]
    choices = [(c, roles["goods"]) for c in (*named, roles.get("id")) if c is not None]
    choices += [] if "goods" in draft.hints.naming.given else [(roles["goods"], c) for c in named]
    for package, goods in [(roles["package"], roles["goods"])] if "package" in roles else choices:
        rows = list(
            zip(*map(columns.cells, (roles.get("bidder", package), package, goods)), strict=True)
        )
        if len(set(rows)) == len(rows) and (kind := _prices_in_packages(columns, package)):
            if package == roles.get("id"):
                del roles["id"]
            roles |= {"package": package, "goods": goods}
            if kind == "repeated":
                draft.change(package_price="repeated")
                cause = "the rows of a package are taken for one bid, whose price each repeats"
                remedy = Remedy("package_price", "sum", when="if each row has its share")
                draft.doubt_column(package, cause, remedy)
            return


def _prices_in_packages(columns: Columns, package: int) -> str | None:
    """Whether each package of several rows has its price `once`, or `repeated` in each."""
    prices = defaultdict(list)
    keys = (columns.roles.get("bidder", package), package, columns.price)
    for bidder, name, price in zip(*map(columns.cells, keys), strict=True):
        if name.strip():
            prices[bidder, name].append(price.strip())
    several = [cells for cells in prices.values() if len(cells) > 1]
    if several and all(sum(map(bool, cells)) == 1 for cells in several):
        return "once"
    return "repeated" if several and all(len(set(cells)) == 1 for cells in several) else None


def _refuse_rival(columns: Columns, column: int) -> None:
    """Refuse a column that could as well have the role of another."""
    draft, roles, given = columns.draft, columns.roles, columns.draft.hints.naming.given
    word, cells, price = columns.words[column], columns.cells(column), columns.price
    if word in UNREAD or not any(map(str.strip, cells)) or words.is_estimate(word):
        return None
    is_guessed = columns.words[price] not in words.BID_COLUMNS["price"] and "rate" not in roles
    is_alike = figures.are_rivals(columns.series(column), columns.series(price))
    is_priced = word in words.PRICES or (is_guessed and is_alike and not measures.is_measure(word))
    if word in words.RESERVE:
        remedy = Remedy("file", "lots", when="to list them with the goods")
        cause = "reserves belong to goods, not to bids"
        return draft.doubt_column(column, cause, remedy, draft.leave_out(column), refuses=True)
    if is_priced and not {"price", "rate"} & given.keys() and any(map(is_amount, cells)):
        role, rival = "price", price
    elif (
        word in words.GOODS
        and "goods" in roles
        and "goods" not in given
        and _is_finer(columns, column)
    ):
        role, rival = "goods", roles["goods"]
    else:
        return None
    cause = f"this could be the {role}, as could {quote(columns.headings[rival])}"
    remedies = draft.column_as(role, column, "if it is"), draft.column_as(role, rival, "if not")
    return draft.doubt_column(column, cause, *remedies, refuses=True)


def _is_finer(columns: Columns, column: int) -> bool:
    pairs = set(zip(columns.cells(columns.roles["goods"]), columns.cells(column), strict=True))
    chosen, other = ({pair[side] for pair in pairs} for side in (0, 1))
    more_bundled = any(map(SEVERAL.search, other)) > any(map(SEVERAL.search, chosen))
    are_amounts = figures.are_figures(chosen) and len(chosen) > len(other) > 1
    return (
        len(pairs) > len(chosen)
        or are_amounts
        or (more_bundled and "quantity" not in columns.roles)
    )
