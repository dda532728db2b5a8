"""Spreadsheets as auctions, whether they came as delimited text or as a workbook.

`tables` finds the bids and the list of goods. `layout` and `columns` give each column its role,
`rows` tells bids from totals and notes, and `bids` reads each one with `bundles` and `prices`.
"""
