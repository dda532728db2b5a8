"""How far an outside solver's bounds are believed."""

from collections import Counter


class Claims:
    """Upper bounds that rest on a solver's word. Once an award beats one, none counts again."""

    def __init__(self, counters: Counter[str]) -> None:
        self.are_refuted = False
        self._least: int | None = None
        self._counters = counters

    def take(self, bound: int, value: int) -> None:
        """`value` is that of the best award in hand."""
        self._least = bound if self._least is None else min(self._least, bound)
        self.test(value)

    def test(self, value: int) -> None:
        if self._least is not None and self._least < value:
            self._least, self.are_refuted = None, True
            self._counters["refuted_claims"] += 1

    def tightened(self, proved_bound: int) -> int:
        """The least upper bound, if the claims are believed as far as they can be."""
        if self._least is None or self.are_refuted:
            return proved_bound
        return min(proved_bound, self._least)
