"""Which rows of a tabulation are lots, and which are totals, terms or notes."""

from itertools import accumulate

from hybrid_wdp.model.errors import quote
from hybrid_wdp.sheets import words
from hybrid_wdp.sheets.bundles.labels import label_of
from hybrid_wdp.sheets.complaints import Remedy
from hybrid_wdp.sheets.formulas import as_name
from hybrid_wdp.sheets.numbers import is_figure, is_no_bid, is_percentage
from hybrid_wdp.sheets.propose import figures, lot_names
from hybrid_wdp.sheets.propose.draft import Draft
from hybrid_wdp.sheets.propose.unused import possible_tests, price_name
from hybrid_wdp.sheets.sheet import Row, Unreadable, key_of
from hybrid_wdp.sheets.words import plain

#: A total that stands above its items has at most this many.
LONGEST_SECTION = 200
#: A tax or a contingency is at most this share of what it is on.
LARGEST_SHARE = 0.3


class LotRows:
    """Takes the rows in their order, since a total is known by the rows above it."""

    def __init__(self, draft: Draft) -> None:
        self._draft, self._layout = draft, (layout := draft.layout)
        self._priced = [
            column
            for block in layout.blocks
            for column in block.columns
            if column in (*layout.price_columns(block), *block.roles.get("price", ()))
        ]
        self._labels = [c for role in ("goods", "note") for c in layout.roles.get(role, ())]
        self._values = {
            number: [figures.value_of(cells[c]) if is_figure(cells[c]) else 0 for c in self._priced]
            for number, cells in layout.rows
        }
        self._lots: list[Row] = []
        #: The sums of each column so far and since the last total: plain, and then extended.
        self._sums = [[0.0] * len(self._priced) for _ in range(4)]
        self._since_total = 0
        self._last_total: list[float] = []

    def propose(self) -> None:
        draft, layout, roles = self._draft, self._layout, dict[int, str]()
        ignored = set(map(key_of, draft.hints.naming.ignored))
        for place, row in enumerate(layout.rows):
            if (role := layout.row_roles.get(row.number)) is None:
                role = "note" if key_of(layout.label(row)) in ignored else self._role(row, place)
                if role != "bid" and not (draft.reviewing and self._is_idle(row)):
                    roles[row.number] = role
            if role == "bid":
                self._add_lot(row)
            elif role == "total":
                self._since_total, self._last_total = 0, self._values[row.number]
                self._sums[1] = self._sums[3] = [0.0] * len(self._priced)
        uncounted = [row for row in self._lots if not self._quantity(row)]
        lot_names.find_packages(draft, self._lots, uncounted)
        priced = [row for row in uncounted if any(self._values[row.number])]
        lot_names.doubt_misfits(draft, priced)
        lot_names.doubt_by_prices(draft, priced, self._values)
        draft.take_rows(roles)

    def _is_idle(self, row: Row) -> bool:
        """A row with no lot and no price is passed over under any mapping."""
        return not self._layout.lot_name(row) and not self._cells(row)

    def _cells(self, row: Row) -> list[str]:
        return [cell for column in self._priced if not is_no_bid(cell := row.cells[column])]

    def _add_lot(self, row: Row) -> None:
        self._lots.append(row)
        self._since_total += 1
        values, quantity = self._values[row.number], self._quantity(row) or 1
        for place, factor in enumerate((1, 1, quantity, quantity)):
            self._sums[place] = [
                s + n * factor for s, n in zip(self._sums[place], values, strict=True)
            ]

    def _quantity(self, row: Row) -> float:
        counted = self._layout.roles.get("quantity")
        return figures.value_of(row.cells[counted[0]]) if counted else 0

    def _role(self, row: Row, place: int) -> str:
        layout, values, cells = self._layout, self._values[row.number], self._cells(row)
        name, label = layout.lot_name(row), layout.label(row)
        if name in self._draft.goods or lot_names.is_alias(self._draft, name):
            return "bid"
        if name and self._quantity(row) and plain(name) not in words.TOTALS:
            return "credit" if self._is_credit(row) else "bid"
        if cells and not any(is_figure(cell) or isinstance(cell, Unreadable) for cell in cells):
            return self._role_of_words(row, name, label)
        if any(map(is_percentage, cells)):
            return self._role_of_percentages(row, name, label)
        if not any(values):
            return self._role_with_no_price(row, name, label)
        if self._is_total(row, name, label) or self._heads_a_section(row, place):
            return "total"
        return "credit" if self._is_credit(row) else self._role_by_label(row, name, label)

    def _role_of_words(self, row: Row, name: str, label: str) -> str:
        """A row of words describes the bidders. Yes and no may say whose bids count."""
        layout, draft = self._layout, self._draft
        if self._follows_the_series(name) and self._lots:
            return "bid"  # Its cells are complained of when they are read.
        if name and key_of(name) == key_of(layout.lot_name(Row(0, layout.headings))):
            remedy = Remedy("range", f":{row.number - 1}", when="to read only the first")
            cause = "a second table begins here, and needs a section [[bids]] with its own range"
            draft.doubt_row(row, cause, remedy, refuses=True)
            return "note"
        cells = [row.cells[layout.cell_of(block, row)[1]] for block in layout.blocks]
        is_remark = layout.sheet.turned or self._is_summary(label) or figures.are_yes_or_no(cells)
        if tests := possible_tests(label, cells, describes=not label):
            cause = f"{quote(label)} differs among the bidders, and is not used"
            draft.doubt_row(row, cause, *tests)
        elif name and not is_remark:
            remedy = draft.row_as("bid", row, "if it is a lot")
            draft.doubt_row(row, f"{quote(label)} has no prices, and is taken for a note", remedy)
        return "note"

    def _role_of_percentages(self, row: Row, name: str, label: str) -> str:
        draft, cause = self._draft, f"{quote(label)} is no lot, and is not acted on"
        formula = f"{price_name(draft)} * (1 - {as_name(label)})"
        discount = Remedy("price", formula, when="if it is off each price")
        as_a_note = draft.row_as("note", row, "if it does not count")
        draft.doubt_row(row, cause, discount, as_a_note, refuses=bool(name))
        return "note"

    def _role_with_no_price(self, row: Row, name: str, label: str) -> str:
        """Such a row is a lot that nobody bid for, or else a heading or a sentence."""
        if self._is_summary(label) or words.TOTAL.search(plain(label)):
            return "note"
        filled = sum(bool(cell.strip()) for cell in row.cells)
        is_heading = name.endswith(":") or (name.isupper() and len(name) > 6)
        is_short = len(name.split()) <= 3 and not is_heading and not self._draft.goods.closed
        is_lot = bool(name) and (filled > 1 or (is_short and "quantity" not in self._layout.roles))
        if is_lot and not any(row.cells[column].strip() for column in self._priced):
            remedy = self._draft.row_as("note", row, "if it is a heading")
            self._draft.doubt_row(
                row, f"{quote(label)} is taken for a lot that nobody bid for", remedy
            )
        return "bid" if is_lot else "note"

    def _is_summary(self, label: str) -> bool:
        word = plain(label)
        begins_so = word.split(" ")[0] in words.SUMMARIES and words.is_about_lots(label)
        return word in words.SUMMARIES or begins_so or words.is_estimate(label)

    def _is_total(self, row: Row, name: str, label: str) -> bool:
        """A total is known by its label, or by being the sum of the rows above for every bidder."""
        draft, word = self._draft, plain(label)
        stated = [(c, value) for c, value in enumerate(self._values[row.number]) if value]
        adds_up = all(
            any(sums[c] and abs(sums[c] - value) < 1 for sums in self._sums) for c, value in stated
        )
        described = any(plain(row.cells[column]) in words.TOTALS for column in self._labels)
        as_a_lot = draft.row_as("bid", row, "if it is a lot")
        if described or words.TOTAL.search(word):
            is_plain = described or not name or words.is_about_lots(label)
            if is_plain or adds_up or words.TOTAL.fullmatch(word.split(" ")[-1]):
                return True
            remedies = draft.row_as("total", row, "if it is a total"), as_a_lot
            draft.doubt_row(
                row, f"{quote(label)} could be a lot or a total", *remedies, refuses=True
            )
            return False
        if not name:
            return adds_up and bool(stated)
        is_named_so = self._follows_the_series(name) or lot_names.is_package(name)
        if not adds_up or self._since_total < 2 or len(stated) < 2 or is_named_so:
            return False
        cause = f"{quote(label)} is the sum of the rows above, and is taken for a total"
        draft.doubt_row(row, cause, as_a_lot)
        return True

    def _follows_the_series(self, name: str) -> bool:
        label = label_of(name)
        earlier = label_of(self._layout.lot_name(self._lots[-1])) if self._lots else label
        return bool(label and earlier and label.prefix == earlier.prefix)

    def _heads_a_section(self, row: Row, place: int) -> bool:
        """Whether a row is the sum of some that follow it, for every bidder."""
        layout, draft, stated = self._layout, self._draft, self._values[row.number]
        below, name = layout.rows[place + 1 : place + LONGEST_SECTION], layout.lot_name(row)
        first = layout.lot_name(below[0]) if below else ""
        is_numbered = not name or first.startswith((f"{name}.", f"{name}-"))
        if not is_numbered and (sum(map(bool, stated)) < 2 or lot_names.is_package(name)):
            return False
        series = (self._values[later.number] for later in below)
        sums = accumulate(series, lambda a, b: [x + y for x, y in zip(a, b, strict=True)])
        for count, running in enumerate(sums, 1):
            gaps = [total - n for n, total in zip(stated, running, strict=True) if n]
            if max(gaps) > 1:
                break
            if min(gaps) > -0.015 and max(gaps) < 0.015 and (count > 1 or is_numbered):
                taken, other = ("a total", "bid") if is_numbered else ("a lot", "total")
                cause = f"{quote(name)} is the sum of the rows below it, and is taken for {taken}"
                if name:
                    draft.doubt_row(row, cause, draft.row_as(other, row, "if it is not"))
                return is_numbered
        return False

    def _is_credit(self, row: Row) -> bool:
        """Negative figures or a trade-in are one. `Credit` may as well name a lot."""
        draft, values, label = self._draft, self._values[row.number], self._layout.label(row)
        text = plain(" ".join(row.cells[column] for column in self._labels))
        as_a_note = draft.row_as("note", row, "if it does not count")
        if not any(values):
            return False
        if max(values) > 0 and not words.ROW_LABELS["trade-in"].search(text):
            if words.ROW_LABELS["credit"].search(text):
                as_a_credit = draft.row_as("credit", row, "if each bidder gives it once")
                draft.doubt_row(row, f"{quote(label)} is taken for a lot", as_a_credit, as_a_note)
            return False
        cause = f"{quote(label)} is taken for a credit, which a bidder gives once if it wins"
        as_a_lot = [draft.row_as("bid", row, "if it is a lot")] if min(values) >= 0 else []
        may_be_a_rate = self._quantity(row) > 1 and "price" not in draft.table.columns
        draft.doubt_row(row, cause, as_a_note, *as_a_lot, refuses=may_be_a_rate)
        return True

    def _is_share(self, row: Row) -> bool:
        """Whether a row is one round percentage of the rows above, for every bidder."""
        for base in filter(None, (self._last_total, *self._sums)):
            pairs = [
                (n, whole)
                for n, whole in zip(self._values[row.number], base, strict=True)
                if n and whole
            ]
            share = round(pairs[0][0] / pairs[0][1], 3) if pairs else 0
            fits = all(abs(n - share * whole) <= min(0.5, n / 2000 + 0.005) for n, whole in pairs)
            if fits and len(set(pairs)) > 1 and 0 < share <= LARGEST_SHARE:
                return True
        return False

    def _role_by_label(self, row: Row, name: str, label: str) -> str:
        draft, values, word = self._draft, self._values[row.number], plain(label)
        as_a_lot = [draft.row_as("bid", row, "if it is a lot")] if name else []
        as_a_note = draft.row_as("note", row, "if it does not count")
        as_a_term = draft.as_a_term(label or f"#{row.number}")
        if words.ROW_LABELS["max_lots"].search(word):
            cause = f"{quote(label)} is taken for the most lots that each bidder may win"
            draft.doubt_row(row, cause, as_a_note)
            return "max_lots"
        if self._is_summary(label) or not name:
            others = [self._values[lot.number] for lot in self._lots]
            is_explained = words.is_estimate(label) or figures.is_numbering(values)
            if not is_explained and not (others and figures.follows_from(values, others)):
                cause = f"the figures of {quote(label) if label else 'this row'} are not used"
                draft.doubt_row(row, cause, *as_a_lot, *as_a_term[:2])
            return "note"
        if self._follows_the_series(name):
            return "bid"
        is_called_so, is_share = bool(words.TAXES.search(word)) or "%" in label, self._is_share(row)
        if is_share and (is_called_so or not self._since_total):
            cause = f"{quote(label)} is taken for a tax or the like, and is left out"
            draft.doubt_row(row, cause, *as_a_lot)
            return "note"
        if is_share or words.TAXES.search(word):
            cause = f"{quote(label)} may be a tax or the like, but is read as a lot"
            draft.doubt_row(row, cause, as_a_note)
        elif words.ROW_LABELS["other"].search(key_of(label)) and not label_of(name):
            cause = f"{quote(label)} may hold no prices of a lot"
            if all(n % 1 == 0 and n <= len(self._lots) for n in values):
                as_a_term[:2] = [draft.row_as("max_lots", row, "if it is the most lots to win")]
            draft.doubt_row(row, cause, *as_a_term, *as_a_lot, refuses=True)
        return "bid"
