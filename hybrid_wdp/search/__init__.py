"""Presolve, bounds and the compiled engines. They know arrays, not names or files."""
