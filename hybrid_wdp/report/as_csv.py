"""A result as one table with a row for each bid, and scenarios with a row for each of them."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from hybrid_wdp.clearing.outcome import Clearing
from hybrid_wdp.clearing.outlook import Outlook
from hybrid_wdp.formats.cells import as_cell, csv_text
from hybrid_wdp.model.bid import payer_of
from hybrid_wdp.model.money import spell, total
from hybrid_wdp.report.content.changes import change_lines
from hybrid_wdp.report.content.conflict import no_award_status
from hybrid_wdp.report.content.reasons import Reasons
from hybrid_wdp.report.document import Cell
from hybrid_wdp.wording import CHECK_THE_READING, bundle_text, offer_text, optimality

HEADER = ("id", "bidder", "group", "goods", "price", "result", "payment", "status")


def clearing_csv(clearing: Clearing) -> bytes:
    """A bidder's whole payment stands beside its first winning bid, so the column adds up."""
    result, header = clearing.result, list(HEADER)
    if clearing.table.divisible:
        header.append("unit_price")
    if clearing.buying:
        header += ["discounts", "fixed_cost"]
    if not clearing.is_plain:
        header.append("why")
    # Scripts read the status, so what rounding or a doubt takes from it has a column of its own.
    if clearing.doubts or (result.status == "optimal" and result.rounded_to is not None):
        header.append("remark")
    shared = {"status": result.status, "remark": optimality(result, in_doubt=bool(clearing.doubts))}
    return _csv(header, (row | shared for row in _bid_rows(clearing)))


def _bid_rows(clearing: Clearing) -> Iterator[dict[str, Cell]]:
    """A divisible winner has the units awarded, and their price. A tender's leftovers follow."""
    winners, owed = {bid.id: bid for bid in clearing.result.winners}, dict(clearing.paid)
    reasons = Reasons(clearing)
    why = {} if clearing.is_plain else {bid.id: reason for bid, reason in reasons.losers()}
    for offered in clearing.auction.bids:
        bid, payer = winners.get(offered.id, offered), payer_of(offered.id, offered.bidder)
        row: dict[str, Cell] = {"id": bid.id, "bidder": bid.bidder, "group": bid.group}
        row |= {"goods": offer_text(bid), "price": bid.price, "unit_price": offered.unit_price}
        row |= {"result": "wins" if bid.id in winners else "loses", "why": why.get(bid.id)}
        if bid.id in winners and payer in owed:
            row["payment"] = owed.pop(payer)
            if clearing.buying:
                account = clearing.verdict.accounts[payer]
                row["discounts"] = total(saving.amount for saving in account.savings)
                row["fixed_cost"] = account.bidder.fixed_cost
        yield row
    for lot, units in clearing.result.unsold.items() if clearing.buying else ():
        yield {
            "goods": bundle_text({lot: units}),
            "result": "unawarded",
            "why": reasons.why_left(lot),
        }


def scenarios_csv(outlook: Outlook) -> bytes:
    paid = "cost" if outlook.auction.side == "buy" else "revenue"
    header = ["scenario", "status", paid, "value", "difference", "short", "winners", "changes"]
    rows = []
    for name, scenario, clearing in outlook:
        row: dict[str, Cell] = {"scenario": name, "difference": scenario.difference}
        if clearing:
            result = clearing.result
            row |= {"status": result.status, "value": result.value, "short": result.short}
            row |= {paid: total(clearing.owed.values()), "winners": "; ".join(clearing.won)}
            row["changes"] = "; ".join(change_lines(scenario.changes))
        elif scenario.no_award:
            row["status"] = no_award_status(scenario.no_award)
            row["conflict"] = "; ".join(scenario.no_award.conflict)
        rows.append(row)
    header += ["conflict", "remark"] if outlook.doubts else ["conflict"]
    return _csv(header, (row | {"remark": CHECK_THE_READING} for row in rows))


def _csv(header: Sequence[str], rows: Iterable[dict[str, Cell]]) -> bytes:
    lines = ([_text(row.get(heading)) for heading in header] for row in rows)
    # Without the byte-order mark, Excel takes the names for a legacy code page.
    return csv_text([header, *lines]).encode("utf-8-sig", "backslashreplace")


def _text(cell: Cell) -> str:
    if isinstance(cell, str):
        return as_cell(cell)
    return "" if cell is None else spell(Decimal(cell))
