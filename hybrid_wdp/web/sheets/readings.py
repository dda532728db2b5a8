"""How a file was read, as JSON: what it holds, its columns, and each problem with its cell."""

from collections.abc import Sequence

from hybrid_wdp import wording
from hybrid_wdp.formats.reading import Reading
from hybrid_wdp.formats.source import Upload, shown
from hybrid_wdp.model.auction import Auction, table_of
from hybrid_wdp.report.content.reading import account_facts
from hybrid_wdp.report.inspection import inspection_listings
from hybrid_wdp.sheets.complaints import MOST_COMPLAINTS, Complaint, Remedy, complaint
from hybrid_wdp.sheets.mapping_file import mapping_text
from hybrid_wdp.sheets.sheet import Place
from hybrid_wdp.sheets.trace import Trace
from hybrid_wdp.web import limits
from hybrid_wdp.web.sheets.documents import Fields, listing_fields
from hybrid_wdp.web.sheets.grids import grid_fields
from hybrid_wdp.web.sheets.remedies import remedy_fields, reworded


def reading_fields(
    bids: Upload,
    trace: Trace,
    reading: Reading | None,
    errors: Sequence[str],
    warnings: Sequence[str],
) -> Fields:
    """`reading` is `None` if the files were refused. The `warnings` begin with its doubts."""
    count, errors = len(errors), errors[:MOST_COMPLAINTS]
    doubts = reading.doubts if reading else ()
    problems = [error if isinstance(error, Complaint) else complaint("", error) for error in errors]
    problems += [*doubts, *(complaint("", warning) for warning in warnings[len(doubts) :])]
    places = [problem.place for problem in problems if isinstance(problem.place, Place)]
    file, read = shown(bids.name), _sheets_read(trace, reading)
    sheets = [sheet for sheet in trace.sheets if sheet.rows]
    names = [sheet.name for sheet in sheets if sheet.file == file and sheet.name is not None]
    sheets.sort(key=lambda sheet: (sheet.file != file, sheet.name not in read))
    columns = reading.account.columns if reading and reading.account else trace.columns
    return {
        "readable": not errors,
        "error_count": count,
        "doubt_count": sum(problem.about is not None for problem in problems),
        "problems": [
            _problem_fields(problem) | {"is_error": number < len(errors)}
            for number, problem in enumerate(problems)
        ],
        "sheets": [grid_fields(sheet, places) for sheet in sheets[: limits.SHOWN_SHEETS]],
        "workbook": [{"name": name, "is_read": name in read} for name in names],
        "columns": [column._asdict() for column in columns[: limits.SHOWN_ROWS]],
        "mapping": trace.mapping and mapping_text(trace.mapping),
        "auction": reading and _auction_fields(reading),
    }


def _sheets_read(trace: Trace, reading: Reading | None) -> set[str | None]:
    """The names of the sheets that have the bids."""
    if reading and reading.account:
        return {entry.sheet.name for entry in reading.account.bids}
    tables = trace.mapping.bids if trace.mapping else ()
    return {name for table in tables for name in table.sheets}


def _problem_fields(problem: Complaint) -> Fields:
    remedies = list(problem.remedies)
    # Whether the high or the low prices win must be said, and never passed over.
    if problem.about is not None and all(remedy.key != "side" for remedy in remedies):
        remedies.append(Remedy("settled", problem.about))
    return {
        "place": problem.place,
        "cell": vars(problem.place) if isinstance(problem.place, Place) else None,
        "text": reworded(problem.cause),
        "about": problem.about,
        "remedies": list(map(remedy_fields, remedies)),
    }


def _auction_fields(reading: Reading) -> Fields:
    auction, account = reading.auction, reading.account
    listings = (
        part for part in inspection_listings(reading) if part.title != "Columns" and part.rows
    )
    return {
        "side": auction.side,
        "contents": wording.contents(auction),
        "sums": account
        and {**vars(account.agreement), "text": dict(account_facts(account)).get("Sums")},
        # With no currency, since a measure such as km stands beside the amounts.
        "listings": [listing_fields(listing, "") for listing in listings],
        "scenarios": auction.scenarios,
        "rules": [
            {"name": rule.name, "sentence": rule.sentence, "scenarios": rule.scenarios}
            for rule in auction.rules
        ],
        "names": {
            kind: list(names)[: limits.SHOWN_ROWS] for kind, names in _names(auction).items()
        },
    }


def _names(auction: Auction) -> dict[str, dict[str, None]]:
    """What a rule can name."""
    table = table_of(auction)
    bidder_tags = (tag for bidder in auction.bidders for tag in bidder.tags)
    tags = (tag for named in table.terms.tags.values() for tag in named)
    return {
        "bidders": dict.fromkeys([*bidder_tags, *filter(None, table.bidders)]),
        "lots": dict.fromkeys([*tags, *table.names]),
        "measures": dict.fromkeys(
            name for named in table.terms.attributes.values() for name in named
        ),
    }
