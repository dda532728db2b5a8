"""The best combination of one bidder's discounts, of which no two may share a good."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from hybrid_wdp.model.money import EXACT


def best_combination(goods: Sequence[frozenset[int]], savings: Sequence[Decimal]) -> list[int]:
    """The positions of the disjoint sets of `goods` that save the most together.

    The sets are decided one at a time. Of all choices so far that rule out the same undecided sets,
    only the best is kept. Ladders, disjoint sets and chains of sets leave just a few such choices.
    """
    rivals = [
        sum(1 << n for n, other in enumerate(goods) if not own.isdisjoint(other)) for own in goods
    ]
    undecided = (1 << len(goods)) - 1
    choices: dict[int, tuple[Decimal, int]] = {0: (Decimal(0), 0)}
    for position in _neighbours_together(rivals):
        own = 1 << position
        undecided ^= own
        earlier, choices = choices, {}
        for ruled_out, (saving, taken) in earlier.items():
            options = [(ruled_out, saving, taken)]
            if not ruled_out & own:
                more = EXACT.add(saving, savings[position])
                options.append((ruled_out | rivals[position], more, taken | own))
            for barred, total, chosen in options:
                kept = choices.get(barred & undecided)
                if kept is None or total > kept[0]:
                    choices[barred & undecided] = total, chosen
    return [position for position in range(len(goods)) if choices[0][1] >> position & 1]


def _neighbours_together(rivals: list[int]) -> Iterator[int]:
    """An order in which few undecided sets at a time have a rival among the decided."""
    waiting, untouched = list(range(len(rivals))), -1
    while waiting:
        _, position = min(((rivals[n] & untouched).bit_count(), n) for n in waiting)
        waiting.remove(position)
        untouched &= ~rivals[position]
        yield position
