"""The compiled searches of the papers, which work on the auction as it is, with no presolve."""
