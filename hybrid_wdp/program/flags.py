"""Variables that say whether any of some bids wins."""

from collections.abc import Sequence

from hybrid_wdp.program.bids import Bids
from hybrid_wdp.program.sums import Sum


class Flags:
    """A flag is tied to its bids only in the directions in which a wrong value could pay."""

    def __init__(self, bids: Bids) -> None:
        self._bids, self._draft = bids, bids.draft
        self._flags: dict[tuple[int, ...], int] = {}
        self._cliques: dict[int, list[tuple[int, ...]]] = {}

    def any_of(self, bids: Sequence[int]) -> Sum:
        """A sum that is 1 if any of these bids wins, and else 0. They come in ascending order."""
        if (key := tuple(bids)) not in self._flags:
            if len(key) < 2 or len(cliques := self._bids.cliques(key)) == 1:
                return dict.fromkeys(key, 1)
            self._flags[key] = flag = self._draft.variable()
            self._cliques[flag] = cliques
        return {self._flags[key]: 1}

    def existing(self, bids: Sequence[int]) -> int | None:
        return self._flags.get(tuple(bids))

    def gaining(self) -> tuple[set[int], set[int]]:
        """The flags with which some row or the value gains by a false 0, and by a false 1."""
        flags = self._cliques.keys()
        # Only fixed costs give a flag a value.
        by_zero, by_one = {flag for flag in flags if self._draft.values[flag]}, set()
        for row in self._draft.rows if flags else ():
            for flag in flags & row.terms.keys():
                capped, floored = row.upper is not None, row.lower is not None
                if capped if row.terms[flag] > 0 else floored:
                    by_zero.add(flag)
                if floored if row.terms[flag] > 0 else capped:
                    by_one.add(flag)
        return by_zero, by_one

    def tie(self, by_zero: set[int], by_one: set[int]) -> None:
        for bids, flag in self._flags.items():
            for clique in self._cliques[flag] if flag in by_zero else ():
                self._draft.require({**dict.fromkeys(clique, 1), flag: -1}, upper=0)
            if flag in by_one:
                self._draft.require({**dict.fromkeys(bids, 1), flag: -1}, lower=0)
