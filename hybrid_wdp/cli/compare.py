"""`hybrid-wdp compare`."""

import contextlib
import dataclasses
import functools
import glob
import itertools
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from typing import Annotated

import typer

import hybrid_wdp as wdp
from hybrid_wdp.cli import options
from hybrid_wdp.cli.delivery import NothingAwarded
from hybrid_wdp.cli.inputs import inputs_of
from hybrid_wdp.cli.reading import reads_a_file
from hybrid_wdp.cli.screen import progress_bar, show_comparison
from hybrid_wdp.formats.options import ReadOptions, checked_options
from hybrid_wdp.formats.output import check_output
from hybrid_wdp.formats.reading import read_file
from hybrid_wdp.formats.source import STANDARD_STREAM, shown
from hybrid_wdp.report.plots import SUFFIXES, check_plot
from hybrid_wdp.workers.dispatch import executor_for

#: Those that cannot be drawn get their own message, and are not taken for auctions.
_IMAGES = (*SUFFIXES, ".jpg", ".jpeg", ".gif", ".eps", ".tif", ".tiff", ".bmp", ".webp")


@reads_a_file
def compare(
    reading: ReadOptions,
    files: Annotated[list[str], typer.Argument(metavar="FILE...", help="The auctions.")],
    method: Annotated[
        list[str] | None,
        typer.Option(metavar="SPEC", help="A method; give it once for each. By default, auto."),
    ] = None,
    backend: Annotated[
        list[str] | None,
        typer.Option(metavar="B", help="A back end; give it once for each. By default, auto."),
    ] = None,
    seeds: Annotated[int, typer.Option(metavar="N", help="Run with the seeds 0 to N - 1.")] = 1,
    time_limit: Annotated[
        float | None, typer.Option(metavar="S", help="The seconds for each run.")
    ] = None,
    threads: Annotated[int, typer.Option(metavar="N", help="The threads for each run.")] = 1,
    jobs: options.Jobs = 1,
    cluster: options.ClusterAddress = None,
    output: Annotated[
        str | None,
        typer.Option("--output", "-o", metavar="FILE", help="Save a CSV row for each run."),
    ] = None,
    resume: Annotated[
        bool, typer.Option("--resume", help="Run only what the output file still lacks.")
    ] = False,
    plot: Annotated[
        str | None,
        typer.Option(
            metavar="IMAGE",
            help="Draw value over time and a performance profile, as .png, .svg or .pdf. "
            "With no IMAGE, a .png beside the CSV.",
        ),
    ] = None,
    index: Annotated[
        list[int] | None,
        typer.Option(metavar="K", help="Which of each file's auctions; give it once for each."),
    ] = None,
) -> None:
    """Compare methods and back ends. It runs each valid pair on every file, with every seed."""
    files = [name for pattern in files for name in _expanded(pattern)]
    if plot == "":
        stem = "comparison" if output in (None, STANDARD_STREAM) else output
        plot = f"{str(stem).removesuffix('.csv')}.png"
    if plot is not None:
        check_plot(plot)
    if output is not None:
        check_output(output, *inputs_of(reading, *files))

    def read(file: str, place: int | None) -> wdp.Auction:
        return read_file(file, dataclasses.replace(reading, index=place)).auction

    places: Sequence[int | None] = [checked_options(index=k).index for k in index or (None,)]
    if STANDARD_STREAM in reading.files or (index and STANDARD_STREAM in files):
        raise wdp.InputError("standard input can be read only once; save it as a file")
    instances: dict[str, Callable[[], wdp.Auction]] = {
        shown(file) + (f"#{place}" if place else ""): functools.partial(read, file, place)
        for file in files
        for place in places
    }
    finished = itertools.count(1)
    with (
        _resumable(output),
        executor_for(cluster=cluster) as executor,
        progress_bar("Runs") as show,
    ):
        comparison = wdp.compare(
            instances,
            method or "auto",
            backends=backend or "auto",
            seeds=seeds,
            time_limit=time_limit,
            threads=threads,
            jobs=jobs,
            executor=executor,
            output=output,
            resume=resume,
            on_trial=lambda _, total: show(next(finished), total),
        )
    show_comparison(comparison, to_stderr=output == STANDARD_STREAM)
    if plot is not None:
        wdp.plot_comparison(comparison, plot)
    if all(trial.stop in ("infeasible", "unknown") for trial in comparison):
        raise NothingAwarded("no run found an award")
    if comparison.disagreements or all(trial.status == "error" for trial in comparison):
        raise typer.Exit(1)


def _expanded(pattern: str) -> list[str]:
    """The files that `*.txt` stands for, since the shells of Windows pass it on as it is."""
    return [pattern] if os.path.lexists(pattern) else sorted(glob.glob(pattern)) or [pattern]


@contextlib.contextmanager
def _resumable(output: str | None) -> Iterator[None]:
    try:
        yield
    except KeyboardInterrupt:
        if output not in (None, STANDARD_STREAM):
            print("The finished runs are saved. To go on, add --resume.", file=sys.stderr)
        raise


def with_plot_image(arguments: list[str]) -> list[str]:
    """Spell a `--plot` that no image follows as `--plot=`. Typer has no optional values."""
    following = [*arguments[1:], ""]
    return [
        "--plot=" if word == "--plot" and not after.lower().endswith(_IMAGES) else word
        for word, after in zip(arguments, following, strict=False)
    ]
