"""The headings of a tabulation that name no bidder, and the cells that hold no bid."""

import re
from typing import Literal

from hybrid_wdp.sheets import headings, measures
from hybrid_wdp.sheets.bundles.words import singular, words_of
from hybrid_wdp.sheets.sheet import key_of

#: What a price is for: one unit of a lot's quantity, or the whole lot.
Basis = Literal["unit", "lot"]

#: Words for a figure that the buyer has worked out, and that a firm's name may begin with too.
FIGURES = frozenset(
    "budget budgeted total subtotal sum lowest low highest high best cheapest min minimum max "
    "maximum average avg mean median target benchmark baseline current previous historic "
    "historical forecast expected projected anticipated existing actual cap limit guide list "
    "rrp msrp market reference opening starting asking appraised assessed funding ee pte qs opcc "
    "igce difference diff variance saving spread reserve ceiling allowance".split()
)
_ESTIMATES = frozenset(
    "estimate estimated est estimation schätzung kostenschätzung presupuesto 予定価格".split()
)
_OTHER_WORDS = frozenset(
    "price cost bid bidder offer quote tender amount value rate spend contract annual year last "
    "prior fy our own engineer s owner architect internal in house of per the for and no number id "
    "ref code line item lot unit uom measure qty quantity volume description name detail "
    "specification spec note comment remark award awarded to winner winning rank status region "
    "category tag origin destination from type section grand sub excl incl vat tax gst net gross "
    "pupil student passenger seat load trip stop day week month vehicle meal truckload shipment "
    "demand required needed extended extension ext approx allocation available approved each "
    "paid not exceed as is quo selected gesamt distance sq zip sku account count pcs piece "
    "off nos order menge score "
    "daily mileage lane school on roll plan usage case pack recommended "
    "supplier vendor contractor carrier date address phone email contact".split()
)
_NO_BID = re.compile(
    r"[$€£]?[-–—/ ]*|n[/.]?[abq]\.?|nil|none|x|declined?|passed|withdrawn|"  # noqa: RUF001
    r"(?:no|not|did not) ?(?:bid|offer|quote|"
    r"tender|price|response)(?:s|d|ed)?(?: received| submitted)?\.?|no-bid|kein angebot"
)
_BASIS = re.compile(
    r"(?:^|[ :(,-]+)(?:(?P<unit>unit (?:price|cost|rate|bid)s?|prices? (?:per unit|each)|rate|unit|"
    r""
    r"per unit|each|einheitspreis)|"
    r"(?P<lot>(?:line |lot |item )?total(?: price| cost| bid| amount)?|"
    r"ext(?:ended|ension|\.)?(?: price| cost| amount| total)?|amount|lump sum|gesamtpreis)|"
    r"(?:bid )?price|bid|cost|quote|offer)\)?(?: ?\(?[$€£]\)?)?$",
    re.I,
)


def is_no_bid(cell: str) -> bool:
    return bool(_NO_BID.fullmatch(key_of(cell)))


def is_about_lots(heading: str) -> bool:
    """Whether a heading is a description, a unit, an estimate, a budget or a total."""
    words = [singular(word) for word in words_of(headings.plain(heading)) if not word.isdecimal()]
    if not words or re.fullmatch(r"fy ?[0-9/-]+", key_of(heading)):
        return bool(re.fullmatch(r"(?:19|20)[0-9]{2}(?:[/-][0-9]+)?|fy.*", key_of(heading)))
    known = all(word in FIGURES or word in _OTHER_WORDS for word in words) and words != ["s"]
    figure = not _ESTIMATES.isdisjoint(words_of(heading)) or words[-1] in ("budget", "reserve")
    # `Bidder 2` and `Lot 3` are names, where `Price 2025` is not.
    numbered = re.search(r"(?:[^0-9]|^)[0-9]{1,3}[a-z]?\b", headings.plain(heading))
    is_a_unit = all(word in measures.UNITS or word in _OTHER_WORDS for word in words)
    return figure or (
        not numbered
        and (
            known or (is_a_unit and any(word in measures.UNITS and len(word) > 1 for word in words))
        )
    )


def basis_of(heading: str) -> Basis | None:
    return split_basis(heading)[1]


def split_basis(heading: str) -> tuple[str, Basis | None]:
    """`Ash unit price` as `Ash` and `unit`."""
    if not (found := _BASIS.search(heading := heading.strip()[:200])):
        return heading, None
    return heading[: found.start()], "unit" if found["unit"] else "lot" if found["lot"] else None
