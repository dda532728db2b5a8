"""The options of reading, as edits to a mapping."""

import dataclasses
from collections.abc import Sequence

from hybrid_wdp.formats.options import ReadOptions
from hybrid_wdp.model.errors import quote, suggestion
from hybrid_wdp.model.frozen import FrozenDict
from hybrid_wdp.sheets import measures, words
from hybrid_wdp.sheets.apply.layout import Layout
from hybrid_wdp.sheets.complaints import Complaints, Remedy
from hybrid_wdp.sheets.mapping import SheetMapping
from hybrid_wdp.sheets.naming import Naming, column_headed


def settings_of(options: ReadOptions, mapping: SheetMapping | None = None) -> SheetMapping:
    """The mapping, or an empty one, with the options that are keys of its own."""
    mapping = mapping or SheetMapping()
    for key in ("side", "decimal", "encoding", "xor", "split", "coverage", "surplus"):
        if (value := getattr(options, key)) or (key == "surplus" and value is not None):
            mapping = mapping.edited(Remedy(key, value))
    return dataclasses.replace(mapping, supply=FrozenDict({**mapping.supply, **options.supply}))


def edited_by(options: ReadOptions, mapping: SheetMapping) -> SheetMapping:
    """A user's mapping, with the options that a proposal would have built on."""
    mapping, naming = settings_of(options, mapping), options.naming
    if options.sheets:
        mapping = mapping.edited(Remedy("sheets", options.sheets))
    if naming.rows and mapping.bids[0].is_tabulation:
        mapping = mapping.edited(Remedy("turned", naming.rows == "bidders"))
    if options.prices and (options.prices == "lot" or mapping.bids[0].per == "lot"):
        mapping = mapping.edited(Remedy("per", options.prices))
    for heading in naming.ignored:
        mapping = mapping.edited(Remedy("columns", "ignore", heading))
    for role, headings in naming.given.items():
        for heading in headings if role != "measure" else ():
            mapping = mapping.edited(Remedy("columns", role, heading), beside=headings)
    for heading in naming.given.get("measure", ()):
        if (per := measures.basis_in(mapping.bids[0].per)) == measures.LOT:
            mapping = mapping.edited(Remedy("per", str(per := measures.unit_of(heading))))
        mapping = mapping.edited(Remedy("measures", heading, per.unit))
    return mapping


def check_that_headings_exist(
    bids: Sequence[Layout], listed: Layout | None, naming: Naming
) -> None:
    complaints, place = Complaints(), bids[0].place(None)
    of_goods = listed.headings if listed else []
    of_bids = [heading for layout in bids for heading in layout.headings]
    for layout in (layout for layout in bids if layout.table.is_tabulation):
        of_bids += [*layout.sheet.header, *layout.header.names, *layout.table.block]
        of_bids += [*layout.names_of_blocks, *map(layout.label, layout.rows)]
    of_bids = list(dict.fromkeys(of_bids)) + [""] * bids[0].width
    for name in naming.ignored:
        if column_headed(name, of_bids) is None and column_headed(name, of_goods) is None:
            complaints.error(place, f"there is no column {quote(name)} to ignore")
    for role, name in ((role, name) for role, names in naming.given.items() for name in names):
        anywhere = role == "measure" or (role == "reserve" and bids[0].table.is_tabulation)
        of_the_list = role in words.LIST_COLUMNS and not anywhere
        among = [of_bids, of_goods] if anywhere else [of_goods] if of_the_list else [of_bids]
        if all(column_headed(name, headings) is None for headings in among):
            where = " in a list of the goods" if of_the_list else ""
            near = "" if of_the_list else suggestion(name, filter(None, of_bids))
            complaints.error(
                place, f"there is no column {quote(name)}{where} to be the {role}{near}"
            )
    complaints.raise_any()
