"""Random tenders, written in random layouts with random words, each with its true mapping."""

import csv
import io
from dataclasses import dataclass, field
from decimal import Decimal

from hybrid_wdp.sheets import words
from hybrid_wdp.sheets.complaints import as_toml

#: Words that the proposal knows, and that can yet be anybody's name or any heading. A column
#: `Reserve` is always what it says, since it has figures like a bidder's.
KNOWN = sorted(
    word
    for word in {
        *(*words.FIGURES, *words.REMARKS, *words.SUPPLY, *words.TOTALS, *words.ABOUT_A_BID),
        *(*words.BID_COLUMNS["price"], *words.BID_COLUMNS["goods"], *words.IDENTIFIERS),
        *("last", "miles", "acres", "vat", "credit", "delivery", "region", "year", "origin"),
    }
    if word.isascii() and word.isalpha() and word not in ("price", *words.RESERVE)
)
USUAL = {
    "lot": ["Lot", "Item", "Lane", "Item No."],
    "bidder": ["Bidder", "Supplier", "Carrier"],
    "quantity": ["Qty", "Quantity", "Annual volume"],
    "rate": ["Unit price", "Unit cost"],
    "price": ["Total", "Amount", "Total price"],
    "note": ["Description", "Notes"],
}


@dataclass
class Tender:
    """`rates` has the price of one unit, by bidder and lot. Without quantities, a lot is one."""

    lots: list[str]
    bidders: list[str]
    quantities: dict[str, int]
    rates: dict[tuple[str, str], Decimal]

    def price(self, bidder, lot):
        return self.rates[bidder, lot] * self.quantities.get(lot, 1)

    @property
    def offers(self):
        return sorted((bidder, lot, self.price(bidder, lot)) for bidder, lot in self.rates)


@dataclass
class Written:
    rows: list[list[object]] = field(default_factory=list)
    mapping: dict[str, object] = field(default_factory=dict)

    def text(self, separator):
        csv.writer(text := io.StringIO(), delimiter=separator).writerows(self.rows)
        return text.getvalue()

    @property
    def toml(self):
        lines = (f"{key} = {as_toml(value)}\n" for key, value in self.mapping.items())
        return f'version = 1\nside = "buy"\nliteral = true\n[[bids]]\n{"".join(lines)}'


