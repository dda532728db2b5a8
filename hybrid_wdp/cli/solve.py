"""`hybrid-wdp solve`."""

import dataclasses
import functools
from concurrent.futures import Executor
from typing import Annotated

import typer

import hybrid_wdp as wdp
from hybrid_wdp.cli import options
from hybrid_wdp.cli.billing import with_payments
from hybrid_wdp.cli.delivery import checked_delivery, telling_of_no_award
from hybrid_wdp.cli.reading import reads_a_file
from hybrid_wdp.cli.screen import live_progress, noted_warnings, progress_bar
from hybrid_wdp.formats.options import ReadOptions
from hybrid_wdp.formats.reading import read_file
from hybrid_wdp.methods import METHODS
from hybrid_wdp.model.auction import table_of
from hybrid_wdp.payments.rules import checked_rule
from hybrid_wdp.report import files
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
    rule_costs: Annotated[
        bool, typer.Option("--rule-costs", help="Find what dropping each rule alone would save.")
    ] = False,
    output: options.Reports = None,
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
    gap: options.Gap = 0,
    threads: options.Threads = None,
    jobs: options.Jobs = 1,
    cluster: options.ClusterAddress = None,
    seed: Annotated[int, typer.Option(metavar="N", help="The seed for random choices.")] = 0,
) -> None:
    """Find the bids that earn most, or cost least. Ctrl-C prints the best result so far."""
    delivery = checked_delivery(as_json, output, file, *reading.files)
    rule, step = checked_rule(payments, payment_step)
    if rule == "bid" and not rule_costs and (jobs != 1 or cluster is not None):
        raise wdp.InputError(
            "--jobs and --cluster serve --payments vcg and core, and --rule-costs; try --threads"
        )
    executor = context.with_resource(executor_for(jobs, cluster=cluster))
    if ties == "any" and any(map(files.states_ties, delivery.targets)):
        ties = "check"

    with noted_warnings() as warnings:
        auction, origins, _ = read_file(file, reading)
        if rule_costs and not table_of(auction).terms.in_force:
            raise wdp.InputError("--rule-costs needs a rule, and none is in force")
        clearing_of = functools.partial(
            Clearing,
            auction,
            origins=origins,
            warnings=warnings,
            scenario=reading.scenario,
        )
        try:
            with (
                telling_of_no_award(auction, delivery.as_json),
                live_progress(auction) as on_progress,
            ):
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
            delivery.hand_over(clearing_of(interrupted.result), saving=rule == "bid")
            raise
    clearing = clearing_of(result, ties=ties.strip().lower())
    try:
        if verify:
            clearing = _verified(clearing, time_limit, threads)
        if rule_costs:
            clearing = _with_rule_costs(clearing, backend, time_limit, threads, executor)
        if payments is not None:
            clearing = dataclasses.replace(clearing, rule=rule, step=step)
            clearing = with_payments(clearing, time_limit, threads, executor)
    except KeyboardInterrupt:
        delivery.hand_over(clearing_of(result), saving=False)
        raise
    delivery.hand_over(clearing)


def _verified(clearing: Clearing, time_limit: float | None, threads: int | None) -> Clearing:
    with live_progress(clearing.auction) as on_progress:
        second = wdp.verify(
            clearing.auction,
            clearing.result,
            time_limit=time_limit,
            threads=threads,
            on_progress=on_progress,
        )
    return dataclasses.replace(clearing, verified_by=second.backend)


def _with_rule_costs(
    clearing: Clearing,
    backend: str,
    time_limit: float | None,
    threads: int | None,
    executor: Executor | None,
) -> Clearing:
    with progress_bar("Solves without a rule") as show:
        costs = wdp.rule_costs(
            clearing.auction,
            clearing.result,
            backend=backend,
            time_limit=time_limit,
            threads=threads,
            executor=executor,
            on_progress=show,
        )
    return dataclasses.replace(clearing, rule_costs=costs)
