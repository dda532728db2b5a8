"""Listings and labelled lines for a terminal. Users' names go in as `Text`, never as markup."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from rich import box
from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from hybrid_wdp.clearing.doubts import Doubt
from hybrid_wdp.model.errors import printable
from hybrid_wdp.model.money import spell
from hybrid_wdp.report.content.reading import doubt_lines
from hybrid_wdp.report.document import Cell, Listing, amount_format
from hybrid_wdp.wording import in_currency

#: Longer lists are cut, since `--json` serves them better than a screen does.
MOST_ROWS = 1000
LABEL_WIDTH = 9
#: A column of text is not squeezed below this. The table then runs over, and no digit is lost.
NARROWEST_TEXT = 10


def plain_table() -> Table:
    return Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)


def listing_view(listing: Listing, currency: str, things: str = "rows") -> Iterator[RenderableType]:
    if not listing.rows:
        yield Text(listing.if_empty)
        return
    kept = [n for n in range(len(listing.rows)) if n < MOST_ROWS or n in listing.sums]
    table, columns = plain_table(), []
    for column, is_numeric in listing.filled_columns().items():
        padded = amount_format((row[column] for row in listing.rows), currency)
        cells = (listing.rows[n][column] for n in kept)
        texts = [_text(padded(c) if isinstance(c, Decimal) else c, currency) for c in cells]
        heading, widest = printable(listing.header[column]), max(text.cell_len for text in texts)
        narrowest = widest if is_numeric else min(widest, NARROWEST_TEXT)
        table.add_column(
            Text(heading),
            justify="right" if is_numeric else "left",
            overflow="fold",
            min_width=max(narrowest, *map(len, heading.split())),
        )
        columns.append(texts)
    for position, row in zip(kept, zip(*columns, strict=True), strict=True):
        if position in listing.sums:
            table.add_section()
        table.add_row(*row, style="bold" if position in listing.sums else None)
    yield table
    if more := len(listing.rows) - len(kept):
        yield Text(f"... and {more} more {things}; --json lists them all.")


def doubts_view(doubts: Sequence[Doubt]) -> Iterator[Text]:
    for number, line in enumerate(doubt_lines(doubts)):
        yield Text(line, "" if number else "bold yellow")


def labelled(lines: Iterable[tuple[str, str | Text]]) -> Iterator[Text]:
    """Each line's label, and its text in line with the others'."""
    lines = list(lines)
    width = max(LABEL_WIDTH, *(len(label) + 2 for label, _ in lines))
    for label, text in lines:
        yield Text.assemble(
            f"{label}:".ljust(width), text if isinstance(text, Text) else printable(text)
        )


def paragraph(title: str, lines: Iterable[str]) -> Iterator[Text]:
    """A title with indented lines, and a blank line before it. Without lines, nothing."""
    if lines := list(lines):
        yield Text()
        yield Text(f"{printable(title)}:")
        yield from (Text(f"  {printable(line)}") for line in lines[:MOST_ROWS])
        if (more := len(lines) - MOST_ROWS) > 0:
            yield Text(f"  ... and {more} more; a report lists them all.")


def _text(cell: Cell, currency: str) -> Text:
    if isinstance(cell, Decimal):
        return Text(in_currency(spell(cell), currency))
    return Text("" if cell is None else printable(str(cell)))
