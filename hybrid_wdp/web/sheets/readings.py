"""How a file was read, as JSON: what it holds, its columns, and each problem with its cell."""

from collections.abc import Iterator, Sequence

from hybrid_wdp.formats.options import ReadOptions
from hybrid_wdp.formats.reading import Reading
from hybrid_wdp.formats.sheets import headings, tables
from hybrid_wdp.formats.sheets.sheet import Complaint, Place, SeveralErrors, Sheet, tidy
from hybrid_wdp.formats.source import Upload, shown
from hybrid_wdp.model.auction import Auction, table_of
from hybrid_wdp.model.errors import InputError
from hybrid_wdp.report import wording
from hybrid_wdp.report.inspection import inspection_listings
from hybrid_wdp.web import limits
from hybrid_wdp.web.sheets.documents import Fields, listing_fields
from hybrid_wdp.web.sheets.grids import grid_fields, unread_sheets
from hybrid_wdp.web.sheets.remedies import remedies_in, reworded


def complaints_in(error: InputError) -> list[str]:
    return list(error.complaints if isinstance(error, SeveralErrors) else error.args[:1])


def reading_fields(
    bids: Upload,
    options: ReadOptions,
    opened: list[Sheet],
    reading: Reading | None,
    errors: Sequence[str],
    warnings: Sequence[str],
) -> Fields:
    """`reading` is `None` if the files were refused. `opened` are the sheets that were met."""
    files = [bids, options.supply_file, *options.term_files.values()]
    uploads = [file for file in files if isinstance(file, Upload)]
    names = [shown(upload.name) for upload in uploads]
    if reading is None:
        opened = opened + unread_sheets(uploads, opened, options.encoding)
    sheets = sorted((s for s in opened if s.rows), key=lambda sheet: names.index(sheet.file))
    if reading:
        columns = [own._asdict() for own in reading.account.columns] if reading.account else []
    else:
        columns = list(_unsettled_columns(sheets, names[0], options))
    known = [str(column["heading"]) for column in columns]
    messages = [*errors, *warnings]
    places = [place for message in messages if (place := _place_of(message))]
    return {
        "readable": not errors,
        "problems": [
            _problem_fields(message, known) | {"is_error": number < len(errors)}
            for number, message in enumerate(messages)
        ],
        "sheets": [grid_fields(sheet, places) for sheet in sheets[: limits.SHOWN_SHEETS]],
        "columns": columns[: limits.SHOWN_ROWS],
        "auction": reading and _auction_fields(reading),
    }


def _place_of(message: str) -> Place | None:
    place = message.place if isinstance(message, Complaint) else None
    return place if isinstance(place, Place) else None


def _problem_fields(message: str, known: Sequence[str]) -> Fields:
    where, cause = (
        (message.place, message.cause) if isinstance(message, Complaint) else ("", message)
    )
    place = _place_of(message)
    heading = place.heading if place else ""
    known = [heading, *known]
    return {
        "place": where,
        "cell": place and vars(place),
        "text": reworded(cause, heading, known),
        "remedies": [remedy._asdict() for remedy in remedies_in(cause, heading, known)],
    }


def _unsettled_columns(sheets: list[Sheet], name: str, options: ReadOptions) -> Iterator[Fields]:
    """The headings of a file that was refused, so that they can be given their roles."""
    naming, own = options.naming, [sheet for sheet in sheets if sheet.file == name]
    listing = shown(file.name) if isinstance(file := options.supply_file, Upload) else None
    listed = [sheet for sheet in sheets if sheet.file == listing]
    found = [table.header for sheet in own if (table := tables.bids_in(sheet, naming))]
    found = found[options.index or 0 :]
    lists = [header for sheet in listed if (header := naming.list_header(sheet.rows))]
    for kind, headers, among in (("bids", found, own), ("goods", lists, listed)):
        if among:
            opening = among[0].rows[: headings.TITLE_ROWS]
            widest = max(opening, key=lambda row: sum(map(bool, row.cells)))
            for heading in filter(None, map(tidy, (headers[0] if headers else widest).cells)):
                yield {"table": kind, "heading": heading, "role": None}


def _auction_fields(reading: Reading) -> Fields:
    auction = reading.auction
    currency = wording.currency_of(auction)
    listings = (own for own in inspection_listings(reading) if own.title != "Columns" and own.rows)
    return {
        "side": auction.side,
        "contents": wording.contents(auction),
        "listings": [listing_fields(listing, currency) for listing in listings],
        "scenarios": auction.scenarios,
        "rules": [
            {"name": own.name, "sentence": own.sentence, "scenarios": own.scenarios}
            for own in auction.rules
        ],
        "names": {kind: list(own)[: limits.SHOWN_ROWS] for kind, own in _names(auction).items()},
    }


def _names(auction: Auction) -> dict[str, dict[str, None]]:
    """What a rule can name."""
    table = table_of(auction)
    bidder_tags = (tag for bidder in auction.bidders for tag in bidder.tags)
    tags = (tag for own in table.terms.tags.values() for tag in own)
    return {
        "bidders": dict.fromkeys([*bidder_tags, *filter(None, table.bidders)]),
        "lots": dict.fromkeys([*tags, *table.names]),
        "measures": dict.fromkeys(name for own in table.terms.attributes.values() for name in own),
    }
