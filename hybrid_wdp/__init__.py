"""Winner determination for combinatorial auctions.

The names in `__all__` are the public interface. Every submodule is private.
"""

from hybrid_wdp.formats import read, write
from hybrid_wdp.methods import Auto
from hybrid_wdp.model.auction import Auction
from hybrid_wdp.model.bid import Bid
from hybrid_wdp.model.errors import AuctionWarning, InputError, SolverError
from hybrid_wdp.model.result import Interrupted, Progress, Result
from hybrid_wdp.solve import solve

__version__ = "0.1.0"

__all__ = [
    "Auction",
    "AuctionWarning",
    "Auto",
    "Bid",
    "InputError",
    "Interrupted",
    "Progress",
    "Result",
    "SolverError",
    "read",
    "solve",
    "write",
]
