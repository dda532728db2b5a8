"""Files to and from `Auction`."""

from hybrid_wdp.formats.reading import READERS, read
from hybrid_wdp.formats.writing import WRITERS, write

__all__ = ["READERS", "WRITERS", "read", "write"]
