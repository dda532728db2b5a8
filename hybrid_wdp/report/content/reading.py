"""The doubts about a sheet's reading, and the account of what was checked, left out or changed."""

from collections.abc import Iterator, Sequence

from hybrid_wdp.clearing.doubts import Doubt
from hybrid_wdp.model.errors import printable
from hybrid_wdp.model.sentences import listing
from hybrid_wdp.report.document import Listing
from hybrid_wdp.sheets.account import NOT_READ, Account, Agreement, Column
from hybrid_wdp.wording import CHECK_THE_READING, counted, names_text, sentence

MOST_COLUMNS = 200
HOW_TO_MAP = (
    "To write a mapping, run hybrid-wdp inspect with the same file and options and "
    "--save-mapping M.toml. In M.toml write a remedy, or settled = true under a doubt whose "
    "reading is right. Then give --mapping M.toml."
)


def doubts_title(count: int) -> str:
    return f"{CHECK_THE_READING.capitalize()}: {counted(count, 'doubt')}"


def doubt_lines(doubts: Sequence[Doubt]) -> Iterator[str]:
    """What a terminal shows ahead of an answer."""
    if not doubts:
        return
    yield doubts_title(len(doubts))
    for doubt in doubts:
        cause, *remedies = map(printable, doubt.lines())
        yield f"  {cause}"
        yield from (f"    - {remedy}" for remedy in remedies)
    yield from (HOW_TO_MAP, "")


def account_facts(account: Account | None) -> Iterator[tuple[str, str]]:
    if sums := agreement_statement(account):
        yield "Sums", sums
    if account and (unread := unread_columns(account)):
        headings = dict.fromkeys(f'"{column.heading}"' for column in unread)
        columns = "column" if len(headings) == 1 else "columns"
        yield "Not read", f"The {columns} {names_text(headings, MOST_COLUMNS)}."


def agreement_statement(account: Account | None) -> str | None:
    if account is None or (agreement := account.agreement) == Agreement():
        return None
    counts = {"extension": agreement.extensions, "total": agreement.totals}
    agreeing, differing = sum(counts.values()), agreement.differences
    differ = "differs" if differing == 1 else "differ"
    if not agreeing:
        return f"{counted(differing, 'sum')} of the sheet {differ} from ours."
    sums = listing(tuple(counted(count, kind) for kind, count in counts.items() if count))
    clause = f"{sums} of the sheet {'agrees' if agreeing == 1 else 'agree'} with ours"
    if differing:
        return f"{clause}, and {differing:,} {differ}."
    return sentence(clause if agreeing == 1 else f"all {clause}")


def unread_columns(account: Account) -> list[Column]:
    return [column for column in account.columns if column.role == NOT_READ]


def account_listings(account: Account | None) -> Iterator[Listing]:
    if account and account.corrections:
        yield Listing("Corrections", ["Cell", "Was", "Read as", "Why"], account.corrections)
    if account and account.left_out:
        yield Listing("Bids left out", ["Place", "Bidder", "For", "Why"], account.left_out)
