"""`hybrid-wdp live stream`: answers each line of JSON with one line of JSON."""

import codecs
from collections.abc import Iterator
from typing import BinaryIO

from hybrid_wdp import live_requests
from hybrid_wdp.formats import json_text
from hybrid_wdp.live import LiveAuction
from hybrid_wdp.model.errors import InputError
from hybrid_wdp.report.live_json import Fields

LONGEST_LINE = 2**26


def answers(live: LiveAuction, lines: BinaryIO) -> Iterator[str]:
    """Yield an answer for each line that is not blank. An answer repeats its request's `ref`."""
    number = 0
    while line := lines.readline(LONGEST_LINE):
        number += 1
        too_long = len(line) == LONGEST_LINE and not line.endswith(b"\n")
        while too_long and (rest := lines.readline(LONGEST_LINE)) and not rest.endswith(b"\n"):
            pass
        if (line := line.removeprefix(codecs.BOM_UTF8).strip()) or too_long:
            yield json_text.dumps(_answer(live, number, None if too_long else line)) + "\n"


def _answer(live: LiveAuction, number: int, line: bytes | None) -> Fields:
    echo: Fields = {}
    try:
        if line is None:
            raise InputError(f"the line is longer than the limit of {LONGEST_LINE} bytes")
        request = live_requests.parsed(line)
        echo = live_requests.take_ref(request)
        return echo | live_requests.answer(live, request.pop("op", "bid"), request)
    except live_requests.ERRORS as error:
        return echo | live_requests.error_fields(error) | {"line": number}
