import gzip
import json

import pytest

import hybrid_wdp as wdp
from hybrid_wdp.formats import sats
from hybrid_wdp.formats.linear import lp, mps
from hybrid_wdp.model import limits
from tests.auctions import EXAMPLE
from tests.formats.test_linear import LP, MPS
from tests.fuzzing import CATS, WORKBOOK, packed_workbook

SHEET = "xl/worksheets/sheet1.xml"
GRID = EXAMPLE.with_suffix(".csv").read_text()


@pytest.mark.parametrize(
    ("name", "most", "content"),
    [
        ("FILE_BYTES", 20, CATS),
        ("UNPACKED_BYTES", 20, gzip.compress(CATS.encode())),
        ("WORKBOOK_BYTES", 2000, packed_workbook(WORKBOOK)),
        ("WORKBOOK_ROWS", 3, packed_workbook(WORKBOOK)),
        ("SHEET_CELLS", 5, packed_workbook(WORKBOOK)),
        ("SHEET_CELLS", 20, GRID),
        ("SHEET_CELLS", 11, "price,a,b,c\n1,x\n2,x\n3,x\n"),
        ("SHEET_LINES", 5, GRID),
        ("SHEET_COLUMNS", 4, "price,a,b\n1,x,,,,\n"),
        ("GOODS", 2, "price,goods\n1,a;b\n1,c\n"),
        ("BIDS", 2, EXAMPLE.read_text().replace('":', '" :')),
        ("BIDS", 2, CATS.replace("#", "# ").replace("bids 3\n", "")),
        ("JSON_CONTAINERS", 5, EXAMPLE.read_text()),
        ("JSON_NESTING", 3, EXAMPLE.read_text()),
        *(
            (name, 2, content)
            for name in ("BIDS", "GOODS")
            for content in (CATS, GRID, EXAMPLE.read_text(), "3 3\n5 1\n4 2\n1 3\n")
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and value.isupper() else "",
)
@pytest.mark.filterwarnings("ignore::hybrid_wdp.AuctionWarning")
def test_each_limit_is_named_when_it_is_passed(read_text, monkeypatch, name, most, content):
    assert read_text(content).bids
    monkeypatch.setattr(limits, name, limit := getattr(limits, name)._replace(most=most))
    with pytest.raises(wdp.InputError, match=f"input.*more than {most:,} {limit.things}"):
        read_text(content)


@pytest.mark.parametrize(
    ("module", "content"),
    [
        (lp, LP),
        (lp, LP.replace("   + z\n", "")),
        (lp, LP.replace("Binaries", "Bounds\n z <= 1\nGenerals x\nBinaries")),
        (mps, MPS),
        (sats, json.dumps([{"bidder": "value", "bids": [{"licenses": [1], "value": 5}] * 3}])),
    ],
    ids=["lp", "unpriced", "repeated", "mps", "sats"],
)
def test_too_many_bids_are_refused_before_any_is_built(read_text, monkeypatch, module, content):
    monkeypatch.setattr(limits, "BIDS", limits.BIDS._replace(most=3))
    assert len(read_text(content).bids) == 3
    monkeypatch.setattr(limits, "BIDS", limits.BIDS._replace(most=2))
    monkeypatch.delattr(module, "_Reader")
    with pytest.raises(wdp.InputError, match="input: there are more than 2 bids"):
        read_text(content)


def test_brackets_in_names_are_no_nesting(read_text):
    name = '\\"' + "[" * 100
    text = f'{{"version": 1, "goods": [{{"name": "{name}"}}], "bids": []}}'
    assert read_text(text).goods == (name[1:],)


@pytest.mark.filterwarnings("ignore:.*counts as a bid")
def test_a_merged_range_costs_only_the_cells_that_are_there(read_text):
    sheet = WORKBOOK[SHEET].replace(b"A2:A3", b"A2:XFD1048576").replace(b'r="4"', b'r="4" ')
    sheet = sheet[: sheet.index(b'<row r="4"')] + sheet[sheet.index(b"</sheetData>") :]
    assert [bid.bidder for bid in read_text(packed_workbook(WORKBOOK | {SHEET: sheet})).bids] == [
        "N",
        "N",
    ]
