"""The runners-up beside the best award."""

from collections.abc import Iterable, Iterator

from hybrid_wdp import wording
from hybrid_wdp.analysis import Alternative
from hybrid_wdp.clearing.outcome import Clearing
from hybrid_wdp.model.bid import Bid
from hybrid_wdp.model.money import spell
from hybrid_wdp.report.content.changes import change_texts
from hybrid_wdp.report.document import Cell, Listing

#: Up to this many bids are named in one cell.
MOST_BIDS = 20


def runners_up(clearing: Clearing) -> Iterator[tuple[int, Alternative]]:
    """Each with its rank."""
    return enumerate(clearing.alternatives[1:], 2)


def rank_listing(clearing: Clearing) -> Listing:
    """It has no rows unless the runners-up were asked for, and the optimum is proved."""
    words, best = clearing.words, clearing.result.winners
    any_short = any(alternative.short for alternative in clearing.alternatives)
    rows: list[list[Cell]] = [
        [
            rank,
            alternative.value,
            alternative.difference if rank > 1 else None,
            alternative.short if any_short else None,
            len(alternative.changes) if rank > 1 else None,
            _bids_beyond(alternative.winners, best),
            _bids_beyond(best, alternative.winners),
        ]
        for rank, alternative in enumerate(clearing.alternatives, 1)
    ]
    header = ["Rank", words.measure.title(), "Difference", "Units short"]
    header += [f"{words.good.title()}s moved", "Bids in", "Bids out"]
    note = " ".join(_notes(clearing)) if rows else ""
    return Listing("Runners-up", header, rows, note=note).tidied()


def change_listing(clearing: Clearing) -> Listing:
    rows: list[list[Cell]] = [
        [rank, *change]
        for rank, alternative in runners_up(clearing)
        for change in change_texts(alternative.changes)
    ]
    header = ["Rank", clearing.words.good.title(), "From", "To"]
    return Listing("What changes hands", header, rows)


def _bids_beyond(winners: Iterable[Bid], others: Iterable[Bid]) -> str | None:
    ids = {bid.id for bid in others}
    names = (str(bid.id) for bid in winners if bid.id not in ids)
    return wording.names_text(names, MOST_BIDS) or None


def _notes(clearing: Clearing) -> Iterator[str]:
    words, listed = clearing.words, clearing.alternatives
    if len(listed) > 1:
        yield f"Each {words.allocation} is compared with the first."
    proved = "holds for the sheet as it was read" if clearing.doubts else "is proved"
    if not clearing.has_all_alternatives:
        yield f"The search ended after it had proved {len(listed):,} of {clearing.top:,} ranks."
    elif len(listed) == clearing.top:
        yield f"Every rank {proved}."
    else:
        yield f"Every rank {proved}, and there is no other {words.allocation}."
    if clearing.doubts:
        yield wording.sentence(wording.CHECK_THE_READING)
    if len({alternative.short for alternative in listed}) > 1:
        yield "An award that is further short ranks lower, whatever it costs."
    if step := clearing.result.rounded_to:
        yield f"The proof is for prices rounded to multiples of {spell(step)}."
