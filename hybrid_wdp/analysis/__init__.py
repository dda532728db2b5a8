"""Other outcomes of the same auction: its scenarios, what each rule costs, and the runners-up."""

from hybrid_wdp.analysis.alternatives import Alternative, find_alternatives
from hybrid_wdp.analysis.costs import RuleCost, rule_costs
from hybrid_wdp.analysis.scenarios import Scenario, solve_scenarios

__all__ = [
    "Alternative",
    "RuleCost",
    "Scenario",
    "find_alternatives",
    "rule_costs",
    "solve_scenarios",
]
