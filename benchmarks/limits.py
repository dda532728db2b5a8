"""Exceed each input limit at its real size, and check the refusal under caps on memory and time.

python benchmarks/limits.py
"""

import gzip
import io
import os
import resource
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import openpyxl
from tables import print_table

from hybrid_wdp.model import limits

MOST_BYTES, MOST_SECONDS = 2 * 2**30, 30
TOO_MANY = limits.BIDS.most + 1
JSON = '{"version": 1, "goods": [%s], "bids": [%s]}'
SHEET = "xl/worksheets/sheet1.xml"


def lines(header: str, line: str, count: int = TOO_MANY) -> Iterator[bytes]:
    """Yield the header and `count` copies of the line, each with its number in place of any @."""
    yield header.encode()
    for first in range(0, count, 10**5):
        numbers = range(first, min(first + 10**5, count))
        yield "".join(line.replace("@", str(number)) for number in numbers).encode()


def json_with(goods: str, bids: str, item: str) -> Iterator[bytes]:
    head, tail = (JSON % (goods, bids)).split("@")
    yield from lines(head, item + ",")
    yield (item + tail).encode()


def workbook(rows: Iterable[bytes]) -> Iterator[bytes]:
    openpyxl.Workbook().save(empty := io.BytesIO())
    with (
        zipfile.ZipFile(empty) as parts,
        zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book,
    ):
        for name in set(parts.namelist()) - {SHEET}:
            book.writestr(name, parts.read(name))
        head, tail = (
            parts.read(SHEET)
            .replace(b"<sheetData/>", b"<sheetData></sheetData>")
            .split(b"</sheetData>")
        )
        with book.open(SHEET, "w") as sheet:
            sheet.write(head)
            sheet.writelines(rows)
            sheet.write(b"</sheetData>" + tail)
    yield packed.getvalue()


#: Each input, and the words that the error message must contain.
CASES: dict[str, tuple[Callable[[], Iterable[bytes]], str]] = {
    "a file": (lambda: [b" " * 2**20] * 1025, "1,073,741,824 bytes"),
    "gzip": (lambda: [gzip.compress(b" " * 2**24)] * 1000, "when unpacked"),
    "a workbook's size": (lambda: workbook([b" " * 2**20] * 257), "workbook is unpacked"),
    "a workbook's rows": (lambda: workbook([b'<row r="999999999"></row>']), "1,048,576 rows"),
    "bids, by a CATS header": (
        lambda: lines(f"goods 1\nbids {TOO_MANY}\n", "@ 1 0 #\n"),
        "5,000,000 bids",
    ),
    "bids, in CATS": (lambda: lines("goods 1\nbids 1\n", "@ 1 0 # \r\n"), "5,000,000 bids"),
    "bids, in Lau and Goh's layout": (lambda: lines(f"1 {TOO_MANY}\n", "1 1\n"), "5,000,000 bids"),
    "bids, in JSON": (
        lambda: json_with('{"name": "a"}', "@", '{"price" : 1, "goods": ["a"]}'),
        "5,000,000 bids",
    ),
    "bids, in CSV": (lambda: lines("price,goods\n", "1,a\n"), "5,000,000 lines"),
    "goods, in JSON": (lambda: json_with("@", "", '{"name": "@"}'), "5,000,000 goods"),
    "columns": (lambda: lines("price", ",g@"), "1,000,000 columns"),
    "goods, in a list": (
        lambda: lines("price,goods\n", "1," + ";".join(f"{n}g@" for n in range(1000)) + "\n", 5001),
        "5,000,000 goods",
    ),
    "a CSV cell": (lambda: [b"price,goods\n1,", b"a" * 10**8], "131,072 characters"),
    "units": (lambda: [b"price,goods\n1,a x", b"9" * 10**5], "1000000000000"),
    "digits": (lambda: [b"goods 1\n0 ", b"9" * 10**7, b" 0 #\n"], "9007199254740992"),
    "decimals": (lambda: [b"goods 1\n0 0.", b"9" * 10**7, b" 0 #\n"], "400 decimals"),
    "an exponent": (lambda: [b"goods 1\n0 1e999999999 0 #\n"], "9007199254740992"),
    "nesting": (lambda: [b"[" * 10**7], "32 levels"),
}


def cap() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
    resource.setrlimit(resource.RLIMIT_CPU, (MOST_SECONDS, MOST_SECONDS))


def row(name: str, path: Path) -> list[object]:
    content, words = CASES[name]
    with path.open("wb") as file:
        file.writelines(content())
    command, start = [sys.executable, "-m", "hybrid_wdp", "convert", path], time.perf_counter()
    pipes = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, **pipes, text=True, preexec_fn=cap) as process:
        message = process.stderr.read()
        _, status, usage = os.wait4(process.pid, 0)
    named = os.waitstatus_to_exitcode(status) == 2 and words in message
    figures = f"{time.perf_counter() - start:.1f}", f"{usage.ru_maxrss / 1e6:.2f}"
    return [
        name,
        f"{path.stat().st_size / 1e6:,.0f}",
        *figures,
        "yes" if named else f"NO: {message[-200:]!r}",
    ]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        rows = (row(name, Path(folder, "input")) for name in sys.argv[1:] or CASES)
        print_table(["past the limit", "file, MB", "seconds", "GB", "refused by name"], rows)


if __name__ == "__main__":
    main()
