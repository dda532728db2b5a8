"""Which kind of file a result's name asks for."""

from pathlib import Path

from hybrid_wdp.clearing.outcome import Clearing
from hybrid_wdp.clearing.outlook import Outlook
from hybrid_wdp.formats.output import check_output, content_suffix, write_rendered
from hybrid_wdp.formats.source import FilePath, shown
from hybrid_wdp.model.errors import InputError
from hybrid_wdp.report.as_csv import clearing_csv, scenarios_csv
from hybrid_wdp.report.as_html import document_html
from hybrid_wdp.report.as_json import clearing_json, scenarios_json
from hybrid_wdp.report.content.outline import clearing_document
from hybrid_wdp.report.content.scenarios import scenarios_document
from hybrid_wdp.report.document import Document

SUFFIXES = (".json", ".csv", ".xlsx", ".html")

Answer = Clearing | Outlook


def check_result_file(path: FilePath, *inputs: FilePath) -> None:
    check_output(path, *inputs)
    if content_suffix(Path(path)) not in SUFFIXES:
        raise InputError(f"{shown(path)}: the name of a result must end in {', '.join(SUFFIXES)}")


def states_ties(path: FilePath) -> bool:
    """Whether this is a report for people, which says if the optimum is tied."""
    return content_suffix(Path(path)) in (".html", ".xlsx")


def save(answer: Answer, path: FilePath) -> None:
    write_rendered(path, lambda: rendered(answer, content_suffix(Path(path))))


def document_of(answer: Answer) -> Document:
    return clearing_document(answer) if isinstance(answer, Clearing) else scenarios_document(answer)


def rendered(answer: Answer, suffix: str) -> bytes:
    if suffix == ".json":
        return clearing_json(answer) if isinstance(answer, Clearing) else scenarios_json(answer)
    if suffix == ".csv":
        return clearing_csv(answer) if isinstance(answer, Clearing) else scenarios_csv(answer)
    document = document_of(answer)
    if suffix == ".html":
        return document_html(document)
    from hybrid_wdp.report.as_workbook import document_workbook  # openpyxl is slow to import.

    return document_workbook(document)
