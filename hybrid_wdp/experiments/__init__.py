"""Comparisons of methods, and the papers' experiments. Everything here is built on `solve`."""
