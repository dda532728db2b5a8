"""Bids from pandas and Polars, and winners back to them."""

import subprocess
import sys
from decimal import Decimal

import pandas as pd
import polars as pl
import pytest

import hybrid_wdp as wdp
from tests.auctions import ROOT

B = wdp.Bid
BIDS = {"bidder": ["n", "s"], "price": [0.1, 0.30000000000000004]}


@pytest.fixture(params=[pd, pl], ids=["pandas", "polars"])
def library(request):
    return request.param


def sale(first, second, supply=None):
    return wdp.Auction(
        map(lambda g, b, p: B(g, p, bidder=b), [first, second], *BIDS.values()), supply
    )


def test_a_table_reads_as_the_file_that_it_came_from(library):
    path = ROOT / "data/harbour.csv"
    assert wdp.read(library.read_csv(path)) == wdp.read(path)


@pytest.mark.parametrize(
    ("columns", "first", "second"),
    [
        ({"goods": ["tv, vcr", "tv"]}, ["tv", "vcr"], ["tv"]),
        ({"goods": [[0, 1], [1]]}, [0, 1], [1]),
        ({"goods": [["1-3", "a, b x2"], ["2"]]}, ["1-3", "a, b x2"], ["2"]),
        ({"goods": [{"tv": 1, "vcr": 1}, {"tv": 1}]}, ["tv", "vcr"], ["tv"]),
        ({"tv": [1, 1], "vcr": [1, None]}, ["tv", "vcr"], ["tv"]),
        ({"tv": [True, True], "vcr": [True, False]}, ["tv", "vcr"], ["tv"]),
    ],
)
def test_bundles_are_text_or_lists_of_literal_names_or_columns(library, columns, first, second):
    assert wdp.read(library.DataFrame(BIDS | columns)) == sale(first, second)


def test_the_goods_may_be_a_table_too(library):
    bids = library.DataFrame(BIDS | {"goods": [["tv", "tv"], ["tv"]]})
    goods = library.DataFrame({"good": ["tv"], "supply": [3]})
    assert wdp.read(bids, supply=goods) == sale({"tv": 2}, ["tv"], {"tv": 3})


def test_single_floats_keep_their_spelling():
    columns = {"price": [0.1], "goods": ["a"]}
    for frame in (
        pd.DataFrame(columns).astype({"price": "float32"}),
        pl.DataFrame(columns).cast({"price": pl.Float32}),
    ):
        assert wdp.read(frame).bids[0].price == Decimal("0.1")


def test_an_index_counts_unless_it_only_numbers_the_rows():
    frame = pd.DataFrame(BIDS | {"goods": ["a", "b"]}, index=[7, 3])
    assert wdp.read(frame) == wdp.read(frame.set_index("bidder")) == sale(["a"], ["b"])


def test_a_pivot_table_is_a_tabulation():
    frame = pd.DataFrame({"Ash": [5, 9], "Elm": [6, 7]}, pd.Index(["A", "B"], name="Lot"))
    assert wdp.solve(wdp.read(frame, side="buy")).value == 12


@pytest.mark.parametrize("price", [None, float("nan"), float("inf"), -1.0])
def test_a_mistake_is_named_by_its_position(library, price):
    frame = library.DataFrame({"price": [1.0, price], "goods": [["a"], ["b"]]})
    with pytest.raises(wdp.InputError, match='the table, row 1, column "price"'):
        wdp.read(frame)


def test_the_winners_go_back_to_a_table(library):
    bids = [B({"a": 2, "b": 1}, 7, bidder="n"), B(["c"], "0.125"), B(["c"], 0)]
    frame = library.DataFrame(wdp.solve(wdp.Auction(bids, {"a": 2})).to_columns())
    assert frame["price"].to_list() == [7, Decimal("0.125")]
    rows = frame.explode(["goods", "units"])
    assert [rows[name].to_list() for name in ("id", "goods", "units")] == [
        ["0", "0", "1"],
        ["a", "b", "c"],
        [2, 1, 1],
    ]


def test_neither_library_is_needed():
    code = "import sys, hybrid_wdp.sheets.frames; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True, cwd=ROOT).split()
    assert {"pandas", "polars"}.isdisjoint(loaded)
