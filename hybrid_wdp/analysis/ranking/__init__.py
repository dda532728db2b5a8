"""The best sets of winning bids in order, by splitting those that are left into regions."""
