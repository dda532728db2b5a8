"""Winner determination for combinatorial auctions.

The names in `__all__` are the public interface. Every submodule is private.
Each name is imported at its first use, so the command can handle Ctrl-C before any slow import.
"""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from hybrid_wdp.essentials import (
        CASS,
        ITS,
        LDS,
        LSMU,
        AppliedDiscount,
        Auction,
        AuctionWarning,
        Auto,
        Bid,
        Bidder,
        BnB,
        Discount,
        Explanation,
        Greedy,
        InputError,
        Interrupted,
        NoAward,
        Progress,
        Result,
        Rule,
        SolverError,
        Tender,
        average_price_bound,
        compute_payments,
        explain,
        h1,
        h_san,
        lp_bound,
        projection_bound,
        read,
        solve,
        verify,
        write,
    )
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
    from hybrid_wdp import essentials

    if name in essentials.__all__:
        return globals().setdefault(name, getattr(essentials, name))
    from hybrid_wdp import on_demand

    return getattr(on_demand, name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
