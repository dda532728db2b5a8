import gzip
import json
from pathlib import Path

import pytest

import hybrid_wdp as wdp

B = wdp.Bid
SAMPLES = Path(__file__).with_name("samples")

CATS = "% by hand\ngoods 3\nbids 3\ndummy 1\n\n0\t5\t1\t0\t3\t#\n1 1.5e+01 2 3 #\n2\t0\t2\t#\n"
LAU_GOH = "   3    2 \n5.5 1 3 \n4 2\n"
ORLIB = "3 2 0\n10 6.5 4\n2 1 0\n0 3 3\n2 4\n"
SPP = "2 3\n5 4 9\n2\n1 2\n1\n2\n"
TITLED = """ Two problems, with prose.
 ++++++++
 1 1 // an example, not a problem
 9 9 9 9
 ++++++++
 problem ONE.DAT

 ++++++++
 2 3
 10 6.5 4
 2 4
 2 1 0
 0 3 3

 14
 ++++++++
 problem TWO.DAT
 ++++++++
 1 1 7 3 2 7
"""
JSON = (SAMPLES / "auction-v1.json").read_text(encoding="utf-8")

KNAPSACK = wdp.Auction([B({0: 2}, 10), B({0: 1, 1: 3}, "6.5"), B({1: 3}, 4)], {0: 2, 1: 4})
XOR = {"bidder": "d3", "group": "xor"}
EXPECTED = {
    CATS: wdp.Auction([B([0, 1], 5, **XOR), B([2], 15, **XOR), B([2], 0)]),
    LAU_GOH: wdp.Auction([B([1, 3], "5.5"), B([2], 4)]),
    ORLIB: KNAPSACK,
    TITLED: KNAPSACK,
    SPP: wdp.Auction([B([1], 5), B([1, 2], 4), B([], 9)]),
    JSON: wdp.Auction(
        [
            B(["tv"], "149.90", id="s1", bidder="south", group="either"),
            B({"tv": 2, "Café": 1}, 410, bidder="north"),
            B([], "0.000001"),
        ],
        {"tv": 2, "unwanted": 0},
    ),
}
SAVED_AS = {
    "plain": str.encode,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 big-endian, unmarked": lambda text: text.encode("utf-16-be"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "blank lines": lambda text: ("\n \n" + text.replace("\n", "\n\n\t\n")).encode(),
    "no last line end": lambda text: text.rstrip().encode(),
    "gzip of UTF-16": lambda text: gzip.compress(text.encode("utf-16")),
}


@pytest.mark.filterwarnings("ignore:.*set covering has the same layout")
@pytest.mark.parametrize("saved_as", SAVED_AS)
@pytest.mark.parametrize(
    "text", EXPECTED, ids=["cats", "lau-goh", "orlib", "titled", "spp", "json"]
)
def test_the_content_gives_the_format_however_it_was_saved(read_text, text, saved_as):
    assert read_text(SAVED_AS[saved_as](text)) == EXPECTED[text]


@pytest.mark.filterwarnings("ignore:.*set covering has the same layout")
@pytest.mark.parametrize("text", [ORLIB, SPP])
@pytest.mark.parametrize("separator", [" ", "\n"])
def test_line_breaks_mean_nothing_in_streams_of_numbers(read_text, text, separator):
    assert read_text(separator.join(text.split())) == EXPECTED[text]


@pytest.mark.parametrize("text", [TITLED, "2\n" + ORLIB + "1 1 7\n7\n2\n3\n"])
def test_index_picks_one_of_several_problems(read_text, text):
    assert read_text(text, index=1) == wdp.Auction([B({0: 2}, 7)], {0: 3})
    with pytest.raises(wdp.InputError, match="holds 2 auctions"):
        read_text(text, index=2)


def test_where_two_layouts_fit_the_user_must_choose(read_text):
    text = "2 2\n5 2 1\n1 1 2\n"
    with pytest.raises(wdp.InputError, match=r"--format lau-goh.*--format spp"):
        read_text(text)
    assert read_text(text, format="lau-goh") == wdp.Auction([B([1, 2], 5), B([1, 2], 1)])
    assert read_text(text, format="spp") == wdp.Auction([B([1], 5), B([2], 2)])


