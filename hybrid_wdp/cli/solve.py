"""`hybrid-wdp solve`."""

from pathlib import Path
from typing import Annotated

import typer

import hybrid_wdp as wdp
from hybrid_wdp.backends import BACKENDS
from hybrid_wdp.cli.files import AsJson, Index, InputFile, InputFormat
from hybrid_wdp.cli.screen import live_progress, show_result
from hybrid_wdp.formats.output import check_output, content_suffix, write_whole
from hybrid_wdp.formats.source import STANDARD_STREAM, shown
from hybrid_wdp.methods import METHODS
from hybrid_wdp.report.as_json import result_json


def solve(
    file: InputFile,
    method: Annotated[
        str,
        typer.Option(
            metavar="SPEC",
            help=f"The algorithm: {', '.join(METHODS)}. Parameters follow it: lsmu:beta=3.",
        ),
    ] = "auto",
    backend: Annotated[
        str, typer.Option(metavar="B", help=f"Who does the exact solving: {', '.join(BACKENDS)}.")
    ] = "auto",
    time_limit: Annotated[
        float | None,
        typer.Option(metavar="S", help="Give the best allocation found in this many seconds."),
    ] = None,
    gap: Annotated[
        float,
        typer.Option(metavar="G", help="Stop within this fraction of the bound: 0.01 is 1%."),
    ] = 0,
    threads: Annotated[
        int | None, typer.Option(metavar="N", help="The most threads; by default, one a core.")
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="Where random choices start.")] = 0,
    format: InputFormat = None,
    index: Index = 0,
    as_json: AsJson = False,
    output: Annotated[
        str | None,
        typer.Option("--output", "-o", metavar="FILE", help="Also save the result, as .json."),
    ] = None,
) -> None:
    """Find the bids that earn most. Ctrl-C prints the best allocation so far."""
    if output == STANDARD_STREAM:
        output, as_json = None, True
    if output is not None:
        check_output(output, file)
        if content_suffix(Path(output)) != ".json":
            raise wdp.InputError(f"{shown(output)}: a result is saved as JSON; end it in .json")
    auction = wdp.read(file, format=format, index=index)
    try:
        with live_progress() as on_progress:
            result = wdp.solve(
                auction,
                method=method,
                backend=backend,
                time_limit=time_limit,
                gap=gap,
                threads=threads,
                seed=seed,
                on_progress=on_progress,
            )
    except wdp.Interrupted as interrupted:
        _deliver(interrupted.result, as_json, output)
        raise
    _deliver(result, as_json, output)


def _deliver(result: wdp.Result, as_json: bool, output: str | None) -> None:
    """If the file or the screen fails, the other still gets the result."""
    try:
        if output is not None:
            write_whole(output, [result_json(result)])
    finally:
        if as_json:
            write_whole(STANDARD_STREAM, [result_json(result)])
        else:
            show_result(result)
