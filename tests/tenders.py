"""Small random sales and tenders with every kind of term, and their answers by enumeration.

A case is a JSON document of version 2 or 3. An award maps each winning bid's position to its units,
or to `None` if it is not divisible. The oracle shares no code with the package.
"""

import itertools
import random
from fractions import Fraction
from typing import NamedTuple

import hybrid_wdp as wdp

MEASURES = ["units", "lots", "spend", "winners", "km"]
PERS = [
    [],
    [],
    ["bidder"],
    ["bidder"],
    ["winner"],
    ["good"],
    ["bidder", "good"],
    ["winner", "good"],
]


def random_case(seed, side=None, most_bids=7):
    """About a fifth of these have no award."""
    draw = random.Random(seed)
    buying = (side or draw.choice(["buy", "buy", "sell"])) == "buy"
    most_units, lightest = draw.choice([1, 1, 3, 5]), draw.choice([0, 0, 0, -4])
    goods = [
        _random_good(draw, name, buying, most_units, lightest)
        for name in "abcd"[: draw.randint(1, 4)]
    ]
    names = [good["name"] for good in goods]
    bids = [_random_bid(draw, names, most_units) for _ in range(draw.randint(1, most_bids))]
    firms = sorted({bid["bidder"] for bid in bids if "bidder" in bid})
    everyone_is_listed = draw.random() < 0.2
    listed = ["Ash", "Elm", "Oak"] if everyone_is_listed else _some(draw, firms, 0)
    bidders = [_random_bidder(draw, name, buying) for name in listed]
    case = {"version": 2, "goods": goods, "bidders": bidders, "bids": bids}
    if buying:
        case["side"], case["surplus"] = "buy", draw.random() < 0.35
        case["coverage"] = draw.choice(["most", "most", "most", "all"])
        offers = draw.choice([0, 1, 2, 5]) if firms else 0
        case["discounts"] = [_random_discount(draw, firms, _words(goods)) for _ in range(offers)]
    who = sorted({*firms, *_words(bidders)})
    count = draw.choice([0, 1, 1, 1, 2, 3])
    case["rules"] = [_random_rule(draw, f"rule {n}", who, _words(goods)) for n in range(count)]
    return case


def credited_case(seed, most_bids=7):
    """A tender in which most bidders have a credit, which may well exceed their prices."""
    case, draw = random_case(seed, "buy", most_bids), random.Random(f"credits {seed}")
    listed = {bidder["name"]: bidder for bidder in case["bidders"]}
    for name in sorted({*listed, *(bid["bidder"] for bid in case["bids"] if "bidder" in bid)}):
        bidder = listed.setdefault(name, {"name": name})
        bidder |= _sometimes(draw, 0.7, fixed_cost=f"-{_money(draw, draw.choice([4, 12, 40]))}")
    return case | {"version": 3, "bidders": list(listed.values())}


def _some(draw, things, least=1):
    return draw.sample(things, draw.randint(least, len(things)))


def _words(entries):
    return sorted({word for entry in entries for word in [entry["name"], *entry.get("tags", [])]})


def _sometimes(draw, chance, **keys):
    return keys if draw.random() < chance else {}


def _money(draw, most):
    return draw.choice([draw.randint(0, most), str(draw.randint(0, 4 * most) / 4)])


def _random_good(draw, name, buying, most_units, lightest):
    units = 0 if draw.random() < 0.04 else draw.randint(1, most_units)
    return {
        "name": name,
        "demand" if buying else "supply": units,
        "attributes": {"km": str(draw.randint(lightest, 8) / 2)},
        **_sometimes(draw, 0.4, tags=["north"]),
        **_sometimes(draw, 0.3, reserve=draw.choice([0, _money(draw, 15), _money(draw, 15)])),
    }


def _random_bid(draw, goods, most_units):
    bid = _sometimes(draw, 0.9, bidder=draw.choice(["Ash", "Ash", "Elm", "Oak"]))
    if bid:
        bid |= _sometimes(draw, 0.25, group=draw.choice("gh"))
    if draw.random() < (0.25 if most_units > 1 else 0.05):
        most = draw.randint(1, most_units + 1)
        bid |= {"goods": {draw.choice(goods): most}, "unit_price": _money(draw, 9)}
        bid |= _sometimes(draw, 0.5, least=draw.randint(1, most))
        return bid | _sometimes(draw, 0.4, price=_money(draw, 6))
    bundle = draw.sample(goods, min(len(goods), draw.choice([1, 1, 1, 2, 3])))
    units = {good: draw.choice([1, draw.randint(1, most_units)]) for good in bundle}
    return bid | {"goods": units, "price": _money(draw, 20)}


