"""Every kind of workbook gives the same cells.

The `libreoffice` samples are one small workbook, as LibreOffice 7 saved it in three formats.
"""

import io
import struct

import openpyxl
import pytest

import hybrid_wdp as wdp
from hybrid_wdp.model import limits
from hybrid_wdp.sheets.sheet import Number, Unreadable
from hybrid_wdp.sheets.workbooks import workbook_sheets
from hybrid_wdp.sheets.workbooks.escapes import escaped, unescaped
from tests.fuzzing import ODS, SAMPLES, XLS, packed_workbook, parts_of

XLSX = parts_of(SAMPLES / "libreoffice.xlsx")
AUCTION = wdp.Auction(
    [
        wdp.Bid({"Quay": 1, "Crane": 2}, "1200.5", bidder="Nörd"),
        wdp.Bid(["Quay"], 700, bidder="Nörd"),
        wdp.Bid(["Crane", "Tug"], "480.25", bidder="South"),
    ],
    {"Crane": 3},
)


def changed(parts, *replacements):
    for old, new in replacements:
        assert any(old in markup for markup in parts.values())
        parts = {name: markup.replace(old, new) for name, markup in parts.items()}
    return packed_workbook(parts)


STRICT = changed(
    XLSX,
    (
        b"schemas.openxmlformats.org/spreadsheetml/2006/main",
        b"purl.oclc.org/ooxml/spreadsheetml/main",
    ),
    (
        b"schemas.openxmlformats.org/officeDocument/2006/relationships",
        b"purl.oclc.org/ooxml/officeDocument/relationships",
    ),
    (b"<workbook ", b'<workbook conformance="strict" '),
)
KINDS = {"xlsx": packed_workbook(XLSX), "strict": STRICT, "ods": packed_workbook(ODS), "xls": XLS}


@pytest.fixture(params=KINDS)
def data(request):
    return KINDS[request.param]


def named_cells(data):
    """The sheet in which each row has a label and one cell of some kind."""
    sheet = next(sheet for sheet in workbook_sheets(data, "book") if sheet.name == "Cells")
    return {row.cells[0]: [*row.cells, ""][1] for row in sheet.rows}, sheet.marks


def test_the_visible_bids_are_read_with_their_merged_cells_formulas_and_goods(read_text, data):
    with pytest.warns(wdp.AuctionWarning) as caught:
        assert read_text(data) == AUCTION
    assert 'the sheet "Draft" is not read' in "".join(str(w.message) for w in caught)


def test_a_hidden_sheet_that_is_asked_for_is_read_with_a_warning(read_text, data):
    with pytest.warns(wdp.AuctionWarning) as caught:
        assert [bid.price for bid in read_text(data, index=1).bids] == [9]
    assert "on a hidden sheet" in "".join(str(w.message) for w in caught)


def test_each_kind_of_cell_is_known(data):
    cells, marks = named_cells(data)
    assert {type(cells[label]) for label in ("date", "error")} == {Unreadable}
    assert "2026-01-03" in cells["date"]
    assert "#DIV/0!" in cells["error"]
    assert {type(cells[label]) for label in ("percent", "zero", "dust", "dollars")} == {Number}
    assert (cells["percent"], cells["percent"].percent) == ("0.25", True)
    assert (cells["dollars"].currency, cells["dollars"].percent) == ("$", False)
    assert [cells[label] for label in ("zero", "dust", "empty")] == ["0", "0.3", ""]
    assert cells["escape"] == "a_x000D_b"
    assert marks == {4: "hidden", 5: "struck through"}


@pytest.mark.parametrize(
    "data",
    [
        changed(XLSX, (b"<calcPr ", b'<calcPr fullCalcOnLoad="1" ')),
        changed(ODS, (b'value-type="float"><text:p>0</text:p>', b'value-type="float">')),
    ],
    ids=["xlsx", "ods"],
)
def test_the_zero_of_a_formula_that_was_never_calculated_is_no_value(data):
    cells, _ = named_cells(data)
    assert isinstance(cells["zero"], Unreadable)
    assert "formula" in cells["zero"]
    assert cells["dust"] == "0.3"


def test_the_empty_text_of_an_xls_formula_that_was_never_calculated_is_no_value(read_text):
    result, no_result = struct.pack("<d", 700), b"\x03\0\0\0\0\0\xff\xff"
    assert XLS.count(result) == 1
    with pytest.raises(wdp.InputError, match=r"row 3, column B .* never calculated"):
        read_text(XLS.replace(result, no_result))


def test_an_escaped_line_break_parts_two_goods(read_text):
    book = openpyxl.Workbook()
    for row in [["Price", "Goods"], [5, "Dock A_x000D_\nCrane"]]:
        book.active.append(row)
    book.save(data := io.BytesIO())
    assert list(read_text(data.getvalue()).bids[0].goods) == ["Dock A", "Crane"]


@pytest.mark.parametrize(
    "text", ["a\rb", "_x000D_", "_x005F_x0041_", "_x0041\r", "_x12_", "\uffff"]
)
def test_escaping_can_be_undone(text):
    assert unescaped(escaped(text)) == text


def test_two_escapes_can_make_one_character():
    assert unescaped("_xD83D__xDE00_ _xD83D_") == "\U0001f600 \ufffd"


CODE_PAGE_RECORD, PASSWORD_RECORD = (struct.pack("<HH", kind, 2) for kind in (0x42, 0x2F))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (XLS.replace(CODE_PAGE_RECORD, PASSWORD_RECORD), "has a password"),
        (
            XLS.replace(
                "Workbook".ljust(16, "\0").encode("utf-16-le"),
                "EncryptedPackage".encode("utf-16-le"),
            ),
            "has a password",
        ),
        (
            changed(ODS, (b"</manifest:manifest>", b"<encryption-data/></manifest:manifest>")),
            "has a password",
        ),
        (packed_workbook({"xl/workbook.bin": b""}), "xlsb format is not read; save it as .xlsx"),
        (packed_workbook({"letter.txt": b"Dear Sir"}), "is no workbook"),
        (XLS[:3000], "damaged"),
        (changed(ODS, (b'office:value="700"', b'office:value="seven"')), "damaged"),
        (
            changed(ODS, (b"<table:table-row ", b'<table:table-row a="" '), (b'a=""', b"<")),
            "damaged",
        ),
        (
            changed(
                ODS, (b'table:visibility="collapse"', b'table:number-rows-repeated="999999999"')
            ),
            "rows, which is the limit",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_workbook_that_cannot_be_read_gets_one_message(read_text, capfd, data, message):
    with pytest.raises(wdp.InputError, match=message):
        read_text(data)
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize("limit", ["WORKBOOK_ROWS", "SHEET_CELLS"])
def test_the_limits_hold_for_every_kind(read_text, monkeypatch, data, limit):
    monkeypatch.setattr(limits, limit, getattr(limits, limit)._replace(most=5))
    with pytest.raises(wdp.InputError, match="more than 5 "):
        read_text(data)
