"""The best combination of one bidder's discounts, of which no two may share a good."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal

from hybrid_wdp.model.money import EXACT

#: With no more choices in hand than this, deciding a set takes about a millisecond.
FEW_CHOICES = 1000


def best_combination(
    goods: Sequence[frozenset[int]],
    savings: Sequence[Decimal],
    poll: Callable[[], object] = lambda: None,
) -> list[int]:
    """The positions of the disjoint sets of `goods` that save the most together.

    The sets are decided one at a time. Of all choices so far that rule out the same undecided sets,
    only the best is kept. Ladders, disjoint sets and chains of sets leave just a few such choices.
    A tangle of sets can leave very many, and then `poll` is called often.
    """
    if len(set(goods)) < 2:
        return [max(reversed(range(len(goods))), key=savings.__getitem__)] if goods else []
    rivals = [
        sum(1 << n for n, other in enumerate(goods) if not bundle.isdisjoint(other))
        for bundle in goods
    ]
    undecided = (1 << len(goods)) - 1
    choices: dict[int, tuple[Decimal, int]] = {0: (Decimal(0), 0)}
    for position in _good_by_good(goods):
        bit = 1 << position
        undecided ^= bit
        earlier, choices = choices, {}
        for count, (ruled_out, (saving, taken)) in enumerate(earlier.items(), 1):
            if count % FEW_CHOICES == 0:
                poll()
            options = [(ruled_out, saving, taken)]
            if not ruled_out & bit:
                more = EXACT.add(saving, savings[position])
                options.append((ruled_out | rivals[position], more, taken | bit))
            for barred, total, chosen in options:
                kept = choices.get(barred & undecided)
                if kept is None or total > kept[0]:
                    choices[barred & undecided] = total, chosen
    return [position for position in range(len(goods)) if choices[0][1] >> position & 1]


def _good_by_good(goods: Sequence[frozenset[int]]) -> Iterator[int]:
    """All the sets of one good, then of the next, so that few goods at a time are half decided."""
    holders = defaultdict[int, int](int)
    for position, bundle in enumerate(goods):
        for good in bundle:
            holders[good] |= 1 << position
    # Goods that are in the same sets count as one.
    merged = [{holders[good] for good in bundle} for bundle in goods]
    waiting, touched = defaultdict[int, set[int]](set), set[int]()
    for position, merged_bundle in enumerate(merged):
        for good in merged_bundle:
            waiting[good].add(position)

    def spread(sets: set[int]) -> tuple[int, int]:
        return len({good for n in sets for good in merged[n]} - touched), len(sets)

    while next_sets := min(filter(None, waiting.values()), key=spread, default=None):
        for position in sorted(next_sets):
            touched.update(merged[position])
            for good in merged[position]:
                waiting[good].remove(position)
            yield position
