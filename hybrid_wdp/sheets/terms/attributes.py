"""The further columns about goods, as the tags and attributes that rules can name."""

import contextlib
from decimal import Decimal

from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.model.rule import MEASURES
from hybrid_wdp.sheets import words
from hybrid_wdp.sheets.goods import Goods
from hybrid_wdp.sheets.numbers import Numbers, is_amount
from hybrid_wdp.sheets.sheet import key_of, tidy
from hybrid_wdp.sheets.terms.cells import Spellings, words_in


def tags_of(goods: Goods) -> dict[str, tuple[str, ...]]:
    tags: dict[str, list[str]] = {}
    for detail in (d for d in goods.details if words.plain(d.heading) in words.TAGS):
        for good, cell in detail.cells.items():
            try:
                tags.setdefault(goods.names[good], []).extend(words_in(cell))
            except InputError as error:
                raise InputError(f"the tags of {quote(goods.names[good])}: {error}") from None
    spellings = Spellings(reversed([tag for good_tags in tags.values() for tag in good_tags]))
    return {good: tuple(map(spellings.one, good_tags)) for good, good_tags in tags.items()}


def attributes_of(goods: Goods, decimal: str | None) -> dict[str, dict[str, Decimal]]:
    """A cell that is no number is left out, and a rule that needs it then names the good."""
    attributes: dict[str, dict[str, Decimal]] = {}
    for heading, cells in goods.details:
        if key_of(heading) in MEASURES or words.plain(heading) in (
            *words.TAGS,
            *words.REMARKS,
        ):
            continue
        numbers = Numbers(cells.values(), given=decimal or goods.decimal, comma_separated=False)
        for good, cell in cells.items():
            with contextlib.suppress(InputError):
                if is_amount(cell):
                    number = numbers.signed(cell)
                    attributes.setdefault(goods.names[good], {})[tidy(heading)] = number
    return attributes
