"""The commands of `hybrid-wdp live` that give the winners, the report and the bids."""

import sys
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

import hybrid_wdp as wdp
from hybrid_wdp.clearing.outcome import Clearing
from hybrid_wdp.clearing.procedure import Plan, Procedure
from hybrid_wdp.cli.delivery import checked_delivery
from hybrid_wdp.cli.live_create import File
from hybrid_wdp.cli.options import (
    AsJson,
    OutputFormat,
    Payments,
    PaymentStep,
    Reports,
)
from hybrid_wdp.cli.screen import TERMINAL, say, show_answer
from hybrid_wdp.formats.output import check_output, content_suffix, write_rendered
from hybrid_wdp.formats.source import STANDARD_STREAM, shown
from hybrid_wdp.model.errors import quote as quoted
from hybrid_wdp.payments.rules import checked_rule
from hybrid_wdp.report import files, live_files, live_json, live_text
from hybrid_wdp.report.as_json import payment_fields
from hybrid_wdp.wording import counted


def status(
    file: File,
    id: Annotated[
        str | None, typer.Argument(metavar="[ID]", help="Show only this bid's state.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Show which bids would win if the auction ended now."""
    with wdp.LiveAuction.open(file) as live:
        if id is None:
            _show_status(live, as_json)
        else:
            fields = live_json.state_fields(live, id)
            say(as_json, fields, [f"Bid {quoted(id)} is {fields['state']}."])


def end(
    file: File,
    time_limit: Annotated[
        float | None,
        typer.Option(
            metavar="S", help="The most seconds to spend on a result that is not yet proved."
        ),
    ] = None,
    payments: Payments = None,
    payment_step: PaymentStep = None,
    output: Reports = None,
    as_json: AsJson = False,
) -> None:
    """End the auction and show the winners. Repeating the command shows them again."""
    rule, step = checked_rule(payments, payment_step)
    as_json, targets = checked_delivery(as_json, output, file)
    with wdp.LiveAuction.open(file) as live:
        result = live.end(time_limit=time_limit)
        clearing = Clearing(live.auction, result, rule=rule, step=step)
        if payments is not None:
            plan = Plan(payments=rule, step=step, time_limit=time_limit)
            clearing = Procedure(plan, TERMINAL).with_payments(clearing)
        try:
            for target in targets:
                suffix = content_suffix(Path(target))
                write_rendered(target, partial(live_files.report_on, live, clearing, suffix))
        finally:
            _show_status(live, as_json, clearing)


def record(
    file: File,
    output: Annotated[
        str,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help=f"The file to write, as {', '.join(files.SUFFIXES)}; - is CSV on standard output.",
        ),
    ] = STANDARD_STREAM,
) -> None:
    """Write every bid, void or not, with its time and state."""
    suffix = ".csv"
    if output != STANDARD_STREAM:
        files.check_result_file(output, file)
        suffix = content_suffix(Path(output))
    with wdp.LiveAuction.open(file) as live:
        write_rendered(output, partial(live_files.record, live, suffix))


def export(
    file: File,
    output: Annotated[
        str,
        typer.Option(
            "--output", "-o", metavar="FILE", help="The file to write; - is standard output."
        ),
    ] = STANDARD_STREAM,
    to: OutputFormat = None,
    as_json: Annotated[bool, typer.Option("--json", help="The same as --to json.")] = False,
) -> None:
    """Write the standing bids to an auction file, for solve to check."""
    check_output(output, file)
    if as_json and to not in (None, "json"):
        raise wdp.InputError("give the format once: with --json or with --to")
    with wdp.LiveAuction.open(file) as live:
        auction = live.auction
    wdp.write(auction, output, format="json" if as_json else to)
    if output != STANDARD_STREAM:
        print(f"Wrote {counted(len(auction.bids), 'bid')} to {shown(output)}.", file=sys.stderr)


def _show_status(live: wdp.LiveAuction, as_json: bool, final: Clearing | None = None) -> None:
    if as_json:
        payments = payment_fields(final.rule, final.payments) if final else {}
        say(True, live_json.status_fields(live) | payments, [])
    else:
        with live.unchanging():
            show_answer(final or Clearing(live.auction, live.result))
            if final and final.payments:
                print()
            print(live_text.standing_line(live))
