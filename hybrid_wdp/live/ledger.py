"""What has happened in a live auction: its rounds, and the state that they add up to."""

import dataclasses
from collections import Counter
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from hybrid_wdp.live.outcomes import STATES, Outcome, State
from hybrid_wdp.live.terms import Terms
from hybrid_wdp.model import money
from hybrid_wdp.model.bid import Bid
from hybrid_wdp.model.frozen import FrozenDict
from hybrid_wdp.model.result import Progress, Result, Stop


class Round(NamedTuple):
    """One bid, one burst of bids, or the end, with all that followed from it."""

    received: datetime
    bids: tuple[Bid, ...]
    #: For each of those bids, the rule that settled it.
    rules: tuple[str, ...]
    #: By position, the state of each new bid and of each earlier one whose state changed.
    states: dict[int, State]
    bound: Decimal
    stop: Stop
    rounded_to: Decimal | None
    steps: int
    seconds: float
    ends: bool = False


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
        self.value = self.bound = Decimal(0)
        #: The sum of all the prices bid.
        self.total = Decimal(0)
        self.stop: Stop = "proved"
        self.rounded_to: Decimal | None = None
        self.ended = False
        self._progress: list[Progress] = []
        self._seconds = 0.0
        self._counts: Counter[str] = Counter(steps=0)

    def apply(self, round: Round) -> None:
        first = len(self.bids)
        for bid in round.bids:
            self.positions[bid.id] = len(self.bids)
            self.bids.append(bid)
            self.states.append(round.states[len(self.states)])
            self.total = money.EXACT.add(self.total, bid.price)
        for position, state in round.states.items():
            self.states[position] = state
        if "winning" in round.states.values():
            self.winners = {
                p for p in (*self.winners, *round.states) if self.states[p] == "winning"
            }
            self.value = money.total(self.bids[position].price for position in self.winners)
        self.rounds.append(round)
        self.stop, self.rounded_to, self.ended = round.stop, round.rounded_to, round.ends
        self._record(round, first)

    def _record(self, round: Round, first: int) -> None:
        self._seconds += round.seconds
        self._counts["steps"] += round.steps
        if round.bound != self.bound or "winning" in round.states.values():
            self.bound = self.value if round.bound == self.value else round.bound
            self._progress.append(
                Progress(seconds=self._seconds, value=self.value, bound=self.bound)
            )
        changes = FrozenDict(
            (str(self.bids[position].id), state)
            for position, state in sorted(round.states.items())
            if position < first
        )
        for position, (bid, rule) in enumerate(zip(round.bids, round.rules, strict=True), first):
            self._counts[f"settled_by_{rule.replace(' ', '_')}"] += 1
            outcome = Outcome(
                bid=bid,
                state=self.states[position],
                changes=changes,
                value=self.value,
                proved=self.stop == "proved",
                margin=self._margin,
                rule=rule,
                steps=round.steps,
                received=round.received,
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
            changes=FrozenDict(),
            value=self.value,
            proved=self.stop == "proved",
            margin=self._margin,
            steps=0,
            repeated=True,
        )

    def result(self) -> Result:
        winners = tuple(self.bids[position] for position in sorted(self.winners))
        unsold = Counter(self.terms.supply)
        for bid in winners:
            unsold.subtract(bid.goods)
        states: dict[str, int] = {state: self.states.count(state) for state in STATES}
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
            stats=FrozenDict({"bids": len(self.bids), **states, **self._counts}),
            history=tuple(self._progress),
            rounded_to=self.rounded_to,
        )
