"""`hybrid-wdp reproduce`."""

import itertools
import os
import warnings
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor
from pathlib import Path
from typing import Annotated

import typer

from hybrid_wdp.cli import options
from hybrid_wdp.cli.screen import progress_bar
from hybrid_wdp.experiments import reproduce as experiments
from hybrid_wdp.experiments.findings import Finding, Table
from hybrid_wdp.formats.source import shown
from hybrid_wdp.model.errors import AuctionWarning, InputError
from hybrid_wdp.report import plots
from hybrid_wdp.report.markdown import table_markdown
from hybrid_wdp.workers.dispatch import executor_for

_LEGEND = "Each cell gives our figure. A figure in [brackets] is the one that the paper reports."


def reproduce(
    paper: Annotated[
        str,
        typer.Argument(
            metavar="PAPER",
            help=f"One of {', '.join(experiments.PAPERS)}. The first author's name is enough.",
        ),
    ],
    quick: Annotated[
        bool, typer.Option("--quick", help="Run fewer and shorter trials, in under two minutes.")
    ] = False,
    output: Annotated[
        str, typer.Option("--output", "-o", metavar="FOLDER", help="The folder for the plots.")
    ] = ".",
    jobs: options.Jobs = 1,
    cluster: options.ClusterAddress = None,
) -> None:
    """Run a paper's experiments again. Print our figures beside the paper's, as Markdown.

    Without --quick, one paper can take an hour on one core.
    """
    paper = experiments.paper_named(paper)
    try:
        os.makedirs(output, exist_ok=True)
    except OSError as error:
        raise InputError(f"{shown(output)}: cannot create this folder: {error.strerror}") from None
    if not plots.can_plot():
        warnings.warn(
            f"only the tables are printed, because {plots.INSTALL}", AuctionWarning, stacklevel=1
        )
    with executor_for(jobs, cluster=cluster) as executor:
        _print_findings(paper, _with_progress(paper, quick, executor), output)


def _with_progress(paper: str, quick: bool, executor: Executor | None) -> Iterator[Finding]:
    """The bar is taken down before each finding is printed."""
    runs = itertools.count(1)
    findings = experiments.reproduce(
        paper, quick=quick, executor=executor, on_run=lambda: bar(next(runs), None)
    )
    while True:
        with progress_bar("Runs") as bar:
            if (finding := next(findings, None)) is None:
                return
        yield finding


def _print_findings(paper: str, findings: Iterable[Finding], output: str) -> None:
    authors = paper.title().split("-")
    print(f"# {', '.join(authors[:-1])} and {authors[-1]}\n")
    print(f"This is the output of `hybrid-wdp reproduce {paper}`, for readers of the paper.")
    print(f"{_LEGEND}\n", flush=True)
    for finding in findings:
        if isinstance(finding, Table):
            print(table_markdown(finding), flush=True)
        elif plots.can_plot():
            image = Path(output, f"{paper}-{finding.name}.png")
            plots.draw(finding, image)
            print(f"![{finding.title}]({shown(image)})\n", flush=True)
