"""Spreadsheets that are refused, and the place and the cause that the message gives."""

import datetime

import pytest

import hybrid_wdp as wdp
from tests.sheets.samples import GRID, SUPPLY, cells, workbook


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            "price;goods\n1,250;a\n900;a\n",
            r'line 2, column "price": "1,250" could be 1.25 or 1250.*--decimal',
        ),
        ("price;goods\n1,250;a\n1,5;a\n1.5;a\n", "nothing in the file settles it"),
        ("price,goods\n$5,a\n€5,a\n", "line 3.*give all in one currency"),
        ("price,currency,goods\n5,USD,a\n5,eur,a\n", "line 3.*give all in one currency"),
        ("price,goods\n-3,a\n", '"-3" is negative'),
        ("price,goods\n12%,a\n", "is not a number"),
        ("price;goods\n1,23,4;a\n", "is not a number"),
        ("price,goods\n,a\n", "the cell is empty"),
        ("price,goods\n5,\n", "names no goods"),
        ("price,goods\n5,a x1.5\n", "whole number of units"),
        ("price,goods\n5,a, b\n", "is under no heading; does a cell with a comma lack its quotes"),
        ('price,goods\n5,"a\n6,b\n', "line 2: a quotation mark is never closed"),
        ("price,goods,group\n5,a,g\n", "needs a bidder"),
        ("id,price,goods\n1,5,a\n1,6,b\n", 'line 3, column "id": the id "1" is used twice'),
        ("price,value,goods\n5,6,a\n", "this could be the price"),
        ("price,goods,reserve\n5,a,2\n", "reserves belong to goods"),
        (
            "bidder,price,lot\nReserve,600,A\nAnn,500,A\n",
            "line 2: a reserve is no bid",
        ),
        ("bid,price,A,B\nReserve,600,x,x\n1,500,x,\n", "line 2: a reserve is no bid"),
        ("price,goods,Notes\n5,a,Withdrawn by phone\n", "line 2.*Notes <> Withdrawn by phone"),
        ("bidder,price,goods,Notes\nA,5,a,not both\nA,4,b,\n", "line 2.*not acted on.*--xor"),
        ("Each may win only one bundle\nbidder,price,goods\nA,5,a\nA,4,b\n", "line 1.*--xor"),
        ("price,Pitch\n5,1\n4,2\n", "add a Supply row.*--column goods=Pitch"),
        ("price,Package,Lots\n5,P1,1-2\n4,P2,2\n", "--column goods=Lots.*--column goods=Package"),
        ("price,goods\n185k,a\n190,b\n", "write every amount in full"),
        (
            workbook(Bids=[["price", "goods"], [5, "a x2"]], More=[["a", 3]]),
            'no supply was found; the sheet "More"',
        ),
        ("bidder,price,goods\nx,5,a\nsub_total,9,\n", "line 3"),
        ("price,goods\n5200,a\n6.500,a\n", "could be 6.5 or 6500"),
        ("price,A,B\n5,x,\n4,xx,\n3,0.5,\n", 'line 3, column "A": "xx" is not a whole number'),
        (GRID.replace(",1,3", ",1,"), 'column "Crane": this could be a good or a remark'),
        (GRID.replace("Crane", "quay"), "two columns of this name"),
        (GRID.replace(",1,2", ",1,two"), 'line 3, column "Crane": "two" is not a whole number'),
        (GRID + "Total,99,,2,3\n", "looks like a totals row"),
        ("bidder,goods\nx,a\n", 'a column "price"'),
        (
            workbook(Bids=[["price", "goods"], ["=1+1", "a"]]),
            r'sheet "Bids", row 2, column A \("price"\): the formula has no stored value',
        ),
        (workbook(Bids=[["price", "goods"], [datetime.date(2026, 5, 1), "a"]]), "holds the date"),
        (workbook(Bids=[["price", "goods"], [1, "#REF!"]]), "shows the error"),
        (workbook(Bids=cells(GRID))[:900], "damaged"),
        (b"\xd0\xcf\x11\xe0 and so on", "damaged"),
    ],
    ids=lambda value: "bytes" if isinstance(value, bytes) else value[-12:],
)
def test_nothing_is_guessed_silently(read_text, content, message):
    with pytest.raises(wdp.InputError, match=message):
        read_text(content)


def test_all_the_bad_cells_are_listed_at_once(read_text, supply):
    text = "bidder,price,goods\nx,twelve,Quay\ny,5,Crnae\nz,-1,\n"
    with pytest.raises(wdp.InputError) as refused:
        read_text(text, supply=supply(SUPPLY + "Tug,many\n"))
    first, *lines = str(refused.value).splitlines()
    assert first == "5 things need mending:"
    assert [line.split(", ", 1)[1].split(":")[0] for line in lines] == [
        'line 4, column "supply"',
        'line 2, column "price"',
        'line 3, column "goods"',
        'line 4, column "goods"',
        'line 4, column "price"',
    ]
    assert 'did you mean "Crane"' in lines[2]


@pytest.mark.parametrize(
    "text",
    [
        "bidder,price,goods\nNorth,1,a\nSouth,2,b\nTotal Energies,3,c\n",
        "bidder,price,a,b\nNorth,1,x,\nSouth,2,,x\nTotal Energies,3,x,\n",
    ],
)
def test_a_bid_that_only_looks_like_a_total_is_never_dropped(read_text, text):
    assert len(read_text(text.replace(",3,", ",4,")).bids) == 3
    with pytest.raises(wdp.InputError, match="line 4: this could be a bid or a totals row"):
        read_text(text)


@pytest.mark.parametrize(
    ("text", "cells"),
    [
        ("title\n\nbidder,price,goods\nAsh,ten,a\nElm,5,b\nOak,six,b\n", [(4, 1), (6, 1)]),
        ("bidder,Ash,Elm,Oak\ngoods,a,b,c\nprice,4,ten,6\n", [(3, 2)]),
    ],
    ids=["upright", "on its side"],
)
def test_an_error_knows_its_cell_as_the_file_has_it(read_text, text, cells):
    with pytest.raises(wdp.InputError) as refused:
        read_text(text)
    complaints = getattr(refused.value, "complaints", refused.value.args)
    assert [(own.place.row, own.place.column) for own in complaints] == cells
