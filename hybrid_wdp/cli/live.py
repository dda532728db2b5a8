"""`hybrid-wdp live`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

import hybrid_wdp as wdp
from hybrid_wdp.cli import stream as protocol
from hybrid_wdp.cli.delivery import checked_delivery
from hybrid_wdp.cli.live_create import File, create
from hybrid_wdp.cli.live_goods import bundle_in
from hybrid_wdp.cli.options import (
    AsJson,
    OutputFormat,
    Payments,
    PaymentStep,
    Reports,
    amount_option,
)
from hybrid_wdp.cli.screen import TERMINAL, say, show_answer
from hybrid_wdp.formats.output import check_output, content_suffix, write_bytes, write_whole
from hybrid_wdp.formats.source import STANDARD_STREAM, shown
from hybrid_wdp.model.errors import quote as quoted
from hybrid_wdp.payments.rules import checked_rule
from hybrid_wdp.procedure import Plan, Procedure
from hybrid_wdp.report import files, live_files, live_json, live_text
from hybrid_wdp.report.as_json import payment_fields
from hybrid_wdp.report.clearing import Clearing
from hybrid_wdp.report.wording import counted

app = typer.Typer(
    help="Run an ascending auction, and answer each bid as it arrives.",
    no_args_is_help=True,
    rich_markup_mode=None,
)

Lots = Annotated[
    list[str],
    typer.Argument(
        metavar="GOOD...", help="The goods, each as NAME or NAME=UNITS, or a list such as 1-3,5."
    ),
]
Bidder = Annotated[str | None, typer.Option(metavar="NAME", help="The bidder's name.")]
Group = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="At most one of a bidder's bids in the same group wins."),
]


app.command()(create)


@app.command()
def bid(
    file: File,
    goods: Lots,
    price: Annotated[str | None, amount_option("The price for all the goods together.")] = None,
    price_per_measure: Annotated[
        str | None, amount_option("In place of --price: the price per acre or other measure.")
    ] = None,
    id: Annotated[
        str | None,
        typer.Option(
            "--id",
            metavar="ID",
            help="A name for the bid. A bid sent twice under one id counts once.",
        ),
    ] = None,
    bidder: Bidder = None,
    group: Group = None,
    as_json: AsJson = False,
) -> None:
    """Place a bid, and learn whether it is winning, pending or losing."""
    if (price is None) == (price_per_measure is None):
        raise wdp.InputError("give the price once: with --price or with --price-per-measure")
    with wdp.LiveAuction.open(file) as live:
        bundle = bundle_in(goods, live)
        total = price if price_per_measure is None else live.price_for(bundle, price_per_measure)
        outcome = live.submit(wdp.Bid(bundle, total, id=id, bidder=bidder, group=group))
    say(as_json, live_json.outcome_fields(outcome), live_text.outcome_lines(outcome))


@app.command()
def quote(
    file: File, goods: Lots, bidder: Bidder = None, group: Group = None, as_json: AsJson = False
) -> None:
    """Show the prices that a bid must beat to win now, and to stay in."""
    with wdp.LiveAuction.open(file) as live:
        bundle = wdp.Bid(bundle_in(goods, live), 0).goods
        prices = live.quote(bundle, bidder=bidder, group=group)
    measure = live.terms.measure_of(bundle)
    lines = live_text.quote_lines(prices, measure, live.terms.measure_name)
    say(as_json, live_json.quote_fields(prices, measure), lines)


@app.command()
def void(
    file: File,
    id: Annotated[str, typer.Argument(metavar="ID", help="The bid to strike out.")],
    reason: Annotated[str, typer.Option(metavar="TEXT", help="Why. It is kept in the record.")],
    as_json: AsJson = False,
) -> None:
    """Strike out a bid. The other bids get the states that they would have had without it."""
    with wdp.LiveAuction.open(file) as live:
        changes = live.void(id, reason)
        fields = live_json.status_fields(live) | {"changes": changes}
        say(as_json, fields, live_text.void_lines(live, id, changes))


@app.command()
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


@app.command()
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
                write_bytes(target, live_files.report_on(live, clearing, suffix))
        finally:
            _show_status(live, as_json, clearing)


@app.command()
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
    """Write the record of all the bids, with their times and states, and the void ones too."""
    suffix = ".csv"
    if output != STANDARD_STREAM:
        files.check_result_file(output, file)
        suffix = content_suffix(Path(output))
    with wdp.LiveAuction.open(file) as live:
        write_bytes(output, live_files.record(live, suffix))


@app.command()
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
    """Write the bids that are not void to an auction file, which the solve command can check."""
    check_output(output, file)
    if as_json and to not in (None, "json"):
        raise wdp.InputError("give the format once: with --json or with --to")
    with wdp.LiveAuction.open(file) as live:
        auction = live.auction
    wdp.write(auction, output, format="json" if as_json else to)
    if output != STANDARD_STREAM:
        print(f"Wrote {counted(len(auction.bids), 'bid')} to {shown(output)}.", file=sys.stderr)


@app.command()
def stream(file: File) -> None:
    """Answer each line of JSON on standard input with a line of JSON."""
    with wdp.LiveAuction.open(file) as live:
        for answer in protocol.answers(live, sys.stdin.buffer):
            write_whole(STANDARD_STREAM, [answer])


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
