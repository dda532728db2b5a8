"""A sale as one table, with a row for each bid."""

from hybrid_wdp.formats.cells import as_cell, csv_text
from hybrid_wdp.model.bid import payer_of
from hybrid_wdp.model.money import spell
from hybrid_wdp.report.clearing import Clearing, bundle_text
from hybrid_wdp.report.wording import optimality

HEADER = ("id", "bidder", "group", "goods", "price", "result", "payment", "status")


def clearing_csv(clearing: Clearing) -> bytes:
    """A bidder's whole payment stands beside its first winning bid, so the column adds up."""
    result = clearing.result
    # Scripts read the status, so what rounding takes from it is said in a column of its own.
    is_rounded = result.status == "optimal" and result.rounded_to is not None
    remarks = [optimality(result)] if is_rounded else []
    rows = [[*HEADER, *["remark"] * is_rounded]]
    winners, owed = {bid.id for bid in result.winners}, dict(clearing.paid)
    for bid in clearing.auction.bids:
        names = (bid.id, bid.bidder, bid.group, bundle_text(bid.goods))
        payment = owed.pop(payer_of(bid.id, bid.bidder), None) if bid.id in winners else None
        rows.append(
            [
                *(as_cell(name or "") for name in names),
                spell(bid.price),
                "wins" if bid.id in winners else "loses",
                "" if payment is None else spell(payment),
                result.status,
                *remarks,
            ]
        )
    # Without the byte-order mark, Excel takes the names for a legacy code page.
    return csv_text(rows).encode("utf-8-sig", "backslashreplace")
