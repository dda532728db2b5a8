"""What the prices are for: a whole lot, one unit, a thousand or an acre."""

import re

from hybrid_wdp.model.errors import quote
from hybrid_wdp.sheets import measures, words
from hybrid_wdp.sheets.complaints import Remedy
from hybrid_wdp.sheets.mapping import PRICE
from hybrid_wdp.sheets.measures import EACH, LOT, Per
from hybrid_wdp.sheets.propose import figures, sizes
from hybrid_wdp.sheets.propose.draft import Draft
from hybrid_wdp.sheets.propose.lot_names import is_package
from hybrid_wdp.sheets.propose.notes import notes_of
from hybrid_wdp.sheets.propose.sizes import FOR_A_LOT, FOR_A_UNIT, heading_of, quantities_of, refuse
from hybrid_wdp.sheets.sheet import key_of
from hybrid_wdp.sheets.words import plain


def propose_basis(draft: Draft) -> None:
    per = _per_of_tabulation(draft) if draft.table.is_tabulation else _per_of_list(draft)
    per = _per_many(draft, per)
    draft.change(per=str(per))
    sizes.propose_sizes(draft, per)


def _given_measure(draft: Draft) -> Per | None:
    given = draft.hints.naming.given.get("measure")
    return measures.unit_of(given[0]) if given else None


def _per_of_list(draft: Draft) -> Per:
    roles, given, asked = draft.layout.roles, draft.hints.naming.given, draft.hints.prices
    heading = heading_of(draft, "rate") or heading_of(draft, "price")
    per = measures.rate_in(heading) or measures.basis_in(draft.table.per)
    if per == LOT and ("rate" in roles or ("measure" in given and "price" not in given)):
        per = _given_measure(draft) or EACH
    if "rate" in roles and "price" in roles:
        if draft.hints.side != "buy" or per != EACH:
            draft.change(prevails="price")
        return per
    if asked == "lot" or per != LOT:
        return LOT if asked == "lot" else per
    if asked == "unit":
        return _for_one_unit(draft)
    if max(quantities_of(draft), default=1) > 1 and "price" not in given:
        if plain(heading) == "rate":
            refuse(draft, "a rate could be for one unit or for all", FOR_A_UNIT, FOR_A_LOT)
        elif draft.hints.side == "buy" and words.split_basis(heading)[1] is None:
            cause = (
                f"the bids have quantities, and each {quote(heading)} is taken to be for them all"
            )
            draft.doubt("prices", draft.layout.place(None), cause, FOR_A_UNIT, FOR_A_LOT)
    return LOT


def _for_one_unit(draft: Draft) -> Per:
    """The user has said so. With no known quantities, they are the only figures left."""
    layout = draft.layout
    if "quantity" in layout.roles or draft.goods.supply_heading or "good" in layout.roles:
        return EACH
    if per := _given_measure(draft):
        return per
    left = [c for c in layout.roles.get("note", ()) if figures.are_figures(draft.sample(c))]
    left = [c for c in left if not words.is_estimate(layout.headings[c])]
    left = [c for c in left if words.IDENTIFIERS.isdisjoint(plain(layout.headings[c]).split())]
    if len(left) == 1:
        draft.retake_column("quantity", left[0])
    return EACH


def _per_in(draft: Draft, text: str) -> Per | None:
    """A price per day is for the whole lot, unless the sheet has a column of days."""
    has_days = any(key_of(heading).endswith("days") for heading in draft.layout.headings)
    return Per("day") if has_days and words.DAILY.search(key_of(text)) else measures.per_in(text)


def _per_of_tabulation(draft: Draft) -> Per:
    table, asked, blocks = draft.table, draft.hints.prices, draft.layout.blocks
    pers = {
        _per_in(draft, field) or (LOT if words.DAILY.search(key_of(field)) else EACH)
        for field in table.columns.get("rate", ())
    }
    if len(pers) > 1:
        refuse(
            draft,
            "the bidders' prices are for different things; make them several tables in a mapping",
        )
    said = min(pers, default=None)
    if said in (None, EACH):
        _find_quantity(draft, said == EACH or asked == "unit")
    fields = table.columns.get("price", ()) if table.block else (PRICE,)
    alone = [
        f
        for f in fields
        if any(b.column_of(f) is not None and "rate" not in b.roles for b in blocks)
    ]
    unclear = [field for field in alone if words.split_basis(field)[1] != "lot"]
    if said is None:
        return _shown_per(draft) if unclear or asked else LOT
    if unclear and _shown_per(draft) == said:  # Only some of the headings say it.
        for field in unclear:
            draft.table = draft.table.with_column("rate", field, beside=table.columns["rate"])
    if asked == "lot" and not fields:
        return LOT
    return _for_one_unit(draft) if asked == "unit" and said == EACH else said


