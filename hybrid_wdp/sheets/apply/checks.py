"""What can be read in only one way, and yet is often not what its writer meant."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal

import numpy as np

from hybrid_wdp.model.directory import Directory
from hybrid_wdp.model.errors import quote
from hybrid_wdp.model.money import spell
from hybrid_wdp.model.table import NO_GROUP, BidTable
from hybrid_wdp.sheets.apply.layout import Layout
from hybrid_wdp.sheets.apply.listing import ReserveCell
from hybrid_wdp.sheets.apply.offers import Offer
from hybrid_wdp.sheets.apply.spellings import MOST_TYPED_NAMES, near_names
from hybrid_wdp.sheets.complaints import Complaints, Remedy
from hybrid_wdp.sheets.goods import Goods
from hybrid_wdp.sheets.mapping import SheetMapping
from hybrid_wdp.sheets.numbers import is_figure
from hybrid_wdp.sheets.sheet import area_of, is_within, key_of, tidy

#: A price is out of line if it beats its best rival by this factor, as a slipped digit does.
OUT_OF_LINE = 8
#: The factor for a price that would lose, or that the sheet's own extension confirms.
FAR_OUT_OF_LINE = 80
_GROUPED = re.compile(r"[0-9]\.[0-9]{3}(?![0-9])")
_THOUSANDS = Remedy("decimal", "comma", when="if its point parts the thousands")
SIDES = (
    Remedy("side", "buy", when="if the lowest prices should win"),
    Remedy("side", "sell", when="if the highest should"),
)


def check_layout(layout: Layout, mapping: SheetMapping, complaints: Complaints) -> None:
    table, header, errors = layout.table, layout.place(None), len(complaints.errors)
    if "goods" not in layout.roles and "good" not in layout.roles:
        complaints.error(header, "no column has the goods", Remedy("columns", "goods"))
    if table.is_tabulation:
        if mapping.side is None:
            complaints.error(header, "this is a table with a price in each cell", *SIDES)
        _check_bidders_and_lots(layout, complaints)
    goods: set[str] = set()
    for column in layout.roles.get("good", ()):
        if (name := key_of(layout.headings[column])) in goods:
            complaints.error(layout.place(None, column), "there are two columns of this name")
        goods.add(name)
    if len(complaints.errors) > errors:
        complaints.raise_any()
    check_columns(layout, complaints)
    sizes = [*table.columns.get("quantity", ()), *table.measures.values()]
    for name in sizes if layout.formula and table.per != "lot" else ():
        if layout.formula and key_of(name) in layout.formula.factors:
            cause = f"the price is multiplied by {quote(name)} in its formula, "
            cause += f"and again as it is per {table.per}"
            complaints.doubt("twice", header, cause, Remedy("per", "lot", when="if once is enough"))


def _check_bidders_and_lots(layout: Layout, complaints: Complaints) -> None:
    if not layout.blocks:
        complaints.error(layout.place(None), "no heading here names a bidder")
    names: set[str] = set()
    for block in layout.blocks:
        place, first = layout.place(None, block.columns[0]), f"#{block.columns[0] + 1}"
        leave_out = Remedy("columns", "ignore", first, "to leave them out")
        if block.bidder and key_of(block.bidder) in names:
            complaints.error(place, f"{quote(block.bidder)} has two sets of prices", leave_out)
        elif not block.bidder and any(is_figure(t) for c in block.columns for t in layout.cells(c)):
            complaints.error(place, "there are prices here, but no bidder's name", leave_out)
        names.add(key_of(block.bidder or ""))
    lots: set[str] = set()
    for row in layout.bid_rows if "group" not in layout.roles and not layout.table.tiers else ():
        if (name := layout.lot_name(row)) and key_of(name) in lots:
            remedy = Remedy("columns", "goods", when="if another column tells them apart")
            complaints.error(layout.place(row), f"the lot {quote(name)} is listed twice", remedy)
        lots.add(key_of(name))


def check_columns(layout: Layout, complaints: Complaints) -> None:
    """A column that the mapping does not provide for is a doubt."""
    for column in layout.unprovided():
        leave_out = Remedy("columns", "ignore", layout.name_of(column), "if it does not matter")
        filled = [row for row in layout.bid_rows if row.cells[column].strip()]
        if layout.headings[column]:
            cause = "the mapping says nothing of this column, so it is not read"
            about = f"column {layout.headings[column]}"
            complaints.doubt(about, layout.place(None, column), cause, leave_out)
        elif not layout.table.is_tabulation:
            hint = (
                "; does a cell with a comma lack its quotes?"
                if layout.sheet.comma_separated
                else ""
            )
            for row in filled:
                cause = f"{quote(tidy(row.cells[column]))} is under no heading{hint}"
                complaints.error(layout.place(row, column), cause, leave_out)
        elif any(is_figure(row.cells[column]) for row in filled):
            cause = "there are prices in this column, but no bidder's name"
            complaints.error(layout.place(None, column), cause, leave_out)


def check_bids(
    layouts: Sequence[Layout],
    offers: Sequence[Offer],
    table: BidTable,
    mapping: SheetMapping,
    complaints: Complaints,
) -> None:
    file = layouts[0].sheet.file
    if not offers and any(layout.conditions for layout in layouts):
        complaints.doubt("no bids", file, "no bid passes the mapping's tests")
    elif not offers:
        complaints.warn(file, "there is a header, but no bid was found under it")
    _check_ranges(layouts, complaints)
    # Two rows of one tabulation are meant to be two lots.
    for one, other in (
        near_names(table.names) if len(layouts) > 1 or not layouts[0].whole_lots else ()
    ):
        remedy = Remedy("bundles", (one,), other, "if they are one")
        cause = f"{quote(one)} and {quote(other)} are sold as two goods"
        complaints.doubt(f"goods {one}/{other}", file, cause, remedy)
    _check_bidders(file, table, complaints)
    _check_marks(offers, complaints)
    _check_prices(offers, mapping.side == "buy", complaints)
    _check_repeats(offers, table, mapping.side == "buy", complaints)


def _check_ranges(layouts: Sequence[Layout], complaints: Complaints) -> None:
    """A table may have outgrown its range: figures adjoin it, and no other table has them."""
    for layout in layouts:
        sheet, area = layout.original, layout.table.range or ":"
        first, (bottom, right) = area_of(area)
        if bottom is None and right is None:
            continue
        grown = first, (bottom and bottom + 1, None if right is None else right + 1)
        read = [area_of(other.table.range or ":") for other in layouts if other.original is sheet]
        cells = ((number, c, cell) for number, row in sheet.rows for c, cell in enumerate(row))
        for number, column, cell in cells:
            is_unread = not any(is_within(corners, number, column) for corners in read)
            if is_unread and is_within(grown, number, column) and is_figure(cell):
                cause = f"this figure adjoins the range {area}, and is not read"
                remedy = Remedy("range", when="if the table has grown")
                complaints.doubt("range", sheet.place(number, column), cause, remedy)
                break


def _check_bidders(file: str, table: BidTable, complaints: Complaints) -> None:
    groups: dict[str, dict[int, None]] = defaultdict(dict)
    for bidder, group in zip(table.bidders, table.groups.tolist(), strict=True):
        if bidder is not None:
            groups[bidder][group] = None
    for one, other in near_names(groups):
        remedy = Remedy("spellings", one, other, "if they are one")
        cause = f"{quote(one)} and {quote(other)} are taken for two bidders"
        complaints.doubt(f"bidders {one}/{other}", file, cause, remedy)
    names = [[table.group_names[g] for g in held if g != NO_GROUP] for held in groups.values()]
    if max(map(len, names), default=0) < 2 or len(table.group_names) > MOST_TYPED_NAMES:
        return
    for one, other in dict.fromkeys(pair for held in names for pair in near_names(held)):
        cause = f"{quote(one)} and {quote(other)} are taken for two groups"
        complaints.doubt(f"groups {one}/{other}", file, cause)
    if np.bincount(table.groups[table.groups != NO_GROUP]).max() == 1:
        cause = "no group has two bids, so none excludes any; give alternatives the same group"
        complaints.warn(file, cause)


def _check_marks(offers: Sequence[Offer], complaints: Complaints) -> None:
    """A row that is hidden or struck through may have been withdrawn."""
    for offer in (offer for offer in offers if offer.layout.sheet.marks):
        layout, row = offer.layout, offer.row
        number = offer.price.column + 1 if layout.sheet.turned else row.number
        if mark := layout.sheet.marks.get(number):
            if layout.sheet.turned:
                place = layout.sheet.place(None, offer.price.column)
                remedy = Remedy("columns", "ignore", f"#{number}", "if it is withdrawn")
            else:
                place = layout.place(row)
                remedy = Remedy("rows", "note", f"#{number}", "if it is withdrawn")
            cause = f"this row is {mark}, but counts as a bid"
            complaints.doubt(f"row #{number}", place, cause, remedy)


def _check_prices(offers: Sequence[Offer], buying: bool, complaints: Complaints) -> None:
    rivals = defaultdict(list)
    for offer in offers if len(offers) <= MOST_TYPED_NAMES else ():
        if offer.price.amount and offer.bundle:
            rivals[frozenset(offer.bundle.items())].append(offer)
    for ranked in (same for same in rivals.values() if len(same) > 1):
        ranked.sort(key=lambda offer: offer.price.amount, reverse=not buying)
        best, confirmed = ranked[0], ranked[0].price.stated is not None
        pairs = [(best, ranked[1], FAR_OUT_OF_LINE if confirmed else OUT_OF_LINE)]
        pairs += [(ranked[-1], ranked[-2], FAR_OUT_OF_LINE)] if len(ranked) > 2 else []
        for offer, rival, factor in pairs:
            low, high = sorted((offer.price.amount, rival.price.amount))
            if high >= factor * low:
                ours, theirs = spell(offer.price.amount), spell(rival.price.amount)
                cause = f"the price {ours} is far from that of its nearest rival, {theirs}"
                about = f"price {offer.bidder or ''}/{offer.written} {ours}"
                cell = offer.row.cells[offer.price.column]
                remedies = [_THOUSANDS] if type(cell) is str and _GROUPED.search(cell) else []
                place = offer.layout.place(offer.row, offer.price.column)
                complaints.doubt(about, place, cause, *remedies)


def _check_repeats(
    offers: Sequence[Offer], table: BidTable, buying: bool, complaints: Complaints
) -> None:
    """A bidder's second bid on the same goods: a repeat, a tier, or a bid for another lot."""
    if not buying and table.supply.max(initial=0) <= 1:
        return
    seen: dict[tuple[object, ...], Offer] = {}
    for bid in np.flatnonzero(table.groups == NO_GROUP).tolist():
        offer = offers[bid]
        is_one_lot = buying and len(offer.bundle) == 1
        key = tuple(offer.bundle) if is_one_lot else (offer.amount, *sorted(offer.bundle.items()))
        first = seen.setdefault((offer.bidder, *key), offer)
        if first is not offer and offer.bidder is not None and offer.bundle:
            both = (_least(offer, g) + _least(first, g) <= table.supply[g] for g in offer.bundle)
            _doubt_repeat(offer, first, all(both), is_one_lot, complaints)


