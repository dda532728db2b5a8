"""The columns of a list or a grid while they get their roles."""

import re
from functools import cache

from hybrid_wdp.model.errors import InputError
from hybrid_wdp.sheets import words
from hybrid_wdp.sheets.numbers import BLANKS, TICKS, Numbers
from hybrid_wdp.sheets.propose import figures
from hybrid_wdp.sheets.propose.draft import SAMPLE_ROWS, Draft
from hybrid_wdp.sheets.sheet import TITLE_ROWS, key_of

UNREAD = (*words.REMARKS, *words.TOTALS)
_SMALL_COUNT = re.compile(r"[0-9]{1,12}(\.0)?")


class Columns:
    """`source` is what names the bidder where the sheet has no column for it."""

    def __init__(self, draft: Draft, source: str | None) -> None:
        self.draft, self.source, naming = draft, source, draft.hints.naming
        self.headings = draft.layout.headings
        self.words = list(map(words.plain, self.headings))
        self.rows = draft.layout.rows[:SAMPLE_ROWS]
        known = {**words.BID_COLUMNS, **dict.fromkeys(("rate", "measure", "package", "basis"), ())}
        #: The first column of each role, and the role of each further one.
        self.roles = naming.roles_of(self.headings, known)
        self.more = {c: r for r in known for c in naming.given_columns(r, self.headings)[1:]}
        ignored = set(map(key_of, naming.ignored))
        for column, heading in enumerate(self.headings):
            if key_of(heading) in ignored or f"#{column + 1}" in ignored:
                self.more[column] = "ignore"
        #: The roles of a grid's rows that describe its goods.
        self.special: dict[int, str] = {}

    @property
    def price(self) -> int:
        return self.roles.get("price", self.roles.get("rate", 0))

    def cells(self, column: int) -> list[str]:
        return [cells[column] for number, cells in self.rows if number not in self.special]

    def series(self, column: int) -> list[float]:
        return figures.series_of(self.rows[:TITLE_ROWS], column)

    def left(self) -> list[int]:
        """The columns with a heading and no role."""
        taken = {*self.roles.values(), *self.more}
        return [c for c, heading in enumerate(self.headings) if heading and c not in taken]

    def texts(self) -> list[int]:
        """Those of them that hold names, and not ticks, figures or remarks."""
        left = (
            c
            for c in self.left()
            if self.words[c] not in UNREAD and self.headings[c] not in self.draft.goods
        )
        named = (column for column in left if not figures.are_figures(self.cells(column)))
        return [
            column for column in named if (kinds := self.kinds_of_cells(column))[1] > 2 * kinds[0]
        ]

    def kinds_of_cells(self, column: int) -> tuple[int, int]:
        """How many different texts in a column read as units, and how many do not."""
        texts = set(filter(str.strip, self.cells(column)))
        counts = sum(map(_is_count, texts))
        return counts, len(texts) - counts

    def are_units(self, column: int) -> bool:
        """Whether a column is ticks, or numbers with gaps, and so is no column of names."""
        rows = (row for row in self.rows if sum(map(bool, row.cells)) > 1)
        texts = [key_of(cells[column]) for number, cells in rows if number not in self.special]
        if all(text in TICKS or text in BLANKS or text in ("0", "1") for text in texts):
            return True
        gaps = sum(text in BLANKS or text == "0" for text in texts)
        counts = sum(
            text in TICKS or bool(_SMALL_COUNT.fullmatch(text)) for text in texts if text != "0"
        )
        return gaps + counts == len(texts) and gaps > (texts[-1] == "")


def _is_count(text: str) -> bool:
    try:
        _counter().count(text)
    except InputError:
        return False
    return True


@cache
def _counter() -> Numbers:
    return Numbers(["1,000.0"], given=None, comma_separated=True)
