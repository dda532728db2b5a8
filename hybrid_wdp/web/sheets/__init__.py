"""Clearing a sheet in the browser. Files are read and solved in child processes."""
