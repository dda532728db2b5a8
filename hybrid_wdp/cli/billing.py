"""Working out the payments for a command, with its progress on the screen."""

import dataclasses
from concurrent.futures import Executor

import hybrid_wdp as wdp
from hybrid_wdp.cli.screen import progress_bar
from hybrid_wdp.report.clearing import Clearing


def with_payments(
    clearing: Clearing, time_limit: float | None, threads: int | None, executor: Executor | None
) -> Clearing:
    with progress_bar("Solves for the payments") as show:
        payments = wdp.compute_payments(
            clearing.auction,
            clearing.result,
            clearing.rule,
            step=clearing.step,
            time_limit=time_limit,
            threads=threads,
            executor=executor,
            on_progress=show,
        )
    return dataclasses.replace(clearing, payments=payments)
