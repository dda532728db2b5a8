"""Whether the prices beside a column of quantities are for one unit or for the whole lot."""

import contextlib
import re
from collections.abc import Callable, Sequence
from decimal import Decimal

from hybrid_wdp.model import money
from hybrid_wdp.model.errors import InputError
from hybrid_wdp.sheets.numbers import Numbers
from hybrid_wdp.sheets.sheet import Row, key_of
from hybrid_wdp.sheets.tabulation.columns import Columns
from hybrid_wdp.sheets.tabulation.words import Basis, is_no_bid

_SAYS: dict[Basis, re.Pattern[str]] = {
    "unit": re.compile(
        r"\bunit (?:price|rate|cost)s?\b|\b(?:prices?|rates?) .*\b(?:per unit|each)\b"
    ),
    "lot": re.compile(
        r"\blump sums?\b|\b(?:extended|total) prices\b|\bprices? .*\b(?:per|whole) lot\b"
    ),
}


def basis_shown(
    columns: Columns,
    lots: Sequence[Row],
    totals: Sequence[Row],
    quantity: Callable[[Row], Decimal | None],
    numbers: Numbers,
) -> Basis | None:
    """What the totals show or, failing them, the title. `None` if they do not, or disagree."""
    shown: set[Basis] = set()
    unexplained = [own.columns[None] for own in columns.bidders.values() if None in own.columns]
    for column in unexplained if totals else ():
        with contextlib.suppress(InputError):  # A bad cell is complained of when it is read.
            priced = [row for row in lots if not is_no_bid(row.cells[column])]
            prices = [numbers.amount(row.cells[column]) for row in priced]
            extended = (
                money.EXACT.multiply(p, quantity(r) or 1)
                for p, r in zip(prices, priced, strict=True)
            )
            sums: dict[Basis, Decimal] = {"lot": money.total(prices), "unit": money.total(extended)}
            stated = [
                numbers.amount(r.cells[column]) for r in totals if not is_no_bid(r.cells[column])
            ]
            fitting = [
                b for b, own in sums.items() if any(abs(own - total) < 1 for total in stated)
            ]
            shown.update(fitting if len(fitting) == 1 else ())
    title = key_of(" ".join(cell for row in columns.titles for cell in row.cells))[:2000]
    shown |= {basis for basis, says in _SAYS.items() if says.search(title)}
    return shown.pop() if len(shown) == 1 else None
