"""The goods that change hands between two awards, in words."""

from collections.abc import Iterator

from hybrid_wdp.report.wording import bundle_text
from hybrid_wdp.what_if.changes import Changes


def change_texts(changes: Changes) -> Iterator[tuple[str, str, str]]:
    """Each good, who had it, and who gets it."""
    for good, (before, after) in changes.items():
        yield good, bundle_text(before) or "nobody", bundle_text(after) or "nobody"


def change_lines(changes: Changes) -> Iterator[str]:
    return (f"{good}: from {before} to {after}" for good, before, after in change_texts(changes))
