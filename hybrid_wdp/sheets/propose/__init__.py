"""A mapping for a sheet that has none: from its structure and arithmetic, and then its words.

`proposal` chooses the sheets, and `finding` the table in each. `lists` and `tabulations` give the
columns their roles, `list_rows` and `lot_rows` the rows, and `basis` says what the prices are for.
Whatever is not certain becomes a doubt of the `draft`.
"""
