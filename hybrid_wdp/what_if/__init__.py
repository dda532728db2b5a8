"""The same auction under other rules: its scenarios, and what each rule costs."""

from hybrid_wdp.what_if.costs import RuleCost, rule_costs
from hybrid_wdp.what_if.scenarios import Scenario, solve_scenarios

__all__ = ["RuleCost", "Scenario", "rule_costs", "solve_scenarios"]
