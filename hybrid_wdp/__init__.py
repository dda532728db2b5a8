"""Winner determination for combinatorial auctions.

The names in `__all__` are the public interface. Every submodule is private.
"""

from typing import TYPE_CHECKING, Any

from hybrid_wdp.formats import read, write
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

if TYPE_CHECKING:
    from hybrid_wdp.on_demand import (
        Alternative,
        BidRefused,
        Certificate,
        CheckedCertificate,
        Comparison,
        InvalidCertificate,
        LiveAuction,
        NoCertificate,
        Outcome,
        Quote,
        RuleCost,
        Scenario,
        StorageError,
        Summary,
        Trial,
        check_certificate,
        compare,
        find_alternatives,
        generate,
        plot_comparison,
        prepare,
        read_comparison,
        rule_costs,
        solve_scenarios,
        write_certificate,
        write_comparison,
    )

__version__ = "0.1.0"

__all__ = [
    "CASS",
    "ITS",
    "LDS",
    "LSMU",
    "Alternative",
    "AppliedDiscount",
    "Auction",
    "AuctionWarning",
    "Auto",
    "Bid",
    "BidRefused",
    "Bidder",
    "BnB",
    "Certificate",
    "CheckedCertificate",
    "Comparison",
    "Discount",
    "Explanation",
    "Greedy",
    "InputError",
    "Interrupted",
    "InvalidCertificate",
    "LiveAuction",
    "NoAward",
    "NoCertificate",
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
    "check_certificate",
    "compare",
    "compute_payments",
    "explain",
    "find_alternatives",
    "generate",
    "h1",
    "h_san",
    "lp_bound",
    "plot_comparison",
    "prepare",
    "projection_bound",
    "read",
    "read_comparison",
    "rule_costs",
    "solve",
    "solve_scenarios",
    "verify",
    "write",
    "write_certificate",
    "write_comparison",
]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from hybrid_wdp import on_demand

    return getattr(on_demand, name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
