"""With no heading to say so, the bidder and the lot are what tell a list's rows apart."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations

from hybrid_wdp.model.errors import quote
from hybrid_wdp.sheets import words
from hybrid_wdp.sheets.bundles.labels import label_of
from hybrid_wdp.sheets.complaints import Remedy
from hybrid_wdp.sheets.formulas import as_name
from hybrid_wdp.sheets.propose import figures
from hybrid_wdp.sheets.propose.columns import UNREAD, Columns
from hybrid_wdp.sheets.propose.draft import JOIN
from hybrid_wdp.sheets.sheet import tidy

MOST_CANDIDATES, MOST_PARTS = 8, 3
_TIMES = frozenset(("date", "time", "timestamp"))


def find_goods(columns: Columns) -> None:
    """The goods are in a series of columns such as `Item 1`, or in those that name a lot."""
    draft, roles = columns.draft, columns.roles
    texts = [c for c in columns.texts() if _TIMES.isdisjoint(columns.words[c].split())]
    labels = [label_of(columns.headings[column]) for column in texts]
    others = [c for c in columns.left() if columns.words[c] not in UNREAD and c not in texts]
    ends = [c for c in texts if not set(columns.words[c].split()).isdisjoint(words.ENDS_OF_A_LANE)]
    if len(texts) > 1 and all(labels) and len({label and label.prefix for label in labels}) == 1:
        return _take_goods(columns, texts, None)
    ticked = (c for c in others if columns.are_units(c) and not _is_identifier(columns, c))
    ticked = (c for c in ticked if set(columns.cells(c)) != {"1"} or len(others) < 2 or not texts)
    if any(ticked):
        return None
    if len(ends) > 1:
        return _take_goods(columns, ends, JOIN)
    if "bidder" not in roles and not columns.source:
        if (bidder := _bidder_among(columns, texts)) is None:
            return None
        _take_bidder(columns, bidder)
        texts.remove(bidder)
    described = [column for column in columns.left() if "description" in columns.words[column]]
    numbered = [column for column in others if _is_identifier(columns, column)]
    candidates = list(dict.fromkeys([*described, *texts, *numbered]))
    is_alone = len(texts) == 1 and columns.kinds_of_cells(texts[0])[1] > 1
    if named := next(_telling(columns, candidates), texts if is_alone else None):
        headings = " and ".join(quote(columns.headings[column]) for column in named)
        remedies = [draft.column_as("goods", c, "if so") for c in named if len(named) == 1]
        remedies += [draft.column_as("goods", c, "if not") for c in texts if c not in named]
        if len(candidates) > 1 or not (columns.source or named == described):
            draft.doubt_column(
                named[0], f"the goods are taken to be named by {headings}", *remedies[:4]
            )
        _take_goods(columns, sorted(named), JOIN if len(named) > 1 else None)
        if named[0] in described:
            draft.edits.append(Remedy("literal", True))
    return None


def find_bidder(columns: Columns) -> None:
    """In a tender, the one column of names that tells the bids on a lot apart has the bidders."""
    if "bidder" in columns.roles or columns.source or columns.draft.hints.side != "buy":
        return
    named = [columns.roles["goods"], *(c for c, role in columns.more.items() if role == "goods")]
    filled = [c for c in columns.left() if all(cell.strip() for cell in columns.cells(c))]
    texts = columns.texts() or [c for c in filled if not figures.are_figures(columns.cells(c))]
    telling = [column for column in texts if _are_a_key(columns, [column, *named])]
    if len(telling) == 1 and not _are_a_key(columns, named):
        _take_bidder(columns, telling[0])


def leave_out_estimates(columns: Columns) -> None:
    """The buyer's estimate may be listed as if it were a bidder."""
    draft, column = columns.draft, columns.roles.get("bidder")
    if column is None or draft.hints.side != "buy":
        return
    for name in filter(words.is_estimate, dict.fromkeys(map(tidy, columns.cells(column)))):
        test = f"{as_name(draft.layout.name_of(column))} <> {name}"
        draft.change(only=(*draft.table.only, test))
        cause = f"{quote(name)} is taken for your own estimate, and its bids are left out"
        draft.doubt(f"bidder {name}", draft.layout.place(None, column), cause)


def _is_identifier(columns: Columns, column: int) -> bool:
    said = columns.words[column].split()[-1:]
    return not words.IDENTIFIERS.isdisjoint(said) and _TIMES.isdisjoint(said)


def _are_a_key(columns: Columns, chosen: Sequence[int]) -> bool:
    """Whether no two priced rows are alike in these columns."""
    rows = (cells for _, cells in columns.draft.layout.rows if cells[columns.price].strip())
    names = [tuple(cells[column] for column in chosen) for cells in rows]
    return len(set(names)) == len(names)


def _telling(columns: Columns, candidates: list[int]) -> Iterator[list[int]]:
    """The fewest columns by which no bidder has two rows alike, though rivals do."""
    bidder = [columns.roles["bidder"]] if "bidder" in columns.roles else []
    for size in range(1, MOST_PARTS + 1):
        for chosen in combinations(candidates[:MOST_CANDIDATES], size):
            if _are_a_key(columns, [*bidder, *chosen]) and not (
                bidder and _are_a_key(columns, chosen)
            ):
                yield list(chosen)


def _bidder_among(columns: Columns, texts: list[int]) -> int | None:
    """Of two columns that tell the rows apart, prices are more alike within one of the lots."""
    repeating = [c for c in texts[:MOST_CANDIDATES] if not _are_a_key(columns, [c])]
    pairs = [pair for pair in combinations(repeating, 2) if _are_a_key(columns, pair)]
    return max(pairs[0], key=lambda column: _spread_within(columns, column)) if pairs else None


def _spread_within(columns: Columns, column: int) -> float:
    prices = defaultdict(list)
    for name, price in zip(columns.cells(column), columns.cells(columns.price), strict=True):
        prices[name].append(figures.value_of(price))
    return figures.spread(prices.values()) or 0


def _take_goods(columns: Columns, named: list[int], join: str | None) -> None:
    columns.roles["goods"] = named[0]
    columns.more |= dict.fromkeys(named[1:], "goods")
    columns.draft.change(join=join)


def _take_bidder(columns: Columns, column: int) -> None:
    columns.roles["bidder"] = column
    cause = f"{quote(columns.headings[column])} is taken for the bidders"
    draft = columns.draft
    draft.doubt_column(
        column, cause, draft.column_as("bidder", column, "if so"), draft.leave_out(column)
    )
