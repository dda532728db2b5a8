"""`hybrid-wdp convert`."""

from typing import Annotated

import typer

from hybrid_wdp.cli.files import Index, InputFile, InputFormat, OutputFormat
from hybrid_wdp.formats import read, write
from hybrid_wdp.formats.output import check_output
from hybrid_wdp.formats.source import STANDARD_STREAM
from hybrid_wdp.model.errors import InputError


def convert(
    file: InputFile,
    target: Annotated[
        str | None,
        typer.Argument(metavar="[OUTPUT]", help="Where to write; by default, standard output."),
    ] = None,
    output: Annotated[
        str | None, typer.Option("--output", "-o", metavar="FILE", help="The same as OUTPUT.")
    ] = None,
    to: OutputFormat = None,
    format: InputFormat = None,
    index: Index = 0,
) -> None:
    """Write an auction as JSON, as CATS, or as LP or MPS for another solver."""
    if target is not None and output is not None:
        raise InputError("give the output once: as OUTPUT or with -o")
    destination = target or output or STANDARD_STREAM
    check_output(destination, file)
    write(read(file, format=format, index=index), destination, format=to)
