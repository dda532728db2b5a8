"""A message's options become the page's words and buttons."""

import ast
import re

import pytest

from hybrid_wdp.web.sheets.remedies import REMEDIES, Remedy, remedies_in, reworded
from tests.auctions import ROOT

PACKAGE = ROOT / "hybrid_wdp"
#: These speak only to a terminal.
TERMINAL_ONLY = {"--json", "--to"}
LONG = "What the bidder would like to have, " * 2 + "in all"


def options_in_messages():
    files = [*(PACKAGE / "formats").rglob("*.py"), *(PACKAGE / "report").rglob("*.py")]
    for file in [*files, PACKAGE / "procedure.py"]:
        for node in ast.walk(ast.parse(file.read_text())):
            if isinstance(node, ast.Constant) and isinstance(node.value, str):
                yield from re.findall(r"(?<![\w`-])--[a-z][a-z-]*", node.value)


def test_every_option_that_a_message_names_has_a_control():
    known = {spelled.split()[0] for spelled in REMEDIES} | {"--column", "--ignore-column"}
    assert set(options_in_messages()) - TERMINAL_ONLY - known == set()
    page = (PACKAGE / "web/static/sheet.html").read_text()
    options = {remedy.option for remedy in REMEDIES.values()} - {"files"}
    assert [option for option in options if f'name="{option}"' not in page] == []


@pytest.mark.parametrize(
    ("message", "words", "remedies"),
    [
        (
            "give --buy if low, or --sell",
            "choose “Buying” if low, or “Selling”",
            [REMEDIES["--buy"], REMEDIES["--sell"]],
        ),
        (
            "give --column goods=Pitch; or else leave it out with --ignore-column",
            'choose “Read "Pitch" as the goods”; or else leave it out with “Ignore "Pitch"”',
            [
                Remedy('Read "Pitch" as the goods', "columns", "Pitch", "goods"),
                Remedy('Ignore "Pitch"', "ignore_columns", "Pitch"),
            ],
        ),
        (
            "name it with --column price=HEADING",
            "name it with “Column for the price”",
            [Remedy("Column for the price", "columns", None, "price")],
        ),
        (
            '--encoding cp1257 (Baltic) gives "Lūsis"',
            '“Baltic” gives "Lūsis"',
            [Remedy("Baltic", "encoding", "cp1257")],
        ),
        ('"give --buy" is not a number', '"give --buy" is not a number', []),
        ('"12" pipe" or --lots, "x"', '"12" pipe" or “List of lots”, "x"', [REMEDIES["--lots"]]),
        ("bids--buy.csv: the file is empty", "bids--buy.csv: the file is empty", []),
    ],
)
def test_a_remedy_is_offered_in_the_pages_words(message, words, remedies):
    assert reworded(message, "Pitch") == words
    assert list(remedies_in(message, "Pitch", [])) == remedies


def test_a_heading_that_the_message_cuts_short_is_given_whole():
    message = f'give --column "{f"goods={LONG}"[:60]}..."'
    assert [remedy.value for remedy in remedies_in(message, "", ["Price", LONG])] == [LONG]
