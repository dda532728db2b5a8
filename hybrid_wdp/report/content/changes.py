"""The goods that change hands between two awards, in words."""

from collections import Counter
from collections.abc import Iterator, Mapping

from hybrid_wdp.analysis.changes import Changes
from hybrid_wdp.wording import bundle_text


def change_texts(changes: Changes) -> Iterator[tuple[str, str, str]]:
    """Each good, who loses units of it, and who gains them."""
    for good, (before, after) in changes.items():
        yield good, _beyond(before, after), _beyond(after, before)


def _beyond(holders: Mapping[str, int], others: Mapping[str, int]) -> str:
    return bundle_text(Counter(holders) - Counter(others)) or "nobody"


def change_lines(changes: Changes) -> Iterator[str]:
    return (f"{good}: from {before} to {after}" for good, before, after in change_texts(changes))
