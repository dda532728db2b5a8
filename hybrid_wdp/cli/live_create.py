"""`hybrid-wdp live create`."""

from typing import Annotated

import typer

import hybrid_wdp as wdp
from hybrid_wdp.cli.live_goods import amounts_in, supply_in
from hybrid_wdp.cli.options import AsJson, amount_option
from hybrid_wdp.cli.screen import say
from hybrid_wdp.formats.source import shown
from hybrid_wdp.report import live_json

File = Annotated[str, typer.Argument(metavar="FILE", help="The live auction's file.")]
Goods = Annotated[
    list[str],
    typer.Argument(
        metavar="GOOD...", help="The goods, each as NAME for one unit, or as NAME=UNITS."
    ),
]


def create(
    file: File,
    goods: Goods,
    reserve: Annotated[
        list[str] | None,
        typer.Option(metavar="GOOD=AMOUNT", help="The price that one unit of a good must beat."),
    ] = None,
    measure: Annotated[
        list[str] | None,
        typer.Option(
            metavar="GOOD=SIZE", help="The size of one unit of a good, such as its acres."
        ),
    ] = None,
    measure_name: Annotated[
        str | None, typer.Option(metavar="NAME", help="What the measures count, such as acre.")
    ] = None,
    min_increment: Annotated[
        str | None,
        amount_option("A bid must offer at least this much more than its quote."),
    ] = None,
    increment_percent: Annotated[
        str | None,
        typer.Option(metavar="P", help="A bid must offer at least P% more than its quote."),
    ] = None,
    increment_over: Annotated[
        str,
        typer.Option(
            metavar="QUOTE", help="The quote that the increment is added to: to_win or to_stay."
        ),
    ] = "to_win",
    closes_at: Annotated[
        str | None,
        typer.Option(
            metavar="TIME", help="Refuse bids from this time on, as in 2030-05-17T14:00-05:00."
        ),
    ] = None,
    extension: Annotated[
        str | None,
        typer.Option(metavar="S", help="Stay open for at least S seconds after a late bid."),
    ] = None,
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
        supply_in(goods),
        file,
        reserves=amounts_in(reserve, "reserve"),
        measures=amounts_in(measure, "measure"),
        measure_name=measure_name,
        min_increment=min_increment,
        increment_percent=increment_percent,
        increment_over=increment_over,
        closes_at=closes_at,
        extension=extension,
        time_limit=time_limit,
        search=search,
    ) as live:
        created = f"Created {shown(file)}. Goods on sale: {len(live.supply)}."
        say(as_json, live_json.status_fields(live), [created])
