"""Solving a sale that is a packing problem, and solving it again for ties and payments."""
