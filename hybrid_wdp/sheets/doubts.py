"""What can be read in only one way, and yet is often not what its writer meant."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator

import numpy as np

from hybrid_wdp.model.errors import quote
from hybrid_wdp.model.money import spell
from hybrid_wdp.model.table import NO_GROUP, BidTable
from hybrid_wdp.sheets import headings
from hybrid_wdp.sheets.columns import as_option
from hybrid_wdp.sheets.goods import Goods
from hybrid_wdp.sheets.layout import LEAVE_OUT, Layout
from hybrid_wdp.sheets.sheet import Complaints

#: A shorter word, like a number, tells names apart: Dock A is no misspelling of Dock B.
SHORTEST_WORD = 4
LONGEST_NEAR_NAME = 100
#: Nobody types more names than this, and comparing them would slow the reading.
MOST_TYPED_NAMES, MOST_TYPED_LETTERS = 10_000, 200_000


def about_goods(goods: Goods) -> Iterator[str]:
    for one, other in _near_names(goods.names):
        yield f"{quote(one)} and {quote(other)} are sold as two goods"


def about_bidders(table: BidTable) -> Iterator[str]:
    groups: dict[str, dict[int, None]] = defaultdict(dict)
    for bidder, group in zip(table.bidders, table.groups.tolist(), strict=True):
        if bidder is not None:
            groups[bidder][group] = None
    for one, other in _near_names(groups):
        yield f"{quote(one)} and {quote(other)} are taken for two bidders"
    names = [[table.group_names[g] for g in own if g != NO_GROUP] for own in groups.values()]
    if max(map(len, names), default=0) < 2 or len(table.group_names) > MOST_TYPED_NAMES:
        return
    for one, other in dict.fromkeys(pair for own in names for pair in _near_names(own)):
        yield f"{quote(one)} and {quote(other)} are taken for two groups"
    if np.bincount(table.groups[table.groups != NO_GROUP]).max() == 1:
        yield "no group has two bids, so none excludes any; give alternatives the same group"


def about_columns(layout: Layout, table: BidTable) -> Iterator[tuple[int, str]]:
    """With no supply to tell them apart, a column of ticks about the bids passes for a good."""
    wanted = Counter(table.goods.tolist())
    for column, (good, *_) in layout.grid.items():
        words = headings.plain(layout.header.cells[column]).split()
        in_every_bid = len(layout.grid) > 2 and wanted[good] == len(table.ids) > 2
        if in_every_bid or not set(words).isdisjoint(headings.ABOUT_A_BID):
            yield column, f"this is sold as a good; add a Supply row if it is one, or {LEAVE_OUT}"


def check_units(
    layout: Layout, goods: Goods, table: BidTable, complaints: Complaints, *, buying: bool
) -> None:
    """Refuse units that are so far from the supply that one of the two was probably misread."""
    if not goods.closed:
        _check_grid(layout, table, complaints)
    if not goods.supply_heading:
        _check_supply_was_found(layout.sheet.file, table, complaints, buying=buying)
    if buying and np.all(table.units == 1) and "quantity" not in layout.roles:
        offers = np.bincount(table.goods, minlength=len(table.names))
        for good in np.flatnonzero((offers > 0) & (offers < table.supply))[:1].tolist():
            name = quote(table.names[good])
            complaints.error(
                layout.sheet.file,
                f"{table.supply[good]} units of {name} are wanted, but no bid says how many it "
                'offers; add a column "Quantity" to the bids, or if each bid is for a whole lot, '
                f"leave out the demand with --ignore-column {quote(goods.supply_heading)}",
            )


def _check_grid(layout: Layout, table: BidTable, complaints: Complaints) -> None:
    """With no supply, a column that asks for several units in most bids is hardly a good's."""
    if layout.is_list or "supply" in layout.special:
        return
    wanted, several = Counter(table.goods.tolist()), Counter(table.goods[table.units > 1].tolist())
    for column, (good, *_) in layout.grid.items():
        in_every_bid = several[good] and wanted[good] == len(table.ids) > 1
        if in_every_bid or 2 * several[good] > len(table.ids) > 1:
            heading = layout.header.cells[column]
            complaints.error(
                layout.sheet.place(layout.header.number, column),
                "if these numbers are units of a good, add a Supply row; if they name each bid's "
                f"goods, give {as_option('goods', heading)}; or else {LEAVE_OUT}",
            )


