"""`write_certificate`: from a result to the file that proves it."""

import hashlib
import io
import tempfile
import time
import zlib
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from itertools import chain
from pathlib import Path
from typing import IO

from hybrid_wdp.certificates.proving import text
from hybrid_wdp.certificates.proving.certificate import (
    MOST_MEGABYTES,
    Certificate,
    Destination,
    InMemory,
    NoCertificate,
    check_destination,
)
from hybrid_wdp.certificates.proving.derivations import Derivations, Solved, TooLong
from hybrid_wdp.certificates.statement import statement_of
from hybrid_wdp.formats.output import unwritable, write_pieces
from hybrid_wdp.formulation import unavoidable_shortfall
from hybrid_wdp.model.auction import Auction, table_of
from hybrid_wdp.model.errors import (
    HOW_TO_PROVE,
    InputError,
    check_listener,
    impossible_answer,
)
from hybrid_wdp.model.result import Result
from hybrid_wdp.payments.awards import award_of
from hybrid_wdp.search.control import Control
from hybrid_wdp.search.options import checked_control

_SECONDS_BETWEEN_REPORTS = 0.1

Listener = Callable[[int, int | None], object]


def write_certificate(
    auction: Auction,
    result: Result | None,
    path: Destination,
    *,
    time_limit: float | None = None,
    max_megabytes: float = MOST_MEGABYTES,
    on_progress: Listener | None = None,
) -> Certificate:
    """Write a proof, in the VIPR format, that `result` is optimal.

    Args:
        result: What `solve` gave, or `None` for a proof that there is no award.
        path: The file is gzipped if its name ends in `.gz`. It is written whole or not at all.
        time_limit: Seconds after which to give up.
        max_megabytes: The size of the proof's text, before compression, at which to give up.
        on_progress: Called a few times a second with the steps so far, and `None` for their total.

    Raises:
        InputError: An argument is wrong, or the result is not a proved one of this auction.
        NoCertificate: A limit was reached.
    """
    check_destination(path, max_megabytes)
    check_listener("on_progress", on_progress)
    control = checked_control(time_limit)
    name = path.name if isinstance(path, InMemory) else Path(path).name
    try:
        with control.running(), _spool_beside(path) as spool:
            lines = _proof(auction, result, spool, max_megabytes * 10**6, control, on_progress)
            size, digest = _save(path, _gzipped(lines) if name.lower().endswith(".gz") else lines)
    except OSError as error:
        raise unwritable(name, error) from None
    except TooLong:
        raise NoCertificate(f"the proof grew beyond {max_megabytes:g} MB") from None
    except Solved:
        raise _disproved(result) from None
    if control.interrupted:
        raise KeyboardInterrupt
    return Certificate(name=name, size=size, sha256=digest, seconds=control.seconds)


def _proof(
    auction: Auction,
    result: Result | None,
    spool: IO[bytes],
    most_bytes: float,
    control: Control,
    on_progress: Listener | None,
) -> Iterator[bytes]:
    """Search now, and return the lines to write."""
    table, award = table_of(auction), {} if result is None else award_of(auction, result)
    if result is not None and result.status != "optimal":
        raise InputError(f"a certificate needs a proved optimum; {HOW_TO_PROVE}")
    with control.starting_up():
        from hybrid_wdp.certificates.proving.argument import Argument
    with control.interruptible():
        weighed = result is None or result.short > unavoidable_shortfall(table)
        statement = statement_of(table, weigh_shortfall=weighed)
        problem = b"".join(text.problem(statement))
    given = 2 * len(statement.variables) + len(statement.rows)
    log = Derivations(spool, given, most_bytes - len(problem), _watch(control, on_progress))
    argument = Argument(statement, log)
    if result is None:
        argument.show_no_solution()
        return chain([problem, text.NO_SOLUTION], log.section())
    solution = argument.solution_of(award, len(table.ids), Fraction(result.value), result.short)
    value = Fraction(result.value) + statement.penalty * result.short
    argument.show_optimal(solution, value)
    return chain([problem, text.optimum(solution, value)], log.section())


def _spool_beside(path: Destination) -> IO[bytes]:
    """The system's temporary folder may be small, or held in memory."""
    if isinstance(path, InMemory):
        return io.BytesIO()
    return tempfile.TemporaryFile(dir=Path(path).parent)


def _disproved(result: Result | None) -> Exception:
    if result is None:
        return InputError("the auction has an award; pass the result of solve in place of None")
    if result.rounded_to is None:
        return impossible_answer("a better award exists than the one called optimal")
    return NoCertificate(
        "the solve compared rounded prices, and the exact ones allow a better award"
    )


def _watch(control: Control, on_progress: Listener | None) -> Callable[[int], None]:
    due = 0.0

    def watch(steps: int) -> None:
        nonlocal due
        if on_progress and time.monotonic() > due:
            on_progress(steps, None)
            due = time.monotonic() + _SECONDS_BETWEEN_REPORTS
        if control.interrupted:
            raise KeyboardInterrupt
        if control.must_stop:
            raise NoCertificate(f"the proof took longer than {control.time_limit:g} s")

    return watch


def _save(path: Destination, pieces: Iterable[bytes]) -> tuple[int, str]:
    """The file's size and its SHA-256."""
    digest, size = hashlib.sha256(), 0

    def counted() -> Iterator[bytes]:
        nonlocal size
        for piece in pieces:
            digest.update(piece)
            size += len(piece)
            yield piece

    if isinstance(path, InMemory):
        path.writelines(counted())
    else:
        write_pieces(path, counted())
    return size, digest.hexdigest()


def _gzipped(pieces: Iterable[bytes]) -> Iterator[bytes]:
    """Higher levels would take longer than the search."""
    packer = zlib.compressobj(level=3, wbits=31)
    yield from map(packer.compress, pieces)
    yield packer.flush()
