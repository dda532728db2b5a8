"""`hybrid-wdp solve`."""

import dataclasses
from typing import Annotated

import typer

import hybrid_wdp as wdp
from hybrid_wdp.cli import options
from hybrid_wdp.cli.billing import with_payments
from hybrid_wdp.cli.reading import reads_a_file
from hybrid_wdp.cli.screen import live_progress, noted_warnings, show_clearing
from hybrid_wdp.formats.options import ReadOptions
from hybrid_wdp.formats.output import write_bytes
from hybrid_wdp.formats.reading import read_file
from hybrid_wdp.formats.source import STANDARD_STREAM
from hybrid_wdp.methods import METHODS
from hybrid_wdp.payments.rules import checked_rule
from hybrid_wdp.report import files
from hybrid_wdp.report.as_json import clearing_json
from hybrid_wdp.report.clearing import Clearing
from hybrid_wdp.workers.dispatch import executor_for


@reads_a_file
def solve(
    reading: ReadOptions,
    context: typer.Context,
    file: options.InputFile,
    payments: options.Payments = None,
    payment_step: options.PaymentStep = None,
    ties: options.Ties = "any",
    verify: Annotated[
        bool, typer.Option("--verify", help="Have a second back end confirm the optimum.")
    ] = False,
    output: Annotated[
        list[str] | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help=f"Also save the result, as {', '.join(files.RENDERERS)}; one each time.",
        ),
    ] = None,
    as_json: options.AsJson = False,
    method: Annotated[
        str,
        typer.Option(
            metavar="SPEC",
            help=f"The algorithm: {', '.join(METHODS)}. Parameters follow it: lsmu:beta=3.",
        ),
    ] = "auto",
    backend: options.Backend = "auto",
    time_limit: Annotated[
        float | None,
        typer.Option(metavar="S", help="Give the best allocation found in this many seconds."),
    ] = None,
    gap: Annotated[
        float,
        typer.Option(metavar="G", help="Stop within this fraction of the bound: 0.01 is 1%."),
    ] = 0,
    threads: options.Threads = None,
    jobs: options.Jobs = 1,
    cluster: options.ClusterAddress = None,
    seed: Annotated[int, typer.Option(metavar="N", help="Where random choices start.")] = 0,
) -> None:
    """Find the bids that earn most. Ctrl-C prints the best allocation so far."""
    as_json = as_json or STANDARD_STREAM in (output or [])
    targets = [path for path in output or [] if path != STANDARD_STREAM]
    for target in targets:
        files.check_result_file(target, file, *reading.files)
    rule, step = checked_rule(payments, payment_step)
    if rule == "bid" and (jobs != 1 or cluster is not None):
        raise wdp.InputError("--jobs and --cluster serve --payments vcg and core; try --threads")
    executor = context.with_resource(executor_for(jobs, cluster=cluster))
    if ties == "any" and any(map(files.states_ties, targets)):
        ties = "check"

    with noted_warnings() as warnings:
        auction, origins, _ = read_file(file, reading)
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
                    ties=ties,
                )
        except wdp.Interrupted as interrupted:
            # A saved file must not show the bids as payments where another rule was asked for.
            so_far = Clearing(auction, interrupted.result, origins, warnings=warnings)
            _deliver(so_far, as_json, targets if rule == "bid" else [])
            raise
    clearing = Clearing(auction, result, origins, ties=ties.strip().lower(), warnings=warnings)
    try:
        if verify:
            clearing = _verified(clearing, time_limit, threads)
        if payments is not None:
            clearing = dataclasses.replace(clearing, rule=rule, step=step)
            clearing = with_payments(clearing, time_limit, threads, executor)
    except KeyboardInterrupt:
        _deliver(Clearing(auction, result), as_json, [])
        raise
    _deliver(clearing, as_json, targets)


def _verified(clearing: Clearing, time_limit: float | None, threads: int | None) -> Clearing:
    with live_progress() as on_progress:
        second = wdp.verify(
            clearing.auction,
            clearing.result,
            time_limit=time_limit,
            threads=threads,
            on_progress=on_progress,
        )
    return dataclasses.replace(clearing, verified_by=second.backend)


def _deliver(clearing: Clearing, as_json: bool, targets: list[str]) -> None:
    """If a file or the screen fails, the other still gets the result."""
    try:
        for target in targets:
            files.save(clearing, target)
    finally:
        if as_json:
            write_bytes(STANDARD_STREAM, clearing_json(clearing))
        else:
            show_clearing(clearing)
