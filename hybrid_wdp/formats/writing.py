"""Writing an auction: which format a file name asks for."""

import warnings
from collections.abc import Callable, Iterator
from pathlib import Path

from hybrid_wdp.formats import cats, json_writer
from hybrid_wdp.formats.linear import writing
from hybrid_wdp.formats.output import content_suffix, write_whole
from hybrid_wdp.formats.source import STANDARD_STREAM, FilePath, shown
from hybrid_wdp.model.auction import Auction, table_of
from hybrid_wdp.model.errors import AuctionWarning, InputError, unknown_choice
from hybrid_wdp.model.table import BidTable
from hybrid_wdp.model.terms import NO_TERMS

WRITERS: dict[str, Callable[[BidTable], Iterator[str]]] = {
    "json": json_writer.render,
    "cats": cats.render,
    "lp": writing.render_lp,
    "mps": writing.render_mps,
}
_BY_SUFFIX = {".json": "json", ".cats": "cats", ".txt": "cats", ".lp": "lp", ".mps": "mps"}


def write(auction: Auction, path: FilePath, format: str | None = None) -> None:
    """Write an auction to a file, whole or not at all, or to standard output if `path` is `-`.

    `format` is one of `json`, `cats`, `lp` and `mps`; by default the file's suffix decides.
    A further suffix `.gz` packs the file.
    """
    table = table_of(auction)
    format = format or _format_of(path)
    if format not in WRITERS:
        raise unknown_choice("format to write", format, WRITERS)
    if format == "cats" and (extra := _beyond_goods_and_bids(table)):
        raise InputError(f"the auction {extra}, which {format} cannot hold; write it as json")
    if format != "json" and table.terms.scenarios:
        message = f"{format} holds one program, so the rules that belong to scenarios are left out"
        warnings.warn(message, AuctionWarning, stacklevel=2)
    write_whole(path, WRITERS[format](table))


def _beyond_goods_and_bids(table: BidTable) -> str | None:
    terms = table.terms
    extras = {
        "is a tender": terms.buying,
        "has rules": terms.rules,
        "has divisible bids": table.divisible,
        "has reserves": table.reserves,
        "has tags, attributes or a list of bidders": terms != NO_TERMS,
    }
    return next((words for words, present in extras.items() if present), None)


def _format_of(path: FilePath) -> str:
    if path == STANDARD_STREAM:
        return "json"
    suffix = content_suffix(Path(path))
    if suffix not in _BY_SUFFIX:
        raise InputError(
            f"{shown(path)}: the name does not say which format to write; end it in "
            f"{', '.join(_BY_SUFFIX)}, or name the format with --to"
        )
    return _BY_SUFFIX[suffix]
