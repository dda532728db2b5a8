"""The arguments that the commands share."""

import re
from typing import Annotated, Any

import typer

from hybrid_wdp.backends import BACKENDS
from hybrid_wdp.formats.writing import WRITERS
from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.payments.rules import RULES
from hybrid_wdp.report.files import SUFFIXES


def amount_option(help: str) -> Any:
    return typer.Option(metavar="AMOUNT", help=help, callback=_without_marks)


def _without_marks(option: typer.CallbackParam, amount: str | None) -> str | None:
    """Refuse `4,000` and `$40`. One amount alone cannot show what its comma means."""
    if amount is not None and not re.fullmatch(r"[0-9.eE+-]+", amount.strip()):
        raise InputError(
            f"{option.opts[0]}: {quote(amount)} is not a number; write only digits and "
            "a decimal point, as in 4000 or 4000.50"
        )
    return amount


InputFile = Annotated[
    str,
    typer.Argument(
        metavar="FILE",
        help="The auction, a folder with a sheet for each bidder, or - for standard input.",
    ),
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
        help=f"Also save the result, as {', '.join(SUFFIXES)}. Repeat the option for each file.",
    ),
]
Gap = Annotated[
    float, typer.Option(metavar="G", help="Stop within this fraction of the bound: 0.01 is 1%.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
Backend = Annotated[
    str, typer.Option(metavar="B", help=f"The exact solver to use: {', '.join(BACKENDS)}.")
]
Threads = Annotated[
    int | None,
    typer.Option(metavar="N", help="The most threads to use. The default is one for each core."),
]
Ties = Annotated[
    str,
    typer.Option(
        metavar="RULE",
        help="How to settle a tie: any, or earliest, which favours earlier bids.",
    ),
]
Payments = Annotated[
    str | None,
    typer.Option(metavar="RULE", help=f"What the winners pay, or are paid: {', '.join(RULES)}."),
]
PaymentStep = Annotated[
    str | None, amount_option("Round payments up to a multiple of this, such as 0.01.")
]
Jobs = Annotated[
    int, typer.Option(metavar="N", help="Share the independent solves among N local processes.")
]
ClusterAddress = Annotated[
    str | None,
    typer.Option(metavar="ADDRESS", help="Send the independent solves to this Dask scheduler."),
]
