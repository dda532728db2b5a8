"""The distributions of Leyton-Brown, Pearson and Shoham, "Towards a Universal Test Suite for
Combinatorial Auction Algorithms", as version 2.1 of their generator behaves.
"""
