"""`hybrid-wdp explain`."""

from typing import Annotated

import typer

import hybrid_wdp as wdp
from hybrid_wdp.cli import options
from hybrid_wdp.cli.screen import live_progress, say
from hybrid_wdp.model.errors import unknown_id
from hybrid_wdp.report.explanation import explanation_fields, explanation_lines


def explain(
    file: options.InputFile,
    id: Annotated[str, typer.Argument(metavar="BID", help="The bid's id, as the result shows it.")],
    supply: options.Supply = None,
    xor: options.Xor = False,
    ties: options.Ties = "any",
    as_json: options.AsJson = False,
    backend: options.Backend = "auto",
    time_limit: Annotated[
        float | None, typer.Option(metavar="S", help="The seconds for each of its two solves.")
    ] = None,
    threads: options.Threads = None,
    format: options.InputFormat = None,
    index: options.Index = 0,
    decimal: options.DecimalMark = None,
    encoding: options.Encoding = None,
    ignore_column: options.IgnoreColumns = None,
) -> None:
    """Say why a bid lost, and at what price it would have won."""
    auction = wdp.read(
        file,
        format,
        index,
        supply,
        xor=xor,
        decimal=decimal,
        encoding=encoding,
        ignore_columns=ignore_column or (),
    )
    if id not in (ids := [str(bid.id) for bid in auction.bids]):
        raise unknown_id(id, ids)
    with live_progress() as on_progress:
        result = wdp.solve(
            auction,
            backend=backend,
            time_limit=time_limit,
            threads=threads,
            on_progress=on_progress,
            ties=ties,
        )
    why = wdp.explain(auction, result, id, backend=backend, time_limit=time_limit, threads=threads)
    say(as_json, explanation_fields(why, result), explanation_lines(why, result))
