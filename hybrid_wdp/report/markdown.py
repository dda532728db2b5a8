"""An experiment's tables as Markdown, padded so that they read well on a terminal too."""

from collections.abc import Sequence

from hybrid_wdp.experiments.findings import Table


def table_markdown(table: Table) -> str:
    rows = [[cell.replace("*", r"\*") for cell in row] for row in (table.header, *table.rows)]
    widths = [max(3, *map(len, column)) for column in zip(*rows, strict=True)]

    def line(cells: Sequence[str]) -> str:
        return f"| {' | '.join(map(str.rjust, cells, widths))} |\n"

    rule = line(["-" * (width - 1) + ":" for width in widths])
    return (
        f"## {table.title}\n\n{table.note}\n\n{line(rows[0])}{rule}{''.join(map(line, rows[1:]))}"
    )
