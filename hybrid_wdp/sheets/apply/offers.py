"""Each bidder's entry in each row, as an offer. A package over several rows is a group of them."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import partial

from hybrid_wdp.model import money
from hybrid_wdp.model.bid import Divisible, as_divisible
from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.sheets.account import LeftOut
from hybrid_wdp.sheets.apply.layout import Block, Layout
from hybrid_wdp.sheets.apply.lots import Lots
from hybrid_wdp.sheets.apply.prices import Price, Prices
from hybrid_wdp.sheets.bundles.reader import Bundle
from hybrid_wdp.sheets.complaints import Complaints, Remedy, SheetError, complaint
from hybrid_wdp.sheets.goods import Goods
from hybrid_wdp.sheets.mapping import SheetMapping
from hybrid_wdp.sheets.numbers import Numbers, is_amount, is_no_bid
from hybrid_wdp.sheets.sheet import Place, Row, key_of, readable, tidy


@dataclass(slots=True)
class Offer:
    layout: Layout
    block: Block
    row: Row
    bidder: str | None
    bundle: Bundle
    price: Price
    #: What the bid costs: `price.amount`, or the sheet's own extension where that prevails.
    amount: Decimal
    divisible: Divisible | None = None
    #: The further rows of a package.
    parts: tuple[Row, ...] = ()

    @property
    def place(self) -> Place:
        pivoted = self.layout.table.is_tabulation
        return self.layout.place(self.row, self.price.column if pivoted else None)

    @property
    def written(self) -> str:
        name = self.layout.lot_name(self.row)
        return " + ".join([name, *map(self.layout.lot_name, self.parts)]) if self.parts else name


class Bidders:
    """The one spelling of each bidder's name."""

    def __init__(self, mapping: SheetMapping, complaints: Complaints) -> None:
        self._spellings = {key_of(written): name for written, name in mapping.spellings.items()}
        self._complaints = complaints
        self._first: dict[str, str] = {}
        self._known: dict[str, str] = {}

    def of(self, layout: Layout, block: Block, row: Row) -> str | None:
        columns = block.roles.get("bidder", ())
        if len(columns) == 1 and (name := self._known.get(row.cells[columns[0]])):
            return name
        parts = [layout.read(row, column, readable) for column in columns]
        if not (written := " ".join(filter(None, parts)) or block.bidder):
            if columns and self._known:
                heading = layout.name_of(columns[0])
                fill = Remedy("fill", (heading,), when="if it is that of the row above")
                cause = "the bid has no bidder, so it counts as coming from a separate one"
                self._complaints.doubt("no bidder", layout.place(row), cause, fill)
            return None
        if written not in self._known:
            name = self._spellings.get(key_of(written), written)
            first = self._known[written] = self._first.setdefault(name.casefold(), name)
            if first != name:
                cause = f"{quote(name)} is taken to be {quote(first)}"
                self._complaints.warn(layout.place(row), cause)
        return self._known[written]


