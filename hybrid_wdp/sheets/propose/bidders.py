"""Which of a tabulation's blocks are bidders, and which are the buyer's own figures."""

from hybrid_wdp.model.errors import quote
from hybrid_wdp.sheets import words
from hybrid_wdp.sheets.apply.layout import Block
from hybrid_wdp.sheets.bundles.words import singular, words_of
from hybrid_wdp.sheets.complaints import Remedy
from hybrid_wdp.sheets.mapping import OTHERS
from hybrid_wdp.sheets.numbers import is_no_bid
from hybrid_wdp.sheets.propose import figures
from hybrid_wdp.sheets.propose.draft import Draft
from hybrid_wdp.sheets.sheet import TITLE_ROWS, key_of


def sure_bidders(draft: Draft) -> set[str]:
    given = draft.hints.naming.given.get("bidder", ())
    return set(map(key_of, (*draft.hints.bidders, *given, *draft.table.bidders)))


def judge_bidders(draft: Draft) -> None:
    """Name the bidders in the mapping. Reviewing, doubt those that it does not name."""
    layout, sure = draft.layout, sure_bidders(draft)
    ignored = set(map(key_of, draft.hints.naming.ignored))
    rows = layout.bid_rows[:TITLE_ROWS]
    rows = [row for row in rows if not words.TOTAL.search(words.plain(layout.label(row)))]
    columns = {b.columns[0]: [*layout.price_columns(b), *b.columns][0] for b in layout.blocks}
    series = {first: figures.series_of(rows, column) for first, column in columns.items()}
    bidders, others = [], []
    for block in layout.blocks:
        name = block.bidder or _words_above(draft, block)
        is_ignored = key_of(name) in ignored or f"#{block.columns[0] + 1}" in ignored
        if is_ignored or (key_of(name) not in sure and _is_no_bidder(draft, block, name, series)):
            others.append(block)
        elif block.bidder:
            bidders.append(block.bidder)
    if draft.reviewing:
        _doubt_newcomers(draft, others)
        return
    if len(bidders) == 1 and key_of(bidders[0]) not in sure:
        cause = f"{quote(bidders[0])} is taken for the only bidder"
        remedy = Remedy("columns", "price", bidders[0], "if it heads the prices of a list")
        draft.doubt("one bidder", layout.place(None), cause, remedy)
    for block in others:
        positions = [f"#{column + 1}" for column in block.columns]
        names = [block.bidder] if block.bidder and block.bidder not in bidders else positions
        draft.add("columns", (("ignore", name) for name in names))
    draft.change(bidders=tuple(dict.fromkeys(bidders)) or (OTHERS,))


def _doubt_newcomers(draft: Draft, unlikely: list[Block]) -> None:
    """Next year's bidders have other names. A further column may be something else."""
    blocks, listed, sure = draft.layout.blocks, draft.table.bidders, sure_bidders(draft)
    is_wider = not draft.table.block and OTHERS not in listed and len(blocks) > len(listed)
    for block in blocks if is_wider else unlikely:
        if block.bidder and key_of(block.bidder) not in sure:
            cause = f"{quote(block.bidder)} is not in the mapping, and is read as a bidder"
            draft.doubt_column(block.columns[0], cause, *_remedies(block))


def _words_above(draft: Draft, block: Block) -> str:
    """A block with no name may be labelled in another row than the bidders are."""
    cells = (
        cell for row in draft.layout.titles for c in block.columns for cell in row.cells[c : c + 1]
    )
    return " ".join(cells).strip()


def _remedies(block: Block) -> list[Remedy]:
    return [
        Remedy("columns", "bidder", block.bidder, "if it is a bidder"),
        Remedy("columns", "ignore", block.bidder, "if not"),
    ]


def _is_no_bidder(draft: Draft, block: Block, name: str, series: dict[int, list[float]]) -> bool:
    column = block.columns[0]
    prices, rivals = series[column], [other for c, other in series.items() if c != column]
    if words.is_estimate(name) or not block.bidder:
        return words.is_estimate(name) or not any(prices)
    if words.is_about_lots(name):
        if any(prices) and not figures.follows_from(prices, rivals) and not draft.reviewing:
            cause = f"{quote(name)} is taken for a figure of your own, and not for a bidder"
            draft.doubt_column(column, cause, *_remedies(block))
        return True
    if doubt := _doubt_of(draft, block, prices, rivals):
        cause, refuses = doubt
        remedies = _remedies(block)
        if not draft.table.block and "quantity" not in draft.layout.roles:
            remedies.append(draft.column_as("quantity", column, "if they are quantities"))
        draft.doubt_column(column, cause, *remedies, refuses=refuses)
    return False


def _doubt_of(
    draft: Draft, block: Block, prices: list[float], rivals: list[list[float]]
) -> tuple[str, bool] | None:
    """Why a bidder may be none, and whether that is so likely that the sheet is refused."""
    layout, name = draft.layout, block.bidder or ""
    said = words_of(name) or ("",)
    declines = any(
        is_no_bid(row.cells[block.columns[0]]) for row in layout.bid_rows if layout.lot_name(row)
    )
    if not words.FIGURES.isdisjoint(map(singular, said)) and not (
        declines or draft.table.block or said[-1] in words.FIRMS
    ):
        return "this could be a bidder or a figure of your own", True
    if figures.is_out_of_scale(prices, [prices, *rivals]):
        return "these figures are far from the other bidders' prices", True
    if sum(map(bool, prices)) > 2 and figures.follows_from(prices, rivals):
        return "these prices follow from the other bidders', and are read as bids", False
    is_unlike = any(sum(map(bool, map(min, prices, rival))) > 1 for rival in rivals)
    is_unlike = is_unlike and all(figures.are_strangers(prices, rival) for rival in rivals)
    if "quantity" in layout.roles:  # It is no second quantity, and unit prices vary widely.
        is_unlike = is_unlike and not any(figures.are_alike(prices, rival) for rival in rivals)
    if is_unlike and not draft.table.block:
        return "these figures are unlike the other bidders' prices, but are read as bids", False
    before = {other.columns[0] - 1 for other in layout.blocks}
    if len(before) > 1 and before <= set(layout.roles.get("note", ())) and not draft.table.block:
        return "this is read as a bidder, though each price may have its bidder beside it", False
    for other in layout.blocks:
        if key_of(name).startswith(f"{key_of(other.bidder or '')} "):
            return f"this is taken for another bidder than {quote(other.bidder)}", False
    return None
