"""`hybrid-wdp live`."""

import sys
from typing import Annotated

import typer

import hybrid_wdp as wdp
from hybrid_wdp.cli import stream as protocol
from hybrid_wdp.cli.live_create import File, create
from hybrid_wdp.cli.live_goods import bundle_in
from hybrid_wdp.cli.live_results import end, export, record, status
from hybrid_wdp.cli.options import (
    AsJson,
    amount_option,
)
from hybrid_wdp.cli.screen import say
from hybrid_wdp.formats.output import write_whole
from hybrid_wdp.formats.source import STANDARD_STREAM
from hybrid_wdp.report import live_json, live_text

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


for command in (status, end, record, export):
    app.command()(command)


@app.command()
def stream(file: File) -> None:
    """Answer each line of JSON on standard input with a line of JSON."""
    with wdp.LiveAuction.open(file) as live:
        for answer in protocol.answers(live, sys.stdin.buffer):
            write_whole(STANDARD_STREAM, [answer])