@pytest.mark.parametrize("header", ["goods 2\nbids 2\ndummy 1\n", "2 2 #\n"])
def test_a_negative_dummy_is_not_the_last_good(read_text, header):
    auction = read_text(header + "0 5 0 -1 #\n1 6 1 -1 #\n")
    assert [(bid.goods, bid.bidder) for bid in auction.bids] == [
        ({"0": 1}, "d-1"),
        ({"1": 1}, "d-1"),
    ]
    assert wdp.solve(auction).value == 6


def test_a_chain_of_dummies_is_one_bidder_but_no_group(read_text):
    auction = read_text("3 3 #\n0 5 0 3 #\n1 6 1 3 4 #\n2 4 2 4 #\n")
    assert {(bid.bidder, bid.group) for bid in auction.bids} == {("d3", None)}
    assert wdp.solve(auction).value == 9


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("goods 1\nbids 2\n0 5 0 #\n", "line 2: the header says 2 bids, but the file has 1"),
        ("goods 1\nbids 1\n0 5 0 0 #\n", "line 3: a good is listed twice"),
    ],
)
def test_harmless_faults_are_warned_of(read_text, text, message):
    with pytest.warns(wdp.AuctionWarning, match=message):
        assert read_text(text) == wdp.Auction([B([0], 5)])


def test_a_comment_may_be_in_any_code_page(read_text):
    assert read_text("% März\n".encode("cp1252") + CATS.encode()) == EXPECTED[CATS]


def test_supply_replaces_that_of_the_goods_it_names(read_text):
    assert read_text(JSON, supply={"tv": 5}).supply == {"tv": 5, "Café": 1, "unwanted": 0}
    with pytest.raises(wdp.InputError, match='did you mean "tv"'):
        read_text(JSON, supply={"TV": 5})


def document(*bids, version=1):
    """Each bid is on a line of its own, from line 3."""
    head = f'{{"version": {version}, "goods": [{{"name": "Dock A"}}],\n"bids": [\n'
    return (
        head + ",\n".join(bid if isinstance(bid, str) else json.dumps(bid) for bid in bids) + "]}"
    )


