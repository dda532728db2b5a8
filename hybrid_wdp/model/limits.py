"""The limits on the size of an input. Each is far above the size of real auctions."""

from typing import NamedTuple

from hybrid_wdp.model.errors import InputError


class Limit(NamedTuple):
    most: int
    things: str

    def check(self, count: int, place: str | None = None) -> None:
        if count > self.most:
            cause = f"there are more than {self.most:,} {self.things}, which is the limit"
            raise InputError(cause if place is None else f"{place}: {cause}")


BIDS = Limit(5_000_000, "bids")
GOODS = Limit(5_000_000, "goods")
FILE_BYTES = Limit(2**30, "bytes")
UNPACKED_BYTES = Limit(2**30, "bytes when unpacked")
WORKBOOK_BYTES = Limit(2**28, "bytes when the workbook is unpacked")
WORKBOOK_ROWS = Limit(2**20, "rows")
SHEET_LINES = Limit(BIDS.most, "lines")
SHEET_COLUMNS = Limit(10**6, "columns")
SHEET_CELLS = Limit(10**8, "cells, including empty ones")
MERGED_CELLS = Limit(4_000_000, "merged cells")
BUNDLED_GOODS = Limit(10**8, "goods in all the bundles together")
RANGED_GOODS = Limit(2_000_000, "goods in a sheet's different ranges together")
JSON_NESTING = Limit(32, "levels of nesting")
JSON_CONTAINERS = Limit(2 * BIDS.most + GOODS.most + 3, "objects and lists")
