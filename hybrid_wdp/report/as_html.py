"""A sale as one page that needs no network, and prints well."""

import html
from collections import Counter, defaultdict
from collections.abc import Iterator
from decimal import Decimal
from importlib import resources

from hybrid_wdp.model.errors import printable
from hybrid_wdp.report.clearing import Cell, Clearing, Listing, amount_format
from hybrid_wdp.report.wording import FEW_GOODS, in_currency

#: Stepping round the colour wheel by this angle keeps successive hues far apart.
GOLDEN_ANGLE = 137.5
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"


def clearing_html(clearing: Clearing) -> bytes:
    return "\n".join(_page(clearing)).encode()


def _page(clearing: Clearing) -> Iterator[str]:
    source = _text(clearing.origins[0].name) if clearing.origins else ""
    style = resources.files(__package__).joinpath("report.css").read_text()
    currency = clearing.currency
    proved = clearing.result.status == "optimal"
    yield '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">'
    yield '<meta name="viewport" content="width=device-width, initial-scale=1">'
    yield f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
    yield f"<title>Auction result {source}</title>\n<style>\n{style}</style>\n</head>\n<body>"
    yield f'<h1>Auction result</h1>\n<p class="source">{source}</p>\n<dl class="totals">'
    for label, amount in clearing.totals():
        yield f"<div><dt>{label}</dt><dd>{_cell(amount, currency)}</dd></div>"
    verdict = _text(clearing.optimality[0].upper() + clearing.optimality[1:])
    kind = "proved" if proved else "unproved"
    yield f'<div class="{kind}"><dt>Status</dt><dd>{verdict}</dd></div>'
    yield "</dl>"
    yield from _table(clearing.payment_listing(), currency, "No bid wins.")
    yield from _table(clearing.winner_listing(), currency, "No bid wins.")
    yield from _picture(clearing)
    yield from _table(clearing.unsold_listing(), currency, "Everything is sold.")
    yield '<h2>Rules and evidence</h2>\n<table class="facts">'
    for label, fact in clearing.facts():
        yield f"<tr><th>{label}</th><td>{_text(fact)}</td></tr>"
    yield f"<tr><th>Program</th><td>hybrid-wdp {_version()}</td></tr>\n</table>"
    yield from _table(clearing.loser_listing(), currency, "Every bid wins.")
    yield "</body>\n</html>\n"


def _table(listing: Listing, currency: str, if_empty: str) -> Iterator[str]:
    yield f"<h2>{listing.title}</h2>"
    if not listing.rows:
        yield f"<p>{if_empty}</p>"
        return
    columns = {
        column: ' class="number"' * any(isinstance(value, Decimal | int) for value in values)
        for column, values in enumerate(zip(*listing.rows, strict=True))
        if any(value is not None for value in values)
    }
    headings = (f"<th{kind}>{listing.header[column]}</th>" for column, kind in columns.items())
    yield f"<table>\n<thead><tr>{''.join(headings)}</tr></thead>"
    padded = amount_format(value for row in listing.rows for value in row)
    for given in listing.rows:
        row = [padded(value) if isinstance(value, Decimal) else value for value in given]
        cells = (
            f"<td{kind}>{_cell(row[column], currency)}</td>" for column, kind in columns.items()
        )
        yield f"<tr>{''.join(cells)}</tr>"
    yield "</table>"


def _picture(clearing: Clearing) -> Iterator[str]:
    """A bar for each good, cut into its winners' shares. Each is named, so no colour is needed."""
    hues = {name: round(210 + n * GOLDEN_ANGLE) % 360 for n, name in enumerate(clearing.won)}
    holders: dict[str, Counter[str]] = defaultdict(Counter)
    for name, bids in clearing.won.items():
        for bid in bids:
            for good, units in bid.goods.items():
                holders[good][name] += units
    supply = clearing.auction.supply
    yield f'<h2>Who gets what</h2>\n<div class="picture{" many" * (len(supply) > FEW_GOODS)}">'
    for good, total in supply.items():
        shares = [
            (name, n, f"background:hsl({hues[name]} 60% 82%)") for name, n in holders[good].items()
        ]
        if unsold := clearing.result.unsold.get(good):
            shares.append(("unsold", unsold, ""))
        yield f'<div class="good"><b>{_text(good)}</b><div class="bar">'
        for name, units, colour in shares:
            label = _text(name) + f" &times;{units}" * (total > 1)
            kind, style = "" if colour else ' class="unsold"', f"flex:{units / total:.4f};{colour}"
            yield f'<span{kind} style="{style}" title="{label}">{label}</span>'
        yield "</div></div>"
    yield "</div>"


def _cell(value: Cell, currency: str) -> str:
    if isinstance(value, Decimal):
        return _text(in_currency(f"{value:,f}", currency))
    return _text("" if value is None else str(value))


def _text(text: str) -> str:
    return html.escape(printable(text))


def _version() -> str:
    from importlib import metadata  # Every command would otherwise wait for it at start-up.

    try:
        return metadata.version("hybrid-wdp")
    except metadata.PackageNotFoundError:  # It runs from a checkout that is not installed.
        return ""
