"""The arguments that name files, which the commands share."""

from typing import Annotated

import typer

from hybrid_wdp.formats import READERS, WRITERS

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
OutputFormat = Annotated[
    str | None,
    typer.Option(
        "--to",
        metavar="F",
        help=f"The format to write: {', '.join(WRITERS)}. By default the suffix decides.",
    ),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
