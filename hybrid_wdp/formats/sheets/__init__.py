"""Spreadsheets, as people save them: CSV, tab-separated text and `.xlsx`."""