class OfferReader:
    def __init__(
        self,
        layout: Layout,
        lots: Lots,
        bidders: Bidders,
        goods: Goods,
        numbers: Numbers,
        complaints: Complaints,
    ) -> None:
        self._layout, self._lots, self._bidders = layout, lots, bidders
        self._goods, self._numbers, self._complaints = goods, numbers, complaints
        self.prices = Prices(layout, goods, numbers)
        self.left_out: list[LeftOut] = []
        self._bundles: dict[int, Bundle | None] = {}
        self._zeros: dict[str | None, list[Place]] = {}

    def offers(self) -> Iterator[Offer]:
        """An offer for each priced row of each block, bidder by bidder."""
        layout = self._layout
        rows = [row for row in layout.bid_rows if layout.names_goods(row) or self._has_price(row)]
        for row in rows if layout.whole_lots else ():
            if (bundle := self._bundle(row)) and len(bundle) == 1:
                self.prices.rows_of_lots.setdefault(next(iter(bundle)), row)
                self.prices.all_rows_of_lots.append((next(iter(bundle)), row))
        for block in layout.blocks:
            if not self._layout.price_columns(block):
                remedy = Remedy("columns", "price", when="to name it")
                self._complaints.error(layout.place(None), "no column has the prices", remedy)
                continue
            for package, is_repeated in self._packages(block, rows):
                try:
                    if offer := self._offer(block, package, is_repeated):
                        yield offer
                except InputError as error:
                    self._complaints.error(layout.place(package[0]), error)
        self._doubt_zeros_and_gaps()

    def _has_price(self, row: Row) -> bool:
        layout, cells = self._layout, row.cells
        priced = (c for b in layout.blocks for c in (*self._layout.price_columns(b), *b.columns))
        return not all(is_no_bid(cells[column]) for column in priced)

    def _bundle(self, row: Row) -> Bundle | None:
        """A row's goods are read once for all bidders. `None` if they have been complained of."""
        if row.number not in self._bundles:
            self._bundles[row.number] = None
            try:
                self._bundles[row.number] = self._lots.bundle(self._layout, row)
            except InputError as error:
                total = Remedy("rows", "total", f"#{row.number}", "if it is a total")
                remedies = [] if self._layout.names_goods(row) else [total]
                self._complaints.error(self._layout.place(row), error, *remedies)
        return self._bundles[row.number]

    def _packages(self, block: Block, rows: list[Row]) -> Iterator[tuple[list[Row], bool]]:
        """The rows of each bid, and whether each of them has the price of the whole."""
        spans = self._merged_prices(block, rows)
        if not spans and "package" not in block.roles:
            return (([row], False) for row in rows)
        table, column = self._layout.table, self._layout.price_columns(block)[0]
        is_each = (table.merged or ("package" if table.per == "lot" else "each")) == "each"
        packages: dict[object, tuple[list[Row], bool]] = {}
        for row in rows:
            key: object = row.number
            is_repeated = table.package_price == "repeated"
            bidder = key_of(block.cell(row, "bidder"))
            if first := spans.get(row.number):
                cells = [*row.cells[:column], first.cells[column], *row.cells[column + 1 :]]
                row, is_repeated = Row(row.number, cells), True
                key = key if is_each else (bidder, first.number)
            if any(name := tuple(key_of(row.cells[c]) for c in block.roles.get("package", ()))):
                key = bidder, name
            packages.setdefault(key, ([], is_repeated))[0].append(row)
        return iter(packages.values())

    def _merged_prices(self, block: Block, rows: list[Row]) -> dict[int, Row]:
        """For each row whose price is merged with other rows', the first of them."""
        layout, spans = self._layout, dict[int, Row]()
        column = self._layout.price_columns(block)[0]
        for merge in (m for m in layout.sheet.merges if m.left == column and m.top < m.bottom):
            span = [row for row in rows if merge.top <= row.number <= merge.bottom]
            if len(span) > 1 and is_amount(span[0].cells[column]):
                spans |= {row.number: span[0] for row in span}
                if layout.table.merged is None and "package" not in block.roles:
                    self._doubt_merge(span, column)
        return spans

    def _doubt_merge(self, span: list[Row], column: int) -> None:
        layout = self._layout
        names = " and ".join(quote(layout.label(row)) for row in span[:3])
        together = Remedy("merged", "package", when="if it is for all of them together")
        each = Remedy("merged", "each", when="if it is for each")
        taken, other = ("all of them", each) if layout.table.per == "lot" else ("each", together)
        cause = f"this price is merged over {names}, and is taken to be for {taken}"
        about = f"merged {layout.sheet.header[column]}/{layout.label(span[0])}"
        self._complaints.doubt(about, layout.place(span[0], column), cause, other)

    def _offer(self, block: Block, rows: list[Row], is_repeated: bool) -> Offer | None:
        layout, row = self._layout, rows[0]
        bundle = self._units(block, row)
        bidder = self._bidders.of(layout, block, row)
        if layout.conditions and not self._counts(block, row, bidder):
            return None
        for column in block.roles.get("currency", ()):
            layout.read(row, column, self._numbers.note_currency)
        price = self.prices.of(block, row, bundle or {})
        for part in rows[1:]:
            more = self._units(block, part)
            price = _price_of_package(price, self.prices.of(block, part, more or {}), is_repeated)
            bundle = more and bundle and dict(Counter(bundle) + Counter(more))
        if price is None:
            self._check_that_it_declines(block, row)
        if price is None or bundle is None:
            return None
        if self._is_zero_for_no_bid(price):
            self._zeros.setdefault(bidder, []).append(layout.place(row, price.column))
            return None
        offer = Offer(layout, block, row, bidder, bundle, price, price.amount, None, (*rows[1:],))
        if block.cell(row, "least").strip():
            self._make_divisible(offer)
        return offer

    def _units(self, block: Block, row: Row) -> Bundle | None:
        layout, bundle = self._layout, self._bundle(row)
        if bundle and layout.whole_lots:
            return {good: max(self._goods.supply[good], 1) for good in bundle}
        if bundle and block.cell(row, "quantity").strip():
            column = block.roles["quantity"][0]
            if (units := layout.read(row, column, self._numbers.count)) != 1:
                if units == 0 or list(bundle.values()) != [1]:
                    cause = 'a quantity is 1 or more of one good; for several, write "A x2, B x3"'
                    literal = Remedy("literal", True, when="if each name is one good")
                    raise InputError(complaint(layout.place(row, column), cause, literal))
                return dict.fromkeys(bundle, units)
        return bundle

    def _counts(self, block: Block, row: Row, bidder: str | None) -> bool:
        layout = self._layout
        if all(is_no_bid(row.cells[column]) for column in self._layout.price_columns(block)):
            return layout.whole_lots or "package" in block.roles
        for test in layout.conditions:
            if (cell := layout.cell_named(block, row, test.name)) is None:
                raise InputError(f"this bidder has no column {quote(test.name)}")
            if not layout.read(*cell, partial(test.holds, number=self._numbers.figure)):
                reason = f"it has {quote(tidy(cell[0].cells[cell[1]]))}, and needs {test.text}"
                place = layout.place(row, block.columns[0] if block.columns else None)
                self.left_out.append(LeftOut(place, bidder, layout.lot_name(row), reason))
                return False
        return True

    def _check_that_it_declines(self, block: Block, row: Row) -> None:
        """A list has a row only for a bid, so a price that is missing there is a mistake."""
        layout, column = self._layout, self._layout.price_columns(block)[0]
        if not layout.whole_lots and not (row.cells[column] + block.cell(row, "price")).strip():
            test = f'[{layout.name_of(column)}] <> ""'
            remedy = Remedy("only", test, when="if such a row is no bid")
            raise InputError(complaint(layout.place(row, column), "the cell is empty", remedy))

    def _is_zero_for_no_bid(self, price: Price) -> bool:
        table = self._layout.table
        if price.amount or price.rate or (price.stated and price.stated[0]):
            return False
        return (table.zero or ("no bid" if table.is_tabulation else "price")) == "no bid"

    def _make_divisible(self, offer: Offer) -> None:
        """Its `price` beside the rate is then paid once, unless that is only the extension."""
        layout, price, column = self._layout, offer.price, offer.block.roles["least"][0]
        least = layout.read(offer.row, column, self._numbers.count)
        if price.rate is None or price.size != sum(offer.bundle.values()):
            remedy = Remedy("per", "unit", when="if this is one")
            raise SheetError('a bid with a least number of units needs a "unit price"', remedy)
        offer.divisible = layout.read(
            offer.row, column, lambda _: as_divisible(offer.bundle, price.rate, least)
        )
        offer.amount = Decimal(0)
        if price.stated and price.stated[0] != price.amount:
            offer.amount, offer.price = price.stated[0], price._replace(stated=None)
        offer.price = offer.price._replace(working=None)

    def _doubt_zeros_and_gaps(self) -> None:
        for bidder, (place, *more) in self._zeros.items() if not self._layout.table.zero else ():
            cause = "0 is taken for no bid" + (f", here and in {len(more)} more" if more else "")
            remedy = Remedy("zero", "price", when="if it is a price")
            self._complaints.doubt(f"zero {bidder}", place, cause, remedy)
        for heading, cell in self.prices.empty_terms.items():
            cause = "this part of the price is empty, and counts as 0"
            self._complaints.doubt(f"empty {heading}", self._layout.place(*cell), cause)


def _price_of_package(
    first: Price | None, further: Price | None, is_repeated: bool
) -> Price | None:
    """The price of a package so far, with that of a further row."""
    if not first or not further or (is_repeated and first.amount == further.amount):
        return first or further
    if is_repeated:
        remedy = Remedy("package_price", "sum", when="if each row has its share")
        raise SheetError("the rows of this package have different prices", remedy)
    parts = (price.working or money.spell(price.amount) for price in (first, further))
    return Price(money.EXACT.add(first.amount, further.amount), first.column, " + ".join(parts))
