"""Workbooks as sheets of cells: `.xlsx`, `.ods` and `.xls`, told apart by their content."""

import io
import zipfile

from hybrid_wdp.formats.source import COMPOUND_FILE_MARK
from hybrid_wdp.model import limits
from hybrid_wdp.model.errors import InputError
from hybrid_wdp.sheets.sheet import Sheet
from hybrid_wdp.sheets.workbooks import ods, xls
from hybrid_wdp.sheets.workbooks.tabs import Tab


def workbook_sheets(data: bytes, name: str) -> list[Sheet]:
    """The visible sheets come first, so that a hidden draft is never taken instead of them."""
    try:
        tabs = sorted(_tabs(data, name), key=lambda tab: tab.is_hidden)
    except (InputError, MemoryError):
        raise
    except Exception:  # The libraries let through whatever a damaged file causes.
        tabs = []
    if not tabs:
        raise InputError(f"{name}: this is damaged, or is no workbook; save it as .xlsx or CSV")
    return [tab.as_sheet(name) for tab in tabs]


def _tabs(data: bytes, name: str) -> list[Tab]:
    if data.startswith(COMPOUND_FILE_MARK):
        return xls.tabs(data, name)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        limits.WORKBOOK_BYTES.check(sum(part.file_size for part in archive.infolist()), name)
        if ods.MANIFEST in archive.namelist():
            return ods.tabs(data, archive, name)
        if "xl/workbook.bin" in archive.namelist():
            raise InputError(f"{name}: the binary .xlsb format is not read; save it as .xlsx")
        from hybrid_wdp.sheets.workbooks import xlsx  # openpyxl is slow to import.

        return xlsx.tabs(data, archive, name)
