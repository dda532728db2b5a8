"""The public names that a plain solve needs. They are imported at the first use of any name."""

from hybrid_wdp.formats.reading import read
from hybrid_wdp.formats.writing import write
from hybrid_wdp.methods import CASS, ITS, LDS, LSMU, Auto, BnB, Greedy
from hybrid_wdp.methods.estimates import average_price_bound, h1, h_san, lp_bound, projection_bound
from hybrid_wdp.model.auction import Auction, Tender
from hybrid_wdp.model.award import NoAward
from hybrid_wdp.model.bid import Bid
from hybrid_wdp.model.errors import AuctionWarning, InputError, SolverError
from hybrid_wdp.model.result import AppliedDiscount, Interrupted, Progress, Result
from hybrid_wdp.model.rule import Rule
from hybrid_wdp.model.terms import Bidder, Discount
from hybrid_wdp.payments import Explanation, compute_payments, explain, verify
from hybrid_wdp.solving.solve import solve

__all__ = [
    "CASS",
    "ITS",
    "LDS",
    "LSMU",
    "AppliedDiscount",
    "Auction",
    "AuctionWarning",
    "Auto",
    "Bid",
    "Bidder",
    "BnB",
    "Discount",
    "Explanation",
    "Greedy",
    "InputError",
    "Interrupted",
    "NoAward",
    "Progress",
    "Result",
    "Rule",
    "SolverError",
    "Tender",
    "average_price_bound",
    "compute_payments",
    "explain",
    "h1",
    "h_san",
    "lp_bound",
    "projection_bound",
    "read",
    "solve",
    "verify",
    "write",
]
