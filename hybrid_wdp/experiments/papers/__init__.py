"""One module for each paper, whose `reproduce(quick)` yields our findings beside the paper's."""
