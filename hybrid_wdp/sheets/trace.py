"""What a reading has met on its way, which is of use even if the file is then refused."""

from dataclasses import dataclass, field

from hybrid_wdp.sheets.account import Column
from hybrid_wdp.sheets.mapping import SheetMapping
from hybrid_wdp.sheets.sheet import Sheet


@dataclass
class Trace:
    #: Each sheet that was opened.
    sheets: list[Sheet] = field(default_factory=list)
    #: The mapping that was proposed or given, with the options' edits and the open doubts.
    mapping: SheetMapping | None = None
    #: What each column is under that mapping.
    columns: list[Column] = field(default_factory=list)
