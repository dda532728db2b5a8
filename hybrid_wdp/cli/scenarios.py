"""`hybrid-wdp scenarios`."""

from typing import Annotated

import typer

import hybrid_wdp as wdp
from hybrid_wdp.clearing.procedure import Plan, Procedure, noted_warnings
from hybrid_wdp.cli import options
from hybrid_wdp.cli.delivery import NothingAwarded, checked_delivery
from hybrid_wdp.cli.inputs import inputs_of, read_input
from hybrid_wdp.cli.reading import reads_a_file
from hybrid_wdp.cli.screen import TERMINAL
from hybrid_wdp.formats.options import ReadOptions
from hybrid_wdp.workers.dispatch import executor_for


@reads_a_file
def scenarios(
    reading: ReadOptions,
    file: options.InputFile,
    ties: options.Ties = "any",
    output: options.Reports = None,
    as_json: options.AsJson = False,
    backend: options.Backend = "auto",
    time_limit: Annotated[
        float | None, typer.Option(metavar="S", help="The seconds for each scenario.")
    ] = None,
    gap: options.Gap = 0,
    threads: options.Threads = None,
    jobs: options.Jobs = 1,
    cluster: options.ClusterAddress = None,
) -> None:
    """Solve every scenario, and show each beside the baseline."""
    delivery = checked_delivery(as_json, output, *inputs_of(reading, file))
    if reading.scenario is not None:
        raise wdp.InputError("this command solves every scenario; for one, use solve --scenario")
    with noted_warnings() as warnings, executor_for(jobs, cluster=cluster) as executor:
        plan = Plan(
            ties=ties,
            backend=backend,
            time_limit=time_limit,
            gap=gap,
            threads=threads,
            executor=executor,
        )
        read = read_input(file, reading, shows_doubts=not delivery.as_json)
        outlook = Procedure(plan, TERMINAL).compare_scenarios(read, warnings)
    delivery.hand_over(outlook)
    if all(scenario.result is None for scenario in outlook.scenarios):
        raise NothingAwarded("neither the baseline nor any scenario has an award")
