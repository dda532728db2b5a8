"""How a file was read, as JSON: what it holds, its columns, and each problem with its cell."""

from collections.abc import Iterator, Sequence

from hybrid_wdp.formats.options import ReadOptions
from hybrid_wdp.formats.reading import Reading
from hybrid_wdp.formats.source import Upload, shown
from hybrid_wdp.model.auction import Auction, table_of
from hybrid_wdp.model.errors import InputError
from hybrid_wdp.report import wording
from hybrid_wdp.report.inspection import inspection_listings
from hybrid_wdp.sheets import headings, tables
from hybrid_wdp.sheets.sheet import (
    MOST_COMPLAINTS,
    Complaint,
    Place,
    Row,
    SeveralErrors,
    Sheet,
    Table,
    tidy,
)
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
        of_bids = reading.account and reading.account.sheet
        columns = [own._asdict() for own in reading.account.columns] if reading.account else []
    else:
        bids_table = _likely_bids([s for s in sheets if s.file == names[0]], options)
        of_bids = bids_table and bids_table.sheet
        columns = list(_unsettled_columns(bids_table, sheets, options))
    if of_bids:
        sheets.sort(key=lambda sheet: (sheet.file, sheet.name) != (of_bids.file, of_bids.name))
    known = [str(column["heading"]) for column in columns]
    count, errors = len(errors), errors[:MOST_COMPLAINTS]
    messages = [*errors, *warnings]
    places = [place for message in messages if (place := _place_of(message))]
    return {
        "readable": not errors,
        "error_count": count,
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


def _likely_bids(sheets: list[Sheet], options: ReadOptions) -> Table | None:
    """The table of bids in a file that was refused."""
    found = [table for sheet in sheets if (table := tables.bids_in(sheet, options.naming))]
    if asked_for := found[options.index or 0 :]:
        return asked_for[0]
    return Table(sheets[0], _widest_row(sheets[0])) if sheets else None


def _unsettled_columns(
    bids: Table | None, sheets: list[Sheet], options: ReadOptions
) -> Iterator[Fields]:
    """The headings of files that were refused, so that they can be given their roles."""
    headers = {"bids": bids.header} if bids else {}
    listing = shown(file.name) if isinstance(file := options.supply_file, Upload) else None
    if listed := [sheet for sheet in sheets if sheet.file == listing]:
        found = filter(None, (options.naming.list_header(sheet.rows) for sheet in listed))
        headers["goods"] = next(found, _widest_row(listed[0]))
    for table, header in headers.items():
        for heading in filter(None, map(tidy, header.cells)):
            yield {"table": table, "heading": heading, "role": None}


def _widest_row(sheet: Sheet) -> Row:
    """With no known heading, this is the likeliest header."""
    return max(sheet.rows[: headings.TITLE_ROWS], key=lambda row: sum(map(bool, row.cells)))


def _auction_fields(reading: Reading) -> Fields:
    auction = reading.auction
    listings = (own for own in inspection_listings(reading) if own.title != "Columns" and own.rows)
    return {
        "side": auction.side,
        "contents": wording.contents(auction),
        # With no currency, since a measure such as km stands beside the amounts.
        "listings": [listing_fields(listing, "") for listing in listings],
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
