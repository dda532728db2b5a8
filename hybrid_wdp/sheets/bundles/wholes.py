"""Phrases for everything that is on sale: `All`, `Whole farm`, `All 5 tracts`."""

from typing import NamedTuple

from hybrid_wdp.sheets.bundles.words import LOT_WORDS, PADDING, singular, words_of

WHOLE_WORDS = frozenset(
    "combined every together aggregate global toto 全部 全区画 一括 "
    "all whole entire entirety everything complete total full both overall bloc alle alles "
    "gesamt gesamtpaket komplett tout tous toutes ensemble todo todos todas "
    "tutto tutti geheel все".split()
)
#: What the whole is called.
WHOLE_NOUNS = frozenset(
    "farm property estate ranch site land holding portfolio unit set collection sale auction "
    "offering acreage inventory stock package bundle combination combo asset business catalogue "
    "catalog consignment thing place".split()
)
#: Words for what other bids leave, which no bid can be for.
REST_WORDS = frozenset("rest remainder balance remaining any either other anything".split())
_SMALL_WORDS = frozenset("lump sum job a an in its one en les los las bid price for above".split())
_COUNTS = {"both": 2, "two": 2, "three": 3, "four": 4, "five": 5, "six": 6, "seven": 7, "eight": 8}
_MEASURES = frozenset("ac acre ha hectare".split())


class Whole(NamedTuple):
    #: The words that may narrow it to one kind of good, as `tract` does in `All tracts`.
    kinds: frozenset[str]
    #: How many goods it says that there are, if it does.
    size: int | None
    #: Whether it has no noun at all, as `Everything` has not.
    is_bare: bool
    #: Whether it is of the land alone, which leaves out any goods that are not numbered lots.
    is_land: bool


def whole_in(name: str) -> Whole | None:
    """The whole that a name may stand for. It surely does if its `kinds` are all lot words."""
    written = words_of(name)
    by_phrase = written[-2:] in (("as", "one"), ("a", "unit"), ("lump", "sum"))
    by_phrase |= written in (("the", "lot"), ("job", "lot"), ("package",), ("package", "price"))
    if WHOLE_WORDS.isdisjoint(written) and not by_phrase:
        return None
    words = [singular(word) for word in written]
    kinds, count = set(), None
    for word, single, following in zip(written, words, [*words[1:], ""], strict=True):
        if following in _MEASURES or single in _MEASURES:
            continue
        if word.isdecimal() or word in _COUNTS:
            if count is not None:
                return None
            count = _COUNTS.get(word) or int(word[:9])
        elif not ({word, single} & (WHOLE_WORDS | WHOLE_NOUNS | PADDING | _SMALL_WORDS)):
            kinds.add(single)
    if written[-1] == "a" or (written[0].isdecimal() and len(written) < 3):
        return None  # `All A` is a part, and `2 combined` names a lot.
    # `Whole lot 2` is one lot, and `All 2 lots` is two.
    if count is not None and written[-1].isdecimal() and not LOT_WORDS.isdisjoint(kinds):
        return None
    if count is not None and not {"combined", "together"}.isdisjoint(written):
        return None  # `Lot 2 combined`
    return Whole(frozenset(kinds), count, WHOLE_NOUNS.isdisjoint(words), "land" in words)
