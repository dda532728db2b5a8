"""The options that say how a file is read. Every command that reads one has them all."""

import dataclasses
import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

from hybrid_wdp.formats.options import FORMATS, ReadOptions, checked_options
from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.model.rule import Rule
from hybrid_wdp.model.settings import whole
from hybrid_wdp.sheets.complaints import OPTION_ROLES


def _options(
    supply: Annotated[
        str | None,
        typer.Option(
            "--supply",
            "--lots",
            metavar="FILE",
            help="A sheet that lists all the goods, with any supply or demand, reserves and tags.",
        ),
    ] = None,
    buy: Annotated[
        bool, typer.Option("--buy", help="The sheet is a tender: the lowest prices win.")
    ] = False,
    sell: Annotated[
        bool, typer.Option("--sell", help="The sheet is a sale: the highest prices win.")
    ] = False,
    max_lots: Annotated[
        int | None, typer.Option(metavar="N", help="No bidder wins more than N lots.")
    ] = None,
    max_winners: Annotated[
        int | None, typer.Option(metavar="N", help="At most N bidders win anything.")
    ] = None,
    rules: Annotated[
        str | None, typer.Option(metavar="FILE", help="A sheet of rules on who may win what.")
    ] = None,
    discounts: Annotated[
        str | None, typer.Option(metavar="FILE", help="A sheet of a tender's discounts.")
    ] = None,
    bidders: Annotated[
        str | None,
        typer.Option(
            metavar="FILE", help="A sheet of bidders' tags, fixed costs, credits and adjustments."
        ),
    ] = None,
    scenario: Annotated[
        str | None, typer.Option(metavar="NAME", help="Apply the rules of this scenario too.")
    ] = None,
    coverage: Annotated[
        str | None,
        typer.Option(
            metavar="HOW",
            help="In a tender: buy most of the lots, as many as can be (the default), or all.",
        ),
    ] = None,
    surplus: Annotated[
        bool, typer.Option("--surplus", help="In a tender, allow buying more than the demand.")
    ] = False,
    rows: Annotated[
        str | None,
        typer.Option(metavar="WHAT", help="What a bid tabulation's rows are: lots or bidders."),
    ] = None,
    prices: Annotated[
        str | None,
        typer.Option(metavar="FOR", help="What a sheet's prices are for: unit or lot."),
    ] = None,
    xor: Annotated[
        bool, typer.Option("--xor", help="Let each bidder win at most one bid.")
    ] = False,
    column: Annotated[
        list[str] | None,
        typer.Option(
            metavar="ROLE=HEADING",
            help="Say what a column holds, as in goods=Tract. "
            f"The roles: {', '.join(OPTION_ROLES)}. "
            "Repeat the option for each column, even for several with one role.",
        ),
    ] = None,
    ignore_column: Annotated[
        list[str] | None,
        typer.Option(metavar="HEADING", help="A column not to read. Repeat it for each column."),
    ] = None,
    sheet: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME", help="A workbook's sheet of bids. Repeat it to merge several sheets."
        ),
    ] = None,
    split: Annotated[
        bool,
        typer.Option(
            "--split", help="Let bidders share each lot that has a quantity, at their unit prices."
        ),
    ] = False,
    mapping: Annotated[
        str | None,
        typer.Option(
            metavar="M.toml", help="Read the sheet as this file says. See inspect --save-mapping."
        ),
    ] = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Refuse a sheet whose reading has a doubt.")
    ] = False,
    decimal: Annotated[
        str | None,
        typer.Option(
            metavar="MARK", help="A sheet's decimal mark, point or comma, if it is in doubt."
        ),
    ] = None,
    encoding: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="The code page of text that is not Unicode: cp1251."),
    ] = None,
    format: Annotated[
        str | None,
        typer.Option(
            metavar="F",
            help=f"The format of FILE: {', '.join(FORMATS)}. By default its content decides.",
        ),
    ] = None,
    index: Annotated[
        int | None,
        typer.Option(metavar="K", help="Which of the file's auctions to read, counted from 0."),
    ] = None,
) -> ReadOptions:
    if buy and sell:
        raise InputError("give --buy or --sell, not both")
    options = checked_options(
        side="buy" if buy else "sell" if sell else None,
        rules=rules,
        discounts=discounts,
        bidders=bidders,
        coverage=coverage,
        surplus=surplus or None,
        rows=rows,
        prices=prices,
        format=format,
        index=index,
        supply=supply,
        xor=xor,
        decimal=decimal,
        encoding=encoding,
        ignore_columns=ignore_column,
        columns=_roles(column or []),
        sheets=sheet,
        split=split,
        mapping=mapping,
        strict=strict,
    )
    for name, most in (("--max-lots", max_lots), ("--max-winners", max_winners)):
        whole(0).apply(name, most or 0)
    caps = [Rule("lots", per="bidder", at_most=max_lots)] if max_lots is not None else []
    caps += [Rule("winners", at_most=max_winners)] if max_winners is not None else []
    return dataclasses.replace(options, more_rules=tuple(caps), scenario=scenario)


def _roles(options: list[str]) -> dict[str, list[str]]:
    roles: dict[str, list[str]] = {}
    for option in options:
        role, equals, heading = option.partition("=")
        if not equals:
            raise InputError(f"--column takes ROLE=HEADING, as in goods=Tract, not {quote(option)}")
        roles.setdefault(role, []).append(heading)
    return roles


def reads_a_file(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the reading options, which it gets together as its argument `reading`.

    An option that the command declares for itself is left to it.
    """
    declared = dict(inspect.signature(command).parameters)
    del declared["reading"]
    shared = {n: p for n, p in inspect.signature(_options).parameters.items() if n not in declared}

    @functools.wraps(command)
    def run(**arguments: Any) -> None:
        reading = _options(**{name: arguments.pop(name) for name in shared})
        command(reading=reading, **arguments)

    everything = [p.replace(kind=p.KEYWORD_ONLY) for p in (declared | shared).values()]
    run.__signature__ = inspect.Signature(everything)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in everything}
    return run
