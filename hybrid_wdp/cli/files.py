"""The arguments that name files, which the commands share."""

import os
from pathlib import Path
from typing import Annotated

import typer

from hybrid_wdp.formats import READERS
from hybrid_wdp.formats.source import STANDARD_STREAM, shown
from hybrid_wdp.model.errors import InputError

InputFile = Annotated[
    str, typer.Argument(metavar="FILE", help="The auction, or - for standard input.")
]
InputFormat = Annotated[
    str | None,
    typer.Option(
        "--format",
        metavar="F",
        help=f"The format of FILE: {', '.join(READERS)}. By default its content decides.",
    ),
]
Index = Annotated[
    int, typer.Option(metavar="K", help="Which of the file's auctions to take, from 0.")
]


def check_output(output: str, input_file: str) -> None:
    """Refuse, before any work is done, an output that is the input or that has no place."""
    if output == STANDARD_STREAM:
        return
    target = Path(output)
    if os.path.exists(output) and os.path.exists(input_file) and target.samefile(input_file):
        raise InputError(f"{shown(output)}: this is the input file; choose another name")
    if os.path.isdir(output):
        raise InputError(f"{shown(output)}: cannot be written: it is a folder")
    if not os.path.isdir(target.parent):
        raise InputError(f"{shown(output)}: cannot be written: its folder does not exist")
