"""Handing over an answer, or the lack of one: on the screen, as JSON and in files."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from hybrid_wdp.clearing.doubts import Doubt
from hybrid_wdp.clearing.outcome import Clearing
from hybrid_wdp.clearing.outlook import Outlook
from hybrid_wdp.clearing.procedure import Procedure
from hybrid_wdp.cli.screen import say, show_answer
from hybrid_wdp.formats.output import write_bytes
from hybrid_wdp.formats.reading import Reading
from hybrid_wdp.formats.source import STANDARD_STREAM, FilePath
from hybrid_wdp.model.award import NoAward
from hybrid_wdp.model.errors import printable
from hybrid_wdp.report import files
from hybrid_wdp.report.as_json import certificate_fields, doubt_fields, no_award_fields
from hybrid_wdp.report.content.conflict import no_award_lines
from hybrid_wdp.report.content.reading import doubt_lines


class NothingAwarded(Exception):
    """A command found no award. The message says why, and what to do."""


class NotProved(Exception):
    """A certificate failed its check. That is the command's answer, and not a misuse of it."""


class Delivery(NamedTuple):
    as_json: bool
    targets: list[str]

    def hand_over(self, answer: Clearing | Outlook, *, saving: bool = True) -> None:
        """If a file or the screen fails, the other still gets the answer."""
        try:
            for target in self.targets if saving else ():
                files.save(answer, target)
        finally:
            if self.as_json:
                write_bytes(STANDARD_STREAM, files.rendered(answer, ".json"))
            else:
                show_answer(answer)


def checked_delivery(as_json: bool, output: list[str] | None, *inputs: FilePath) -> Delivery:
    """Refuse, before any work is done, a file that could not be saved."""
    targets = [path for path in output or [] if path != STANDARD_STREAM]
    for target in targets:
        files.check_result_file(target, *inputs)
    return Delivery(as_json or STANDARD_STREAM in (output or []), targets)


@contextmanager
def telling_of_no_award(
    reading: Reading, as_json: bool, procedure: Procedure | None = None
) -> Iterator[None]:
    try:
        yield
    except NoAward as no_award:
        certificate = procedure.certificate if procedure else None
        doubts = list(map(Doubt, reading.doubts))
        fields = no_award_fields(no_award) | certificate_fields(certificate) | doubt_fields(doubts)
        say(as_json, fields, doubt_lines(doubts))
        lines = map(printable, no_award_lines(no_award, reading.auction, certificate))
        raise NothingAwarded("\n".join(lines)) from None
