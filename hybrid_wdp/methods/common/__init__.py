"""Kernels and helpers that several of the papers' methods use."""
