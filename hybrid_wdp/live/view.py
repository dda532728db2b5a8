"""What can be asked of a live auction without changing it."""

import contextlib
from collections.abc import Iterator, Mapping
from datetime import datetime
from decimal import Decimal

from hybrid_wdp.live import closing
from hybrid_wdp.live.keeper import Keeper
from hybrid_wdp.live.lots import typed_lots
from hybrid_wdp.live.outcomes import Board, Entry, Outcome, Quote, State
from hybrid_wdp.live.terms import Terms
from hybrid_wdp.model import money
from hybrid_wdp.model.auction import Auction
from hybrid_wdp.model.bid import Bid, Bundle, Name, as_name
from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.model.result import Result
from hybrid_wdp.model.values import as_count, as_number

#: A board shows this many of the latest bids.
LATEST = 10


class LiveView:
    _keeper: Keeper
    _clock: closing.Clock | None

    def quote(
        self, goods: Bundle, *, bidder: Name | None = None, group: Name | None = None
    ) -> Quote:
        """The prices above which a bid for these goods, in this group if any, wins and stays."""
        bundle = Bid(goods, 0, bidder=bidder, group=group)
        with self._keeper.reading():
            self.terms.check_bundle(bundle)
            return self._quote(bundle)

    def _quote(self, bundle: Bid) -> Quote:
        limit = self.terms.time_limit
        return self._keeper.ask(limit, lambda evaluator, control: evaluator.quote(control, bundle))

    def board(self, *, quotes_from: Board | None = None) -> Board:
        """The winning and the latest bids, and the quotes for each good and for all of them.

        Args:
            quotes_from: An earlier board whose quotes will do. Nothing is then searched.
        """
        with self._keeper.reading() as ledger:
            if quotes_from is None:
                quotes, whole = self._keeper.ask(
                    None, lambda evaluator, control: evaluator.board_quotes(control)
                )
            else:
                quotes, whole = quotes_from.quotes, quotes_from.whole
            winners = tuple(map(ledger.entry, sorted(ledger.winners)))
            return Board(
                value=ledger.value,
                revenue=ledger.revenue,
                proved=ledger.stop == "proved",
                bid_count=len(ledger.bids),
                winners=winners,
                latest=self.record(last=LATEST)[::-1],
                quotes=quotes,
                whole=whole,
            )

    def record(self, *, bidder: Name | None = None, last: int | None = None) -> tuple[Entry, ...]:
        """Every bid as it stands now, void ones too; or those of one bidder, or the last few."""
        most = None if last is None else as_count(last, "last", 1)
        with self._keeper.reading() as ledger:
            everybody = range(len(ledger.bids))
            positions = (
                everybody if bidder is None else ledger.bids_of.get(as_name(bidder, "bidder"), [])
            )
            return tuple(map(ledger.entry, positions[-most:] if most else positions))

    def lots(self, text: str) -> dict[str, int]:
        """The goods that a text such as `1-3, 5` or `all but 4` stands for."""
        return typed_lots(as_name(text, "list of lots"), self.supply)

    def price_for(self, goods: Bundle, per_measure: money.Price) -> Decimal:
        """The exact price of these goods at so much for each acre, or whatever the measure is."""
        bundle, rate = Bid(goods, 0), as_number(per_measure, "the price per measure")
        self.terms.check_bundle(bundle)
        if lacking := [good for good in bundle.goods if good not in self.terms.measures]:
            raise InputError(f"{quote(lacking[0])} has no measure, so give the price as a total")
        price = money.EXACT.multiply(rate, self.terms.measure_of(bundle.goods) or 0)
        return Decimal(int(price)) if price == int(price) else _without_spare_zeros(price)

    @contextlib.contextmanager
    def unchanging(self) -> Iterator[None]:
        """All that is read inside is as of one moment, whoever else is bidding."""
        with self._keeper.reading():
            yield

    def state(self, id: Name | None) -> State:
        """The type allows `None` only so that `state(bid.id)` passes a type checker."""
        with self._keeper.reading() as ledger:
            return ledger.states[ledger.position_of(id)]

    @property
    def states(self) -> dict[str, State]:
        """The state of every bid, by id, in the order of their arrival."""
        with self._keeper.reading() as ledger:
            return dict(zip(map(str, ledger.positions), ledger.states, strict=True))

    @property
    def voids(self) -> dict[str, str]:
        """The reason for each void bid, by id."""
        with self._keeper.reading() as ledger:
            return {str(ledger.bids[p].id): reason for p, (reason, _) in ledger.voids.items()}

    @property
    def result(self) -> Result:
        """The provisional allocation."""
        with self._keeper.reading() as ledger:
            return ledger.result()

    @property
    def history(self) -> tuple[Outcome, ...]:
        """The answer that each bid got when it arrived, even if it is void now."""
        with self._keeper.reading() as ledger:
            return tuple(ledger.history)

    @property
    def auction(self) -> Auction:
        """All the bids so far but the void ones, with the reserves."""
        with self._keeper.reading() as ledger:
            bids = (bid for p, bid in enumerate(ledger.bids) if p not in ledger.voids)
            return Auction(bids, self.supply, reserves=self.terms.reserves)

    @property
    def ended(self) -> bool:
        with self._keeper.reading() as ledger:
            return ledger.ended

    @property
    def closes_at(self) -> datetime | None:
        """The closing time, as late bids have extended it."""
        with self._keeper.reading() as ledger:
            return ledger.closes_at

    @property
    def open_for_bids(self) -> bool:
        with self._keeper.reading() as ledger:
            return ledger.why_closed(self.now) is None

    @property
    def revision(self) -> int:
        """A number that rises with every change that is stored."""
        with self._keeper.reading() as ledger:
            return len(ledger.rounds)

    @property
    def now(self) -> datetime:
        """The time on the auction's clock, in UTC."""
        return closing.now(self._clock)

    @property
    def terms(self) -> Terms:
        return self._keeper.terms

    @property
    def supply(self) -> Mapping[str, int]:
        return self.terms.supply

    @property
    def min_increment(self) -> Decimal | None:
        return self.terms.min_increment


def _without_spare_zeros(price: Decimal) -> Decimal:
    """With at least two decimals, and more only where they are not 0."""
    return money.EXACT.add(money.EXACT.normalize(price), Decimal("0.00"))
