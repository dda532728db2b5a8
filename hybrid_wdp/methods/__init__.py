"""The algorithms that `solve` can run: their parameters in `catalogue`, and a module for each."""

from hybrid_wdp.methods.catalogue import (
    CASS,
    ITS,
    LDS,
    LSMU,
    METHODS,
    Auto,
    BnB,
    Greedy,
    as_method,
)
from hybrid_wdp.methods.method import Method

__all__ = ["CASS", "ITS", "LDS", "LSMU", "METHODS", "Auto", "BnB", "Greedy", "Method", "as_method"]
