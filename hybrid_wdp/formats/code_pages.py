"""Which code page a sheet is in, when it is not Unicode.

A detector needs more text than most sheets have, and often takes a few Western names for Baltic
or Turkish. So text that is spelled like a Western language is read as Windows-1252. Other text goes
to chardet, whose answer counts only if it is far ahead of every different reading.
"""

import re
from typing import NamedTuple

from hybrid_wdp.formats.western import looks_western
from hybrid_wdp.model.errors import quote
from hybrid_wdp.sheets.complaints import Remedy

WESTERN = "cp1252"
CODE_PAGES = {
    WESTERN: "Western",
    "mac-roman": "Western, Macintosh",
    "cp850": "Western, DOS",
    "cp1250": "Central European",
    "iso8859-2": "Central European, ISO",
    "cp1257": "Baltic",
    "cp1254": "Turkish",
    "cp1258": "Vietnamese",
    "cp1251": "Cyrillic",
    "koi8-r": "Cyrillic, KOI8",
    "cp866": "Cyrillic, DOS",
    "cp1253": "Greek",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp874": "Thai",
    "cp932": "Japanese",
    "euc_jis_2004": "Japanese, EUC",
    "gb18030": "simplified Chinese",
    "cp950": "traditional Chinese",
    "cp949": "Korean",
}
#: The detector is believed if it has this many bytes outside ASCII to go by, this much
#: confidence, and this many times the confidence of the next different reading.
LEAST_BYTES, LEAST_CONFIDENCE, LEAST_LEAD = 16, 0.1, 3
#: A Western sheet may have this share of oddly spelled cells among those outside ASCII, unless
#: another reading has this many times the confidence of Windows-1252.
MOST_ODD_SHARE, WESTERN_HANDICAP = 0.25, 1.1
SAMPLE_BYTES = 50_000
MOST_SUGGESTIONS = 3

STRAY_BYTE = re.compile("[\udc80-\udcff]")

# chardet knows this code page only through a relative, which differs in rare characters.
_DETECTOR_NAMES = {"cp950": "big5hkscs"}
# No code page uses one of these bytes as the second half of a character.
_CELL_END = re.compile(rb'[,;"\t\n]')
_STRAYS_AS_WESTERN = {
    0xDC00 + byte: bytes([byte]).decode(WESTERN, "replace") for byte in range(128, 256)
}


class Decoding(NamedTuple):
    """The likeliest text, and what the user must be told about it."""

    text: str
    remark: str
    #: If not, the remark is the reason for refusing the file.
    is_trusted: bool = True
    #: Where in the text the remark applies, if not to the whole.
    offset: int | None = None
    remedies: tuple[Remedy, ...] = ()


def decode(data: bytes) -> Decoding:
    """Read bytes that are not valid UTF-8."""
    cells = [cell for cell in dict.fromkeys(_CELL_END.split(data)) if not cell.isascii()]
    odd = [cell for cell in cells if not looks_western(cell.decode(WESTERN, "replace"))]
    if not odd:
        return _read_as(data, WESTERN)
    return _as_damaged_utf8(data, cells, odd) or _detected(data, cells, odd)


def _read_as(data: bytes, code_page: str) -> Decoding:
    name = "Windows-1252" if code_page == WESTERN else f"{code_page} ({CODE_PAGES[code_page]})"
    remark = f"this is not UTF-8, so it is read as {name}"
    another = Remedy("encoding", when="if it is in another code page")
    return Decoding(data.decode(code_page, "replace"), remark, remedies=(another,))


def _as_damaged_utf8(data: bytes, cells: list[bytes], odd: list[bytes]) -> Decoding | None:
    """UTF-8 with stray bytes, as when a row from another file was pasted in."""
    sound = [text for text in map(_as_utf8, odd) if not STRAY_BYTE.search(text)]
    damaged = [text for text in map(_as_utf8, cells) if STRAY_BYTE.search(text)]
    if not sound:
        return None
    escaped = _as_utf8(data)
    text, first = escaped.translate(_STRAYS_AS_WESTERN), next(STRAY_BYTE.finditer(escaped)).start()
    if all(looks_western(cell.translate(_STRAYS_AS_WESTERN)) for cell in damaged):
        remark = "the file is UTF-8, but a byte here is not; such bytes are read as Windows-1252"
        return Decoding(text, remark, offset=first)
    # A short name in an Asian code page can be valid UTF-8 by chance. A long one hardly can.
    if len(sound) < len(damaged) and not any(re.search("[^\0-\x7f]{4}", cell) for cell in sound):
        return None
    remark = (
        f"most of the file is UTF-8, but {quote(STRAY_BYTE.sub('?', damaged[0]))} is not; "
        "type it again"
    )
    another = Remedy("encoding", when="if the whole file is in another code page")
    return Decoding(text, remark, is_trusted=False, offset=first, remedies=(another,))


def _as_utf8(data: bytes) -> str:
    return data.decode("utf-8", "surrogateescape")


def _detected(data: bytes, cells: list[bytes], odd: list[bytes]) -> Decoding:
    # Headings and numbers would only dilute the evidence.
    sample = b" ".join(cells)
    sample = sample[: sample.find(b" ", SAMPLE_BYTES)] if b" " in sample[SAMPLE_BYTES:] else sample
    confidence = _confidences(data, sample)
    if not confidence:
        remark = "this is not UTF-8, nor in a usual code page"
        named = Remedy("encoding", when="to name its code page")
        return Decoding(
            data.decode(WESTERN, "replace"), remark, is_trusted=False, remedies=(named,)
        )
    best, *others = confidence
    is_mostly_western = len(odd) <= MOST_ODD_SHARE * len(cells)
    if is_mostly_western and confidence.get(WESTERN, 0) * WESTERN_HANDICAP > confidence[best]:
        return _read_as(data, WESTERN)
    if (
        sum(byte > 127 for byte in sample) >= LEAST_BYTES
        and confidence[best] >= LEAST_CONFIDENCE
        and all(confidence[best] >= LEAST_LEAD * confidence[other] for other in others)
    ):
        return _read_as(data, best)
    choices = tuple(
        Remedy("encoding", page, when=f"if it says {quote(odd[0].decode(page, 'replace'))}")
        for page in [best, *others][:MOST_SUGGESTIONS]
    )
    remark = "this is not UTF-8, and its code page is unclear; save it as UTF-8, or choose one"
    return Decoding(data.decode(best), remark, is_trusted=False, remedies=choices)


def _confidences(data: bytes, sample: bytes) -> dict[str, float]:
    """A code page for each different reading, with the detector's confidence, the best first."""
    import chardet

    pages = {_DETECTOR_NAMES.get(page, page): page for page in CODE_PAGES if _fits(data, page)}
    if not pages:
        return {}
    guesses = chardet.detect_all(
        sample,
        ignore_threshold=True,
        include_encodings=pages,
        compat_names=False,
        no_match_encoding=next(iter(pages)),
    )
    readings: dict[str, tuple[str, float]] = {}
    for guess in guesses:
        if page := pages.get(guess["encoding"] or ""):
            text = sample.decode(page, "replace")
            is_western = WESTERN in pages and text == sample.decode(WESTERN)
            readings.setdefault(text, (WESTERN if is_western else page, guess["confidence"]))
    return dict(readings.values())


def _fits(data: bytes, code_page: str) -> bool:
    try:
        return not re.search("[\x80-\x9f]", data.decode(code_page))
    except UnicodeError:
        return False
