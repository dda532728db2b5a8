"""`hybrid-wdp generate`."""

from typing import Annotated

import typer

import hybrid_wdp as wdp
from hybrid_wdp.cli.options import OutputFormat
from hybrid_wdp.formats.output import check_output
from hybrid_wdp.formats.source import STANDARD_STREAM
from hybrid_wdp.generators import DISTRIBUTIONS


def generate(
    name: Annotated[
        str,
        typer.Argument(
            metavar="NAME",
            help=f"One of {', '.join(DISTRIBUTIONS)}. "
            "Parameters follow a colon, as in uniform:size=5.",
        ),
    ],
    goods: Annotated[int, typer.Option(metavar="N", help="The number of goods.")],
    bids: Annotated[int, typer.Option(metavar="N", help="The number of bids.")],
    seed: Annotated[
        int, typer.Option(metavar="N", help="The same seed always gives the same auction.")
    ] = 0,
    output: Annotated[
        str,
        typer.Option(
            "--output", "-o", metavar="FILE", help="The file to write; - is standard output."
        ),
    ] = STANDARD_STREAM,
    to: OutputFormat = None,
) -> None:
    """Generate a random auction from a published distribution."""
    check_output(output)
    wdp.write(wdp.generate(name, goods=goods, bids=bids, seed=seed), output, format=to)
