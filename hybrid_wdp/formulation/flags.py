"""Variables that say whether any of some bids wins."""

from collections.abc import Sequence

import numpy as np

from hybrid_wdp.formulation.cliques import Cliques
from hybrid_wdp.formulation.draft import Draft
from hybrid_wdp.formulation.program import NO_LIMIT
from hybrid_wdp.formulation.sums import Sum


class Flags:
    """A flag is tied to its bids only in the directions in which a wrong value could pay."""

    def __init__(self, draft: Draft, cliques: Cliques) -> None:
        self._draft, self._among = draft, cliques.among
        self._flags: dict[tuple[int, ...], int] = {}
        self._cliques: dict[int, list[tuple[int, ...]]] = {}

    def any_of(self, bids: Sequence[int]) -> Sum:
        """A sum that is 1 if any of these bids wins, and else 0. They come in ascending order."""
        if (key := tuple(bids)) not in self._flags:
            if len(key) < 2 or len(cliques := self._among(key)) == 1:
                return dict.fromkeys(key, 1)
            self._flags[key] = flag = self._draft.variable()
            self._cliques[flag] = cliques
        return {self._flags[key]: 1}

    def existing(self, bids: Sequence[int]) -> int | None:
        return self._flags.get(tuple(bids))

    def gaining(self) -> tuple[set[int], set[int]]:
        """The flags to keep from a false 0, and from a false 1, as a row or the value needs."""
        if not (flags := self._cliques.keys()):
            return set(), set()
        rows = self._draft.required()
        capped = (rows.upper < NO_LIMIT).repeat(rows.lengths)
        floored = (rows.lower > -NO_LIMIT).repeat(rows.lengths)
        rising, late = rows.entries > 0, rows.columns >= min(flags)
        by_zero = flags & rows.columns[late & np.where(rising, capped, floored)].tolist()
        by_one = flags & rows.columns[late & np.where(rising, floored, capped)].tolist()
        # Only fixed costs give a flag a value. A credit's flag is tied both ways, so that no
        # solution has the credit without a winning bid, or a winning bid without the credit.
        values = self._draft.values
        valued = {flag for flag in flags if values[flag]}
        return by_zero | valued, by_one | {flag for flag in valued if values[flag] < 0}

    def tie(self, by_zero: set[int], by_one: set[int]) -> None:
        for bids, flag in self._flags.items():
            if flag in by_zero:
                self._draft.link(self._cliques[flag], flag)
            if flag in by_one:
                self._draft.require({**dict.fromkeys(bids, 1), flag: -1}, lower=0)
