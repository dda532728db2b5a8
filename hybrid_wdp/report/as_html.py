"""A report as one page that needs no network, and prints well."""

import html
import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from importlib import resources

from hybrid_wdp.model.errors import printable
from hybrid_wdp.report.content.reading import HOW_TO_MAP, doubts_title
from hybrid_wdp.report.document import Cell, Chart, Document, Facts, Listing, Picture, amount_format
from hybrid_wdp.wording import FEW_GOODS, in_currency, with_cents

#: Stepping round the colour wheel by this angle keeps successive hues far apart.
GOLDEN_ANGLE = 137.5
#: A chart's rows, in pixels, and the length of its longest bar, in percent of its width.
CHART_ROW, BAR_TOP, BAR_HEIGHT, LONGEST_BAR = 48, 20, 20, 64
SHORT_TEXT = 18
_LONG_WORD = re.compile(r"\S{25}")
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"


def document_html(document: Document) -> bytes:
    return "\n".join(_page(document)).encode()


def _page(document: Document) -> Iterator[str]:
    title, source, currency = document.title, _text(document.source), document.currency
    style = resources.files(__package__).joinpath("report.css").read_text()
    yield '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">'
    yield '<meta name="viewport" content="width=device-width, initial-scale=1">'
    yield f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
    yield f"<title>{title} {source}</title>\n<style>\n{style}</style>\n</head>\n<body>"
    yield f'<h1>{title}</h1>\n<p class="source">{source}</p>'
    if document.doubts:
        yield from _doubts(document.doubts)
    yield '<dl class="totals">'
    for label, figure in document.figures:
        yield f"<div><dt>{label}</dt><dd>{_text(figure_text(figure, currency))}</dd></div>"
    verdict = _text(document.status[0].upper() + document.status[1:])
    kind = "proved" if document.proved else "unproved"
    yield f'<div class="{kind}"><dt>Status</dt><dd>{verdict}</dd></div>'
    yield "</dl>"
    if document.summary:
        yield f"<p>{_text(document.summary)}</p>"
    for section in document.sections:
        match section:
            case Listing():
                yield from _table(section, currency)
            case Facts():
                yield from _facts(section)
            case Picture():
                yield from _picture(section)
            case Chart():
                yield from _chart(section, currency)
    yield "</body>\n</html>\n"


def _doubts(doubts: Sequence[Sequence[str]]) -> Iterator[str]:
    yield f'<section class="doubts unproved">\n<h2>{doubts_title(len(doubts))}</h2>'
    for cause, *remedies in doubts:
        yield f"<p>{_text(cause)}</p>"
        if remedies:
            yield f"<ul>{''.join(f'<li>{_text(remedy)}</li>' for remedy in remedies)}</ul>"
    yield f'<p class="note">{HOW_TO_MAP}</p>\n</section>'


def _table(listing: Listing, currency: str) -> Iterator[str]:
    yield f"<h2>{listing.title}</h2>"
    if not listing.rows:
        yield f"<p>{listing.if_empty}</p>"
        return
    if listing.note:
        yield f'<p class="note">{_text(listing.note)}</p>'
    columns = {
        n: ' class="number"' if numeric else _wrapping(listing, n)
        for n, numeric in listing.filled_columns().items()
    }
    headings = (f"<th{kind}>{_text(listing.header[n])}</th>" for n, kind in columns.items())
    yield f"<table>\n<thead><tr>{''.join(headings)}</tr></thead>"
    for position, row in enumerate(row_texts(listing, currency)):
        cells = (f"<td{kind}>{html.escape(row[n])}</td>" for n, kind in columns.items())
        opening = '<tr class="sum">' if position in listing.sums else "<tr>"
        yield f"{opening}{''.join(cells)}</tr>"
    yield "</table>"


def _wrapping(listing: Listing, column: int) -> str:
    """Short text stays on one line, and only a very long word is ever broken."""
    texts = [str(row[column]) for row in listing.rows]
    if max(map(len, texts)) <= SHORT_TEXT:
        return ' class="short"'
    return ' class="long"' if any(map(_LONG_WORD.search, texts)) else ""


