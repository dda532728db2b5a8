"""The public names that a plain solve does not need. They are imported at their first use."""

from hybrid_wdp.analysis import (
    Alternative,
    RuleCost,
    Scenario,
    find_alternatives,
    rule_costs,
    solve_scenarios,
)
from hybrid_wdp.certificates.checking import (
    CheckedCertificate,
    InvalidCertificate,
    check_certificate,
)
from hybrid_wdp.certificates.proving.certificate import Certificate, NoCertificate
from hybrid_wdp.certificates.proving.writing import write_certificate
from hybrid_wdp.experiments.compare import compare
from hybrid_wdp.experiments.comparison import Comparison, Summary, Trial
from hybrid_wdp.experiments.results_file import read_comparison, write_comparison
from hybrid_wdp.generators import generate
from hybrid_wdp.live import BidRefused, LiveAuction, Outcome, Quote, StorageError
from hybrid_wdp.preparing import prepare
from hybrid_wdp.report.plots import plot_comparison

__all__ = [
    "Alternative",
    "BidRefused",
    "Certificate",
    "CheckedCertificate",
    "Comparison",
    "InvalidCertificate",
    "LiveAuction",
    "NoCertificate",
    "Outcome",
    "Quote",
    "RuleCost",
    "Scenario",
    "StorageError",
    "Summary",
    "Trial",
    "check_certificate",
    "compare",
    "find_alternatives",
    "generate",
    "plot_comparison",
    "prepare",
    "read_comparison",
    "rule_costs",
    "solve_scenarios",
    "write_certificate",
    "write_comparison",
]
