"""Which kind of file a result's name asks for."""

from collections.abc import Callable
from pathlib import Path

from hybrid_wdp.formats.output import check_output, content_suffix, write_bytes
from hybrid_wdp.formats.source import FilePath, shown
from hybrid_wdp.model.errors import InputError
from hybrid_wdp.report.as_csv import clearing_csv
from hybrid_wdp.report.as_html import clearing_html
from hybrid_wdp.report.as_json import clearing_json
from hybrid_wdp.report.clearing import Clearing


def _workbook(clearing: Clearing) -> bytes:
    from hybrid_wdp.report.as_workbook import clearing_workbook  # openpyxl is slow to import.

    return clearing_workbook(clearing)


RENDERERS: dict[str, Callable[[Clearing], bytes]] = {
    ".json": clearing_json,
    ".csv": clearing_csv,
    ".xlsx": _workbook,
    ".html": clearing_html,
}


def check_result_file(path: FilePath, *inputs: FilePath) -> None:
    check_output(path, *inputs)
    if content_suffix(Path(path)) not in RENDERERS:
        raise InputError(f"{shown(path)}: the name of a result must end in {', '.join(RENDERERS)}")


def states_ties(path: FilePath) -> bool:
    """Whether this is a report for people, which says if the optimum is tied."""
    return content_suffix(Path(path)) in (".html", ".xlsx")


def save(clearing: Clearing, path: FilePath) -> None:
    write_bytes(path, RENDERERS[content_suffix(Path(path))](clearing))
