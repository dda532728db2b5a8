"""Bundles as people write them in one cell: `Lots 1-3, 5`, `{A, B}`, `Truck x2`, `Whole farm`.

`listed` reads a cell against a list of the goods. `unlisted` first works out the goods from all the
cells of the sheet, and refuses any name that `lookalikes` finds could stand for other goods.
"""
