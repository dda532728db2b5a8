"""The sale or the tender that has the same optimum as a linear model."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal

from hybrid_wdp.formats.linear.constants import take_out_constants
from hybrid_wdp.formats.linear.model import LinearModel
from hybrid_wdp.formats.linear.offers import Good, Offer, goods_and_offers
from hybrid_wdp.formats.source import Source
from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.model.money import EXACT, ZERO, as_price, spell
from hybrid_wdp.model.rule import Rule
from hybrid_wdp.model.table import BidTable, TableBuilder, with_reserves
from hybrid_wdp.model.terms import Terms
from hybrid_wdp.model.validation import with_terms


def table_of_model(model: LinearModel, source: Source) -> BidTable:
    take_out_constants(model)
    goods, offers = goods_and_offers(model, source)
    sign = _sign(model, goods, offers, source)
    buying = model.maximises == (sign < 0)
    if sign < 0:
        aim, kind = ("maximises", "tender") if buying else ("minimises", "sale")
        cause = f"the file {aim} negated prices, so it is read as a {kind}"
        source.warn(model.objective.line, f"{cause} whose value is minus the objective")
    if buying and any(offer.cost for offer in offers) and not any(good.least for good in goods):
        cause = "no row requires anything, so the best is to take no column"
        source.warn(model.objective.line, f"{cause}; is the objective's sense the one you mean?")
    if losing := [offer.column for offer in offers if _price(offer, sign) < 0]:
        others = f", as are {len(losing) - 1} more" if len(losing) > 1 else ""
        cause = f"the column {quote(losing[0].name)} can only lose money, and is left out{others}"
        source.warn(losing[0].line, cause)

    terms, quantities, reserves = _as_tender(goods) if buying else _as_sale(goods)
    if model.constant:
        name = model.unused("constant")
        quantities[name], reserves[name] = 1, as_price(model.constant.copy_abs())
    builder = TableBuilder(quantities, lists_all_goods=True)
    for offer in offers:
        if (price := _price(offer, sign)) >= 0 and (offer.bundle or not buying):
            bundle = offer.bundle
            builder.add_numbered(list(bundle), price, units=bundle.values(), id=offer.column.name)
    return with_terms(with_reserves(builder.table(), reserves), terms)


def _price(offer: Offer, sign: int) -> Decimal:
    return offer.cost if sign > 0 else EXACT.minus(offer.cost)


def _sign(model: LinearModel, goods: list[Good], offers: list[Offer], source: Source) -> int:
    """1 if the objective's coefficients are the prices, and -1 if they are the negated prices."""
    errors = (next(_misfits(model, goods, offers, sign, source), None) for sign in (1, -1))
    forwards, backwards = errors
    if forwards is None or backwards is None:
        return 1 if forwards is None else -1
    positive = sum(offer.cost > 0 for offer in offers) >= sum(offer.cost < 0 for offer in offers)
    raise forwards if positive else backwards


def _misfits(
    model: LinearModel, goods: list[Good], offers: list[Offer], sign: int, source: Source
) -> Iterator[InputError]:
    """No price is negative. But a sale can do without a losing column that no floor needs."""
    buying = model.maximises == (sign < 0)
    for offer in offers:
        if _price(offer, sign) < 0 and (buying or any(goods[n].least for n in offer.bundle)):
            cause = f"has the cost {spell(offer.cost)}, but all prices must have the same sign"
            yield source.error(offer.column.line, f"the column {quote(offer.column.name)} {cause}")
    if model.constant and (model.constant < 0) != (sign < 0):
        cause = f"the objective's constant {spell(model.constant)} must have the prices' sign"
        yield source.error(model.objective.line, f"{cause}; leave it out")


_Shape = tuple[Terms, dict[str, int], dict[str, Decimal]]


def _as_sale(goods: list[Good]) -> _Shape:
    """Upper limits are the supply, and lower limits become rules."""
    supply = {good.name: good.offered if good.most is None else good.most for good in goods}
    floors = {good.name: good.least for good in goods if good.least}
    rules = [Rule("units", per="good", goods=names, at_least=n) for n, names in _by_limit(floors)]
    return Terms(rules=tuple(rules)), supply, {}


def _as_tender(goods: list[Good]) -> _Shape:
    """A good that need not be bought has a reserve of 0. Under a surplus, caps become rules."""
    if all(good.most is not None and good.least in (0, good.most) for good in goods):
        optional = {good.name: ZERO for good in goods if not good.least}
        return Terms(side="buy", coverage="all"), {g.name: g.most or 0 for g in goods}, optional
    caps = {good.name: good.most for good in goods if good.most is not None}
    rules = [Rule("units", per="good", goods=names, at_most=n) for n, names in _by_limit(caps)]
    terms = Terms(side="buy", coverage="all", surplus=True, rules=tuple(rules))
    return terms, {good.name: good.least for good in goods}, {}


def _by_limit(limits: dict[str, int]) -> list[tuple[int, list[str]]]:
    names = defaultdict(list)
    for name, limit in limits.items():
        names[limit].append(name)
    return sorted(names.items())