def _doubt_repeat(
    offer: Offer, first: Offer, both_can_win: bool, is_one_lot: bool, complaints: Complaints
) -> None:
    lot = quote(offer.written) if offer.written else "one lot"
    cause = f"{quote(offer.bidder)} has several bids for {lot}"
    remedies = [Remedy("tiers", True, when="if only one of them can apply")]
    if both_can_win and (first.bundle, first.price.amount) == (offer.bundle, offer.price.amount):
        cause = "this repeats an earlier bid, and both can win"
        remedies = [Remedy("rows", "note", f"#{offer.row.number}", "if it was entered twice")]
    elif both_can_win:
        cause += ", and can win them together"
    elif is_one_lot:
        remedies.append(Remedy("columns", "goods", when="if another column tells the lots apart"))
    else:
        return
    complaints.doubt(f"repeat {offer.bidder}/{offer.written}", offer.place, cause, *remedies)


def _least(offer: Offer, good: int) -> int:
    return offer.divisible.least if offer.divisible else offer.bundle[good]


def check_reserves(
    reserves: Sequence[ReserveCell], offers: Sequence[Offer], goods: Goods, complaints: Complaints
) -> None:
    """Beside unit prices, a reserve for the whole lot that is like them may be for one unit too."""
    rated = {
        next(iter(offer.bundle)): offer.price
        for offer in (offers if reserves else ())
        if list(offer.bundle.values()) == [1] and (offer.price.size or 0) > 1
    }
    for good, layout, row, column in reserves:
        price, reserve = rated.get(good), goods.reserves[good]
        is_low = price and 0 < reserve**2 < (price.rate or 0) * price.amount
        if is_low and layout.table.reserve_per is None:
            cause = (
                f"{quote(layout.headings[column])} is taken to be for the whole lot, but "
                f"{spell(reserve)} is more like a unit price"
            )
            per = offers[0].layout.table.per
            remedy = Remedy("reserve_per", per, when="if the reserves are unit prices")
            complaints.doubt("reserves", layout.place(row, column), cause, remedy)


