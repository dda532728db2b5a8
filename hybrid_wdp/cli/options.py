"""The arguments that the commands share."""

from typing import Annotated

import typer

from hybrid_wdp.backends import BACKENDS
from hybrid_wdp.formats import WRITERS
from hybrid_wdp.payments.rules import RULES
from hybrid_wdp.report.files import SUFFIXES

InputFile = Annotated[
    str, typer.Argument(metavar="FILE", help="The auction, or - for standard input.")
]
OutputFormat = Annotated[
    str | None,
    typer.Option(
        "--to",
        metavar="F",
        help=f"The format to write: {', '.join(WRITERS)}. By default the suffix decides.",
    ),
]
Reports = Annotated[
    list[str] | None,
    typer.Option(
        "--output",
        "-o",
        metavar="FILE",
        help=f"Also save the result, as {', '.join(SUFFIXES)}; one each time.",
    ),
]
Gap = Annotated[
    float, typer.Option(metavar="G", help="Stop within this fraction of the bound: 0.01 is 1%.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
Backend = Annotated[
    str, typer.Option(metavar="B", help=f"Who does the exact solving: {', '.join(BACKENDS)}.")
]
Threads = Annotated[
    int | None, typer.Option(metavar="N", help="The most threads; by default, one a core.")
]
Ties = Annotated[
    str,
    typer.Option(
        metavar="RULE",
        help="Among results that are equally good: any, or earliest, which favours earlier bids.",
    ),
]
Payments = Annotated[
    str | None,
    typer.Option(metavar="RULE", help=f"What the winners pay, or are paid: {', '.join(RULES)}."),
]
PaymentStep = Annotated[
    str | None, typer.Option(metavar="AMOUNT", help="Round payments up to this, such as 0.01.")
]
Jobs = Annotated[
    int, typer.Option(metavar="N", help="Share the independent solves among N local processes.")
]
ClusterAddress = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", help="Send the independent solves to this Dask scheduler."),
]
