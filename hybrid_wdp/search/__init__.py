"""Presolve, bounds and the compiled engines. They work on arrays, never on names or files."""
