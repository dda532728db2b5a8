"""`hybrid-wdp template`."""

import os
import re
from pathlib import Path
from typing import Annotated

import typer

from hybrid_wdp.formats.output import write_rendered
from hybrid_wdp.formats.source import shown
from hybrid_wdp.model.errors import InputError


def template(
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="The new workbook, such as tender.xlsx.")
    ],
    buy: Annotated[
        bool, typer.Option("--buy", help="Write a tender. This is the usual default.")
    ] = False,
    sell: Annotated[
        bool,
        typer.Option(
            "--sell",
            help='Write a sale. This is the default if the name has "sale" or "auction" in it.',
        ),
    ] = False,
) -> None:
    """Write a workbook to fill in. It has an example, notes and drop-down lists."""
    from hybrid_wdp.sheets.template import template_workbook

    path, name = Path(file), shown(file)
    if buy and sell:
        raise InputError("give --buy or --sell, not both")
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"{name}: the name of a template must end in .xlsx")
    if os.path.lexists(path):
        raise InputError(f"{name}: this file exists, and may be filled in; choose another name")
    words = set(re.findall("[a-z]+", path.stem.lower()))
    buying = buy or not (sell or words & {"sale", "sell", "auction"})
    quoted = shown(path.name) if re.fullmatch(r"[\w.-]+", path.name) else f'"{shown(path.name)}"'
    write_rendered(path, lambda: template_workbook(buying=buying, name=quoted))
    print(f"Wrote {name}, a {'tender' if buying else 'sale'} to fill in. Its first sheet says how.")
