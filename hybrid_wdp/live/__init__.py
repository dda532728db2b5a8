"""The ascending auction of Ono, Nishiyama and Horiuchi, "An Efficient Winner Determination
Algorithm for Combinatorial Ascending Auctions": each bid is answered as it arrives.
"""

from hybrid_wdp.live.auction import LiveAuction
from hybrid_wdp.live.outcomes import BidRefused, Outcome, Quote, StorageError

__all__ = ["BidRefused", "LiveAuction", "Outcome", "Quote", "StorageError"]