def _check_supply_was_found(
    file: str, table: BidTable, complaints: Complaints, *, buying: bool
) -> None:
    """Bids for several units, and no supply, are a sign that the supply was passed over."""
    beyond = table.units > table.supply[table.goods]
    if buying and beyond.any():
        name = quote(table.names[table.goods[beyond][0]])
        cause = f"bids offer several units of {name}, but nothing says how many are wanted"
        complaints.error(file, f'{cause}; list the lots with a column "Demand", as with --lots')
    elif complaints.unread and beyond.any():
        complaints.error(
            file,
            f"bids want several units, but no supply was found; if {complaints.unread[0]} holds "
            'it, use the headings "good" and "supply", or give --column supply=HEADING',
        )


def about_bids(table: BidTable) -> Iterator[tuple[int, str]]:
    """The position of each bid that deserves a look, and why."""
    for bid, reason in _hopeless_bids(table):
        yield bid, f"this bid can never win: {reason}"
    for bid, price in enumerate(table.prices if table.terms.buying else ()):
        if not price and bid not in table.divisible:
            yield bid, "this bid asks for nothing, and will be taken at that price"
    seen: dict[tuple[object, ...], int] = {}
    ample = np.add.accumulate(np.append(0, 2 * table.units > table.supply[table.goods]))
    fits_twice = (np.diff(ample[table.starts]) == 0) & (table.groups == NO_GROUP)
    for bid in np.flatnonzero(fits_twice).tolist():
        span = slice(table.starts[bid], table.starts[bid + 1])
        bundle = sorted(zip(table.goods[span].tolist(), table.units[span].tolist(), strict=True))
        first = seen.setdefault((table.bidders[bid], table.prices[bid], *bundle), bid)
        if first != bid and table.bidders[bid] is not None:
            yield bid, "this repeats an earlier bid, and both can win"


def _hopeless_bids(table: BidTable) -> Iterator[tuple[int, str]]:
    reasons = {}
    beyond = np.flatnonzero(table.units > table.supply[table.goods])
    for entry in () if table.terms.surplus else beyond.tolist():
        good, bid = table.goods[entry], int(np.searchsorted(table.starts, entry, "right")) - 1
        wanted = f"{table.units[entry]} of {quote(table.names[good])}"
        verb = "offers" if table.terms.buying else "wants"
        if bid not in table.divisible:
            reasons[bid] = (
                f"it {verb} {wanted}, and the {table.terms.quantity} is {table.supply[good]}"
            )
    # A rule can make a bid win that adds nothing.
    for bid, surplus in enumerate(
        () if table.complication or table.terms.rules else table.surpluses
    ):
        if not surplus:
            reserve = table.reserve_of(bid)
            beaten = f"it does not beat its reserve of {spell(reserve)}"
            reasons.setdefault(bid, beaten if reserve else "it offers nothing")
    return iter(sorted(reasons.items()))


def _near_names(names: Collection[str]) -> Iterator[tuple[str, str]]:
    """Pairs of names that differ by one slip of the hand, or by spaces and punctuation."""
    seen: dict[tuple[object, ...], str] = {}
    typed = 1 < len(names) <= MOST_TYPED_NAMES and sum(map(len, names)) <= MOST_TYPED_LETTERS
    for name in names if typed else ():
        keys = list(_slips(name)) if len(name) <= LONGEST_NEAR_NAME else []
        if earlier := next((seen[key] for key in keys if key in seen), None):
            yield earlier, name
        for key in keys:
            seen.setdefault(key, name)


def _slips(name: str) -> Iterator[tuple[object, ...]]:
    """Keys of which two names share one if a letter was dropped, changed or swapped."""
    tokens = re.findall(r"[^\W\d_]+|\d+", name.casefold())
    yield ("".join(token.lstrip("0") + "." * token.isdigit() for token in tokens) or name,)
    words = "".join(t for t in tokens if len(t) >= SHORTEST_WORD and not t.isdigit())
    labels = tuple(t for t in tokens if len(t) < SHORTEST_WORD or t.isdigit())
    for place in range(len(words) + 1 if tokens else 0):
        # A gap stands for any one letter, so it matches a changed letter and an added one.
        yield labels, words[:place], words[place + 1 :]
        if words:
            yield labels, words[:place], words[place:]
        if pair := words[place : place + 2]:
            yield labels, words[:place], frozenset(pair), words[place + 2 :]
