"""Every kind of workbook gives the same cells.

The `libreoffice` samples are one small workbook, as LibreOffice 7 saved it in three formats. The
`styled` samples are another, with number formats, rich text and merged cells.
"""

import io
import struct

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

import hybrid_wdp as wdp
from hybrid_wdp.model import limits
from hybrid_wdp.sheets.numbers import Numbers
from hybrid_wdp.sheets.sheet import Merge, Number, Unreadable
from hybrid_wdp.sheets.workbooks import workbook_sheets
from hybrid_wdp.sheets.workbooks.escapes import escaped, unescaped
from hybrid_wdp.sheets.workbooks.tabs import as_cell
from hybrid_wdp.sheets.workbooks.xls_strings import excel_95_fonts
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
    assert 'the bids of the sheet "Draft" are not' in "".join(str(w.message) for w in caught)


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


@pytest.mark.slow
@pytest.mark.parametrize("limit", ["WORKBOOK_ROWS", "SHEET_CELLS"])
def test_the_limits_hold_for_every_kind(read_text, monkeypatch, data, limit):
    monkeypatch.setattr(limits, limit, getattr(limits, limit)._replace(most=5))
    with pytest.raises(wdp.InputError, match="more than 5 "):
        read_text(data)


@pytest.fixture(params=["xlsx", "ods", "xls"], scope="module")
def styled(request):
    data = (SAMPLES / f"styled.{request.param}").read_bytes()
    return {sheet.name: sheet for sheet in workbook_sheets(data, "book")}


def test_a_percent_sign_that_is_only_printed_does_not_scale_the_value(styled):
    cells = dict(row.cells for row in styled["Formats"].rows)
    assert {label: cell for label, cell in cells.items() if cell.percent} == {
        "real percent": "0.005",
        "quoted percent": "0.005",
        "escaped percent": "0.05",
    }
    assert cells["tax"] == "1200"


def test_a_currency_that_only_the_format_shows_is_known(styled):
    cells = dict(row.cells for row in styled["Formats"].rows)
    assert {label: cell.currency for label, cell in cells.items() if cell.currency} == {
        "crowns": "KR",
        "Swedish crowns": "SEK",
        "Hong Kong dollars": "HK$",
        "Canadian dollars": "CA$",
        "US dollars": "US$",
        "quoted dollars": "$",
        "bare dollars": "$",
        "accounting": "$",
        "zloty": "ZŁ",
        "euros": "€",
        "code": "AED",
    }


@pytest.mark.parametrize(
    ("number_format", "currency"),
    [
        ("[$$-en-CA]0", "CA$"),
        ("0\\ [$$-C0C]", "CA$"),
        ("[$$-500A]0", "US$"),
        ("[$¥-804]0", "CNY"),
        ('"$"0" CAD"', "CAD"),
        ('0" $US"', "US$"),
        ('0.00" €/kg"', "€"),
        ('0,"k€"', "€"),
        ('0" THB"', "THB"),
        ("[Red]₪0", "₪"),
        ('General" kr."', "KR."),
        ('0\\ "Ft"', "HUF"),
        ("0\\ [$Ft-40E]", "HUF"),
        ('0" руб."', "РУБ."),  # noqa: RUF001
        ("R\\ 0", "R"),
        ('0" a;b €"', "€"),
        *[(f'0" {unit}"', "") for unit in ("ea", "kg", "PCS", "KGS", "Sq Ft", "ft", "pounds")],
        *[(plain, "") for plain in ("General", "0.00E+00", "[$-409]0", "0_$", "[Red]0", "# ?/?")],
    ],
)
def test_the_currency_is_found_in_whatever_a_format_prints(number_format, currency):
    assert as_cell(5, number_format).currency == currency


@pytest.mark.parametrize(
    ("value", "number_format", "cell", "percent"),
    [
        (10, '0" %"', "0.1", True),
        (100, '"%"0', "1", True),
        (0, '0"%";-0"%";"-"', "0", True),
        (-5, '0;\\(0\\)"%"', "-0.05", True),
        (5, '[<1]0%;0"%"', "0.05", True),
        (0.05, '[<1]0%;0"%"', "0.05", True),
        (5, "0_%", "5", False),
    ],
)
def test_a_percentage_is_read_as_it_is_shown(value, number_format, cell, percent):
    number = as_cell(value, number_format)
    assert (number, number.percent) == (cell, percent)


def amounts_in(*number_formats):
    cells = [as_cell(5, number_format) for number_format in number_formats]
    return list(map(Numbers(cells, given=None, comma_separated=False).amount, cells))


@pytest.mark.parametrize(
    "number_formats",
    [
        ('0\\ "kr"', '0\\ "€"'),
        ("[$$-1009]0", "[$$-409]0"),
        ('"HK$"0', '"US$"0'),
        ("0\\ \\z\\ł", "$0"),
        ("0[$kr-41D]", "0[$kr-414]"),
    ],
)
def test_two_currencies_that_only_the_formats_show_are_refused(number_formats):
    with pytest.raises(wdp.InputError, match="one currency"):
        amounts_in(*number_formats)


@pytest.mark.parametrize(
    "number_formats",
    [("$0", '"$"0.00'), ("$0", "[$$-409]0"), ("[$$-1009]0", "0[$$-C0C]"), ("[$€-407]0", '0"EUR"')],
)
def test_two_formats_can_show_one_currency(number_formats):
    assert amounts_in(*number_formats) == [5, 5]


def test_a_row_with_a_partly_struck_cell_is_marked(styled):
    sheet = styled["Struck"]
    partly = ["end", "start", "all but the end", "long", "after"]
    assert {sheet.rows[number - 1].cells[0]: mark for number, mark in sheet.marks.items()} == {
        "all": "struck through",
        **dict.fromkeys(partly, "partly struck through"),
    }


def test_a_run_of_text_with_no_font_has_that_of_its_cell():
    book = openpyxl.Workbook()
    book.active["B2"] = CellRichText("100", TextBlock(InlineFont(b=True), " 90"))
    book.active["B2"].font = Font(strike=True)
    book.active["A3"] = CellRichText("Quay, ", TextBlock(InlineFont(strike=True), "Crane"))
    book.active["A4"] = CellRichText("Quay, ", TextBlock(InlineFont(b=True), "Crane"))
    book.save(data := io.BytesIO())
    (sheet,) = workbook_sheets(data.getvalue(), "book")
    assert sheet.marks == dict.fromkeys([2, 3], "partly struck through")


def test_the_fonts_within_a_text_of_excel_95_are_found():
    record = struct.pack("<4H", 0, 0, 15, 6) + b"100 90" + bytes([2, 3, 7, 4, 5])
    assert excel_95_fonts(record) == [None, 5]


def test_every_merged_range_is_listed_and_filled_only_down_its_left_column(styled):
    sheet = styled["Merged"]
    assert sheet.merges == [
        Merge(top=1, bottom=1, left=1, right=2),
        Merge(top=2, bottom=3, left=1, right=2),
        Merge(top=2, bottom=3, left=3, right=3),
        Merge(top=4, bottom=4, left=1, right=2),
    ]
    assert [row.cells for row in sheet.rows[1:3]] == [
        ["North", "100", "", "7"],
        ["South", "100", "", "7"],
    ]
