"""Which columns say how many units, acres or the like a price is multiplied by."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping

from hybrid_wdp.model.errors import quote
from hybrid_wdp.model.frozen import FrozenDict
from hybrid_wdp.sheets import measures, words
from hybrid_wdp.sheets.apply.prices import PART_OF_A_GOOD, basis_in_remark
from hybrid_wdp.sheets.bundles.words import singular, words_of
from hybrid_wdp.sheets.complaints import Remedy
from hybrid_wdp.sheets.measures import EACH, LOT, Per
from hybrid_wdp.sheets.numbers import is_figure
from hybrid_wdp.sheets.propose import figures
from hybrid_wdp.sheets.propose.draft import SAMPLE_ROWS, Draft
from hybrid_wdp.sheets.sheet import key_of

FOR_A_UNIT = Remedy("per", "unit", when="if each price is for one unit")
FOR_A_LOT = Remedy("per", "lot", when="if each is for the whole lot")
_FOR_MANY = "some prices are taken to be for 100 or 1000 of the units that are wanted"


def propose_sizes(draft: Draft, per: Per) -> None:
    _find_basis_column(draft, per)
    _doubt_names_with_a_basis(draft, per)
    for unit in dict.fromkeys([per.unit, *_units_in_cells(draft)]):
        _find_measure(draft, unit)
    _settle_reserves(draft, per)
    if not draft.table.is_tabulation and "goods" in draft.table.columns:
        _find_whole_lots(draft, per)
        _refuse_sizes_that_vary(draft)


def heading_of(draft: Draft, role: str) -> str:
    layout = draft.layout
    return layout.headings[layout.roles[role][0]] if role in layout.roles else ""


def quantities_of(draft: Draft) -> list[float]:
    counted = draft.layout.roles.get("quantity")
    return figures.series_of(draft.layout.bid_rows[:SAMPLE_ROWS], counted[0]) if counted else []


def refuse(draft: Draft, cause: str, *remedies: Remedy) -> None:
    draft.doubt("prices", draft.layout.place(None), cause, *remedies, refuses=True)


def _measures_beside(draft: Draft) -> list[int]:
    layout = draft.layout
    return [c for c in layout.roles.get("note", ()) if measures.is_measure(layout.headings[c])]


def _measured_units(draft: Draft) -> set[str]:
    headings = [draft.layout.headings[column] for column in _measures_beside(draft)]
    headings += filter(measures.is_measure, (detail.heading for detail in draft.goods.details))
    return {
        unit for heading in headings for unit in measures.units_in(heading)
    } & measures.UNITS.keys()


def _find_basis_column(draft: Draft, per: Per) -> None:
    """A column that says, row by row, what the price is for."""
    layout, measured = draft.layout, _measured_units(draft)
    for column in layout.roles.get("note", ()) if "basis" not in layout.roles else ():
        if (
            per == EACH
            and not {"M", "C"}.isdisjoint(draft.sample(column))
            and max(quantities_of(draft), default=0) >= 1000
        ):
            cause = "a unit M or C may mean a price for 1000 or 100, but is taken for one"
            draft.doubt_column(column, cause, draft.leave_out(column))
        heading = key_of(layout.headings[column])
        is_bare = heading in words.BASES or (per == LOT and heading in ("unit", "uom"))
        is_unit = heading in (*words.BASES, "unit", "uom")
        cells = {cell for cell in draft.sample(column) if is_unit or not is_figure(cell)}
        bases = {basis_in_remark(cell, measured if is_bare else set()) for cell in cells}
        if bases := bases - {None, per} - ({LOT} if per == EACH and not is_bare else set()):
            draft.retake_column("basis", column)
            if any(basis and basis.size > 1 for basis in bases):
                draft.doubt_column(column, _FOR_MANY, draft.leave_out(column))
            return


def _doubt_names_with_a_basis(draft: Draft, per: Per) -> None:
    """A lot such as `Envelopes (per 1000)` says itself what its price is for."""
    for column in draft.layout.roles.get("goods", ()) if per == EACH else ():
        if any(map(measures.PER_MANY.search, draft.sample(column))):
            draft.add("columns", [("basis", draft.layout.name_of(column))])
            draft.doubt_column(column, _FOR_MANY)


def _units_in_cells(draft: Draft) -> Iterator[str]:
    layout, measured = draft.layout, _measured_units(draft)
    for block in layout.blocks:
        for column in (*block.roles.get("price", ()), *block.roles.get("rate", ())):
            worded = {
                cell for cell in layout.cells(column) if "/" in cell or not cell[-1:].isdigit()
            }
            yield from (per.unit for cell in sorted(worded) if (per := measures.per_in(cell)))
    for column in layout.roles.get("basis", ()):
        bases = (basis_in_remark(cell, measured) for cell in sorted(set(layout.cells(column))))
        yield from (basis.unit for basis in bases if basis)


def columns_for(draft: Draft, unit: str) -> list[str]:
    """The columns, or the rows of a grid, that could hold a measure."""
    layout, naming = draft.layout, draft.hints.naming
    if "measure" in naming.given:
        return list(map(layout.name_of, naming.given_columns("measure", layout.headings)))
    roles = ("note", "quantity") if layout.whole_lots else ("note",)
    named = {layout.name_of(c): layout.headings[c] for r in roles for c in layout.roles.get(r, ())}
    labels = map(layout.label, layout.rows_with("note") if "good" in layout.roles else ())
    return _best_for(unit, named | {label: label for label in labels if measures.is_measure(label)})


def _best_for(unit: str, headings: Mapping[str, str]) -> list[str]:
    wanted = set(unit.split())
    said = {
        n: set(measures.units_in(h))
        for n, h in headings.items()
        if measures.per_in(h) in (None, EACH)
    }
    found = [name for name in said if wanted <= said[name]]
    found = [name for name in found if said[name] - wanted <= words.NEUTRAL] or found
    if not found and len(wanted) == 1:  # `Area` is taken to be in the unit of the price.
        found = [n for n in said if said[n] & measures.DIMENSIONS and said[n] <= words.NEUTRAL]
    return found


def _find_measure(draft: Draft, unit: str) -> None:
    """The acres or the like: in the bids' own rows, in the list of goods, or in both."""
    layout, listing = draft.layout, draft.listing
    if unit == "lot" or (unit == "unit" and "measure" not in draft.hints.naming.given):
        is_unclear = unit == "unit" and "quantity" not in layout.roles and not layout.whole_lots
        for column in _measures_beside(draft)[:1] if is_unclear else ():
            remedy = Remedy(
                "measures", layout.name_of(column), "unit", "if it is for each of these"
            )
            refuse(
                draft, "a unit price could be for a measure or for the whole bid", remedy, FOR_A_LOT
            )
        return
    listed = columns_for(listing, unit) if listing else []
    if draft.goods.is_supplied_in(unit):
        listed = [draft.goods.supply_heading]
    beside = columns_for(draft, unit) or ([] if listed else _counted_in(draft, unit))
    for table, found in ((draft, beside), (listing, listed)):
        if table is None or not found:
            continue
        _take_measure(table, unit, found[0])
        if len(found) > 1:
            remedies = (Remedy("measures", name, unit, f"if it is {quote(name)}") for name in found)
            refuse(draft, f"the price is per {unit}, which several columns could hold", *remedies)
        if measures.scale_in(found[0]):
            refuse(
                draft, f"give {quote(found[0])} in full, or multiply by 1000 in a mapping's price"
            )
    most = max(draft.goods.supply, default=1)
    if (
        listed
        and most > 1
        and listed[0] != draft.goods.supply_heading
        and not measures.per_in(listed[0])
    ):
        cause = f"{quote(listed[0])} could be for one unit or for all {most}; call it "
        refuse(draft, f"{cause}{quote(f'{listed[0]} each')} if it is for one")


