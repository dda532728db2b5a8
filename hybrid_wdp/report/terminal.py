"""A result for a person. Users' names go in as `Text`, never as markup."""

from collections.abc import Iterator, Mapping
from itertools import islice

from rich import box
from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from hybrid_wdp.model.errors import printable
from hybrid_wdp.model.money import spell, total
from hybrid_wdp.model.result import Progress, Result
from hybrid_wdp.report.clearing import STOPS, Clearing, amount_format, bundle_text
from hybrid_wdp.report.wording import contents, rounding_clause

#: Longer lists are cut, since `--json` serves them better than a screen does.
MOST_WINNERS = 1000
MOST_UNSOLD = 200


def clearing_view(clearing: Clearing) -> Iterator[RenderableType]:
    result = clearing.result
    if result.winners:
        yield _winners(clearing)
        if (more := len(result.winners) - MOST_WINNERS) > 0:
            yield Text(f"... and {more} more winners; --json lists them all.")
    else:
        yield Text("No bid wins.")
    yield Text()
    if clearing.origins:
        yield Text(f"Read:    {printable(contents(clearing.auction))}")
    yield Text.assemble("Revenue: ", (clearing.spell(result.revenue), "bold"))
    if result.value != result.revenue:
        value = clearing.spell(result.value)
        yield Text(f"Value:   {value}, with the reserves of the unsold units")
    yield Text.assemble("Status:  ", _verdict(clearing))
    yield Text(f"Unsold:  {_unsold(result.unsold)}")
    yield Text(f"Solved:  in {result.seconds:.3f} s by {_solver(result)}")
    if clearing.ties != "any":
        yield Text(f"Ties:    {clearing.tie_statement()}")
    if clearing.verified_by:
        yield Text(f"Checked: {clearing.second_check()}")
    if clearing.payments:
        yield Text()
        yield _payments(clearing)


def _payments(clearing: Clearing) -> Table:
    payments, table = clearing.paid, plain_table()
    table.show_footer = True
    table.add_column("Bidder", "In all", overflow="fold")
    in_all = Text(clearing.spell(total(payments.values())))
    table.add_column(f"Pays ({clearing.rule})", in_all, justify="right")
    padded = amount_format(payments.values())
    for bidder, payment in islice(payments.items(), MOST_WINNERS):
        table.add_row(Text(printable(bidder)), Text(clearing.spell(padded(payment))))
    return table


def progress_line(progress: Progress) -> Text:
    return Text(
        f"value {spell(progress.value)}   bound {spell(progress.bound)}   "
        f"gap {_percent(progress.gap)}   {progress.seconds:.1f} s"
    )


def plain_table() -> Table:
    return Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)


def _solver(result: Result) -> str:
    backend = f"the {result.backend} back end"
    return backend if result.method == "auto" else f"{result.method} on {backend}"


def _winners(clearing: Clearing) -> Table:
    result = clearing.result
    named = any(bid.bidder is not None for bid in result.winners)
    table = plain_table()
    table.add_column("Bid", overflow="fold")
    if named:
        table.add_column("Bidder", overflow="fold")
    table.add_column("Price", justify="right", no_wrap=True, overflow="fold")
    table.add_column("Goods", overflow="fold")
    padded = amount_format(bid.price for bid in result.winners)
    for bid in result.winners[:MOST_WINNERS]:
        names = [bid.id, bid.bidder] if named else [bid.id]
        cells = [printable(name or "") for name in names]
        table.add_row(*map(Text, [*cells, clearing.spell(padded(bid.price)), _bundle(bid.goods)]))
    return table


def _verdict(clearing: Clearing) -> Text:
    result = clearing.result
    if result.status == "optimal":
        return Text.assemble((clearing.optimality, "bold green"), rounding_clause(result))
    return Text.assemble(
        (clearing.optimality, "bold yellow"),
        f", as {STOPS[result.stop]}. No allocation earns more than "
        f"{clearing.spell(result.bound)} (gap {_percent(result.gap)}).",
    )


def _unsold(goods: Mapping[str, int]) -> str:
    listed = _bundle(dict(islice(goods.items(), MOST_UNSOLD)))
    more = len(goods) - MOST_UNSOLD
    return f"{listed}, and {more} more goods" if more > 0 else listed or "nothing"


def _bundle(goods: Mapping[str, int]) -> str:
    return printable(bundle_text(goods))


def _percent(gap: float) -> str:
    return "under 0.001%" if 0 < gap < 1e-5 else f"{gap:.3%}"
