"""Random sales and tenders of shapes that the package's own generators lack.

Each function takes a random generator and the numbers of goods and of bids, which it keeps roughly.
Each tender has an award that buys everything.
"""

import math
from random import Random

import hybrid_wdp as wdp
from hybrid_wdp import Bid, Bidder, Discount, Rule


def _near(draw: Random, goods: int, size: int, window: int) -> list[int]:
    first = draw.randrange(goods)
    return [(first + step) % goods for step in draw.sample(range(min(window, goods)), size)]


def exchange(draw: Random, pairs: int, cycles: int) -> wdp.Auction:
    """Cycles of two or three in a directed graph, as in a kidney exchange."""
    appeal = [draw.choice([0.3, 0.3, 1, 1.7]) for _ in range(pairs)]
    density = (3 * cycles) ** (1 / 3) / pairs / (sum(appeal) / pairs)
    gives = [
        {
            b: draw.randint(1, 100)
            for b in range(pairs)
            if b != a and draw.random() < density * appeal[b]
        }
        for a in range(pairs)
    ]
    bids = []
    for a, b in ((x, y) for x in range(pairs) for y in gives[x] if y > x):
        if a in gives[b]:
            bids.append(Bid([a, b], gives[a][b] + gives[b][a]))
        closing = (c for c in gives[b] if c > a and a in gives[c])
        bids += [Bid([a, b, c], gives[a][b] + gives[b][c] + gives[c][a]) for c in closing]
    return wdp.Auction(bids)


