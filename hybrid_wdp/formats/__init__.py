"""Files to and from `Auction`."""

from hybrid_wdp.formats.options import FORMATS
from hybrid_wdp.formats.reading import read
from hybrid_wdp.formats.writing import WRITERS, write

__all__ = ["FORMATS", "WRITERS", "read", "write"]
