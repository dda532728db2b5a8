"""The limits by which engines are chosen. Tests change them to force an engine on."""

from dataclasses import dataclass

from hybrid_wdp.search.tactics import Tactics

#: A conflict matrix has a bit for each pair of bids, and so is made for no more than this many.
MOST_BIDS_FOR_A_MATRIX = 12_000
#: A sale has better local searches than the walk, and a small one needs no estimate.
SALES_TACTICS = Tactics(walks=False, least_estimated_entries=50_000)


@dataclass(frozen=True)
class Strategy:
    #: Components of at most this many bids are enumerated.
    small: int = 12
    #: More bids than this are put in an order that suits the processor's caches.
    most_unordered_bids: int = MOST_BIDS_FOR_A_MATRIX
    most_bitset_bids: int = MOST_BIDS_FOR_A_MATRIX
    #: The LP search holds a number for each row and bid, and so takes no more than this many.
    most_lp_cells: int = 30_000_000
    #: Exact engines hold much memory, so only this many parts have them at once.
    most_exact_parts: int = 4
    #: An LP with fewer cells is solved outright, without a first-order estimate before it.
    least_first_order_cells: int = 50_000
    local_search: bool = True
    #: A part is presolved again once at most this fraction of its bids is left undecided.
    restart_below: float = 0.6
    #: The work of the first turn. Later ones grow with the work done.
    first_turn: int = 100_000
    #: Other threads join an engine once it has done this much work alone.
    work_alone: int = 5_000_000
    #: Branch and cut joins once the other engines have done this much work, and then works thus.
    work_before_cuts: float = 4_000_000
    tactics: Tactics = SALES_TACTICS
