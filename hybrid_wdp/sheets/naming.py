"""Finding a header and the role of its columns, by the known words and by what the user said."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, islice, pairwise

from hybrid_wdp.sheets import measures
from hybrid_wdp.sheets.apply.header import position_in
from hybrid_wdp.sheets.numbers import is_amount
from hybrid_wdp.sheets.sheet import TITLE_ROWS, Row, key_of
from hybrid_wdp.sheets.words import (
    BID_COLUMNS,
    LIST_COLUMNS,
    MORE_BID_COLUMNS,
    OTHER_MATTERS,
    TELLING_WORDS,
    Vocabulary,
    plain,
)

MOST_HINTED_COLUMNS = 200


@dataclass(frozen=True)
class Naming:
    """What the user has said of the headings."""

    #: The headings of each role that was given.
    given: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    ignored: Sequence[str] = ()
    #: What the rows of a tabulation are: `lots` or `bidders`.
    rows: str | None = None

    @cached_property
    def spoken_for(self) -> set[str]:
        """The keys of all the headings that the user has named."""
        return set(map(key_of, chain(self.ignored, *self.given.values())))

    def with_role(self, role: str, heading: str) -> "Naming":
        """The same, with this role for a column in place of any other. `ignore` leaves it out."""
        key = key_of(heading)
        given = {r: tuple(h for h in self.given[r] if key_of(h) != key) for r in self.given}
        ignored = [name for name in self.ignored if key_of(name) != key]
        if role == "ignore":
            ignored.append(heading)
        else:
            given[role] = (*given.get(role, ()), heading) if role == "bidder" else (heading,)
        return Naming({r: named for r, named in given.items() if named}, ignored, self.rows)

    def roles_of(
        self, cells: Sequence[str], known: Vocabulary, taken: Collection[int] = ()
    ) -> dict[str, int]:
        """The column of each of the `known` roles that a row's cells name."""
        roles, columns = {}, dict[str, int]()
        for role in known:
            if (column := self.given_column(role, cells)) is not None:
                roles[role] = column
        spoken_for = self.spoken_for
        for column, cell in enumerate(cells):
            free = column not in taken and column not in roles.values()
            if free and not (spoken_for and key_of(cell) in spoken_for):
                columns.setdefault(plain(cell), column)
        for role, headings in known.items():
            if role not in roles and (found := next((h for h in headings if h in columns), None)):
                roles[role] = columns.pop(found)
        return roles

    def hinted_column(self, role: str, cells: Sequence[str], taken: Collection[int]) -> int | None:
        """The one column whose heading has a word that tells of this role: `Max bid (£)`."""
        spoken_for, found = self.spoken_for, []
        for column, cell in enumerate(cells[:MOST_HINTED_COLUMNS]):
            words = set(plain(cell).split())
            fits = len(words) <= 4 and words.isdisjoint(OTHER_MATTERS)
            if role == "price":
                fits &= words.isdisjoint((*BID_COLUMNS["id"][:-1], "number", "name"))
                fits &= not any(map(str.isdigit, words))
            if fits and column not in taken and key_of(cell) not in spoken_for:
                found += [] if words.isdisjoint(TELLING_WORDS[role]) else [column]
        return found[0] if len(found) == 1 else None

    def price_column(self, cells: Sequence[str]) -> int | None:
        for known in (BID_COLUMNS, MORE_BID_COLUMNS):
            if roles := self.roles_of(cells, {"price": known["price"], "rate": ()}):
                return next(iter(roles.values()))
        return self.hinted_column("price", cells, ())

    def list_roles(self, cells: Sequence[str]) -> dict[str, int]:
        """In a list with a supply or the like, the goods are in the first column by default."""
        known = {**LIST_COLUMNS, "measure": ()}
        roles = self.roles_of(cells, known)
        if "good" not in roles and not any(map(is_amount, cells)):
            first = next((column for column, cell in enumerate(cells) if cell.strip()), 0)
            roles = self.roles_of(cells, known, [first])
            hinted = self.hinted_column("supply", cells, [first]) is not None
            if roles or hinted or any(map(measures.is_measure, cells[first + 1 :])):
                roles["good"] = first
        if (supply := self.hinted_column("supply", cells, roles.values())) is not None:
            roles.setdefault("supply", supply)
        return roles

    def given_column(self, role: str, cells: Sequence[str]) -> int | None:
        return next(iter(self.given_columns(role, cells)), None)

    def given_columns(self, role: str, cells: Sequence[str]) -> list[int]:
        headings = self.given.get(role) or (self.given.get("goods", ()) if role == "good" else ())
        found = (column_headed(heading, cells) for heading in headings)
        return [column for column in found if column is not None]

    def bids_header(self, rows: Iterable[Row]) -> Row | None:
        """The first row that heads a column of prices, by a usual word before any other."""
        opening = list(islice(rows, TITLE_ROWS))
        unignored = Naming(self.given)
        for known in (BID_COLUMNS, MORE_BID_COLUMNS):
            for row in opening:
                if unignored._heads_bids(row.cells, known["price"]):
                    return row
        for row, below in pairwise(opening):
            column = self.hinted_column("price", row.cells, ())
            wide = sum(map(bool, row.cells)) >= max(sum(map(bool, below.cells)), 2)
            if column is not None and wide and not {"price", "rate"} & self.given.keys():
                under = (later.cells[column : column + 1] for later in opening if later > row)
                if not row.cells[0].startswith("%") and any(map(is_amount, chain(*under))):
                    return row
        return None

    def _heads_bids(self, cells: Sequence[str], prices: Sequence[str]) -> bool:
        if "price" in self.given or "rate" in self.given:
            priced = any(self.given_column(role, cells) is not None for role in ("price", "rate"))
        else:
            priced = "price" in self.roles_of(cells, {"price": prices})
        words = (c for c in map(str.strip, cells) if c and not c[0].isdigit() and not is_amount(c))
        return priced and len(list(islice(words, 2))) > 1 and not cells[0].startswith("%")

    def list_header(self, rows: Iterable[Row]) -> Row | None:
        """The first row that heads a list of goods, with a supply or the like before any other."""
        opening = list(islice(rows, TITLE_ROWS))
        return _first(opening, self.heads_a_full_list) or _first(
            opening, lambda cells: "good" in self.roles_of(cells, LIST_COLUMNS)
        )

    def heads_a_full_list(self, cells: Sequence[str]) -> bool:
        """Whether a row heads goods and their supply, reserves or measure."""
        roles = self.list_roles(cells)
        return "good" in roles and (len(roles) > 1 or any(map(measures.is_measure, cells)))


def column_headed(heading: str, cells: Sequence[str]) -> int | None:
    """The column that the user means, whose unit or punctuation may be left out."""
    for same in (key_of, plain):
        found = [column for column, cell in enumerate(cells) if same(cell) == same(heading)]
        if len(found) == 1 or (found and same is key_of):
            return found[0]
    position = position_in(heading)
    return position - 1 if position and position <= len(cells) else None


def _first(rows: list[Row], is_header: Callable[[Sequence[str]], bool]) -> Row | None:
    """A title of one cell, such as `Lots`, gives way to a header of several."""
    found = [row for row in rows if is_header(row.cells)]
    wide = (row for row in found[:2] if sum(bool(cell.strip()) for cell in row.cells) > 1)
    return next(wide, found[0] if found else None)
