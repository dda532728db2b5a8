"""What each column was read as, for the account of a reading."""

from collections.abc import Iterator, Sequence

from hybrid_wdp.model.table import BidTable
from hybrid_wdp.sheets.account import NOT_READ, Column
from hybrid_wdp.sheets.apply.layout import Layout
from hybrid_wdp.sheets.sheet import key_of


def columns_of(layout: Layout, table: str) -> Iterator[Column]:
    uses = dict.fromkeys(layout.names_used, "price")
    uses |= {test.name: "test" for test in layout.conditions}
    uses |= {key_of(name): "measure" for name in layout.table.measures.values()}
    roles = {column: use for name, use in uses.items() for column in layout.columns_named(name)}
    for role in (role for role in layout.roles if role not in ("note", "ignore")):
        roles |= dict.fromkeys(layout.roles[role], role)
    for block in layout.blocks:
        unread = {*block.roles.get("ignore", ()), *block.roles.get("note", ())}
        unread -= {block.fields.get(name) for name in layout.names_used}
        roles |= {column: "bidder" for column in block.columns if column not in unread}
    for column, heading in enumerate(layout.sheet.header):
        if heading or column in roles:
            yield Column(table, heading, roles.get(column, NOT_READ))
    for row in layout.rows if layout.sheet.turned else ():  # These are columns in the file.
        label, role = layout.label(row), layout.row_roles.get(row.number, "bid")
        if role != "bid":
            yield Column(
                table, label, uses.get(key_of(label), NOT_READ if role == "note" else role)
            )


def with_uses(columns: Sequence[Column], table: BidTable, tags: Sequence[str]) -> list[Column]:
    """The columns, saying which of those not read became attributes, or the `tags` of goods."""
    attributes = {name for named in table.terms.attributes.values() for name in named}
    roles = dict.fromkeys(attributes, "attribute") | dict.fromkeys(tags, "tags")
    return [
        column._replace(role=roles[column.heading])
        if column.role == NOT_READ and column.heading in roles
        else column
        for column in columns
    ]
