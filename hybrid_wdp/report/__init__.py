"""A result as people and scripts read it."""