def _take_measure(draft: Draft, unit: str, name: str) -> None:
    draft.change(measures=FrozenDict({**draft.table.measures, unit: name}))


def _counted_in(draft: Draft, unit: str) -> list[str]:
    """The column whose units are themselves what a rate is for."""
    layout = draft.layout
    supply = [layout.label(row) for row in layout.rows_with("supply")]
    if supply and unit in measures.units_in(supply[0]):
        return supply
    if (
        unit in ("dozen", "doz", "gross", "hundred", "thousand", "pair")
        or "goods" not in layout.roles
    ):
        return []
    goods, heading = layout.roles["goods"][0], heading_of(draft, "quantity")
    counted = [layout.name_of(layout.roles.get("quantity", [goods])[0])]
    names = " ".join([layout.headings[goods], *draft.sample(goods)[:100]])
    if unit not in measures.UNITS and unit in map(singular, words_of(names)):
        return counted
    named = [word for word in measures.units_in(heading) if word in measures.UNITS]
    is_other = named or "(" in heading or unit in measures.AREAS or _measures_beside(draft)
    if named != [unit] and (is_other or max(quantities_of(draft), default=1) <= 1):
        return []
    if unit not in measures.UNITS:
        cause = f"the prices are per {quote(unit)}, which {quote(heading)} is taken to count"
        remedy = Remedy("per", "1000", when="if they are for a thousand")
        draft.doubt("prices", layout.place(None), cause, remedy)
    return counted


