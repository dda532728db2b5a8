"""Spreadsheets as auctions, whether they came as delimited text or as a workbook.

    cells --propose--> a mapping, with doubts --apply--> an auction

`reading` runs that pipeline. A person may correct the `mapping` on its way, or give one instead.
"""
