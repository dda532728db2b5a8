"""`hybrid-wdp inspect`."""

import contextlib
import os
import sys
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from hybrid_wdp.clearing.procedure import noted_warnings, weighed_doubts
from hybrid_wdp.cli import options
from hybrid_wdp.cli.inputs import inputs_of, list_of_goods, read_input
from hybrid_wdp.cli.reading import reads_a_file
from hybrid_wdp.cli.screen import say, show
from hybrid_wdp.formats.options import ReadOptions
from hybrid_wdp.formats.output import check_output, write_whole
from hybrid_wdp.formats.source import STANDARD_STREAM, shown
from hybrid_wdp.model.errors import InputError
from hybrid_wdp.sheets.edits import settings_of
from hybrid_wdp.sheets.mapping import SheetMapping, TableMapping
from hybrid_wdp.sheets.mapping_file import mapping_text
from hybrid_wdp.sheets.trace import Trace


@reads_a_file
def inspect(
    reading: ReadOptions,
    file: options.InputFile,
    as_json: options.AsJson = False,
    save_mapping: Annotated[
        str | None,
        typer.Option(
            metavar="M.toml",
            help="Save how the sheet is read, even if it is refused, to edit for --mapping.",
        ),
    ] = None,
) -> None:
    """Show how a file is read, and any doubts about that."""
    from hybrid_wdp.report.inspection import inspection_fields, inspection_view

    if save_mapping in (STANDARD_STREAM, ""):
        raise InputError("--save-mapping needs the name of a file, such as mapping.toml")
    if save_mapping:
        check_output(save_mapping, *inputs_of(reading, file))
    trace = Trace()
    try:
        with noted_warnings() as warnings:
            read = read_input(file, reading, shows_doubts=not as_json, trace=trace)
    except InputError:
        if save_mapping and trace.sheets:
            _save(trace.mapping, reading, save_mapping)
        raise
    if save_mapping:
        if read.account is None:
            raise InputError(f"{read.origins[0].name}: --save-mapping is for spreadsheets")
        _save(trace.mapping, reading, save_mapping)
    doubts = weighed_doubts(read)
    if as_json:
        say(as_json, inspection_fields(read, warnings, doubts), ())
    else:
        show(inspection_view(read, doubts))


def _save(mapping: SheetMapping | None, reading: ReadOptions, target: str) -> None:
    """A mapping names its list of goods from its own folder, so that the two can move together."""
    mapping = mapping or settings_of(reading, SheetMapping(bids=(TableMapping(),)))
    if mapping.lots and mapping.lots.files and (goods := list_of_goods(reading)):
        path = goods.parent.resolve() / goods.name
        with contextlib.suppress(ValueError):  # Windows has no relative path to another drive.
            path = Path(os.path.relpath(path, Path(target).parent.resolve()))
        mapping = replace(mapping, lots=replace(mapping.lots, files=(path.as_posix(),)))
    write_whole(target, [mapping_text(mapping)])
    print(f"Saved the mapping as {shown(target)}.", file=sys.stderr)