def slots(draw: Random, goods: int, bids: int) -> wdp.Auction:
    """Each bidder wants some machines for a run of hours, at one of several times."""
    offers = []
    for bidder in range(bids // 10):
        hours, machines, value = draw.randint(1, 6), draw.randint(1, 4), draw.uniform(50, 150)
        earliest = draw.randrange(goods - hours - 9)
        for delay in range(10):
            bundle = dict.fromkeys(range(earliest + delay, earliest + delay + hours), machines)
            price = round(value * hours * machines * (1 - delay / 30))
            offers.append(Bid(bundle, price, bidder=bidder, group="when"))
    return wdp.Auction(offers, {hour: draw.randint(4, 10) for hour in range(goods)})


def _bids_of_firms(draw: Random, goods: int, bids: int, firms: int) -> list[Bid]:
    values = [draw.randint(50, 150) for _ in range(goods)]
    bundles = (_near(draw, goods, draw.randint(1, 4), 10) for _ in range(bids))
    return [
        Bid(
            bundle, round(sum(values[g] for g in bundle) * draw.uniform(0.7, 1.3)), bidder=n % firms
        )
        for n, bundle in enumerate(bundles)
    ]


def budgets(draw: Random, goods: int, bids: int) -> wdp.Auction:
    """A sale with only caps: half the bidders have a budget, and nobody gets many lots."""
    firms = max(4, goods // 5)
    rules = [Rule("spend", bidders=n, at_most=draw.randint(400, 900)) for n in range(0, firms, 2)]
    rules.append(Rule("lots", per="bidder", at_most=8))
    return wdp.Auction(_bids_of_firms(draw, goods, bids, firms), rules=rules)


def shares(draw: Random, goods: int, bids: int) -> wdp.Auction:
    """A sale with few winners, a least contract, and a share for small firms."""
    rules = [
        Rule("winners", at_most=6),
        Rule("units", per="winner", at_least=goods // 10),
        Rule("units", bidders="small", at_least="30%"),
    ]
    small = [Bidder(n, tags="small") for n in range(3)]
    return wdp.Auction(_bids_of_firms(draw, goods, bids, 12), rules=rules, bidders=small)


def cover(draw: Random, goods: int, bids: int, most_demand: int = 1) -> wdp.Tender:
    sizes = (draw.randint(2, max(3, goods // 15)) for _ in range(bids - goods))
    offers = [Bid(draw.sample(range(goods), size), draw.randint(1, 100)) for size in sizes]
    demand = {good: draw.randint(1, most_demand) for good in range(goods)}
    offers += [Bid({good: units}, 100 * units) for good, units in demand.items()]
    return wdp.Tender(offers, demand, coverage="all", surplus=True)


def multi_cover(draw: Random, goods: int, bids: int) -> wdp.Tender:
    return cover(draw, goods, bids, most_demand=3)


def partition(draw: Random, goods: int, bids: int) -> wdp.Tender:
    """Crews fly legs that lie near each other in time. A leg by itself is dear."""
    duties = (_near(draw, goods, draw.randint(2, 6), 16) for _ in range(bids - goods))
    offers = [Bid(legs, 200 + round(len(legs) * draw.uniform(50, 200))) for legs in duties]
    return wdp.Tender([*offers, *(Bid([leg], 600) for leg in range(goods))], coverage="all")


def fixed_costs(draw: Random, goods: int, bids: int, room: float = 3) -> wdp.Tender:
    """Sites serve customers. Together they have `room` times the capacity that is needed."""
    sites = [(draw.random(), draw.random()) for _ in range(bids // goods)]
    customers = [(draw.random(), draw.random()) for _ in range(goods)]
    volumes = {good: {"volume": draw.randint(5, 35)} for good in range(goods)}
    even = room * 20 * goods / len(sites)
    return wdp.Tender(
        [
            Bid([good], round(300 * math.dist(site, customer)) + 1, bidder=n)
            for n, site in enumerate(sites)
            for good, customer in enumerate(customers)
        ],
        attributes=volumes,
        bidders=[Bidder(n, fixed_cost=draw.randint(300, 700)) for n in range(len(sites))],
        rules=[
            Rule("volume", bidders=n, at_most=round(even * draw.uniform(0.7, 1.3)))
            for n in range(len(sites))
        ],
        coverage="all",
    )


def sites(draw: Random, goods: int, bids: int) -> wdp.Tender:
    """Fixed costs without capacities."""
    return fixed_costs(draw, goods, bids).with_rules([])


def assignment(draw: Random, goods: int, bids: int) -> wdp.Tender:
    """Tight capacities without fixed costs."""
    tender = fixed_costs(draw, goods, bids, room=1.4)
    return wdp.Tender(tender.bids, attributes=tender.attributes, rules=tender.rules, coverage="all")


def tiers(draw: Random, goods: int, bids: int) -> wdp.Tender:
    """Divisible bids with three volume tiers, and fixed costs. Each item needs two sources."""
    firms, offers = range(bids // (3 * goods)), []
    demand = {good: draw.randint(100, 1000) for good in range(goods)}
    for good, firm in ((good, firm) for good in demand for firm in firms):
        price, capacity = draw.randint(80, 120), round(demand[good] * draw.uniform(0.4, 0.8))
        for tier in range(3):
            least, most = tier * capacity // 3 + 1, (tier + 1) * capacity // 3
            terms = {"unit_price": price - 4 * tier, "least": least, "bidder": firm, "group": good}
            offers.append(Bid({good: most}, **terms))
    bidders = [Bidder(firm, fixed_cost=draw.randint(500, 2000) * goods) for firm in firms]
    rules = [Rule("winners", per="good", at_least=2)]
    return wdp.Tender(offers, demand, bidders=bidders, rules=rules, coverage="all")


def rebates(draw: Random, goods: int, bids: int) -> wdp.Tender:
    """Discounts on overlapping sets of lots, and nobody above 40% of the spend."""
    firms, values = range(bids // goods), [draw.randint(500, 1500) for _ in range(goods)]
    offers = [
        Bid([good], round(value * draw.uniform(0.85, 1.15)), bidder=firm)
        for firm in firms
        for good, value in enumerate(values)
    ]
    discounts = [
        Discount(firm, goods=_near(draw, goods, draw.randint(2, 4), 6), percent=draw.randint(5, 15))
        for firm in firms
        for _ in range(goods // 3)
    ]
    rules = [Rule("spend", per="bidder", at_most="40%")]
    return wdp.Tender(offers, discounts=discounts, rules=rules, coverage="all")
