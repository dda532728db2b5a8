"""Winner determination for combinatorial auctions.

The names in `__all__` are the public interface. Every submodule is private.
"""

from hybrid_wdp.experiments.compare import compare
from hybrid_wdp.experiments.comparison import Comparison, Summary, Trial
from hybrid_wdp.experiments.results_file import read_comparison, write_comparison
from hybrid_wdp.formats import read, write
from hybrid_wdp.generators import generate
from hybrid_wdp.live import BidRefused, LiveAuction, Outcome, Quote, StorageError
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
from hybrid_wdp.report.plots import plot_comparison
from hybrid_wdp.solve import solve
from hybrid_wdp.what_if import RuleCost, Scenario, rule_costs, solve_scenarios

__version__ = "0.1.0"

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
    "BidRefused",
    "Bidder",
    "BnB",
    "Comparison",
    "Discount",
    "Explanation",
    "Greedy",
    "InputError",
    "Interrupted",
    "LiveAuction",
    "NoAward",
    "Outcome",
    "Progress",
    "Quote",
    "Result",
    "Rule",
    "RuleCost",
    "Scenario",
    "SolverError",
    "StorageError",
    "Summary",
    "Tender",
    "Trial",
    "average_price_bound",
    "compare",
    "compute_payments",
    "explain",
    "generate",
    "h1",
    "h_san",
    "lp_bound",
    "plot_comparison",
    "projection_bound",
    "read",
    "read_comparison",
    "rule_costs",
    "solve",
    "solve_scenarios",
    "verify",
    "write",
    "write_comparison",
]