FINE = {"price": 1, "goods": ["Dock A"]}
HEADER = "goods 3\nbids 2\ndummy 0\n0 5 0 #\n"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "the file is empty"),
        ("\ufeff \n", "the file is empty"),
        (b"\x89PNG\0\0", "not a text file"),
        (b"PK\x03\x04", "workbook"),
        (gzip.compress(CATS.encode(), mtime=0)[:-9], "gzip data is damaged"),
        (CATS.encode("utf-16")[:-1], "UTF-16 text is damaged"),
        ("Dear Sir,\n", 'line 1: "Dear Sir," does not begin any format'),
        (HEADER + "1 6 1", 'line 5: the bid has no closing "#"'),
        (HEADER + "1 -6 1 #", 'line 5: the price "-6" is negative'),
        (HEADER + "1 nan 1 #", 'line 5: the price "nan" is not a finite'),
        (HEADER + "1 6 3 #", "line 5: unknown good 3"),
        (HEADER + "1 6 1.5 #", 'line 5: the good "1.5" is not a whole number'),
        (HEADER + "0 6 1 #", 'line 5: the id "0" is used twice'),
        (HEADER + "1 6 1 # 2 6 1 #", 'line 5: the good "#"'),
        (HEADER + "1 \x1b[2J 1 #", r'the price "\\x1b\[2J" is not a number'),
        ("goods 1000000000000\nbids 1\n0 5 0 #", "line 1: 1000000000000 goods are too many"),
        ("goods 1\nbids " + "9" * 5000, "line 2: the number of bids .* is too large"),
        ("goods -1\n", "line 1: the number of goods cannot be -1"),
        ("0 5 0 #\n", "line 1: a bid comes before the header"),
        ("% nothing else\n", 'no "goods" line'),
        ("3 2\n5.5 1 3\n4.5 4\n", "line 3: unknown good 4.*read as lau-goh"),
        ("3 3\n5.5 1 3\n4.5 2\n", "line 3: the file is cut off after 2 of its 3 bids"),
        ("3 1\n5.5 1 3\n4.5 2\n", "line 3: the file has more than the 1 bids"),
        ("1000000000000 1\n5 1\n", "line 1: 1000000000000 goods are too many"),
        (ORLIB[:-3], "line 5: the data is cut off: a supply should follow"),
        (ORLIB + "9\n", 'line 6: the file holds more than the header announces, .* "9"'),
        (ORLIB.replace("0 3 3", "0 -3 3"), "line 4: the quantity -3 is outside the range 0"),
        ("999999 999999 0\n1 2 3\n", "line 2: the data is cut off"),
        (TITLED.replace("0 3 3", "0 3"), "line 15: the data is cut off"),
        (
            SPP.replace("1 2\n", "1 4\n"),
            "line 4: the bid 4 is outside the range 1 to 3.*read as spp",
        ),
        (document(FINE)[:-4], "line 3: the JSON is cut off"),
        (document(FINE, "{,}"), "line 4: invalid JSON at column 2"),
        ("[" * 100_000, "32 levels of nesting"),
        ("[]", "line 1: expected an object"),
        ('{"goods": [], "bids": []}', 'the key "version" is missing'),
        (document(version=4), "version 4.*upgrade"),
        (document(version='"1"'), "the version must be the number 1"),
        (
            document(FINE, FINE | {"grop": 1}),
            r'line 4: bids\[1\]: unknown key "grop".*mean "group"',
        ),
        (
            document(FINE, FINE | {"goods": {"Dok A": 1}}),
            'line 4: .*"Dok A"; did you mean "Dock A"',
        ),
        (document(FINE, FINE | {"id": "0"}), 'line 4: .*the id "0" is used twice'),
        (document(FINE, '{"goods": [],\n"price": NaN}'), "line 5: .*not a finite number"),
        (document('{"goods": [], "price": 1e99999999999999999999}'), "line 3: .*not a number"),
        (document('{"goods": [], "price": ' + "9" * 5000 + "}"), "line 3: .*above the limit"),
        (document('{"goods": [], "price": 1, "price": 2}'), 'the key "price" is given twice'),
        (document('{"goods": {"Dock A": 1, "Dock A": 1}, "price": 1}'), '"Dock A" is listed twice'),
        (document(FINE | {"group": "g"}), "line 3: .*needs a bidder"),
        (document(FINE | {"price": None}), r"line 3: .*the price \(no value\) is not a number"),
        (JSON.replace("unwanted", "tv"), 'line 5: .*the good "tv" is listed twice'),
        (JSON.encode("cp1252"), "line 4: this is not UTF-8"),
    ],
    ids=lambda value: ascii(value)[:40],
)
def test_bad_input_gets_the_file_the_line_and_the_cause(read_text, content, message):
    with pytest.raises(wdp.InputError, match=f"input[:,] .*{message}"):
        read_text(content)


def test_a_missing_file_and_an_empty_folder_are_bad_input(tmp_path):
    with pytest.raises(wdp.InputError, match=r"absent\.txt: no such file"):
        wdp.read(tmp_path / "absent.txt")
    with pytest.raises(wdp.InputError, match="this folder has no spreadsheets"):
        wdp.read(tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("text", EXPECTED, ids=range(len(EXPECTED)))
@pytest.mark.filterwarnings("ignore::hybrid_wdp.AuctionWarning")
def test_a_file_cut_anywhere_is_read_or_refused_but_never_crashes(read_text, text):
    refused = 0
    for length in range(len(text)):
        try:
            read_text(text[:length])
        except wdp.InputError:
            refused += 1
    assert refused > len(text) / 2
