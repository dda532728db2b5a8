"""Complaints and remedies in the page's words."""

import ast
import re

import pytest

from hybrid_wdp.sheets.complaints import Remedy, complaint
from hybrid_wdp.web.sheets.remedies import label_of, remedy_fields, reworded
from tests.auctions import ROOT

PACKAGE = ROOT / "hybrid_wdp"
FLAG = r"(?<![\w`-])--[a-z]+(?:-[a-z]+)*(?![\w-])"
#: These speak only to a terminal. The page refuses a bad `top` before the procedure can.
TERMINAL_ONLY = {"--json", "--to", "--top", "--strict", "--save-mapping"}


def flags_in_messages():
    folders = ("formats", "sheets", "report")
    files = [file for folder in folders for file in (PACKAGE / folder).rglob("*.py")]
    for file in {*files, PACKAGE / "clearing/procedure.py"} - {PACKAGE / "sheets/complaints.py"}:
        for node in ast.walk(ast.parse(file.read_text())):
            if isinstance(node, ast.Constant) and isinstance(node.value, str):
                yield from re.findall(FLAG, node.value)


def test_every_flag_that_a_message_names_has_words_on_the_page():
    assert {flag for flag in flags_in_messages() if "--" in reworded(flag)} <= TERMINAL_ONLY


@pytest.mark.parametrize(
    ("message", "words"),
    [
        ("--ties earliest does", "“Favour the earlier bids” does"),
        ('"give --buy" is not a number', '"give --buy" is not a number'),
        ('"12" pipe" or --rules, "x"', '"12" pipe" or “Sheet of rules”, "x"'),
        ("bids--buy.csv: the file is empty", "bids--buy.csv: the file is empty"),
        (
            complaint("a.csv", "who wins is unclear", Remedy("side", "buy", when="if low wins")),
            "a.csv: who wins is unclear; choose “Buying” if low wins",
        ),
    ],
)
def test_a_message_names_controls_and_keeps_the_users_text(message, words):
    assert reworded(message) == words


@pytest.mark.parametrize(
    ("remedy", "fields"),
    [
        (Remedy("side", "buy"), ["Buying", "side", "buy", None]),
        (Remedy("turned", True), ["Rows are bidders", "rows", "bidders", None]),
        (Remedy("per", "lot"), ["Prices are for the whole lot", "prices", "lot", None]),
        (Remedy("encoding", "cp1257"), ["Baltic", "encoding", "cp1257", None]),
        (Remedy("format", "scp"), ["Read as scp", "format", "scp", None]),
        (Remedy("file", "lots"), ["List of lots", "files", "lots", None]),
        (Remedy("columns", "price"), ["Column for the price", "columns", None, "price"]),
        (Remedy("columns", "goods", "Pit"), ['Read "Pit" as the goods', "columns", "Pit", "goods"]),
        (Remedy("columns", "ignore", "Pit"), ['Ignore "Pit"', "ignore_columns", "Pit", None]),
        (Remedy("rows", "note", "#4"), ["Read this row as a note", None, None, None]),
        (Remedy("bundles", None, "Pack"), ['"Pack" stands for', None, None, None]),
    ],
)
def test_a_remedy_has_a_label_and_any_option_that_applies_it(remedy, fields):
    given = remedy_fields(remedy)
    assert [given[key] for key in ("label", "option", "value", "role")] == fields
    assert Remedy(**given["edit"]) == remedy


def test_a_remedy_with_no_words_of_its_own_still_has_a_label():
    assert label_of(Remedy("separator", ";")) == 'Set the separator to ";"'
