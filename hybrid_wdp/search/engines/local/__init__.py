"""Searches that find good allocations early, and prove nothing."""
