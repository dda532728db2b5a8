"""Where a certificate goes, and what is known of it once it is there."""

import io
import numbers
from dataclasses import dataclass

from hybrid_wdp.formats.output import check_output
from hybrid_wdp.formats.source import STANDARD_STREAM, FilePath
from hybrid_wdp.model.errors import InputError, quote

#: The default limit on a certificate's text, before any compression.
MOST_MEGABYTES = 1000


class InMemory(io.BytesIO):
    """Takes the place of a file, for the server, which keeps no bids on disk."""

    name = "proof.vipr.gz"


Destination = FilePath | InMemory


@dataclass(frozen=True, kw_only=True)
class Certificate:
    """A proof that has been written: its file's name, bytes and checksum, and the time it took."""

    name: str
    size: int
    sha256: str
    seconds: float


class NoCertificate(Exception):
    """A certificate could not be finished, and no file was written. The message says why."""

    def __str__(self) -> str:
        return f"no certificate was written, as {self.args[0]}"


def check_destination(path: Destination, max_megabytes: float, *inputs: FilePath) -> None:
    """Refuse, before any work is done, what could not be written."""
    if path in (STANDARD_STREAM, ""):
        raise InputError("a certificate needs the name of a file, such as proof.vipr.gz")
    if not isinstance(path, InMemory):
        check_output(path, *inputs)
    if not (isinstance(max_megabytes, numbers.Real) and max_megabytes > 0):
        raise InputError(
            f"a certificate's limit must be some megabytes above 0, not {quote(max_megabytes)}"
        )
