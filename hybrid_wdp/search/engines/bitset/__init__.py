"""Branch and bound for single units, on the graph of conflicts between bids."""
