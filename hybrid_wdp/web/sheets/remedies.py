"""The options that a message names, as the page's controls.

A message has one wording, which names a remedy by its option: `--decimal comma`. Here each option
gets the label of its control, and becomes something that the page can offer as a button.
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hybrid_wdp.formats.code_pages import CODE_PAGES
from hybrid_wdp.formats.options import FORMATS
from hybrid_wdp.model.errors import HOW_TO_PROVE, quote
from hybrid_wdp.sheets.sheet import tidy


class Remedy(NamedTuple):
    label: str
    #: A key of an order's `options` or `plan`; or `files`, with the kind of file as the value.
    option: str
    #: What to set it to. Without a value, the user must choose one.
    value: str | bool | None = None
    #: For the option `columns`, the role that the heading in `value` gets.
    role: str | None = None


_LOTS = Remedy("List of lots", "files", "lots")
REMEDIES = {
    "--buy": Remedy("Buying", "side", "buy"),
    "--sell": Remedy("Selling", "side", "sell"),
    "--decimal point": Remedy("Decimal point", "decimal", "point"),
    "--decimal comma": Remedy("Decimal comma", "decimal", "comma"),
    "--rows lots": Remedy("Rows are lots", "rows", "lots"),
    "--rows bidders": Remedy("Rows are bidders", "rows", "bidders"),
    "--prices unit": Remedy("Prices are for one unit", "prices", "unit"),
    "--prices lot": Remedy("Prices are for the whole lot", "prices", "lot"),
    "--xor": Remedy("One winning bid for each bidder", "xor", True),
    "--supply": _LOTS,
    "--lots": _LOTS,
    "--bidders": Remedy("List of bidders", "files", "bidders"),
    "--discounts": Remedy("Sheet of discounts", "files", "discounts"),
    "--rules": Remedy("Sheet of rules", "files", "rules"),
    "--index": Remedy("Sheet or auction to read", "index"),
    "--encoding": Remedy("Code page", "encoding"),
    **{
        f"--encoding {page} ({name})": Remedy(name[0].upper() + name[1:], "encoding", page)
        for page, name in CODE_PAGES.items()
    },
    "--format": Remedy("File format", "format"),
    **{f"--format {name}": Remedy(f"Read as {name}", "format", name) for name in FORMATS},
    "--ties": Remedy("Ties", "ties"),
    "--ties earliest": Remedy("Favour the earlier bids", "ties", "earliest"),
    "--time-limit": Remedy("Time limit", "time_limit"),
    "--rule-costs": Remedy("Find what each rule costs", "rule_costs"),
    "--top": Remedy("Best results to list", "top"),
}
_PHRASES = {
    HOW_TO_PROVE: "let the search finish, with a longer time limit or none",
    "set the coverage to most": "choose “Most” under “Lots that must be bought”",
    "The command hybrid-wdp explain": "The button “Why?”",
}

#: A user's text stands in quotation marks, and may hold more of them.
_QUOTED = r'(?<![^\s(])".*?"(?![^\s,;:.?)])'
_MENTION = re.compile(
    rf"{_QUOTED}|(?P<phrase>{'|'.join(map(re.escape, _PHRASES))})|(?P<give>give )?(?<!\S)(?:"
    rf"--column (?P<column>{_QUOTED}|\w+=\w+)|(?P<ignore>--ignore-column)(?: (?P<of>{_QUOTED}))?|"
    rf"(?P<known>{'|'.join(map(re.escape, sorted(REMEDIES, key=len, reverse=True)))})(?![\w-]))"
)


def reworded(message: str, heading: str = "", headings: Sequence[str] = ()) -> str:
    """The message in the page's words. It is about the column `heading`, one of the `headings`."""

    def words(mention: re.Match[str]) -> str:
        if remedy := _remedy(mention, heading, headings):
            return f"{'choose ' * bool(mention['give'])}“{remedy.label}”"
        return _PHRASES.get(mention["phrase"], mention[0])

    return _MENTION.sub(words, message)


def remedies_in(message: str, heading: str, headings: Sequence[str]) -> Iterator[Remedy]:
    found = (_remedy(mention, heading, headings) for mention in _MENTION.finditer(message))
    return filter(None, dict.fromkeys(found))


def _remedy(mention: re.Match[str], heading: str, headings: Sequence[str]) -> Remedy | None:
    if named := mention["column"]:
        role = named.lstrip('"').partition("=")[0]
        if found := _heading_in(named, f"{role}=", [heading, *headings]):
            return Remedy(f"Read {quote(found)} as the {role}", "columns", found, role)
        return Remedy(f"Column for the {role}", "columns", None, role)
    if mention["ignore"]:
        found = _heading_in(mention["of"], "", headings) if mention["of"] else heading
        label = f"Ignore {quote(found)}" if found else "Column to ignore"
        return Remedy(label, "ignore_columns", found or None)
    return REMEDIES.get(mention["known"])


def _heading_in(named: str, prefix: str, headings: Sequence[str]) -> str | None:
    """The heading that a message names. A long one is cut short there."""
    for heading in filter(None, headings):
        spellings = (prefix + heading.strip(), prefix + tidy(heading))
        if named in (*spellings, *map(quote, spellings)):
            return tidy(heading)
    return None
