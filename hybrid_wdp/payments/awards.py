"""From a result back to its award, and the conditions of the further solves that start from it."""

import contextlib
from collections.abc import Iterator

import numpy as np

from hybrid_wdp.methods import Auto
from hybrid_wdp.model.arrays import IntVector
from hybrid_wdp.model.auction import Auction, table_of
from hybrid_wdp.model.award import Award
from hybrid_wdp.model.bid import payer_of
from hybrid_wdp.model.errors import HOW_TO_PROVE, InputError, Unproved, quote
from hybrid_wdp.model.evaluation import Judge
from hybrid_wdp.model.result import Result
from hybrid_wdp.model.table import BidTable
from hybrid_wdp.search.control import Control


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
    judged = table.terms.side, verdict.short, verdict.value
    if not verdict.allowed or judged != (result.side, result.short, result.value):
        raise foreign_result()
    return award


def bids_of_winners(table: BidTable, result: Result) -> dict[str, IntVector]:
    """All the bids, won or lost, of each bidder who wins any."""
    owned = dict[str, list[int]]()
    for bid, (id, bidder) in enumerate(zip(table.ids, table.bidders, strict=True)):
        bids = owned.setdefault(payer_of(id, bidder), [])
        if bids and None in (bidder, table.bidders[bids[0]]):
            raise InputError(
                f"{quote(payer_of(id, bidder))} names both a bidder and a bid that has none; "
                "give that bid a bidder"
            )
        bids.append(bid)
    payers = (payer_of(bid.id, bid.bidder) for bid in result.winners)
    return {payer: np.array(owned[payer]) for payer in payers}


@contextlib.contextmanager
def further_solves(result: Result, purpose: str, control: Control, backend: str) -> Iterator[None]:
    """The result, and each of the solves within, must be proved."""
    Auto().check_backend(backend)
    if result.status != "optimal":
        raise InputError(
            f"{purpose} a proved optimum, and this result is not proved; {HOW_TO_PROVE}"
        )
    with control.running():
        try:
            yield
        except Unproved:
            remedy = "a longer time limit or none" if control.must_stop else "another back end"
            raise InputError(
                f"{purpose} further optima, and one could not be proved; try {remedy}"
            ) from None
    if control.interrupted:
        raise KeyboardInterrupt


def foreign_result() -> InputError:
    return InputError("the result is not one of this auction; pass what solve gave for it")