def _settle_reserves(draft: Draft, per: Per) -> None:
    """A reserve beside the prices is for what they are for, unless its heading says otherwise."""
    layout = draft.layout
    labels = [heading_of(draft, "reserve"), *map(layout.label, layout.rows_with("reserve"))]
    if label := next(filter(None, labels), None):
        beside = (
            (LOT if "price" in draft.table.columns and per != LOT else per)
            if layout.whole_lots
            else None
        )
        if said := measures.rate_in(label) or beside:
            draft.change(reserve_per=str(said))
    for table in filter(None, (draft, draft.listing)):
        if (unit := measures.basis_in(table.table.reserve_per or "lot").unit) not in (
            "lot",
            "unit",
        ):
            for name in columns_for(table, unit)[:1]:
                _take_measure(table, unit, name)


def _find_whole_lots(draft: Draft, per: Per) -> None:
    """A tender's bids are for whole lots if they have no whole number of units."""
    layout, goods = draft.layout, draft.goods
    if draft.hints.side != "buy" or "least" in layout.roles:
        return
    rows, quantities = layout.bid_rows[:SAMPLE_ROWS], quantities_of(draft)
    names = list(map(layout.lot_name, rows))
    offers = Counter(name for name in names if name in goods)
    is_short = any(count < goods.supply[goods.position(name)] for name, count in offers.items())
    is_lump = any(measures.is_lump_sum(layout.blocks[0].cell(row, "quantity")) for row in rows)
    is_for_all = not quantities and is_short and (per != LOT or bool(draft.hints.prices))
    if (
        not (quantities or is_short)
        and per == EACH
        and any(goods.supply[goods.position(n)] > 1 for n in offers)
    ):
        remedy = Remedy("whole_lots", True, when="if each is for all that is wanted")
        draft.doubt("prices", layout.place(None), "each bid is taken to be for one unit", remedy)
    if is_for_all or is_lump or any(quantity % 1 for quantity in quantities):
        draft.change(whole_lots=True)
    if any(
        n > 1 and re.search("[,;+&]| and ", name)
        for n, name in zip(quantities, names, strict=False)
    ):
        draft.edits.append(Remedy("literal", True))


def _refuse_sizes_that_vary(draft: Draft) -> None:
    """A measure describes whole lots. What a bidder wants of one is a quantity instead."""
    layout, goods = draft.layout, draft.goods
    rows = layout.bid_rows[:SAMPLE_ROWS]
    for column in _measures_beside(draft) if "quantity" not in layout.roles else ():
        heading, sizes = layout.headings[column], dict[str, float]()
        for row, size in zip(rows, figures.series_of(rows, column), strict=True):
            name = layout.lot_name(row)
            first = sizes.setdefault(key_of(name), size) if size else size
            is_counted = size and name in goods and goods.supply[goods.position(name)] > 1
            if is_counted or abs(first - size) > max(first, size) / 100:
                cause = f"{quote(heading)} may be the units wanted, and not the size of the lot"
                remedy = draft.column_as("quantity", column, PART_OF_A_GOOD)
                draft.doubt(
                    f"column {heading}", layout.place(row, column), cause, remedy, refuses=True
                )
