"""What the workbooks to fill in say: an example, and notes on each sheet and column."""

from collections.abc import Sequence
from typing import NamedTuple


class Field(NamedTuple):
    heading: str
    #: Shown while a cell of the column is selected.
    note: str = ""
    #: The entries of its drop-down list, or a sheet whose first column holds them.
    choices: tuple[str, ...] | str = ()
    #: Whether anything else is refused. A cell that may list several names cannot be strict.
    strict: bool = False
    #: `text` keeps a spreadsheet from turning the lots `1-3` into a date.
    kind: str = "text"


class Page(NamedTuple):
    title: str
    purpose: str
    fields: Sequence[Field]
    example: Sequence[Sequence[object]]


_NAMES = "Names or tags, with commas between them. Leave it empty for all."
_RULES = (
    Field("Name", "What the report calls this rule. It may be left empty."),
    Field(
        "Measure",
        "What is counted: lots, units, spend, winners, or a column of the sheet Lots, such as km.",
        ("lots", "units", "spend", "winners"),
    ),
    Field(
        "Per",
        "Empty: all together. bidder: each bidder by itself. winner: each bidder that wins "
        "anything. lot: each lot by itself.",
        ("bidder", "winner", "lot", "bidder and lot", "winner and lot"),
        strict=True,
    ),
    Field("At least", "A number, or a share of all bidders' amount, such as 30%.", kind="number"),
    Field("At most", "A number, or a share of all bidders' amount, such as 40%.", kind="number"),
    Field("Bidders", _NAMES, "Bidders"),
    Field("Lots", _NAMES, "Lots"),
    Field("Scenarios", "Empty: the rule always applies. Or else the scenarios that it belongs to."),
)
_RULES_PURPOSE = (
    'Optional. One limit in each row. "Nobody gets more than two lots" is: lots, per bidder, at '
    'most 2. "Three to five winners" is: winners, at least 3, at most 5. "Nobody above 40% of the '
    'money" is: spend, per bidder, at most 40%. A rule with a scenario applies only in that one.'
)
_TAGS = Field(
    "Tags", "Any words, with commas between them. A rule can name a tag for all who have it."
)

TENDER = (
    Page(
        "Bids",
        "A row for each lot, a column for each bidder, and in each cell the price of the whole "
        'lot. An empty cell or "no bid" is no bid. A row such as "Route 1 + Route 2" is a '
        "package, which wins whole or not at all. Add rows and columns as you need them.",
        (
            Field("Lot", 'A lot, or a package such as "Route 1 + Route 2".', "Lots"),
            *(Field(name, kind="money") for name in ("Ash", "Beech", "Cherry", "Dogwood")),
        ),
        (
            ("Route 1", 7100, 7600, "no bid", 6800),
            ("Route 2", 6400, "no bid", 6900, 6500),
            ("Route 3", "no bid", 5200, 5900, 5100),
            ("Route 4", 3900, 4400, 4100, 3700),
            ("Route 3 + Route 4", None, 9000, 9400, None),
        ),
    ),
    Page(
        "Lots",
        "Optional. If this sheet has rows, it must list every lot. Add columns of numbers, such as "
        "km, for rules to sum.",
        (
            Field("Lot", "The name that the bids use."),
            Field(
                "Reserve",
                "What the lot costs you if nobody is awarded it, if anything can.",
                kind="money",
            ),
            _TAGS,
            Field(
                "km",
                "An example of a number that rules can sum. Rename or delete it.",
                kind="number",
            ),
        ),
        (
            ("Route 1", None, "north", 120),
            ("Route 2", None, "north", 85),
            ("Route 3", None, "south", 60),
            ("Route 4", 4500, "south", 45),
        ),
    ),
    Page(
        "Bidders",
        "Optional. Tags for the rules, a cost for each bidder that wins anything, and preferences.",
        (
            Field("Bidder", "The name that the bids use."),
            _TAGS,
            Field("Fixed cost", "Paid once if this bidder wins anything.", kind="money"),
            Field(
                "Adjustment", "For the comparison only: -5% is a preference of 5%.", kind="number"
            ),
        ),
        (("Ash", "incumbent"), ("Beech", "incumbent"), ("Cherry",), ("Dogwood", None, 250)),
    ),
    Page(
        "Discounts",
        "Optional. What a bidder takes off if it wins enough. Two discounts of one bidder that "
        'share a lot never both apply, so "2% on any 2 lots, 5% on any 3" is two rows.',
        (
            Field("Bidder", "Who offers the discount.", "Bidders"),
            Field("Lots", _NAMES, "Lots"),
            Field(
                "At least", "How many of those lots it must win. Empty: all of them.", kind="number"
            ),
            Field(
                "Percent",
                "Taken off the prices of those lots, such as 4%. Give this or an amount.",
                kind="number",
            ),
            Field("Amount", "Taken off once. Give this or a percent.", kind="money"),
        ),
        (("Ash", "north", None, "4%"), ("Dogwood", None, 3, None, 400)),
    ),
    Page(
        "Rules",
        _RULES_PURPOSE,
        _RULES,
        (
            ("Fleet size", "km", "bidder", None, 250),
            ("Spread the risk", "spend", "bidder", None, "50%", None, None, "Even shares"),
            ("Keep incumbents", "lots", None, 3, None, "incumbent", None, "Incumbents"),
        ),
    ),
)

SALE = (
    Page(
        "Bids",
        "One bid in each row. A bid wins whole or not at all. Of one bidder's bids in the same "
        "group, at most one wins.",
        (
            Field("Bidder", "Who bids.", "Bidders"),
            Field("Lots", 'Such as "Lot 1, Lot 2", "Lots 1-3", "Trailer x2" or "All".', "Lots"),
            Field("Price", "For all of those lots together.", kind="money"),
            Field("Group", "Give one name to bids of which the bidder wants only one."),
        ),
        (
            ("Alder", "Lots 1-2", 61000),
            ("Birch", "Lot 1", 34000, "either"),
            ("Birch", "Lot 3", 22000, "either"),
            ("Cedar", "Lots 2-3, Trailer", 52000),
            ("Elm", "Trailer x2", 5000),
        ),
    ),
    Page(
        "Lots",
        "Optional. If this sheet has rows, it must list every lot. Add columns of numbers, such as "
        "Acres, for rules to sum.",
        (
            Field("Lot", "The name that the bids use."),
            Field("Supply", "How many units there are.", kind="number"),
            Field("Reserve", "You keep a unit unless the bids beat this.", kind="money"),
            _TAGS,
        ),
        (
            ("Lot 1", 1, 25000, "land"),
            ("Lot 2", 1, None, "land"),
            ("Lot 3", 1, None, "land"),
            ("Trailer", 2, 1000),
        ),
    ),
    Page(
        "Bidders",
        "Optional. Tags for the rules.",
        (Field("Bidder", "The name that the bids use."), _TAGS),
        (("Alder",), ("Birch", "local"), ("Cedar",), ("Elm", "local")),
    ),
    Page(
        "Rules",
        _RULES_PURPOSE,
        _RULES,
        (("One field each", "lots", "bidder", None, 1, None, "land", "Small farms"),),
    ),
)

#: For each setting, its value in a tender's template, its choices and its meaning.
SETTINGS = (
    ("Side", "buy", ("buy", "sell"), "buy: the lowest prices win. sell: the highest prices win."),
    (
        "Coverage",
        "most",
        ("most", "all"),
        "most: buy as many lots as can be. all: every lot or none.",
    ),
    ("Surplus", "no", ("no", "yes"), "Whether a lot may be bought twice, if that costs less."),
)
