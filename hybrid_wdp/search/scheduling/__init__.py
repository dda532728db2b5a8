"""Which part and which engine run when, and on how many threads."""
