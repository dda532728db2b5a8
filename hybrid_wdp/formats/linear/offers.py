"""A model's rows as goods and its columns as bundles, or the reason why they are neither."""

from dataclasses import dataclass, field
from decimal import Decimal

from hybrid_wdp.formats.linear.model import INFINITY, ONE, Column, LinearModel, LinearRow
from hybrid_wdp.formats.source import Source
from hybrid_wdp.model.errors import quote
from hybrid_wdp.model.money import ZERO, spell
from hybrid_wdp.model.values import MOST_UNITS


@dataclass(slots=True)
class Good:
    """The winners must take from `least` to `most` units together."""

    name: str
    least: int
    most: int | None
    #: The units of all the columns together.
    offered: int


@dataclass(slots=True)
class Offer:
    column: Column
    cost: Decimal
    #: The units of each good, by its position.
    bundle: dict[int, int] = field(default_factory=dict)


def goods_and_offers(model: LinearModel, source: Source) -> tuple[list[Good], list[Offer]]:
    """Columns that are fixed at 0 are left out. One that is fixed at 1 gets a good of its own."""
    ranges = {name: _range(column, source) for name, column in model.columns.items()}
    offers = {
        name: Offer(column, model.objective.entries.get(name, ZERO))
        for name, column in model.columns.items()
        if ranges[name][1]
    }
    for name, offer in offers.items():
        if ranges[name][0]:
            model.add(LinearRow(model.unused(name), offer.column.line, {name: ONE}, ONE, ONE))
    goods: list[Good] = []
    for row in sorted(model.rows.values(), key=lambda row: row.line):
        if (row.lower, row.upper) != (-INFINITY, INFINITY):
            good, units = _good(row, offers, source)
            for name, count in units.items():
                offers[name].bundle[len(goods)] = count
            goods.append(good)
    for name, offer in offers.items():
        if ranges[name][1] > 1 and not _once_is_enough(offer, goods, maximises=model.maximises):
            cause = "can be more than 1, but a bid wins once or not at all; bound it by 1"
            raise source.error(offer.column.line, f"the column {quote(name)} {cause}")
    return goods, list(offers.values())


def _range(column: Column, source: Source) -> tuple[int, int]:
    """The least and the greatest value of a column, where 2 stands for any above 1."""
    lower, upper = column.bounds.get("lower", ZERO), column.bounds.get("upper", INFINITY)
    if column.is_binary:
        lower, upper = max(lower, ZERO), min(upper, ONE)
    if not (column.is_integer or lower == upper):
        cause = "is continuous, but a bid wins whole or not at all; declare it binary"
    elif lower not in (0, 1) or upper < lower:
        cause = f"has the bounds {spell(lower)} and {spell(upper)}, but a bid is 0 or 1"
    else:
        return int(lower), int(upper) if upper < 2 else 2
    raise source.error(column.line, f"the column {quote(column.name)} {cause}")


def _good(row: LinearRow, offers: dict[str, Offer], source: Source) -> tuple[Good, dict[str, int]]:
    def whole(amount: Decimal, what: str) -> int:
        if not (0 <= amount <= MOST_UNITS and amount == int(amount)):
            cause = f"has {what}, but units are whole numbers from 0 to {MOST_UNITS}"
            raise source.error(row.line, f"the row {quote(row.name)} {cause}")
        return int(amount)

    entries = {name: entry for name, entry in row.entries.items() if entry and name in offers}
    lower, upper, written = row.lower, row.upper, (row.lower, row.upper)
    if entries and max(entries.values()) < 0:
        entries = {name: entry.copy_negate() for name, entry in entries.items()}
        lower, upper, written = upper.copy_negate(), lower.copy_negate(), (upper, lower)
    counts: dict[Decimal, int] = {}
    for name, entry in entries.items():
        if entry not in counts:
            what = f"the coefficient {spell(row.entries[name])} for {quote(name)}"
            counts[entry] = whole(entry, what)
    units = {name: counts[entry] for name, entry in entries.items()}
    least = whole(max(lower, ZERO), f"the limit {spell(written[0])}")
    if upper < least:
        raise source.error(row.line, f"the row {quote(row.name)} can never be met")
    most = None if upper == INFINITY else whole(upper, f"the limit {spell(written[1])}")
    offered = sum(units.values())
    if most is None:
        whole(Decimal(offered), f"coefficients that add up to {offered}")
    return Good(row.name, least, most, offered), units


def _once_is_enough(offer: Offer, goods: list[Good], *, maximises: bool) -> bool:
    """Whether taking a column twice is impossible, or gains nothing."""
    taken = [(goods[good], units) for good, units in offer.bundle.items()]
    if any(good.most is not None and 2 * units > good.most for good, units in taken):
        return True
    gains = offer.cost > 0 if maximises else offer.cost < 0
    return not gains and all(units >= good.least for good, units in taken)
