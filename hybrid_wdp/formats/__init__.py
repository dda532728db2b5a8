"""Files to and from `Auction`."""
