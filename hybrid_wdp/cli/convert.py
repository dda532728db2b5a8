"""`hybrid-wdp convert`."""

from typing import Annotated

import typer

from hybrid_wdp.cli import options
from hybrid_wdp.formats import write
from hybrid_wdp.formats.output import check_output
from hybrid_wdp.formats.reading import read_with_origins
from hybrid_wdp.formats.source import STANDARD_STREAM
from hybrid_wdp.model.errors import InputError


def convert(
    file: options.InputFile,
    target: Annotated[
        str | None,
        typer.Argument(metavar="[OUTPUT]", help="Where to write; by default, standard output."),
    ] = None,
    output: Annotated[
        str | None, typer.Option("--output", "-o", metavar="FILE", help="The same as OUTPUT.")
    ] = None,
    to: options.OutputFormat = None,
    format: options.InputFormat = None,
    index: options.Index = None,
    supply: options.Supply = None,
    xor: options.Xor = False,
    decimal: options.DecimalMark = None,
    encoding: options.Encoding = None,
    ignore_column: options.IgnoreColumns = None,
) -> None:
    """Write an auction as JSON, as CATS, or as LP or MPS for another solver."""
    if target is not None and output is not None:
        raise InputError("give the output once: as OUTPUT or with -o")
    destination = target or output or STANDARD_STREAM
    check_output(destination, file, supply or file)
    auction, _ = read_with_origins(
        file, format, index, supply, xor, decimal, encoding, ignore_column
    )
    write(auction, destination, format=to)