def _facts(facts: Facts) -> Iterator[str]:
    yield f'<h2>{facts.title}</h2>\n<table class="facts">'
    for label, fact in facts.rows:
        yield f"<tr><th>{label}</th><td>{_text(fact)}</td></tr>"
    yield f"<tr><th>Program</th><td>hybrid-wdp {_version()}</td></tr>\n</table>"


def _picture(picture: Picture) -> Iterator[str]:
    """A bar for each good, cut into its winners' shares. Each is named, so no colour is needed."""
    hues = {name: round(210 + n * GOLDEN_ANGLE) % 360 for n, name in enumerate(picture.winners)}
    many = " many" if len(picture.units) > FEW_GOODS else ""
    yield f'<h2>Who gets what</h2>\n<div class="picture{many}">'
    for good in picture.units:
        shares = picture.shares(good)
        whole = sum(units for _, units in shares)  # A tender may buy a surplus.
        yield f'<div class="good"><b>{_text(good)}</b><div class="bar">'
        for name, units in shares:
            colour = f"background:hsl({hues[name]} 60% 82%)" if name else ""
            label = _text(name or picture.nobody) + (f" &times;{units}" if whole > 1 else "")
            kind, style = "" if colour else ' class="unsold"', f"flex:{units / whole:.4f};{colour}"
            yield f'<span{kind} style="{style}" title="{label}">{label}</span>'
        yield "</div></div>"
    yield "</div>"


def _chart(chart: Chart, currency: str) -> Iterator[str]:
    """Bars start at zero. What a bar has beyond the first stands out in another colour."""
    rows, column = chart.listing.rows, chart.listing.header.index(chart.column)
    amounts = [row[column] for row in rows]
    sizes = [max(float(amount or 0), 0) for amount in amounts]
    lengths = [LONGEST_BAR * size / (max(sizes) or 1) for size in sizes]
    mark = LONGEST_BAR if amounts[0] is None else lengths[0]
    padded = amount_format(amounts, currency)
    yield f"<h2>{chart.title}</h2>"
    yield f'<svg class="chart" width="100%" height="{CHART_ROW * len(rows)}">'
    for place, (amount, length) in enumerate(zip(amounts, lengths, strict=True)):
        top = place * CHART_ROW + BAR_TOP
        bar = f'y="{top}" height="{BAR_HEIGHT}"'
        yield f'<text class="name" y="{top - 5}">{_cell(rows[place][0], currency)}</text>'
        yield f'<rect class="beyond" {bar} width="{length:.2f}%"/>'
        yield f'<rect {bar} width="{min(length, mark):.2f}%"/>'
        figure = _cell(padded(amount), currency) if isinstance(amount, Decimal) else ""
        label = ", ".join(filter(None, (figure, _text(chart.remarks[place]))))
        yield f'<text x="{length:.2f}%" dx="{6 if length else 0}" y="{top + 15}">{label}</text>'
    yield "</svg>"


def row_texts(listing: Listing, currency: str) -> Iterator[list[str]]:
    """The cells as a page spells them, but not yet escaped."""
    padded = amount_format((value for row in listing.rows for value in row), currency)
    for row in listing.rows:
        yield [
            _spelled(padded(cell) if isinstance(cell, Decimal) else cell, currency) for cell in row
        ]


def figure_text(figure: Cell, currency: str) -> str:
    whole_cents = with_cents(figure) if currency and isinstance(figure, Decimal) else figure
    return _spelled(whole_cents, currency)


def _spelled(value: Cell, currency: str) -> str:
    if isinstance(value, Decimal):
        return printable(in_currency(f"{value:,f}", currency))
    return printable("" if value is None else str(value))


def _cell(value: Cell, currency: str) -> str:
    return html.escape(_spelled(value, currency))


def _text(text: str) -> str:
    return html.escape(printable(text))


def _version() -> str:
    from importlib import metadata  # Every command would otherwise wait for it at start-up.

    try:
        return metadata.version("hybrid-wdp")
    except metadata.PackageNotFoundError:  # It runs from a checkout that is not installed.
        return ""
