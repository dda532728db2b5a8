"""The small words around the names of goods, and what two spellings of a name have in common."""

import re
from functools import lru_cache

from hybrid_wdp.sheets.sheet import key_of

#: Words that say no more than "lot". Before a number they are interchangeable.
LOT_WORDS = frozenset(
    "lot tract parcel plot item good object los lote lotto kavel perceel parzelle parcelle "
    "parcela objekt лот участок 区画".split()
)
#: Words that join the goods of a bundle.
AND_WORDS = ("and", "plus", "und", "et")
#: Words that can stand between two goods, but do not say that both are wanted.
OTHER_JOINERS = ("with", "or", "xor", "oder", "ou", "mit", "y", "e", "en", "og", "och", "и")
#: Words that add nothing to a bundle: `Lots 1 and 2 together` is `Lots 1 and 2`.
PADDING = frozenset(
    "the only alone together combined combination combo inclusive incl package bundle both of as "
    "from no nr number just".split()
)

#: The latest results are kept for this many names, as each is asked about several times.
REMEMBERED = 2**12

LONGEST_NAME = 1000

_FORMULA = re.compile(r"(?:^|[^\W\d] )(?:=[^ ]+[-+*(]|@[^\W\d])")
_SERIAL = re.compile(r"\b(?=[a-z0-9]{5})[a-z]*(?:[0-9]+[a-z]+[0-9]|[a-z][0-9]+[a-z])[a-z0-9]*")
_GLUED_LOTS = re.compile(
    r"([a-z]+)[0-9]+(?:\1[0-9]+)+|(?:[a-z][0-9]){2,}|.*(?:lot|and|to|tract).*|(?:[0-9][a-h]){2,}"
)
_IRREGULAR = {
    **{"lose": "los", "los": "los", "lotti": "lotto", "parzellen": "parzelle", "buses": "bus"},
    **{"objekte": "objekt", "percelen": "perceel", "лоты": "лот", "участки": "участок"},
}
_WORD = re.compile(r"[^\W\d_]&[^\W\d_](?= [^\W\d_]{2})|[^\W\d_]+|\d+|(?<=\w)[-+#*]+(?! ?\w)")
_LONG_WORD = re.compile(r"\w{3}")
_LOOSE_MARKS = re.compile(r"(?<=[^\W\d_])[ _.'-]+(?=\w)|(?<=\d)[ _-]+(?=[^\W\d_])|\.$")


@lru_cache(maxsize=REMEMBERED)
def singular(word: str) -> str:
    """The singular of a word in lower case, by the rules of English."""
    if word in _IRREGULAR:
        return _IRREGULAR[word]
    if len(word) < 3 or not word.endswith("s") or word.endswith(("ss", "us", "is")):
        return word
    if word.endswith("ies") and len(word) > 4:
        return f"{word[:-3]}y"
    return word[:-2] if word.endswith(("ches", "shes", "xes", "sses")) else word[:-1]


@lru_cache(maxsize=REMEMBERED)
def words_of(name: str) -> tuple[str, ...]:
    """A name's words and numbers, in lower case. `R&D` before a word is one, as is `++`."""
    return tuple(w.lstrip("0") or "0" if w.isdecimal() else w for w in _WORD.findall(key_of(name)))


def loose_key(name: str) -> str:
    """Equal for names that differ only in case, spacing, hyphens, `the`, `&` or a plural."""
    key = key_of(name).removeprefix("the ").replace(" & ", " and ")
    if not _LONG_WORD.search(key):  # `A-B` is not `AB`.
        return key.rstrip(".") or key
    head, space, last = key.rstrip(".").rpartition(" ")
    return _LOOSE_MARKS.sub("", head + space + (singular(last) if len(last) > 3 else last))


def is_code(name: str) -> bool:
    """Whether a name is a formula, a serial number or very long, and so is not taken apart."""
    if len(name) > LONGEST_NAME or (("=" in name or "@" in name) and _FORMULA.search(name)):
        return True
    tokens = _SERIAL.findall(name.lower()) if not name.isalpha() else ()
    return any(not _GLUED_LOTS.fullmatch(token) for token in tokens)


def abbreviates(short: str, word: str) -> bool:
    """Whether `short` is like `t`, `tr` or `trct` to `tract`."""
    letters = iter(word)
    return (
        0 < len(short) < len(word)
        and len(short) <= 4
        and short[0] == word[0]
        and all(letter in letters for letter in short)
    )
