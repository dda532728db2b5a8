"""Numba's plumbing. No other folder imports Numba or llvmlite."""
