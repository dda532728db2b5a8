"""From an auction, with any terms, to its checked result."""
