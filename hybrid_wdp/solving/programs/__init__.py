"""Solving a tender, or a sale with rules, as an integer program."""
