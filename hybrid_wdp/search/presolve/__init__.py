"""Reductions that shrink a problem and split it into independent parts before any search."""
