"""`hybrid-wdp explain`."""

from typing import Annotated

import typer

import hybrid_wdp as wdp
from hybrid_wdp.clearing.procedure import check_names_a_bid, weighed_doubts
from hybrid_wdp.cli import options
from hybrid_wdp.cli.delivery import telling_of_no_award
from hybrid_wdp.cli.inputs import read_input
from hybrid_wdp.cli.reading import reads_a_file
from hybrid_wdp.cli.screen import live_progress, say
from hybrid_wdp.formats.options import ReadOptions
from hybrid_wdp.report.as_json import doubt_fields
from hybrid_wdp.report.explanation import explanation_fields, explanation_lines


@reads_a_file
def explain(
    reading: ReadOptions,
    file: options.InputFile,
    id: Annotated[str, typer.Argument(metavar="BID", help="The bid's id, as the result shows it.")],
    ties: options.Ties = "any",
    as_json: options.AsJson = False,
    backend: options.Backend = "auto",
    time_limit: Annotated[
        float | None, typer.Option(metavar="S", help="The seconds for each of its two solves.")
    ] = None,
    threads: options.Threads = None,
) -> None:
    """Say why a bid lost, and at what price it would have won."""
    read = read_input(file, reading, shows_doubts=not as_json)
    auction = read.auction
    check_names_a_bid(auction, id)
    with telling_of_no_award(read, as_json), live_progress(auction) as on_progress:
        result = wdp.solve(
            auction,
            backend=backend,
            time_limit=time_limit,
            threads=threads,
            on_progress=on_progress,
            ties=ties,
        )
    why = wdp.explain(auction, result, id, backend=backend, time_limit=time_limit, threads=threads)
    doubts = weighed_doubts(read)
    fields = explanation_fields(why, result) | doubt_fields(doubts)
    say(as_json, fields, explanation_lines(why, auction, result, doubts))