def _find_quantity(draft: Draft, is_for_each: bool) -> None:
    """With no column `Qty`, the quantities are one such as `Tonnes`, or one that the totals use."""
    layout = draft.layout
    for column in layout.roles.get("note", ()) if "quantity" not in layout.roles else ():
        units = set(measures.units_in(layout.headings[column])) & measures.UNITS.keys()
        is_measured = units and (is_for_each or not units & words.SIZES)
        has_figures = any(map(figures.value_of, draft.sample(column)))
        if has_figures and (is_measured or _totals_show(draft, column) == {"unit"}):
            return draft.retake_column("quantity", column)
    return None


def _shown_per(draft: Draft) -> Per:
    """What the user, a title or the totals show that prices under bare names are for."""
    layout, asked = draft.layout, draft.hints.prices
    if asked:
        return _for_one_unit(draft) if asked == "unit" else LOT
    texts = [" ".join(row.cells) for row, _ in notes_of(draft)]
    texts += layout.header.headings if layout.header.has_names_below else ()
    for text in texts:
        per = _per_in(draft, text)
        is_general = per and per != EACH and not re.search(r"[0-9] ?(?:/|per )", text)
        if (
            per
            and is_general
            and (per.unit in measures.UNITS or sizes.columns_for(draft, per.unit))
        ):
            return per
    if per := _given_measure(draft):
        return per
    if set(quantities_of(draft)) <= {0, 1} and max(draft.goods.supply, default=1) <= 1:
        _refuse_rates_by_area(draft)
        return LOT
    title = key_of(" ".join(texts))[:2000]
    shown = {basis for basis, says in words.PRICES_ARE_FOR.items() if says.search(title)}
    shown |= _totals_show(draft, next(iter(layout.roles.get("quantity", ())), None))
    if len(shown) != 1:
        cause = "the lots have quantities, and nothing shows what the prices are for"
        refuse(draft, cause, FOR_A_UNIT, FOR_A_LOT)
    return EACH if shown == {"unit"} else LOT


def _totals_show(draft: Draft, quantity: int | None) -> set[words.Basis]:
    """Whether the totals add up the prices as they stand, or each times its quantity."""
    layout, goods, shown = draft.layout, draft.goods, set[words.Basis]()
    if not (totals := layout.rows_with("total")):
        return shown
    if quantity is None:
        lots = [row for row in layout.bid_rows if layout.lot_name(row) in goods]
        counts = [float(goods.supply[goods.position(layout.lot_name(row))]) for row in lots]
    else:
        lots = [
            r
            for r in layout.bid_rows
            if r.cells[quantity].strip() or not is_package(layout.lot_name(r))
        ]
        counts = [count or 1 for count in figures.series_of(lots, quantity)]
    for column in (block.columns[0] for block in layout.blocks):
        prices, stated = figures.series_of(lots, column), figures.series_of(totals, column)
        extended = sum(price * count for price, count in zip(prices, counts, strict=True))
        sums: dict[words.Basis, float] = {"lot": sum(prices), "unit": extended}
        fitting = [
            basis for basis, ours in sums.items() if any(n and abs(ours - n) < 1 for n in stated)
        ]
        shown.update(fitting if len(fitting) == 1 else ())
    return shown


def _refuse_rates_by_area(draft: Draft) -> None:
    """A sheet with acres that prices its packages below a single lot has prices per acre."""
    layout = draft.layout
    units = {u for c in layout.roles.get("note", ()) for u in measures.units_in(layout.headings[c])}
    packages = [row for row in layout.bid_rows if is_package(layout.lot_name(row))]
    singles = [row for row in layout.bid_rows if not is_package(layout.lot_name(row))]
    for block in layout.blocks if (areas := units & measures.AREAS) else ():
        dearest = [
            max(figures.series_of(rows, block.columns[0]), default=0)
            for rows in (packages, singles)
        ]
        if 0 < dearest[0] < dearest[1]:
            unit = min(areas)
            rate = Remedy(
                "measures", sizes.columns_for(draft, unit)[0], unit, f"if the prices are per {unit}"
            )
            refuse(draft, "a package is priced below a single lot", rate, FOR_A_LOT)


def _per_many(draft: Draft, per: Per) -> Per:
    """A title or a heading such as `Prices per thousand`."""
    texts = [*(" ".join(row.cells) for row, _ in notes_of(draft)), *draft.table.block]
    texts += heading_of(draft, "price"), heading_of(draft, "rate")
    found = next(filter(None, (measures.PER_MANY.search(key_of(text)) for text in texts)), None)
    is_counted = not draft.hints.prices if per == LOT else per.unit not in measures.UNITS
    if not found or not is_counted or not quantities_of(draft):
        return per
    cause = f"the prices are taken to be {found[0]}, and the quantities to be single units"
    draft.doubts.pop("prices", None)
    remedy = Remedy("per", "1 unit", when="if they are for one of what the quantities count")
    draft.doubt("prices", draft.layout.place(None), cause, remedy)
    return measures.basis_in(found[1])
