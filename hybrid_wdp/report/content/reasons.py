"""Why a bid lost, and why a good went to nobody, as far as can be said without solving again.

In a plain sale the goods and the reserves tell. Under rules and discounts they may not, so the
judge is shown the result with the bid put in, and the reason is what it finds.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from decimal import Decimal
from functools import cached_property

from hybrid_wdp.clearing.outcome import Clearing
from hybrid_wdp.model import money
from hybrid_wdp.model.bid import Bid
from hybrid_wdp.model.sentences import listing
from hybrid_wdp.report.content.trials import Trials
from hybrid_wdp.wording import counted

FEW_NAMES = 3


class Reasons:
    def __init__(self, clearing: Clearing) -> None:
        self._clearing, self._bids = clearing, clearing.auction.bids
        self._left = clearing.result.unsold

    def losers(self) -> Iterator[tuple[Bid, str]]:
        winners = {bid.id for bid in self._clearing.result.winners}
        lost = [position for position, bid in enumerate(self._bids) if bid.id not in winners]
        if self._clearing.is_plain:
            return ((self._bids[n], self._why_outbid(self._bids[n])) for n in lost)
        # The judge's time goes first to the bids that look best, whose bidders are sure to ask.
        reasons = {n: self._why_lost(n) for n in sorted(lost, key=self._handicap)}
        return ((self._bids[n], reasons[n]) for n in lost)

    def why_left(self, good: str) -> str:
        offers, award = self._offers[good], self._clearing.award
        if not offers:
            return "nobody bid for it"
        spare = [n for n in offers if n not in award or 0 < (award[n] or 0) < self._most(n)]
        if not spare:
            offered = sum(self._bids[n].goods[good] for n in offers)
            return f"the bids are for only {counted(offered, 'unit')}"
        obstacles = dict.fromkeys(self._obstacle(position, good) for position in spare)
        further = "further " if good in self._clearing.holders else ""
        return f"every {further}bid for it {', or '.join(obstacles)}"

    def _why_outbid(self, bid: Bid) -> str:
        if reason := why_hopeless(bid, self._clearing):
            return reason
        taken = self._taken(bid)
        more = f" and {len(taken) - FEW_NAMES} more" if len(taken) > FEW_NAMES else ""
        reasons = [f"{', '.join(taken[:FEW_NAMES])}{more} went to other bids"] if taken else []
        return "; ".join(reasons + self._group_reason(bid)) or "the search stopped early"

    def _why_lost(self, position: int) -> str:
        bid, clearing = self._bids[position], self._clearing
        if reason := why_hopeless(bid, clearing):
            return reason
        reasons, displaced = self._group_reason(bid), self._displaced[position]
        if taken := self._taken(bid):
            holders = dict.fromkeys(name for g in taken for name in clearing.holders.get(g, ()))
            went = f"went to {listing(tuple(holders)) or 'nobody'}"
            reasons.insert(0, f"{listing(tuple(taken))} {went}{self._terms(position)}")
        if not displaced:
            units = self._units_to_add(position)
            added = "adding it" if units is None else f"adding {counted(units, 'unit')} of it"
            reasons.append(f"{added} {self._trials.outcome(position, units)}")
        elif self._handicap(position) <= 0:
            found = self._trials.outcome(position, None, displaced)
            reasons.append(f"taking this bid instead {found}")
        return "; ".join(reasons)

    def _terms(self, position: int) -> str:
        """How the winners in a bid's way compare with it, where that is plain to see."""
        bid = self._bids[position]
        rivals = [self._winners[n] for n in self._displaced[position]]
        if bid.unit_price is None and sum(map(_units, rivals), Counter()) == _units(bid):
            price = self._clearing.spell(money.total(rival.price for rival in rivals))
            return f" for {price}" + (" in all" if len(rivals) > 1 else "")
        packages = [rival for rival in rivals if not rival.goods.keys() <= bid.goods.keys()]
        packages = [rival for rival in packages if not rival.goods.keys().isdisjoint(bid.goods)]
        return f", with other {self._clearing.words.good}s in a package" if packages else ""

    def _handicap(self, position: int) -> Decimal:
        """How much worse a bid's price is than those of the winners that it could replace.

        Prices count as they stand or with their bidders' adjustments, whichever favours the bid.
        """
        bid = self._bids[position]
        rivals = [self._winners[n] for n in self._displaced[position]]
        held = sum(map(_units, rivals), Counter())
        if rivals and (bid.unit_price is not None or not held <= _units(bid)):
            return Decimal("inf")
        if held != _units(bid):  # It also has goods that nobody gets, so prices do not compare.
            return Decimal("-inf")
        excess = money.EXACT.subtract(bid.price, money.total(rival.price for rival in rivals))
        if not self._clearing.buying:
            return excess.copy_negate()
        adjusted = money.total(map(self._adjusted, rivals))
        return min(excess, money.EXACT.subtract(self._adjusted(bid), adjusted))

    def _adjusted(self, bid: Bid) -> Decimal:
        return money.EXACT.multiply(bid.price, self._weights.get(bid.bidder, 1))

    def _obstacle(self, position: int, good: str) -> str:
        """What keeps a bid from taking more of a good, in words that follow "every bid"."""
        bid, award = self._bids[position], self._clearing.award
        if position in award:
            more = self._trials.outcome(position, (award[position] or 0) + 1, figures=False)
            return f"{more} with one more unit"
        if self._group_rival(bid):
            return "is an alternative to a bid that wins"
        if not self._clearing.table.terms.surplus and (taken := self._taken(bid)):
            if good in taken:
                return "is for more units than are left"
            return f"is a package with a {self._clearing.words.good} of which too little is left"
        return self._trials.outcome(position, self._units_to_add(position), figures=False)

    def _units_to_add(self, position: int) -> int | None:
        bid = self._bids[position]
        if bid.least is None:
            return None
        (good,) = bid.goods
        return max(bid.least, min(self._most(position), self._left.get(good, 0)))

    def _most(self, position: int) -> int:
        return max(self._bids[position].goods.values())

    def _taken(self, bid: Bid) -> list[str]:
        """The goods of which too little is left, even without the winner in the bid's group."""
        freed = rival.goods if (rival := self._group_rival(bid)) else {}
        return [
            good
            for good, units in bid.goods.items()
            if (bid.least or units) > self._left.get(good, 0) + freed.get(good, 0)
            and (not self._clearing.table.terms.surplus or good not in self._left)
        ]

    def _group_rival(self, bid: Bid) -> Bid | None:
        return self._group_winners.get((bid.bidder, bid.group))

    def _group_reason(self, bid: Bid) -> list[str]:
        rival = self._group_rival(bid)
        return [f"the bidder wins bid {rival.id} of the same group"] if rival else []

    @cached_property
    def _weights(self) -> dict[str | None, Decimal]:
        return {bidder.name: bidder.weight for bidder in self._clearing.auction.bidders}

    @cached_property
    def _group_winners(self) -> dict[tuple[str | None, str | None], Bid]:
        winners = self._clearing.result.winners
        return {(bid.bidder, bid.group): bid for bid in winners if bid.group is not None}

    @cached_property
    def _winners(self) -> dict[int, Bid]:
        return {n: self._clearing.table.awarded(n, u) for n, u in self._clearing.award.items()}

    @cached_property
    def _displaced(self) -> list[set[int]]:
        """For each bid, the winners that hold what it lacks, or are in its group."""
        holding, positions = defaultdict(list), {bid.id: n for n, bid in self._winners.items()}
        for position, winner in self._winners.items():
            for good in winner.goods:
                holding[good].append(position)
        displaced = []
        for bid in self._bids:
            displaced.append({n for good in self._taken(bid) for n in holding[good]})
            if rival := self._group_rival(bid):
                displaced[-1].add(positions[rival.id])
        return displaced

    @cached_property
    def _offers(self) -> dict[str, list[int]]:
        """The bids for each good of which something is left."""
        offers: dict[str, list[int]] = {good: [] for good in self._left}
        for position, bid in enumerate(self._bids):
            for good in bid.goods:
                if good in offers:
                    offers[good].append(position)
        return offers

    @cached_property
    def _trials(self) -> Trials:
        return Trials(self._clearing)


def why_hopeless(bid: Bid, clearing: Clearing) -> str | None:
    """Why a bid could not win even with no rival."""
    supply, reserves = clearing.auction.supply, clearing.auction.reserves
    over = [good for good, units in bid.goods.items() if (bid.least or units) > supply[good]]
    if over and not clearing.table.terms.surplus:
        wanted = f"offers more {over[0]} than is wanted"
        return wanted if clearing.buying else f"wants more {over[0]} than there is"
    if not clearing.is_plain:  # A rule can make any price win.
        return None
    reserve = money.total(money.EXACT.multiply(reserves.get(g, 0), n) for g, n in bid.goods.items())
    if bid.price > reserve:
        return None
    return (
        f"does not beat the reserve of {clearing.spell(reserve)}" if reserve else "offers nothing"
    )


def _units(bid: Bid) -> Counter[str]:
    return Counter(dict(bid.goods))