def _random_bidder(draw, name, buying):
    bidder = {"name": name, **_sometimes(draw, 0.5, tags=["local"])}
    if buying:
        bidder |= _sometimes(draw, 0.4, fixed_cost=_money(draw, 8))
        bidder |= _sometimes(draw, 0.4, adjust_percent=draw.choice([-50, "-7.5", 10, 25]))
    return bidder


def _random_discount(draw, firms, goods):
    size = {"percent": draw.choice([5, "12.5", 40, 100])}
    return {
        "bidder": draw.choice(firms),
        **(_sometimes(draw, 0.35, amount=_money(draw, 12)) or size),
        **_sometimes(draw, 0.6, goods=_some(draw, goods)[:2]),
        **_sometimes(draw, 0.65, at_least=draw.choice([0, 1, 1, 2, 2, 3, 4])),
    }


def _random_rule(draw, name, bidders, goods):
    measure = draw.choice(MEASURES)
    rule = {"name": name, "measure": measure, "per": draw.choice(PERS)}
    if bidders:
        rule |= _sometimes(draw, 0.4, bidders=_some(draw, bidders)[:2])
    rule |= _sometimes(draw, 0.35, goods=_some(draw, goods)[:2])
    amounts = {"spend": [0, 4, "9.5", 15, 30], "km": [-1, 0, "1.25", 3, 6]}
    low, high = sorted(draw.choices(range(5), k=2))
    numbers = amounts.get(measure, [0, 1, 1, 2, 3])
    shares = ["0%", "25%", "33.3%", "50%", "100%"]
    keys = draw.choice([["at_most"], ["at_most"], ["at_least"], ["at_least", "at_most"]])
    for key in keys:
        rule[key] = draw.choice([numbers, numbers, shares])[low if key == "at_least" else high]
    return rule


def build(case):
    """The case as an `Auction` or a `Tender`."""

    def of_goods(key):
        return {good["name"]: good[key] for good in case["goods"] if key in good}

    bids = [wdp.Bid(**bid) for bid in case["bids"]]
    terms = {
        "reserves": of_goods("reserve"),
        "tags": of_goods("tags"),
        "attributes": of_goods("attributes"),
        "bidders": [wdp.Bidder(**bidder) for bidder in case.get("bidders", [])],
        "rules": [wdp.Rule(**rule) for rule in case.get("rules", [])],
    }
    if case.get("side") != "buy":
        return wdp.Auction(bids, _quantities(case), **terms)
    terms |= {key: case[key] for key in ("coverage", "surplus") if key in case}
    discounts = [wdp.Discount(**discount) for discount in case.get("discounts", [])]
    return wdp.Tender(bids, _quantities(case), discounts=discounts, **terms)


class Worth(NamedTuple):
    short: int
    value: Fraction


def all_awards(case):
    """Every choice of bids and of their units, allowed or not."""
    choices = [
        [0, *range(bid.get("least", 1), sum(bid["goods"].values()) + 1)]
        if "unit_price" in bid
        else [0, None]
        for bid in case["bids"]
    ]
    for choice in itertools.product(*choices):
        yield {bid: units for bid, units in enumerate(choice) if units != 0}


def best(case, awards=None):
    """The worth of the best of the awards, by default of all. `None` if none is allowed."""
    awards = all_awards(case) if awards is None else awards
    allowed = [found for award in awards if (found := worth(case, award))]
    return (min if case.get("side") == "buy" else max)(allowed, default=None)