class Writer:
    def __init__(self, random):
        self.random, self._used = random, set()
        self._oddness = random.choice([0, 0.15, 0.5])

    def word(self, usual=()):
        """A word that the sheet does not have yet: a usual one, a known one or a made-up one."""
        random = self.random
        while True:
            word = "".join(random.choice("bdfgklmnprst") + random.choice("aeiou") for _ in "abc")
            if random.random() < self._oddness:
                word = random.choice([random.choice(KNOWN), word]).title()
            else:
                word = random.choice(usual or [word.title()])
            if word.lower() not in self._used:
                self._used.add(word.lower())
                return word
            usual = ()

    def tender(self):
        random = self.random
        count, stem = random.randint(2, 6), random.choice(["Lot ", "Route ", "", None])
        lots = [self.word() if stem is None else f"{stem}{n + 1}" for n in range(count)]
        bidders = [self.word() for _ in range(random.randint(2, 4))]
        quantities = {lot: random.randint(2, 900) for lot in lots if count % 2}
        rates = {}
        for lot in lots:
            usual = random.uniform(5, 90) * (1 if quantities else 100)
            for bidder in bidders:
                if lot == lots[0] or bidder == bidders[0] or random.random() < 0.85:
                    rates[bidder, lot] = Decimal(f"{usual * random.uniform(0.8, 1.2):.2f}")
        return Tender(lots, bidders, quantities, rates)

    def write(self, tender):
        written = self.random.choice([self._list, self._tabulation, self._blocks])(tender)
        titles = [[f"{self.word()} tender"] for _ in range(self.random.choice([0, 0, 1, 2]))]
        written.rows[:0] = titles
        if written.mapping.get("turned"):
            written.mapping["range"] = f"{len(titles) + 1}:"
        elif "names" in written.mapping:
            written.mapping |= {"names": len(titles) + 1, "header": len(titles) + 2}
        return written

    def _list(self, tender):
        cells = {"bidder": lambda b, _: b, "lot": lambda _, lot: lot}
        if tender.quantities:
            cells |= {"quantity": lambda _, lot: tender.quantities[lot]}
            cells |= {"rate": lambda *bid: tender.rates[bid]}
        if not tender.quantities or self.random.random() < 0.5:
            cells["price"] = tender.price
        if self.random.random() < 0.3:
            cells["note"] = lambda *_: self.random.choice(["", "by post", "see the letter"])
        roles = self.random.sample(list(cells), len(cells))
        headings = {role: self.word(USUAL[role]) for role in roles}
        rows = [[cells[role](*bid) for role in roles] for bid in tender.rates]
        mapping = {f"columns.{r.replace('lot', 'goods')}": h for r, h in headings.items()}
        mapping["per"] = "unit" if tender.quantities else "lot"
        return Written([list(headings.values()), *rows], mapping)

    def _shared(self, tender, corner):
        """The columns beside the prices, and their part of the mapping."""
        # A corner that calls the bidders lots is believed: nothing else in the sheet need differ.
        heading, other = self.word(USUAL[corner]), "goods" if corner == "bidder" else "bidder"
        heading = USUAL[corner][0] if heading.lower() in words.CORNERS[other] else heading
        columns = {"goods": [heading, *tender.lots]}
        if self.random.random() < 0.4 and corner == "lot":
            columns["note"] = [self.word(USUAL["note"]), *(self.word() for _ in tender.lots)]
        if tender.quantities:
            columns["quantity"] = [self.word(USUAL["quantity"]), *tender.quantities.values()]
        mapping = {f"columns.{role}": cells[0] for role, cells in columns.items()}
        return list(columns.values()), mapping | {"per": "unit" if tender.quantities else "lot"}

    def _cells(self, tender, bidder, price):
        declined = self.random.choice(["", "no bid", "-"])
        return [price(bidder, t) if (bidder, t) in tender.rates else declined for t in tender.lots]

    def _add_totals(self, tender, shared, totals, mapping):
        mapping["rows.total"] = label = self.word(["Total", "Grand total"])
        for place, column in enumerate(shared):
            column.append("" if place else label)
        for bidder, column in totals.items():
            column.append(sum(price for b, _, price in tender.offers if b == bidder))

    def _tabulation(self, tender):
        is_turned = not tender.quantities and self.random.random() < 0.4
        shared, mapping = self._shared(tender, "bidder" if is_turned else "lot")
        rates = tender.rates
        prices = {b: [b, *self._cells(tender, b, lambda *bid: rates[bid])] for b in tender.bidders}
        if self.random.random() < 0.6:
            self._add_totals(tender, shared, prices, mapping)
        is_last = not is_turned and self.random.random() < 0.15
        columns = [*prices.values(), *shared] if is_last else [*shared, *prices.values()]
        rows = columns if is_turned else list(map(list, zip(*columns, strict=True)))
        return Written(rows, mapping | {"bidders": tender.bidders, "turned": is_turned})

    def _blocks(self, tender):
        if not tender.quantities:
            return self._tabulation(tender)
        shared, mapping = self._shared(tender, "lot")
        rate, price = self.word(USUAL["rate"]), self.word(USUAL["price"])
        rates = {
            b: [rate, *self._cells(tender, b, lambda *bid: tender.rates[bid])]
            for b in tender.bidders
        }
        prices = {b: [price, *self._cells(tender, b, tender.price)] for b in tender.bidders}
        if self.random.random() < 0.6:
            self._add_totals(tender, [*shared, *rates.values()], prices, mapping)
        columns = [*shared, *(block[b] for b in tender.bidders for block in (rates, prices))]
        rows = list(map(list, zip(*columns, strict=True)))
        mapping |= {"block": [rate, price], "columns.rate": rate, "columns.price": price}
        mapping["bidders"] = tender.bidders
        if self.random.random() < 0.3:
            rows[0][len(shared) :] = [f"{b} {f}" for b in tender.bidders for f in (rate, price)]
            return Written(rows, mapping)
        names = [*[""] * len(shared), *(cell for b in tender.bidders for cell in (b, ""))]
        return Written([names, *rows], mapping | {"names": 1})
