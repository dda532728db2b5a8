"""`hybrid-wdp solve`."""

import os
from typing import Annotated

import typer

import hybrid_wdp as wdp
from hybrid_wdp.certificates.proving.certificate import (
    MOST_MEGABYTES,
    NoCertificate,
    check_destination,
)
from hybrid_wdp.clearing.procedure import Plan, Procedure, noted_warnings
from hybrid_wdp.cli import options
from hybrid_wdp.cli.delivery import checked_delivery, telling_of_no_award
from hybrid_wdp.cli.inputs import inputs_of, read_input
from hybrid_wdp.cli.reading import reads_a_file
from hybrid_wdp.cli.screen import TERMINAL
from hybrid_wdp.formats.options import ReadOptions
from hybrid_wdp.methods import METHODS
from hybrid_wdp.payments.rules import checked_rule
from hybrid_wdp.report import files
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
    top: Annotated[
        int | None,
        typer.Option(metavar="K", help="List the K best allocations, and how they differ."),
    ] = None,
    certificate: Annotated[
        str | None,
        typer.Option(metavar="PROOF", help="Write a proof that the check command can verify."),
    ] = None,
    certificate_limit: Annotated[
        float,
        typer.Option(metavar="MB", help="Give up a certificate at this size, before compression."),
    ] = MOST_MEGABYTES,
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
    inputs = inputs_of(reading, file)
    delivery = checked_delivery(as_json, output, *inputs)
    if certificate is not None:
        check_destination(certificate, certificate_limit, *inputs)
        if os.path.realpath(certificate) in map(os.path.realpath, delivery.targets):
            raise wdp.InputError("--certificate and --output name the same file; choose two names")
    rule, step = checked_rule(payments, payment_step)
    if rule == "bid" and not rule_costs and (jobs != 1 or cluster is not None):
        raise wdp.InputError(
            "--jobs and --cluster serve --payments vcg and core, and --rule-costs; try --threads"
        )
    executor = context.with_resource(executor_for(jobs, cluster=cluster))
    if ties == "any" and any(map(files.states_ties, delivery.targets)):
        ties = "check"

    plan = Plan(
        payments=None if payments is None else rule,
        step=step,
        ties=ties,
        verify=verify,
        rule_costs=rule_costs,
        top=top,
        certificate=certificate,
        certificate_megabytes=certificate_limit,
        method=method,
        backend=backend,
        time_limit=time_limit,
        gap=gap,
        threads=threads,
        seed=seed,
        executor=executor,
    )
    procedure = Procedure(plan, TERMINAL)
    with noted_warnings() as warnings:
        read = read_input(file, reading, shows_doubts=not delivery.as_json)
        try:
            with telling_of_no_award(read, delivery.as_json, procedure):
                clearing = procedure.clear(read, warnings, reading.scenario)
        except (KeyboardInterrupt, wdp.InputError, NoCertificate) as stop:
            if (best := procedure.best) and procedure.is_settled:
                delivery.hand_over(best)
            elif best and isinstance(stop, KeyboardInterrupt):
                # A saved file must not show the bids as payments where another rule was asked for.
                saving = isinstance(stop, wdp.Interrupted) and rule == "bid"
                delivery.hand_over(best, saving=saving)
            raise
    delivery.hand_over(clearing)
