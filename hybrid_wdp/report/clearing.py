"""All that is known of a sale, and the tables in which every kind of output shows it."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from hybrid_wdp.formats.reading import Origin
from hybrid_wdp.model import money
from hybrid_wdp.model.auction import Auction, table_of
from hybrid_wdp.model.bid import Bid, payer_of
from hybrid_wdp.model.errors import printable
from hybrid_wdp.model.result import Result
from hybrid_wdp.report import wording

Cell = str | int | Decimal | None

SOLVERS = {
    "native": "hybrid-wdp's own search",
    "auto": "hybrid-wdp's own search",
    "cpsat": "Google OR-Tools CP-SAT",
    "cbc": "COIN-OR CBC",
}
STOPS = {
    "gap": "the gap that you allowed was reached",
    "time_limit": "the time limit was reached",
    "interrupted": "the search was interrupted",
    "finished": "the search could go no further",
}
PAYMENT_RULES = {
    "bid": "Each winner pays what it bid.",
    "vcg": "VCG: each winner pays what the others lose by its taking part.",
    "core": "Core: the least total that no group of bidders could have outbid, shared out as "
    "near to VCG as possible.",
}


@dataclass(frozen=True)
class Listing:
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]


@dataclass(frozen=True)
class Clearing:
    auction: Auction
    result: Result
    origins: Sequence[Origin] = ()
    #: The payment rule, and each winning bidder's payment. By default, winners pay their bids.
    rule: str = "bid"
    payments: Mapping[str, Decimal] | None = None
    step: Decimal | None = None
    ties: str = "any"
    #: The back end that confirmed the optimum.
    verified_by: str | None = None
    warnings: Sequence[str] = ()

    @cached_property
    def currency(self) -> str:
        return currency_of(self.auction)

    def spell(self, amount: Decimal) -> str:
        return wording.in_currency(money.spell(amount), self.currency)

    @property
    def optimality(self) -> str:
        return wording.optimality(self.result, self.currency)

    @cached_property
    def won(self) -> dict[str, list[Bid]]:
        """Each winning bidder's winning bids."""
        won: dict[str, list[Bid]] = {}
        for bid in self.result.winners:
            won.setdefault(payer_of(bid.id, bid.bidder), []).append(bid)
        return won

    @cached_property
    def paid(self) -> Mapping[str, Decimal]:
        return self.payments or {name: _offered(bids) for name, bids in self.won.items()}

    def payment_listing(self) -> Listing:
        rows = [
            [name, ", ".join(str(bid.id) for bid in bids), _offered(bids), self.paid[name]]
            for name, bids in self.won.items()
        ]
        return Listing("Payments", ["Bidder", "Winning bids", "Offered", "Pays"], rows)  # type: ignore[arg-type]

    def winner_listing(self) -> Listing:
        return Listing("Winning bids", _BID_HEADER, list(map(_bid_row, self.result.winners)))

    def loser_listing(self) -> Listing:
        winners = {bid.id for bid in self.result.winners}
        losers = (bid for bid in self.auction.bids if bid.id not in winners)
        rows = [[*_bid_row(bid), self.why_lost(bid)] for bid in losers]
        return Listing("Losing bids", [*_BID_HEADER, "Why"], rows)

    def unsold_listing(self) -> Listing:
        auction, unsold = self.auction, self.result.unsold
        rows: list[list[Cell]] = [
            [good, units, auction.supply[good], auction.reserves.get(good)]
            for good, units in unsold.items()
        ]
        return Listing("Unsold goods", ["Good", "Unsold", "Supply", "Reserve for each"], rows)

    def why_lost(self, bid: Bid) -> str:
        """The reasons that can be given without solving again."""
        if reason := why_hopeless(bid, self.auction):
            return reason
        reasons, unsold = [], self.result.unsold
        freed: Mapping[str, int] = {}
        for winner in self.won.get(bid.bidder or "", []):
            if bid.group is not None and winner.group == bid.group:
                reasons, freed = (
                    [f"the bidder wins bid {winner.id} of the same group"],
                    winner.goods,
                )
        if sold := [g for g, n in bid.goods.items() if n > unsold.get(g, 0) + freed.get(g, 0)]:
            more = f" and {len(sold) - 3} more" if len(sold) > 3 else ""
            reasons.insert(0, f"{', '.join(sold[:3])}{more} went to other bids")
        return "; ".join(reasons) or "the search stopped early"

    def totals(self) -> Iterator[tuple[str, Decimal]]:
        result = self.result
        yield "Winning bids offer", result.revenue
        yield "Winners pay", money.total(self.paid.values())
        if self.auction.reserves:
            yield "Reserves of unsold units", money.EXACT.subtract(result.value, result.revenue)
            yield "Value: offers and those reserves", result.value

    def facts(self) -> Iterator[tuple[str, str]]:
        """The rules applied, and how far the result can be trusted."""
        yield "Proof", self._proof()
        yield "Second check", self.second_check()
        yield "Ties", self.tie_statement()
        rounding = f" Rounded up to steps of {self.spell(self.step)}." if self.step else ""
        yield "Payments", PAYMENT_RULES[self.rule] + rounding
        grouped = any(bid.group is not None for bid in self.auction.bids)
        groups = " Of a bidder's bids in one group, at most one wins." * grouped
        yield "Read", wording.contents(self.auction)
        yield "Bids", f"Each bid wins whole or not at all.{groups}"
        if self.currency:
            yield "Currency", f"All amounts are in {self.currency}."
        if self.auction.reserves:
            yield "Reserves", "The seller keeps a unit unless the bids beat its reserve."
        for origin in self.origins:
            yield "Input", f"{origin.name}, SHA-256 {origin.sha256}"
        for warning in self.warnings:
            yield "Warning", warning

    def _proof(self) -> str:
        result = self.result
        solver = SOLVERS[result.backend] + f" ({result.method})" * (result.method != "auto")
        if result.status != "optimal":
            return (
                f"Not proved optimal, as {STOPS[result.stop]}. By {solver}, no allocation is "
                f"worth more than {self.spell(result.bound)}."
            )
        if result.rounded_to is None:
            return f"Proved optimal by {solver}: no other allocation is worth more."
        return (
            f"The result is {self.optimality}{wording.rounding_clause(result)}. "
            f"By {solver}, no allocation is worth more than {self.spell(result.bound)}."
        )

    def second_check(self) -> str:
        if self.verified_by is None:
            return "None was made."
        return f"{SOLVERS[self.verified_by]} proved the same optimum independently."

    def tie_statement(self) -> str:
        same = "the same" if self.result.rounded_to is None else "the same at the rounded prices"
        if self.result.tied is None:
            return f"It is not known whether another allocation earns {same}."
        if not self.result.tied:
            return f"No other allocation earns {same}."
        if self.ties == "earliest":
            return f"Another allocation earns {same}. This one favours the earliest bids."
        return f"Another allocation earns {same}. No rule chose between them; --ties earliest does."


