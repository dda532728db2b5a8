"""Branch and cut on sparse rows with any signs and limits. It takes every program and sale.

Inside this folder, costs are minimised. Every variable is a whole number and has both bounds, and
so has the sum of every row. Floating point only guides the search: bounds, cuts and proofs of
infeasibility are all worked out in integers.
"""
