"""The bid tabulation: a table of lots and bidders, with a price in each cell."""