def check_terms(
    table: BidTable, offers: Sequence[Offer], quantities: dict[int, Decimal], complaints: Complaints
) -> None:
    """A discount for more units than there are lots was meant to count their quantities."""
    for discount in table.terms.discounts if quantities else ():
        units = sum(table.supply[good] for good in Directory(table).goods(discount.goods))
        if (discount.at_least or 0) > units:
            cause = (
                f"the discount of {quote(discount.bidder)} needs {discount.at_least} units, but "
                f"each lot counts as one, and there are {units}"
            )
            remedy = Remedy("units", True, when="to count the lots' quantities")
            complaints.doubt("units", offers[0].layout.sheet.file, cause, remedy)


def hopeless_bids(table: BidTable) -> Iterator[tuple[int, str]]:
    """The position of each bid that cannot win, or that asks for nothing, and why."""
    for bid, reason in _reasons_to_lose(table):
        yield bid, f"this bid can never win: {reason}"
    for bid, price in enumerate(table.prices if table.terms.buying else ()):
        if not price and bid not in table.divisible:
            yield bid, "this bid asks for nothing, and will be taken at that price"


def _reasons_to_lose(table: BidTable) -> Iterator[tuple[int, str]]:
    reasons = {}
    beyond = np.flatnonzero(table.units > table.supply[table.goods])
    for entry in () if table.terms.surplus else beyond.tolist():
        good, bid = table.goods[entry], int(np.searchsorted(table.starts, entry, "right")) - 1
        wanted = f"{table.units[entry]} of {quote(table.names[good])}"
        verb = "offers" if table.terms.buying else "wants"
        if bid not in table.divisible:
            reasons[bid] = (
                f"it {verb} {wanted}, and the {table.terms.quantity} is {table.supply[good]}"
            )
    # A rule can make a bid win that adds nothing.
    for bid, surplus in enumerate(
        () if table.complication or table.terms.rules else table.surpluses
    ):
        if not surplus:
            reserve = table.reserve_of(bid)
            beaten = f"it does not beat its reserve of {spell(reserve)}"
            reasons.setdefault(bid, beaten if reserve else "it offers nothing")
    return iter(sorted(reasons.items()))
