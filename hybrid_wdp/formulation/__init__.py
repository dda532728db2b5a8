"""The one place where an auction's terms become integer rows."""

from hybrid_wdp.formulation.building import program_of
from hybrid_wdp.formulation.goods import unavoidable_shortfall
from hybrid_wdp.formulation.packing import packing_of
from hybrid_wdp.formulation.program import NO_LIMIT, NONE, Condition, Objective, Program, Shortfall

__all__ = [
    "NONE",
    "NO_LIMIT",
    "Condition",
    "Objective",
    "Program",
    "Shortfall",
    "packing_of",
    "program_of",
    "unavoidable_shortfall",
]
