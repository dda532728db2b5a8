"""Names that differ so little that they may be one."""

import re
from collections.abc import Collection, Iterator

#: A shorter word, like a number, tells names apart: Dock A is no misspelling of Dock B.
SHORTEST_WORD = 4
LONGEST_NEAR_NAME = 100
#: Nobody types more names than this, and comparing them would slow the reading.
MOST_TYPED_NAMES, MOST_TYPED_LETTERS = 10_000, 200_000

_IDEOGRAPH = re.compile("[\u4e00-\u9fff]")


def near_names(names: Collection[str]) -> Iterator[tuple[str, str]]:
    """Pairs of names that differ by one slip of the hand, or by spaces and punctuation."""
    seen: dict[tuple[object, ...], str] = {}
    typed = 1 < len(names) <= MOST_TYPED_NAMES and sum(map(len, names)) <= MOST_TYPED_LETTERS
    for name in names if typed else ():
        keys = list(_slips(name)) if len(name) <= LONGEST_NEAR_NAME else []
        if earlier := next((seen[key] for key in keys if key in seen), None):
            yield earlier, name
        for key in keys:
            seen.setdefault(key, name)


def _slips(name: str) -> Iterator[tuple[object, ...]]:
    """Keys of which two names share one if a letter was dropped, changed or swapped."""
    tokens = re.findall(r"[^\W\d_]+|\d+", name.casefold())
    yield (
        "".join(token.lstrip("0") + ("." if token.isdigit() else "") for token in tokens) or name,
    )
    if _IDEOGRAPH.search(name):  # It is a word, and another one is no slip.
        return
    words = "".join(t for t in tokens if len(t) >= SHORTEST_WORD and not t.isdigit())
    labels = tuple(t for t in tokens if len(t) < SHORTEST_WORD or t.isdigit())
    for place in range(len(words) + 1 if tokens else 0):
        # A gap stands for any one letter, so it matches a changed letter and an added one.
        yield labels, words[:place], words[place + 1 :]
        if words:
            yield labels, words[:place], words[place:]
        if pair := words[place : place + 2]:
            yield labels, words[:place], frozenset(pair), words[place + 2 :]
