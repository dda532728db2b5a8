"""Complaints and their remedies in the page's words, which name controls and never options."""

import re

from hybrid_wdp.formats.code_pages import CODE_PAGES
from hybrid_wdp.model.errors import HOW_TO_PROVE, quote
from hybrid_wdp.sheets.complaints import OPTION_ROLES, Complaint, Remedy

#: The label of a remedy, by its key and value.
_LABELS: dict[tuple[str, object], str] = {
    ("side", "buy"): "Buying",
    ("side", "sell"): "Selling",
    ("decimal", "point"): "Decimal point",
    ("decimal", "comma"): "Decimal comma",
    ("turned", False): "Rows are lots",
    ("turned", True): "Rows are bidders",
    ("per", "unit"): "Prices are for one unit",
    ("per", "lot"): "Prices are for the whole lot",
    ("xor", True): "One winning bid for each bidder",
    ("split", True): "Lots may be split among bidders",
    ("units", True): "Count the lots in units",
    ("literal", True): "Each name is one lot",
    ("tiers", True): "A bidder wins one of its bids on a lot",
    ("whole_lots", True): "Each bid is for the whole lot",
    ("prevails", "rate"): "Unit prices govern",
    ("prevails", "price"): "Extensions govern",
    ("package_price", "sum"): "Add up the rows of a package",
    ("package_price", "repeated"): "Each row repeats the package's price",
    ("merged", "package"): "One price for the lots together",
    ("merged", "each"): "The same price for each lot",
    ("zero", "price"): "Zero is a price",
    ("zero", "no bid"): "Zero is no bid",
    ("file", "lots"): "List of lots",
    ("file", "rules"): "Sheet of rules",
    ("encoding", None): "Code page",
    ("format", None): "File format",
    **{("encoding", page): name[0].upper() + name[1:] for page, name in CODE_PAGES.items()},
}
#: For other values, the words that stand before the value, or before the field to type it in.
_LEADS = {
    "bundles": "{subject} stands for",
    "spellings": "{subject} is the same as",
    "measures": "Measure each {subject} by the column",
    "price": "Work out the price as",
    "per": "Prices are per",
    "reserve_per": "Reserves are per",
    "only": "Count only bids with",
    "fill": "Fill the empty cells from above in",
    "join": "Join the parts of a lot's name with",
    "range": "Read only the cells",
    "sheets": "Read the sheets",
    "bidders": "The bidders are",
}
#: What a column or a row is read as, where that is not "the" and its role.
_ROLES = {
    "bid": "bids",
    "total": "a total",
    "note": "a note",
    "charge": "a charge that a bidder has once",
    "credit": "a credit that a bidder has once",
    "basis": "what the price is for",
    "max_lots": "the most lots for a bidder",
    "max_units": "the most units for a bidder",
    "max_spend": "the most to spend with a bidder",
}
#: Other messages than complaints, such as a report's, are written for a terminal.
_WORDS = {
    "--buy": "“Buying”",
    "--sell": "“Selling”",
    "--xor": "“One winning bid for each bidder”",
    "--rows": "“Rows of a table of prices”",
    "--rules": "“Sheet of rules”",
    "--index": "“Auction to read”",
    "--mapping": "a mapping",
    "--sheet": "a choice of sheets",
    "--split": "split lots",
    "--ties earliest": "“Favour the earlier bids”",
    "--ties": "“Ties”",
    "--time-limit": "time limit",
    "--rule-costs": "“Find what each rule costs”",
    HOW_TO_PROVE: "let the search finish, with a longer time limit or none",
    "set the coverage to most": "choose “Most” under “Lots that must be bought”",
    "The command hybrid-wdp explain": "The button “Why?”",
}
#: A user's text stands in quotation marks, and may hold more of them.
_QUOTED = r'(?<![^\s(])".*?"(?![^\s,;:.?)])'
_MENTION = re.compile(rf"{_QUOTED}|(?<!\S)(?:{'|'.join(map(re.escape, _WORDS))})(?![\w-])")


def reworded(message: str) -> str:
    if not isinstance(message, Complaint):
        return _MENTION.sub(lambda mention: _WORDS.get(mention[0], mention[0]), message)
    cause = ": ".join(filter(None, (message.place, reworded(message.cause))))
    advice = (f"choose “{label_of(remedy)}” {remedy.when}".strip() for remedy in message.remedies)
    return "; ".join((cause, *advice))


def remedy_fields(remedy: Remedy) -> dict[str, object]:
    """Any remedy is an `edit` of an order. Where the order has an `option` for it, so is that."""
    option, value, role = _as_option(remedy)
    edit = {"key": remedy.key, "value": remedy.value, "subject": remedy.subject}
    fields = {"label": label_of(remedy), "when": remedy.when, "edit": edit}
    return {**fields, "option": option, "value": value, "role": role}


def label_of(remedy: Remedy) -> str:
    key, value, subject, _ = remedy
    if label := _LABELS.get((key, value)):
        return label
    if key == "settled":
        return "The reading is right"
    if key == "format":
        return f"Read as {value}"
    if key in ("columns", "rows"):
        return _role_label(key.removesuffix("s"), str(value), subject)
    lead = _LEADS.get(key, f"Set the {key} to").format(subject=quote(subject))
    values = value if isinstance(value, tuple) else [value]
    return lead if value is None else f"{lead} {', '.join(quote(v, 200) for v in values)}"


def _role_label(line: str, role: str, subject: str | None) -> str:
    """`line` is `column` or `row`. A subject such as `#4` is one by its number."""
    meaning = _ROLES.get(role, f"the {role}")
    if subject is None:
        return f"{line.title()} to ignore" if role == "ignore" else f"{line.title()} for {meaning}"
    name = f"this {line}" if re.fullmatch("#[0-9]+", subject) else quote(subject)
    return f"Ignore {name}" if role == "ignore" else f"Read {name} as {meaning}"


def _as_option(remedy: Remedy) -> tuple[str | None, object, object]:
    """A key of an order's `options`, its value, and for a column its role."""
    key, value, subject, _ = remedy
    if key in ("side", "decimal", "encoding", "format", "xor", "split", "sheets"):
        return key, value, None
    if key == "file":
        return "files", value, None
    if key == "per" and value in ("unit", "lot"):
        return "prices", value, None
    if key == "turned":
        return "rows", "bidders" if value else "lots", None
    if key == "measures":
        return "columns", value, "measure"
    if key == "columns" and value == "ignore":
        return "ignore_columns", subject, None
    if key == "columns" and value in OPTION_ROLES:
        return "columns", subject, value
    return None, None, None
