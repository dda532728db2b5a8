"""Branch and bound on the LP relaxation, with a warm-started dual simplex."""
