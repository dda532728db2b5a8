"""A result for a person. Users' names go in as `Text`, never as markup."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from itertools import islice

from rich import box
from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from hybrid_wdp.model.errors import printable
from hybrid_wdp.model.money import spell, total
from hybrid_wdp.model.result import Progress, Result
from hybrid_wdp.report.clearing import STOPS, Clearing, amount_format, bundle_text

#: Longer lists are cut, since `--json` serves them better than a screen does.
MOST_WINNERS = 1000
MOST_UNSOLD = 200


def _result_view(result: Result) -> Iterator[RenderableType]:
    if result.winners:
        yield _winners(result)
        if (more := len(result.winners) - MOST_WINNERS) > 0:
            yield Text(f"... and {more} more winners; --json lists them all.")
    else:
        yield Text("No bid wins.")
    yield Text()
    yield Text.assemble("Revenue: ", (spell(result.revenue), "bold"))
    if result.value != result.revenue:
        yield Text(f"Value:   {spell(result.value)}, with the reserves of the unsold units")
    yield Text.assemble("Status:  ", _verdict(result))
    yield Text(f"Unsold:  {_unsold(result.unsold)}")
    yield Text(f"Solved:  in {result.seconds:.3f} s by {_solver(result)}")


def clearing_view(clearing: Clearing) -> Iterator[RenderableType]:
    yield from _result_view(clearing.result)
    if clearing.ties != "any":
        yield Text(f"Ties:    {clearing.tie_statement()}")
    if clearing.verified_by:
        yield Text(f"Checked: {clearing.second_check()}")
    if clearing.payments:
        yield Text()
        yield _payments(clearing.payments, clearing.rule)


def _payments(payments: Mapping[str, Decimal], rule: str) -> Table:
    table = plain_table()
    table.show_footer = True
    table.add_column("Bidder", "In all", overflow="fold")
    table.add_column(f"Pays ({rule})", spell(total(payments.values())), justify="right")
    padded = amount_format(payments.values())
    for bidder, payment in islice(payments.items(), MOST_WINNERS):
        table.add_row(Text(printable(bidder)), spell(padded(payment)))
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


def _winners(result: Result) -> Table:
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
        table.add_row(*map(Text, [*cells, spell(padded(bid.price)), _bundle(bid.goods)]))
    return table


def _verdict(result: Result) -> Text:
    if result.status != "optimal":
        return Text.assemble(
            ("not proved optimal", "bold yellow"),
            f", as {STOPS[result.stop]}. No allocation earns more than {spell(result.bound)} "
            f"(gap {_percent(result.gap)}).",
        )
    step = result.rounded_to
    rounding = "" if step is None else f", with prices rounded up to multiples of {spell(step)}"
    return Text.assemble(("proved optimal", "bold green"), rounding)


def _unsold(goods: Mapping[str, int]) -> str:
    listed = _bundle(dict(islice(goods.items(), MOST_UNSOLD)))
    more = len(goods) - MOST_UNSOLD
    return f"{listed}, and {more} more goods" if more > 0 else listed or "nothing"


def _bundle(goods: Mapping[str, int]) -> str:
    return printable(bundle_text(goods))


def _percent(gap: float) -> str:
    return "under 0.001%" if 0 < gap < 1e-5 else f"{gap:.3%}"
