"""A revised dual simplex for variables that all have both bounds."""
