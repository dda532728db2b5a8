"""A mapping and the cells make an auction. Nothing here guesses what a heading or a label means.

`layout` finds the mapping's columns and rows in a sheet. `offers` takes each bidder's entry in
each row, with its `lots` and its `prices`. `sums` and `checks` raise the doubts that figures give.
"""
