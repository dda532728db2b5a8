"""How many units each lot has, and whether they can be shared among bidders.

A whole lot is one unit of the auction, whatever its quantity, unless the mapping says `units` or
`split`. A rule on units counts the sheet's quantities either way.
"""

import dataclasses
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

import numpy as np

from hybrid_wdp.model.bid import MOST_UNITS, Divisible
from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.model.money import spell
from hybrid_wdp.model.table import BidTable
from hybrid_wdp.model.validation import with_terms
from hybrid_wdp.sheets.apply.layout import Layout
from hybrid_wdp.sheets.apply.offers import Offer
from hybrid_wdp.sheets.apply.prices import Prices
from hybrid_wdp.sheets.complaints import Complaints, Remedy
from hybrid_wdp.sheets.formulas import exact
from hybrid_wdp.sheets.goods import Goods
from hybrid_wdp.sheets.mapping import SheetMapping

#: The attribute by which a rule counts the units of whole lots.
QUANTITY = "quantity"


def note_quantities(
    layout: Layout, prices: Prices, quantities: dict[int, Decimal], complaints: Complaints
) -> None:
    for block in (block for block in layout.blocks if "quantity" in block.roles):
        for good, row in prices.all_rows_of_lots:
            try:
                quantity = prices.quantity(block, row)
            except InputError:  # It is complained of if a price needs it.
                continue
            if quantity is not None and quantities.setdefault(good, quantity) != quantity:
                cause = f"the quantity of this lot is {spell(quantities[good])} elsewhere"
                place = layout.place(row, block.roles["quantity"][0])
                complaints.doubt(f"quantity {layout.lot_name(row)}", place, cause)


def settle_units(
    offers: Sequence[Offer],
    goods: Goods,
    quantities: dict[int, Decimal],
    mapping: SheetMapping,
    complaints: Complaints,
) -> None:
    if mapping.side == "buy" and not goods.supply_heading:
        _take_demand_from_bids(offers, goods)
    for good in [good for good in quantities if goods.supply[good] != 1]:
        del quantities[good]  # The list of lots has counted it in units already.
    if mapping.split or mapping.units:
        _count_in_units(offers, goods, quantities, complaints)
    if mapping.split:
        _split(offers, complaints)


def _take_demand_from_bids(offers: Sequence[Offer], goods: Goods) -> None:
    """Where every bid on a lot has the same quantity, that is the quantity wanted."""
    wanted = defaultdict(set)
    for offer in offers if not any(offer.divisible for offer in offers) else ():
        if "quantity" in offer.block.roles and not offer.layout.whole_lots:
            for good, units in offer.bundle.items():
                wanted[good].add(units)
    for good, (units, *others) in wanted.items():
        goods.supply[good] = 1 if others else units


def _count_in_units(
    offers: Sequence[Offer], goods: Goods, quantities: dict[int, Decimal], complaints: Complaints
) -> None:
    whole = [offer for offer in offers if offer.layout.whole_lots]
    for offer in (offer for offer in whole if len(offer.bundle) == 1 and offer.price.size):
        if goods.supply[good := next(iter(offer.bundle))] == 1:  # Its tonnes or the like.
            quantities.setdefault(good, offer.price.size or Decimal(1))
    for good, quantity in list(quantities.items()):
        if quantity == int(quantity) and 0 < quantity <= MOST_UNITS:
            goods.supply[good] = int(quantities.pop(good))
        elif whole:
            cause = f"{quote(goods.names[good])} stays one whole lot, as {spell(quantity)} is no "
            complaints.warn(whole[0].layout.sheet.file, f"{cause}whole number of units")
    for offer in whole:
        offer.bundle = {good: max(goods.supply[good], 1) for good in offer.bundle}


def _split(offers: Sequence[Offer], complaints: Complaints) -> None:
    for offer in offers:
        units = sum(offer.bundle.values())
        if len(offer.bundle) == 1 and units > 1 and not offer.divisible:
            try:
                unit_price = exact(Fraction(offer.price.amount) / units)
            except InputError:
                cause = (
                    f"this cannot be split, as {spell(offer.amount)} / {units} is no exact price"
                )
                remedy = Remedy("per", "unit", when="if it is for one unit")
                complaints.error(offer.place, cause, remedy)
                continue
            offer.divisible, offer.amount = Divisible(unit_price, 1), Decimal(0)
            offer.price = offer.price._replace(working=None)
    if offers and not any(offer.divisible for offer in offers) and not complaints.errors:
        cause = "nothing can be split, as no lot has a whole quantity above 1"
        remedy = Remedy("columns", "quantity", when="if a column has the quantities")
        complaints.error(offers[0].layout.place(None), cause, remedy)


def check_supply(
    table: BidTable,
    layout: Layout,
    goods: Goods,
    mapping: SheetMapping,
    unread: Sequence[str],
    complaints: Complaints,
) -> None:
    """Refuse units that are so far from the supply that one of the two was probably misread."""
    file, buying = layout.sheet.file, mapping.side == "buy"
    beyond = table.goods[(table.units > table.supply[table.goods]) & (not goods.supply_heading)]
    counts = (
        d.heading for d in goods.details if goods.closed and all(map(str.isdigit, d.cells.values()))
    )
    suspects = [
        *(f"the column {quote(heading)} of the list of goods" for heading in counts),
        *unread,
    ]
    if len(beyond) and buying:
        name = quote(table.names[beyond[0]])
        cause = f"bids offer several units of {name}, but nothing says how many are wanted"
        complaints.error(file, cause, Remedy("file", "lots", when='to list them under "Demand"'))
    elif len(beyond) and suspects:
        cause = f"bids want several units, but no supply was found; {suspects[0]} may hold it"
        complaints.error(file, cause, Remedy("columns", "supply", when="to name its column"))
    if buying and np.all(table.units == 1) and "quantity" not in layout.roles:
        offers = np.bincount(table.goods, minlength=len(table.names))
        for good in np.flatnonzero((offers > 0) & (offers < table.supply))[:1].tolist():
            wanted = f"{table.supply[good]} units of {quote(table.names[good])} are wanted"
            complaints.error(
                file,
                f"{wanted}, but no bid says how many it offers",
                Remedy("per", "unit", when="if each offers them all, at a price for one"),
                Remedy("per", "lot", when="if at a price for all"),
            )
    complaints.raise_any()


def with_rules_on_quantities(
    table: BidTable, goods: Goods, quantities: dict[int, Decimal]
) -> BidTable:
    """A rule on `units` becomes one on an attribute that holds each lot's quantity."""
    terms = table.terms
    if set(quantities.values()) <= {1} or all(rule.measure != "units" for rule in terms.rules):
        return table
    attributes = {
        name: {**terms.attributes.get(name, {}), QUANTITY: quantities.get(good, Decimal(1))}
        for good, name in enumerate(goods.names)
    }
    rules = tuple(
        dataclasses.replace(rule, measure=QUANTITY) if rule.measure == "units" else rule
        for rule in terms.rules
    )
    return with_terms(table, dataclasses.replace(terms, attributes=attributes, rules=rules))