_BID_HEADER = ("Bid", "Bidder", "Group", "Goods", "Price")


def currency_of(auction: Auction) -> str:
    return printable(table_of(auction).currency)


def why_hopeless(bid: Bid, auction: Auction) -> str | None:
    """Why a bid could not win even with no rival."""
    if over := [good for good, units in bid.goods.items() if units > auction.supply[good]]:
        return f"wants more {over[0]} than there is"
    reserves = auction.reserves
    reserve = money.total(money.EXACT.multiply(reserves.get(g, 0), n) for g, n in bid.goods.items())
    if bid.price > reserve:
        return None
    amount = wording.in_currency(money.spell(reserve), currency_of(auction))
    return f"does not beat the reserve of {amount}" if reserve else "offers nothing"


def amount_format(amounts: Iterable[object]) -> Callable[[Decimal], Decimal]:
    """Pads the amounts of one column to the same decimals, up to two. It drops no digit."""
    decimals = max((-int(a.as_tuple()[2]) for a in amounts if isinstance(a, Decimal)), default=0)
    zero = Decimal(0).scaleb(-min(decimals, 2))
    return lambda amount: money.EXACT.add(amount, zero)


def bundle_text(goods: Mapping[str, int]) -> str:
    return ", ".join(name if units == 1 else f"{name} x{units}" for name, units in goods.items())


def _bid_row(bid: Bid) -> list[Cell]:
    return [bid.id, bid.bidder, bid.group, bundle_text(bid.goods), bid.price]


def _offered(bids: list[Bid]) -> Decimal:
    return money.total(bid.price for bid in bids)
