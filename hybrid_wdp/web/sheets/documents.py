"""A report as JSON, for the page to draw. Every amount is already spelled."""

from hybrid_wdp.model.errors import printable
from hybrid_wdp.report.as_html import figure_text, row_texts
from hybrid_wdp.report.content.bids import LOSERS
from hybrid_wdp.report.document import Chart, Document, Facts, Listing, Picture, Section
from hybrid_wdp.web import limits
from hybrid_wdp.web.sheets.remedies import reworded

Fields = dict[str, object]

#: The facts that can name an option. Others list the users' own names, which stay as they are.
_ADVICE = ("Ties", "Warning")


def document_fields(document: Document) -> Fields:
    currency = document.currency
    return {
        "title": document.title,
        "source": printable(document.source),
        "figures": [[label, figure_text(figure, currency)] for label, figure in document.figures],
        "status": document.status,
        "proved": document.proved,
        "summary": printable(document.summary),
        "sections": [_section_fields(section, currency) for section in document.sections],
    }


def listing_fields(listing: Listing, currency: str) -> Fields:
    shown = listing.first_rows(limits.SHOWN_ROWS)
    columns = shown.filled_columns()
    return {
        "kind": "listing",
        "title": listing.title,
        "note": reworded(listing.note) if listing.rows else listing.if_empty,
        "header": [printable(listing.header[column]) for column in columns],
        "numeric": list(columns.values()),
        "rows": [[row[column] for column in columns] for row in row_texts(shown, currency)],
        "sums": list(listing.sums),
        "count": len(listing.rows),
        # A cell spells out odd characters, and a question about a bid needs its very id.
        "losers": [row[0] for row in shown.rows] if listing.title == LOSERS else None,
    }


def _section_fields(section: Section, currency: str) -> Fields:
    match section:
        case Listing():
            return listing_fields(section, currency)
        case Facts(title, facts):
            rows = [[label, reworded(fact) if label in _ADVICE else fact] for label, fact in facts]
            return {"kind": "facts", "title": title, "rows": [[a, printable(b)] for a, b in rows]}
        case Picture():
            return _picture_fields(section)
        case Chart(title, listing, heading, remarks):
            column, texts = listing.header.index(heading), row_texts(listing, currency)
            bars = [
                {"name": text[0], "size": row[column], "label": text[column], "remark": remark}
                for row, text, remark in zip(listing.rows, texts, remarks, strict=True)
            ]
            return {"kind": "chart", "title": title, "bars": bars}


def _picture_fields(picture: Picture) -> Fields:
    numbers = {name: number for number, name in enumerate(picture.winners)}
    goods = [
        {
            "name": printable(good),
            "shares": [
                {"name": printable(name or picture.nobody), "units": units}
                | {"winner": numbers[name] if name else None}
                for name, units in picture.shares(good)
            ],
        }
        for good in list(picture.units)[: limits.SHOWN_ROWS]
    ]
    return {
        "kind": "picture",
        "title": "Who gets what",
        "goods": goods,
        "count": len(picture.units),
    }
