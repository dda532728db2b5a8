"""What has happened in a live auction: its rounds, and the state that they add up to."""

import dataclasses
from collections import Counter
from datetime import datetime
from decimal import Decimal

from hybrid_wdp.live import closing
from hybrid_wdp.live.outcomes import STATES, Entry, Outcome, State
from hybrid_wdp.live.roster import BoardAccess, Participant, Roster
from hybrid_wdp.live.rounds import Event, Round, Void
from hybrid_wdp.live.terms import Terms
from hybrid_wdp.model import money
from hybrid_wdp.model.bid import Bid, as_name
from hybrid_wdp.model.errors import unknown_id
from hybrid_wdp.model.frozen import FrozenDict
from hybrid_wdp.model.result import Progress, Result, Stop

#: A bidder, and a key that it sent with a bid.
Key = tuple[str | None, str]

_NO_CHANGES = FrozenDict[str, State]()


class Ledger:
    """Applying the same rounds gives the same ledger, with no solving."""

    def __init__(self, terms: Terms) -> None:
        self.terms = terms
        self.rounds: list[Round] = []
        self.bids: list[Bid] = []
        self.positions: dict[str | None, int] = {}
        self.states: list[State] = []
        self.winners: set[int] = set()
        self.history: list[Outcome] = []
        self.keys: dict[Key, int] = {}
        self.bids_of: dict[str, list[int]] = {}
        #: For each void bid, the reason and the time.
        self.voids: dict[int, tuple[str, datetime]] = {}
        self.roster = Roster()
        self.closes_at = terms.closes_at
        self.value = self.bound = terms.all_reserves
        #: The sum of the winning prices, and of the prices of all bids that are not void.
        self.revenue = self.total = Decimal(0)
        #: The number of rounds up to the last one that could have changed a quote.
        self.last_change = 0
        self.stop: Stop = "proved"
        self.rounded_to: Decimal | None = None
        self.ended = False
        self._progress: list[Progress] = []
        self._seconds = 0.0
        self._steps = 0
        self._rules: Counter[str] = Counter()

    def apply(self, round: Round) -> None:
        first, states = len(self.bids), round.states.values()
        for bid, key in zip(round.bids, round.keys, strict=True):
            self._add(bid, key, round.states[len(self.bids)])
        for position, state in round.states.items():
            self.states[position] = state
        if round.event:
            self._note(round.event, round.received)
        self.rounds.append(round)
        if reallocates := "winning" in states or isinstance(round.event, Void):
            self._reallocate(round)
        self._seconds += round.seconds
        self._steps += round.steps
        if progresses := reallocates or round.bound != self.bound:
            self.bound = self.value if round.bound == self.value else round.bound
            self._progress.append(
                Progress(seconds=self._seconds, value=self.value, bound=self.bound)
            )
        if progresses or "pending" in states or round.stop != self.stop:
            self.last_change = len(self.rounds)
        if self.closes_at and self.terms.extension and set(self.states[first:]) - {"losing"}:
            self.closes_at = closing.extended(self.closes_at, round.received, self.terms.extension)
        self.stop, self.rounded_to, self.ended = round.stop, round.rounded_to, round.ends
        self._answer(round, first)

    def _add(self, bid: Bid, key: str | None, state: State) -> None:
        self.positions[bid.id] = position = len(self.bids)
        self.bids.append(bid)
        self.states.append(state)
        self.total = money.EXACT.add(self.total, bid.price)
        if key is not None:
            self.keys[bid.bidder, key] = position
        if bid.bidder is not None:
            self.bids_of.setdefault(bid.bidder, []).append(position)
            if bid.bidder not in self.roster.by_name:
                self.roster.enter(self.roster.newcomer(bid.bidder))

    def _note(self, event: Event, moment: datetime) -> None:
        match event:
            case Void(position, reason):
                self.states[position], self.voids[position] = "void", (reason, moment)
                self.total = money.EXACT.subtract(self.total, self.bids[position].price)
            case Participant():
                self.roster.enter(event)
            case BoardAccess():
                self.roster.board = event

    def _reallocate(self, round: Round) -> None:
        self.winners = {p for p in (*self.winners, *round.states) if self.states[p] == "winning"}
        winners, terms = [self.bids[position] for position in self.winners], self.terms
        self.value = self.revenue = money.total(bid.price for bid in winners)
        if terms.reserves:
            self.value = money.total([terms.all_reserves, *map(terms.surplus, winners)])

    def _answer(self, round: Round, first: int) -> None:
        changes, margin = _NO_CHANGES, self._margin
        if len(round.states) > len(round.bids):
            earlier = sorted(position for position in round.states if position < first)
            changes = FrozenDict({str(self.bids[p].id): round.states[p] for p in earlier})
        for position, (bid, rule) in enumerate(zip(round.bids, round.rules, strict=True), first):
            self._rules[rule] += 1
            outcome = Outcome(
                bid=bid,
                state=self.states[position],
                changes=changes,
                value=self.value,
                proved=self.stop == "proved",
                margin=margin,
                rule=rule,
                steps=round.steps,
                received=round.received,
                revenue=self.revenue,
                closes_at=self.closes_at,
            )
            self.history.append(outcome)

    @property
    def _margin(self) -> Decimal | None:
        return None if self.rounded_to is None else money.EXACT.subtract(self.bound, self.value)

    def repeated(self, position: int) -> Outcome:
        """The answer to a bid that is sent again."""
        return dataclasses.replace(
            self.history[position],
            state=self.states[position],
            changes=_NO_CHANGES,
            value=self.value,
            proved=self.stop == "proved",
            margin=self._margin,
            steps=0,
            repeated=True,
            revenue=self.revenue,
            closes_at=self.closes_at,
        )

    def entry(self, position: int) -> Entry:
        bid, (reason, moment) = self.bids[position], self.voids.get(position, (None, None))
        return Entry(
            number=position + 1,
            bid=bid,
            paddle=None if bid.bidder is None else self.roster.by_name[bid.bidder].paddle,
            received=self.history[position].received,
            state=self.states[position],
            void_reason=reason,
            voided_at=moment,
        )

    def position_of(self, id: object) -> int:
        if (name := as_name(id, "id")) not in self.positions:
            raise unknown_id(name, map(str, self.positions))
        return self.positions[name]

    @property
    def is_final(self) -> bool:
        return self.ended and self.stop == "proved"

    def why_closed(self, now: datetime) -> str | None:
        if self.ended:
            return "the auction has ended"
        if self.closes_at and now >= self.closes_at:
            return f"bidding closed at {closing.spell(self.closes_at)}"
        return None

    def round_of(self, event: Event, now: datetime) -> Round:
        """A round that leaves the allocation and its proof as they are."""
        standing = self.bound, self.stop, self.rounded_to
        return Round(now, (), (), (), {}, *standing, 0, 0.0, self.ended, event)

    def result(self) -> Result:
        winners = tuple(self.bids[position] for position in sorted(self.winners))
        unsold = Counter(self.terms.supply)
        for bid in winners:
            unsold.subtract(bid.goods)
        states: dict[str, int] = {state: self.states.count(state) for state in STATES}
        rules = {f"settled_by_{rule.replace(' ', '_')}": n for rule, n in self._rules.items()}
        return Result(
            status="optimal" if self.stop == "proved" else "feasible",
            stop=self.stop,
            value=self.value,
            bound=self.bound,
            winners=winners,
            unsold=FrozenDict(+unsold),
            seconds=self._seconds,
            method=str(self.terms.search),
            backend="native",
            stats=FrozenDict({"bids": len(self.bids), **states, "steps": self._steps, **rules}),
            history=tuple(self._progress),
            rounded_to=self.rounded_to,
        )
