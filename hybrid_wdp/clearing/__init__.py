"""From a file that has been read to its whole answer, which the reports then present."""
