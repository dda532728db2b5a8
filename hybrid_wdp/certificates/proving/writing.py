"""`write_certificate`: from a result to the file that proves it."""

import hashlib
import numbers
import tempfile
import time
import zlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain
from pathlib import Path

from hybrid_wdp.certificates.proving.derivations import Derivations, TooLong, claim
from hybrid_wdp.certificates.statement import Statement, statement_of
from hybrid_wdp.formats.output import check_output, unwritable, write_pieces
from hybrid_wdp.formats.source import STANDARD_STREAM, FilePath
from hybrid_wdp.model.arrays import IntVector
from hybrid_wdp.model.auction import Auction, table_of
from hybrid_wdp.model.errors import HOW_TO_PROVE, InputError, impossible_answer, quote
from hybrid_wdp.model.result import Result
from hybrid_wdp.payments.awards import award_of
from hybrid_wdp.program import unavoidable_shortfall
from hybrid_wdp.search.control import Control
from hybrid_wdp.search.options import checked_control

#: The default limit on a certificate's text, before any compression.
MOST_MEGABYTES = 1000
_SECONDS_BETWEEN_REPORTS = 0.1


class NoCertificate(Exception):
    """A certificate could not be finished. The message says why, and no file was written."""


@dataclass(frozen=True, kw_only=True)
class Certificate:
    """A proof that has been written. `size` and `sha256` are those of the file."""

    path: Path
    size: int
    sha256: str
    seconds: float


def write_certificate(
    auction: Auction,
    result: Result | None,
    path: FilePath,
    *,
    time_limit: float | None = None,
    max_megabytes: float = MOST_MEGABYTES,
    on_progress: Callable[[int, int | None], object] | None = None,
) -> Certificate:
    """Write a proof in the VIPR format that `result` is optimal, or with `None` that no award exists.

    Args:
        path: The file is gzipped if its name ends in `.gz`. It is written whole or not at all.
        time_limit: Seconds after which to give up.
        max_megabytes: The size of the proof's text, before compression, at which to give up.
        on_progress: Called a few times a second with the steps so far, and `None` for their total.

    Raises:
        InputError: An argument is wrong, or the result is not a proved one of this auction.
        NoCertificate: A limit was reached.
    """
    check_destination(path, max_megabytes)
    table, control = table_of(auction), checked_control(time_limit)
    award = None if result is None else award_of(auction, result)
    if result is not None and result.status != "optimal":
        raise InputError(f"a certificate needs a proved optimum; {HOW_TO_PROVE}")
    with control.running():
        with control.starting_up():
            from hybrid_wdp.certificates.proving.argument import Argument
            from hybrid_wdp.certificates.proving.refutation import Solved
            from hybrid_wdp.certificates.proving.relaxation import TooHard
        weighed = result is None or result.short > unavoidable_shortfall(table)
        statement = statement_of(table, weigh_shortfall=weighed)
        header = b"".join(_header(statement))
        try:
            with tempfile.TemporaryFile(dir=Path(path).parent) as spool:
                given = 2 * len(statement.variables) + len(statement.rows)
                log = Derivations(spool, given, max_megabytes * 10**6 - len(header))
                poll = _poll(control, log, on_progress)
                argument = Argument(statement, log, poll)
                if result is None or award is None:
                    argument.show_no_solution()
                    thesis = b"RTP infeas\nSOL 0\n"
                else:
                    known = dict.fromkeys(range(len(table.ids)), 0) | dict.fromkeys(award, 1)
                    known |= statement.program.variables_of(award) if statement.program else {}
                    solution = argument.completed(known, Fraction(result.value), result.short)
                    if solution is None:
                        raise impossible_answer("its award does not fit the rows")
                    value = Fraction(result.value) + statement.penalty * result.short
                    argument.show_optimal(solution, value)
                    thesis = _thesis(solution, value)
                size, digest = _save(Path(path), chain([header, thesis], log.section(poll)))
        except OSError as error:
            raise unwritable(path, error) from None
        except TooLong:
            raise NoCertificate(f"the proof grew beyond {max_megabytes:g} MB") from None
        except TooHard:
            raise NoCertificate("the auction's LP is too large for the second search") from None
        except Solved:
            raise _disproved(result) from None
    if control.interrupted:
        raise KeyboardInterrupt
    return Certificate(path=Path(path), size=size, sha256=digest, seconds=control.seconds)


def check_destination(path: FilePath, max_megabytes: float, *inputs: FilePath) -> None:
    if path == STANDARD_STREAM:
        raise InputError("a certificate needs the name of a file, such as proof.vipr.gz")
    check_output(path, *inputs)
    if not (isinstance(max_megabytes, numbers.Real) and max_megabytes > 0):
        raise InputError(
            f"a certificate's limit must be some megabytes above 0, not {quote(max_megabytes)}"
        )


def _disproved(result: Result | None) -> Exception:
    if result is None:
        return InputError("the auction has an award; pass the result of solve in place of None")
    if result.rounded_to is None:
        return impossible_answer("a better award exists than the one called optimal")
    return NoCertificate("the solve compared rounded prices, and the exact ones allow a better award")


def _poll(
    control: Control, log: Derivations, on_progress: Callable[[int, None], object] | None
) -> Callable[[], None]:
    reported = 0.0

    def poll() -> None:
        nonlocal reported
        if control.interrupted:
            raise KeyboardInterrupt
        if control.must_stop:
            raise NoCertificate(f"the proof took longer than {control.time_limit:g} s")
        if on_progress and time.monotonic() > reported + _SECONDS_BETWEEN_REPORTS:
            on_progress(len(log), None)
            reported = time.monotonic()

    return poll


def _header(statement: Statement) -> Iterator[bytes]:
    variables = statement.variables
    values = [f"{position} {own.value}" for position, own in enumerate(variables) if own.value]
    lines = (
        "% Written by hybrid-wdp. To verify it: hybrid-wdp check AUCTION PROOF",
        "VER 1.0",
        f"VAR {len(variables)}",
        " ".join(own.name for own in variables),
        f"INT {len(variables)}",
        " ".join(map(str, range(len(variables)))),
        "OBJ max" if statement.maximise else "OBJ min",
        " ".join([str(len(values)), *values]),
        f"CON {2 * len(variables) + len(statement.rows)} {2 * len(variables)}",
    )
    yield "".join(f"{line}\n" for line in lines).encode()
    for name, sense, limit, terms in statement.constraints():
        yield b"%s %s\n" % (name.encode(), claim(sense, limit, terms, terms.values()))


def _thesis(solution: IntVector, value: Fraction) -> bytes:
    levels = [f"{position} {level}" for position, level in enumerate(solution.tolist()) if level]
    award = " ".join(["award", str(len(levels)), *levels])
    return f"RTP range {value} {value}\nSOL 1\n{award}\n".encode()


def _save(path: Path, lines: Iterable[bytes]) -> tuple[int, str]:
    """The file's size and its SHA-256."""
    digest, size = hashlib.sha256(), 0

    def counted(pieces: Iterable[bytes]) -> Iterator[bytes]:
        nonlocal size
        for piece in pieces:
            digest.update(piece)
            size += len(piece)
            yield piece

    write_pieces(path, counted(_gzipped(lines) if path.suffix.lower() == ".gz" else lines))
    return size, digest.hexdigest()


def _gzipped(pieces: Iterable[bytes]) -> Iterator[bytes]:
    """Higher levels would take longer than the search."""
    packer = zlib.compressobj(level=3, wbits=31)
    yield from map(packer.compress, pieces)
    yield packer.flush()
