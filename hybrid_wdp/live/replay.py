"""A live auction as it would have gone without some of its bids."""

from collections.abc import Callable

from hybrid_wdp.live.intake import Arrival
from hybrid_wdp.live.ledger import Ledger
from hybrid_wdp.live.outcomes import State
from hybrid_wdp.live.rounds import Round, Void


def replay(real: Ledger, again: Ledger, gone: set[int], value: Callable[[Arrival], Round]) -> None:
    """Give the empty ledger `again` the real bids in their order, which settles ties as they were.

    While the two auctions stand alike, the next round goes as it really did, and needs no search.
    A bid that is gone stops making a difference once it is losing in the real auction.
    """
    states: dict[int, State] = {}
    differing: set[int] = set()
    proof = again.bound, again.stop, again.rounded_to
    for round in real.rounds:
        changed = set(round.states)
        if round.bids:
            alike = not differing and proof == (again.bound, again.stop, again.rounded_to)
            if alike and gone.isdisjoint(changed):
                again.apply(round)
            else:
                again.apply(value(Arrival(round.received, round.bids, round.keys)))
                changed.update(again.rounds[-1].states)
        states |= round.states
        if isinstance(round.event, Void):
            states[round.event.position] = "void"
            changed.add(round.event.position)
        differing -= changed
        differing.update(
            bid for bid in changed if _effect(states[bid]) != _effect(again.states[bid])
        )
        proof = round.bound, round.stop, round.rounded_to


def _effect(state: State) -> State:
    return "losing" if state == "void" else state