def worth(case, award):
    """`None` if the award is not allowed. Rules of scenarios are not in force."""
    won = [_won(case, bid, units) for bid, units in award.items()]
    groups = [(bid["bidder"], bid["group"]) for bid in won if "group" in bid]
    if len(set(groups)) < len(groups):
        return None
    short, value = 0, Fraction(0)
    for good, quantity in zip(case["goods"], _quantities(case).values(), strict=True):
        left = quantity - sum(bid["goods"].get(good["name"], 0) for bid in won)
        if left < 0 and not case.get("surplus"):
            return None
        if "reserve" in good:
            value += max(left, 0) * Fraction(good["reserve"])
        elif case.get("side") == "buy":
            short += max(left, 0)
    if short and case.get("coverage") == "all":
        return None
    if not all(_holds(case, r, won) for r in case.get("rules", []) if not r.get("scenarios")):
        return None
    winners = {bid["bidder"] for bid in won}
    return Worth(short, value + sum(_counted(case, name, won) for name in winners))


def _quantities(case):
    return {good["name"]: good.get("demand", good.get("supply", 1)) for good in case["goods"]}


def _won(case, position, units):
    bid = {"bidder": f"bid {position}", **case["bids"][position]}
    bid["price"] = Fraction(bid.get("price", 0))
    if units is not None:
        bid["price"] += units * Fraction(bid["unit_price"])
        bid["goods"] = dict.fromkeys(bid["goods"], units)
    return bid


def _selected(words, names, entries):
    if words is None:
        return set(names)
    tagged = {entry["name"] for entry in entries if set(entry.get("tags", [])) & set(words)}
    return tagged | (set(words) & set(names))


def _goods(case, entry):
    return _selected(entry.get("goods"), _quantities(case), case["goods"])


def _holds(case, rule, won):
    listed, per = case.get("bidders", []), rule.get("per", [])
    everyone = {bid.get("bidder", f"bid {n}") for n, bid in enumerate(case["bids"])}
    everyone |= {bidder["name"] for bidder in listed}
    bidders, goods = _selected(rule.get("bidders"), everyone, listed), _goods(case, rule)
    for lots in [{good} for good in goods] if "good" in per else [goods]:
        relevant = [bid for bid in won if lots & set(bid["goods"])]
        overall = _measure(case, rule["measure"], relevant, lots)
        if "winner" in per:
            parties = [{bid["bidder"]} for bid in relevant if bid["bidder"] in bidders]
        else:
            parties = [{name} for name in bidders] if "bidder" in per else [bidders]
        for party in parties:
            theirs = [bid for bid in relevant if bid["bidder"] in party]
            amount = _measure(case, rule["measure"], theirs, lots)
            low, high = (_level(rule.get(key, amount), overall) for key in ("at_least", "at_most"))
            if not low <= amount <= high:
                return False
    return True


def _level(limit, overall):
    return Fraction(limit[:-1]) * overall / 100 if str(limit).endswith("%") else Fraction(limit)


def _measure(case, measure, bids, lots):
    units = [(good, n) for bid in bids for good, n in bid["goods"].items() if good in lots]
    match measure:
        case "winners":
            return len({bid["bidder"] for bid in bids})
        case "spend":
            return sum(bid["price"] for bid in bids)
        case "lots":
            return len(dict(units))
        case "units":
            return sum(n for _, n in units)
    attributes = {good["name"]: good.get("attributes") for good in case["goods"]}
    return sum(n * Fraction(attributes[good][measure]) for good, n in units)


def _counted(case, bidder, won):
    """What a winning bidder adds to the value."""
    own, earned = [bid for bid in won if bid["bidder"] == bidder], []
    for discount in case.get("discounts", []):
        lots = _goods(case, discount)
        bids = [bid for bid in own if set(bid["goods"]) <= lots]
        needed = discount.get("at_least", sum(_quantities(case)[good] for good in lots))
        if discount["bidder"] == bidder and _measure(case, "units", bids, lots) >= needed:
            share = Fraction(discount.get("percent", 0)) / 100
            saving = share * sum(bid["price"] for bid in bids) + Fraction(discount.get("amount", 0))
            earned.append((lots, saving))
    saved = max(
        sum(saving for _, saving in chosen)
        for count in range(len(earned) + 1)
        for chosen in itertools.combinations(earned, count)
        if not any(a[0] & b[0] for a, b in itertools.combinations(chosen, 2))
    )
    terms = next((entry for entry in case.get("bidders", []) if entry["name"] == bidder), {})
    paid = sum(bid["price"] for bid in own) - saved + Fraction(terms.get("fixed_cost", 0))
    return paid * (100 + Fraction(terms.get("adjust_percent", 0))) / 100
