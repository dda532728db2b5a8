"""`hybrid-wdp live`."""

import re
import sys
from collections import Counter
from typing import Annotated

import typer

import hybrid_wdp as wdp
from hybrid_wdp.cli import stream as protocol
from hybrid_wdp.cli.options import AsJson, OutputFormat, Payments, PaymentStep, amount_option
from hybrid_wdp.cli.screen import TERMINAL, say, show_answer
from hybrid_wdp.formats.output import check_output, write_whole
from hybrid_wdp.formats.source import STANDARD_STREAM, shown
from hybrid_wdp.model.errors import quote as quoted
from hybrid_wdp.payments.rules import checked_rule
from hybrid_wdp.procedure import Plan, Procedure
from hybrid_wdp.report import live_json, live_text
from hybrid_wdp.report.as_json import payment_fields
from hybrid_wdp.report.clearing import Clearing
from hybrid_wdp.report.wording import counted

app = typer.Typer(
    help="Run an ascending auction, and answer each bid as it arrives.",
    no_args_is_help=True,
    rich_markup_mode=None,
)

File = Annotated[str, typer.Argument(metavar="FILE", help="The live auction's file.")]
Goods = Annotated[
    list[str],
    typer.Argument(
        metavar="GOOD...", help="The goods, each as NAME for one unit, or as NAME=UNITS."
    ),
]
Bidder = Annotated[str | None, typer.Option(metavar="NAME", help="The bidder's name.")]
Group = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="At most one of a bidder's bids in the same group wins."),
]

_WITH_UNITS = re.compile(r"(.*)=\s*([0-9]{1,20})\s*", re.S)


@app.command()
def create(
    file: File,
    goods: Goods,
    min_increment: Annotated[
        str | None,
        amount_option("A bid must offer at least this much more than its quote."),
    ] = None,
    increment_over: Annotated[
        str,
        typer.Option(
            metavar="QUOTE", help="The quote that the increment is added to: to_win or to_stay."
        ),
    ] = "to_win",
    time_limit: Annotated[
        float | None,
        typer.Option(metavar="S", help="The most seconds to spend on each bid or quote."),
    ] = None,
    search: Annotated[
        str, typer.Option(metavar="SPEC", help="The search algorithm: auto, cass or lds.")
    ] = "auto",
    as_json: AsJson = False,
) -> None:
    """Put goods on sale, in a new auction file."""
    with wdp.LiveAuction(
        _supply(goods),
        file,
        min_increment=min_increment,
        increment_over=increment_over,
        time_limit=time_limit,
        search=search,
    ) as live:
        created = f"Created {shown(file)}. Goods on sale: {len(live.supply)}."
        say(as_json, live_json.status_fields(live), [created])


@app.command()
def bid(
    file: File,
    goods: Goods,
    price: Annotated[str, amount_option("The price for all the goods together.")],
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
    offer = wdp.Bid(_units(goods), price, id=id, bidder=bidder, group=group)
    with wdp.LiveAuction.open(file) as live:
        outcome = live.submit(offer)
    say(as_json, live_json.outcome_fields(outcome), live_text.outcome_lines(outcome))


@app.command()
def quote(
    file: File, goods: Goods, bidder: Bidder = None, group: Group = None, as_json: AsJson = False
) -> None:
    """Show the prices that a bid must beat to win now, and to stay in."""
    with wdp.LiveAuction.open(file) as live:
        prices = live.quote(_units(goods), bidder=bidder, group=group)
    say(as_json, live_json.quote_fields(prices), live_text.quote_lines(prices))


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
    as_json: AsJson = False,
) -> None:
    """End the auction and show the winners. Repeating the command shows them again."""
    rule, step = checked_rule(payments, payment_step)
    with wdp.LiveAuction.open(file) as live:
        result = live.end(time_limit=time_limit)
        clearing = Clearing(live.auction, result, rule=rule, step=step)
        if payments is not None:
            plan = Plan(payments=rule, step=step, time_limit=time_limit)
            clearing = Procedure(plan, TERMINAL).with_payments(clearing)
        _show_status(live, as_json, clearing)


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
    """Write all the bids to an auction file. The solve command can then check the result."""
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


def _supply(words: list[str]) -> dict[str, int]:
    counts = Counter(name for word in words for name in _units([word]))
    if twice := [name for name, count in counts.items() if count > 1]:
        raise wdp.InputError(f"the good {quoted(twice[0])} is listed twice; give NAME=UNITS once")
    return _units(words)


def _units(words: list[str]) -> dict[str, int]:
    goods: dict[str, int] = {}
    for word in words:
        match = _WITH_UNITS.fullmatch(word)
        if not match and "=" in word:
            raise wdp.InputError(f"{quoted(word)}: a whole number of units must follow the last =")
        name = (match[1] if match else word).strip()
        goods[name] = goods.get(name, 0) + (int(match[2]) if match else 1)
    return goods


def _show_status(live: wdp.LiveAuction, as_json: bool, final: Clearing | None = None) -> None:
    if as_json:
        payments = payment_fields(final.rule, final.payments) if final else {}
        say(True, live_json.status_fields(live) | payments, [])
    else:
        # Another process may be bidding. Reading in this order ensures that an ended auction is
        # shown with its final result, and that the bids include every winner.
        ended, result = live.ended, live.result
        show_answer(final or Clearing(live.auction, result))
        if final and final.payments:
            print()
        print(live_text.standing_line(result, ended))
