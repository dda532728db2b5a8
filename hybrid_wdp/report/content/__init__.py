"""What a report says, as listings and sentences that every kind of output shares."""
