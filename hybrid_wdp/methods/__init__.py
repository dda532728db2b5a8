"""The algorithms that `solve` can run. Each is a frozen dataclass of its parameters."""

from hybrid_wdp.methods.auto import Auto
from hybrid_wdp.methods.method import Method
from hybrid_wdp.methods.spelling import as_method

__all__ = ["Auto", "Method", "as_method"]
