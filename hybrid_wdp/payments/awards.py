"""From a result back to its award, for the judge."""

from hybrid_wdp.model.auction import Auction, table_of
from hybrid_wdp.model.award import Award
from hybrid_wdp.model.errors import InputError
from hybrid_wdp.model.judging import Judge
from hybrid_wdp.model.result import Result


def award_of(auction: Auction, result: Result) -> Award:
    """Raises `InputError` unless the auction allows the result's winners, at the result's value."""
    table = table_of(auction)
    if not isinstance(result, Result):
        raise InputError(f"expected the Result of solve, not a {type(result).__name__}")
    positions = {id: position for position, id in enumerate(table.ids)}
    award: dict[int, int | None] = {}
    for bid in result.winners:
        if (position := positions.get(str(bid.id))) is None or position in award:
            raise foreign_result()
        award[position] = sum(bid.goods.values()) if position in table.divisible else None
        if table.awarded(position, award[position]) != bid:
            raise foreign_result()
    verdict = Judge(table).verdict(award)
    own = table.terms.side, verdict.short, verdict.value
    if not verdict.allowed or own != (result.side, result.short, result.value):
        raise foreign_result()
    return award


def foreign_result() -> InputError:
    return InputError("the result is not one of this auction; pass what solve gave for it")
