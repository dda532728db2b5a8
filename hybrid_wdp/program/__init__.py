"""The one place where an auction's terms become integer rows."""

from hybrid_wdp.program.building import program_of
from hybrid_wdp.program.goods import unavoidable_shortfall
from hybrid_wdp.program.packing import packing_of
from hybrid_wdp.program.program import NO_LIMIT, NONE, Condition, Objective, Program, Shortfall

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
