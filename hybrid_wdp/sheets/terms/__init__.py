"""The further sheets of a sale or a tender: its settings, bidders, discounts and rules."""
