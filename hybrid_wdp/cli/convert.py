"""`hybrid-wdp convert`."""

from typing import Annotated

import typer

from hybrid_wdp.cli import options
from hybrid_wdp.cli.inputs import inputs_of, read_input
from hybrid_wdp.cli.reading import reads_a_file
from hybrid_wdp.formats.options import ReadOptions
from hybrid_wdp.formats.output import check_output
from hybrid_wdp.formats.source import STANDARD_STREAM
from hybrid_wdp.formats.writing import write
from hybrid_wdp.model.errors import InputError


@reads_a_file
def convert(
    reading: ReadOptions,
    file: options.InputFile,
    target: Annotated[
        str | None,
        typer.Argument(metavar="[OUTPUT]", help="Where to write; by default, standard output."),
    ] = None,
    output: Annotated[
        str | None, typer.Option("--output", "-o", metavar="FILE", help="The same as OUTPUT.")
    ] = None,
    to: options.OutputFormat = None,
) -> None:
    """Write an auction as JSON, CATS, LP or MPS. Other solvers read the last two."""
    if target is not None and output is not None:
        raise InputError("give the output once: as OUTPUT or with -o")
    destination = target or output or STANDARD_STREAM
    check_output(destination, *inputs_of(reading, file))
    auction = read_input(file, reading, shows_doubts=False).auction
    write(auction, destination, format=to)
