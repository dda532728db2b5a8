"""The back ends, which do the exact solving, and the one function that runs a problem."""

from hybrid_wdp.backends.dispatch import BACKENDS, solve_with

__all__ = ["BACKENDS", "solve_with"]
