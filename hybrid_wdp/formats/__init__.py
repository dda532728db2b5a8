"""Files to and from `Auction`."""

from hybrid_wdp.formats.reading import FORMATS, read
from hybrid_wdp.formats.writing import WRITERS, write

__all__ = ["FORMATS", "WRITERS", "read", "write"]
