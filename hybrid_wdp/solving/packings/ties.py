"""Whether an optimum is the only one, and which of several optima favours the earliest bids.

A bid that adds nothing to the revenue never wins, and so makes no tie.
"""

import numpy as np

from hybrid_wdp.model.arrays import Mask
from hybrid_wdp.model.errors import Unproved
from hybrid_wdp.search.greedy import pack
from hybrid_wdp.search.run import Run
from hybrid_wdp.solving.packings.resolver import Resolver


def settle_ties(run: Run, backend: str, *, earliest: bool) -> bool | None:
    """Whether a proved run's optimum is tied, or `None` if time runs out before that is settled."""
    with run.control.without_gap():
        resolver = Resolver(run.problem, run.control, backend, run.report)
        resolver.remember(run.chosen)
        try:
            tied = _has_another(resolver, run.chosen, run.value)
            if tied and earliest:
                run.chosen = _earliest(resolver, run.chosen, run.value)
        except Unproved:
            return None
    return tied


def _has_another(resolver: Resolver, chosen: Mask, value: int) -> bool:
    """Any other optimum lacks some winner. Try each winner as the first one that is missing."""
    winners = np.flatnonzero(chosen)
    for count, winner in enumerate(winners):
        allowed = np.ones_like(chosen)
        allowed[winner] = False
        if resolver.best(allowed, winners[:count], value - 1, value) is not None:
            return True
    return False


def _earliest(resolver: Resolver, chosen: Mask, value: int) -> Mask:
    """Take each bid in turn, if some optimum contains both it and the bids already taken."""
    allowed = resolver.could_win_above(value - 1)
    taken: list[int] = []
    for bid in np.flatnonzero(allowed).tolist():
        if not chosen[bid]:
            with_it = np.array([*taken, bid])
            fits = pack(resolver.problem, with_it)[bid]
            other = resolver.best(allowed, with_it, value - 1, value) if fits else None
            chosen = chosen if other is None else other
        if chosen[bid]:
            taken.append(bid)
        allowed[bid] = False
    return chosen
