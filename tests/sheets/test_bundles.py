"""Bundles as people write them. A lot is never sold twice."""

import csv
import io
import random
import warnings

import pytest

import hybrid_wdp as wdp
from hybrid_wdp.model import limits

pytestmark = pytest.mark.filterwarnings("ignore::hybrid_wdp.AuctionWarning")


def sheet(cells, heading="Lots", prices=None):
    rows = zip(prices or range(100, 0, -1), cells, strict=False)
    csv.writer(text := io.StringIO()).writerows([("Price", heading), *rows])
    return text.getvalue()


def listing(tmp_path, names, supply=1):
    rows = [("Good", "Supply"), *((name, supply) for name in names)]
    with (path := tmp_path / "goods.csv").open("w", newline="") as file:
        csv.writer(file).writerows(rows)
    return path


LOTS = [f"Lot {number}" for number in range(1, 6)]
FIRST_THREE = [
    *(f"Lots 1{to}3" for to in ("-", " - ", "\u2013", " to ", " through ", " thru ", "..", "~")),
    *("Lot 1-3", "Lot 1 - Lot 3", "Lot 1 to Lot 3", "1-3", "L1-L3", "L1-3", "LOTS 01-03"),
    *("Lots 1, 2, 3", "Lot 1, 2 and 3", "Lots 1, 2, and 3", "Lots 1 & 2 & 3", "Lots 1-2, 3"),
    *("Lot 1+Lot 2+Lot 3", "lot1+lot2+lot3", "Lots 1+2+3", "1&2&3", "1 2 3", "Lots 1 2 3"),
    *("Lot 1 Lot 2 Lot 3", "Lots 1/2/3", "1 | 2 | 3", "Lot #1, #2, #3", "Lot Nos. 1-3"),
    *("{1, 2, 3}", "[1,2,3]", "(1, 2, 3,)", "c(1, 2, 3)", "frozenset({1, 2, 3})", "[1 2 3]"),
    *("['Lot 1', 'Lot 2', 'Lot 3']", '"Lot 1", "Lot 2", "Lot 3"', "['Lot 1' 'Lot 2' 'Lot 3']"),
    *("Lots 1-3 inclusive", "Lots 1-3 (combined)", "Lots 1 to 3 as a package", "Lots 1-3."),
    *("Lots one to three", "\uff11\uff5e\uff13", "1\u30012\u30013", "Lot 1\nLot 2\nLot 3"),
    *("All except 4 and 5", "All lots but 4-5", "Lots 1-5 (excluding 4, 5)", "Lots 1, 2 y 3"),
]


@pytest.mark.slow
@pytest.mark.parametrize("listed", [False, True])
@pytest.mark.parametrize("cell", FIRST_THREE)
def test_each_notation_names_the_same_lots(read_text, tmp_path, cell, listed):
    supply = listing(tmp_path, LOTS) if listed else None
    auction = read_text(sheet([*LOTS, cell]), supply=supply)
    assert (list(auction.goods), sorted(auction.bids[-1].goods)) == (LOTS, LOTS[:3])


@pytest.mark.parametrize(
    ("cells", "bundle"),
    [
        (["B", "A-C"], ["A", "B", "C"]),
        (["Dock B", "Docks A, B"], ["Dock A", "Dock B"]),
        (["Dock B", "Dock A & B"], ["Dock A", "Dock B"]),
        (["A", "B", "AB"], ["A", "B"]),
        (["A", "BC", "ABC"], ["A", "B", "C"]),
        (["B&C", "A&B"], ["A", "B"]),
        (["2 3", "1 2"], ["1", "2"]),
        (["g2 g3", "g1 g2"], ["g1", "g2"]),
        (["Lot II", "Lots I-IV"], ["Lot I", "Lot II", "Lot III", "Lot IV"]),
        (["Lot 1B", "Lots 1A-C"], ["Lot 1A", "Lot 1B", "Lot 1C"]),
        (["Lot 1B", "Lot 1A & B"], ["Lot 1A", "Lot 1B"]),
        (["A2", "A1-A3"], ["A1", "A2", "A3"]),
        (["Shed 1", "Yard 1", "Sheds 1-2, Yards 1, 2"], ["Shed 1", "Shed 2", "Yard 1", "Yard 2"]),
        (["House", "House and barn"], ["House", "barn"]),
        (["pear+plum", "apple+pear"], ["apple", "pear"]),
        (["R&D lab", "B-52 hangar", "R&D lab and B-52 hangar"], ["R&D lab", "B-52 hangar"]),
        (["Bed and breakfast", "Pub", "Bed and breakfast & Pub"], ["Bed and breakfast", "Pub"]),
        (["Tract 1", "Tract 2", "Whole farm"], ["Tract 1", "Tract 2"]),
        (["Tract 1 (80 ac)", "Tract 2", "All 2 tracts"], ["Tract 1", "Tract 2"]),
        (["Barn", "House", "Everything"], ["Barn", "House"]),
        *(
            (["Lot 1", "Lot 2", name], ["Lot 1", "Lot 2"])
            for name in ("Combined", "The lot", "Every lot")
        ),
        (["iPhone 15 Pro", "iPhone 15, iPhone 15 Pro"], ["iPhone 15", "iPhone 15 Pro"]),
        (["Cold store", "cold-stores"], ["Cold store"]),
    ],
    ids=str,
)
def test_the_other_cells_show_what_a_bundle_is(read_text, cells, bundle):
    assert list(read_text(sheet(cells, "Bundle")).bids[-1].goods) == bundle


@pytest.mark.parametrize(
    "names",
    [
        ["B-52 hangar", "R&D lab", "Bed and breakfast", "Season 2026-27", "Season 2027-28"],
        ["A", "B", "D", "1", "2", "R&D lab", "B-52 hangar", "TV"],
        ["Lot 1", "Lot 2", "Shed 1", "Farmhouse", "Pier 39", "24/7 kiosk", "A&E wing"],
        ["Season 2026-2027", "Season 2027-2028"],
        ["Skimmed milk", "Whole milk", "All-terrain vehicle", "Tea without milk"],
        ["Chicago-Dallas", "Dallas-Chicago", "Chicago to Denver"],
        ["Row 1 Seat 1", "Row 1 Seat 2", "Row 2 Seat 1", "Row 2 Seat 2"],
        ["Lot 1-1", "Lot 1-2", "Lot 2-1", "Lot 1-3"],
        ["1.1", "1.2", "2.1"],
        ["12-345-678", "12-345-679"],
        ["Crane", "Crane operator", "Guest house", "House"],
        ["=1+1", "1", "@SUM(A1)", "<b>[red]"],
        ["A+", "A-", "C++", "C#"],
        ["US", "UK", "EU", "CA", "AL", "AK"],
        ["Windows 10", "Windows 11", "Texas 2", "See saw", "Same day delivery"],
        ["2.6 GHz paired", "2.6 GHz unpaired", "800 MHz A"],
        ["2026-01-05", "2026-01-06"],
        ["9e3779b1", "9e37b1c4", "1FTSW21P34", "550e8400-e29b-41d4", "9", "4"],
        ["NE 1/4 Sec 14", "NW 1/4 Sec 14", "Plot 123/4", "Plot 125/4"],
        [
            "Ford 3/4 ton",
            "Jeep 3/4 ton",
        ],
        ["20 ft container", "40 ft container", "12 Main Street", "14 Main Street"],
        ["Plan 1", "Plane 1", "Bus 1"],
        ["Jan 3", "Jan 4", "Feb 3"],
        [str(number) for number in (1, 2, 9, 10, 11, 12)],
        ["Block A Lot 1", "Block B Lot 1"],
        ["Mon-Fri", "Weekend", "Q1", "April", "3400-3440 MHz", "3440-3480 MHz"],
        ["Sat AM", "Sat PM", "Sun AM", "9:00-10:00", "10:00-11:00"],
    ],
    ids=str,
)
def test_plain_names_stay_one_good_each(read_text, names):
    assert list(read_text(sheet(names, "Goods")).goods) == names


DOUBTS = [
    (["A", "B"], "BA"),
    (["AB", "AC"], "BC"),
    (["1", "2", "3"], "12"),
    (["1", "2"], "1.2"),
    (["1", "2"], "2-1"),
    (["1-2-3"], "3-4-5"),
    (["9-10"], "10-11"),
    (["A-B"], "A-C"),
    (["12-345"], "12-346"),
    (["A", "B"], "A/B"),
    (["1/2"], "2/3"),
    *((["1", "2"], date) for date in ("03-Jan", "Jan-03", "1/3/2026", "2026-01-03", "46025")),
    *((LOTS, f"Lot 1{more}") for more in (" or 2", "A", " with house", " (north half)", " - Home")),
    *((LOTS, name) for name in ("Tract 1", "Lto 1", "House on Lot 2", "Combination (1, 2)")),
    *((LOTS, name) for name in ("Package A", "The rest", "Entire vineyard", "Smith Farm")),
    *((LOTS, name) for name in ("All 7 lots", "de la 3 a la 5", "Lots 4-99999", "Same as above")),
    (["Lot 1 (house)"], "Lot 1 farmhouse"),
    (["Lot 2"], "Lot II"),
    (["Shed 1", "Yard 1"], "1"),
    (["Berth 1"], "B1"),
    (["tv", "vcr"], "tv vcr"),
    (["North berth", "South berth"], "North and South berths"),
    (["North berth", "South berth"], "North"),
    (["North berth", "South berth"], "Both berths"),
    (["House and barn"], "House and paddock"),
    (["Tract 1", "Tractor"], "Whole farm"),
    (["North block", "South block"], "Whole vineyard"),
    *((["Truck"], name) for name in ("2 Trucks", "Truck (2)", "Truck 2")),
    (["3 apples"], "2 apples"),
    (["A"], "2A"),
    (["2号"], "1-3号"),
    (["B"], "All berths"),
    *((LOTS, name) for name in ("First two lots", "3 onwards", "Option 1", "No bid", "Lot 46025")),
    (["North field", "Barn"], "The farm"),
    (["101", "102"], "101102"),
    (["1A", "1B"], "1AB"),
    (["A1", "A2"], "Block A"),
    (["9e3779b1", "9e37b1c4"], "9e3779b1 9e37b1c4"),
    (["L1", "L2", "L3"], "L1L2L3"),
    (["Wednesday"], "Mon-Fri"),
    (["Sunday"], "Weekend"),
    (["March to May"], "Q2"),
    (["Sat AM"], "Sat all day"),
    (["Sat PM", "Sun PM", "Sun AM"], "Sun AM & PM"),
    (["3400-3440 MHz"], "3420-3460 MHz"),
    (["9:00-11:00"], "10:30-12:00"),
    (["11-1pm"], "12pm-2pm"),
    (["John Deere 4440"], "JD 4440"),
    (["Page 3"], "pp. 3"),
]


@pytest.mark.slow
@pytest.mark.parametrize(("others", "name"), DOUBTS, ids=str)
def test_a_name_that_could_stand_for_others_is_refused_and_a_list_settles_it(
    read_text, tmp_path, others, name
):
    text, names = sheet([name, *others], "Goods"), [name, *others]
    with pytest.raises(wdp.InputError, match=r'column "Goods": .*--supply'):
        read_text(text)
    for supply in (listing(tmp_path, names), dict.fromkeys(names, 1)):
        auction = read_text(text, supply=supply)
        assert [list(bid.goods) for bid in auction.bids] == [[name] for name in names]


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["(1, 0, 1)", "(0, 1, 1)"], "units wanted of each good in turn"),
        (["101", "011"], "units wanted of each good in turn"),
        (["[(A, 2), (B, 1)]"], "several lists"),
        (["{A, B} XOR {C}"], "several lists"),
        (["1", "{1, ..., 5}"], "refer to other goods"),
        (["Lots 1-3, 2"], "names a good twice"),
        (["Lots 1-3 except 7"], "leaves out goods"),
        (["1", "2", "tous sauf le 1"], "--supply"),
        (["Lot 1, Block 2", "Lot 2, Block 2"], "say where a lot is"),
        (["Wheat x1,000"], "group digits"),
    ],
    ids=str,
)
def test_what_is_no_bundle_is_refused(read_text, cells, message):
    with pytest.raises(wdp.InputError, match=message):
        read_text(sheet(cells))


@pytest.mark.parametrize(
    ("names", "cell", "bundle"),
    [
        (["1", "2", "3", "1-3"], "1-3", {"1-3": 1}),
        (["A", "B", "AB"], "AB", {"AB": 1}),
        (["Smith, J.", "Barn"], "Barn, Smith, J.", {"Barn": 1, "Smith, J.": 1}),
        (["Fish and chips", "Pub"], "Pub and Fish and chips", {"Pub": 1, "Fish and chips": 1}),
        (["1", "2"], "T1 & Tract 2", {"1": 1, "2": 1}),
        (["Lot 1 - Home", "Lot 2 - Hill"], "1+2", {"Lot 1 - Home": 1, "Lot 2 - Hill": 1}),
        (["1", "2A", "2B", "3"], "1-3", {"1": 1, "2A": 1, "2B": 1, "3": 1}),
        (["Truck", "Crane"], "2 trucks and Crane (3)", {"Truck": 2, "Crane": 3}),
        (["a", "b"], "{'a': 2, 'b': 1}", {"a": 2, "b": 1}),
        (["Fox and Hounds", "Barn"], "the barn + Fox & Hounds", {"Barn": 1, "Fox and Hounds": 1}),
        (["tv", "vcr"], "tv vcr", {"tv": 1, "vcr": 1}),
        (["Tract 1", "Tractor"], "The whole farm", {"Tract 1": 3, "Tractor": 3}),
        (["Tract 1", "Tract 2", "Tractor"], "All tracts", {"Tract 1": 3, "Tract 2": 3}),
    ],
    ids=str,
)
def test_listed_names_are_literal_and_others_lead_to_them(read_text, tmp_path, names, cell, bundle):
    assert read_text(sheet([cell]), supply=listing(tmp_path, names, 3)).bids[0].goods == bundle


@pytest.mark.parametrize(
    "cell", ["Lots 1-4", "Shed 1", "Lot 1 or 2", "All 5 lots", "Whole milk", "All A"]
)
def test_with_a_list_nothing_becomes_one_more_good(read_text, tmp_path, cell):
    with pytest.raises(wdp.InputError, match=r"unknown good|not a listed good"):
        read_text(sheet([cell]), supply=listing(tmp_path, ["Lot 1", "Lot 2", "Lot 4"]))


@pytest.mark.parametrize("heading", ["A+B", "AB", "A & B", "All", '"A, B"'])
def test_a_grids_column_can_be_a_bundle_of_the_others(read_text, heading):
    auction = read_text(f"Price,A,B,{heading}\n5,x,,\n4,,x,\n8,,,x\n")
    assert (auction.goods, auction.bids[2].goods) == (("A", "B"), {"A": 1, "B": 1})
    assert len(read_text(f"Price,A,B,{heading}\nSupply,1,1,1\n8,,,x\n").goods) == 3


@pytest.mark.parametrize(("last", "bundle"), [("g7 x2, g8", [2, 1]), ("g7-g9", [1, 1, 1])])
def test_a_long_series_is_read_alike_with_and_without_a_range(read_text, last, bundle):
    names = [f"g{number}" for number in range(600)]
    auction = read_text(sheet([*names, last], prices=range(601)))
    assert (list(auction.goods), list(auction.bids[-1].goods.values())) == (names, bundle)


def test_a_long_range_has_no_lookalikes_among_its_own_lots(read_text):
    assert len(read_text(sheet(["Lots 1-1200"])).goods) == 1200


@pytest.mark.parametrize("name", ["BUNDLED_GOODS", "RANGED_GOODS"])
def test_ranges_cannot_name_goods_without_end(read_text, monkeypatch, name):
    monkeypatch.setattr(limits, name, limit := getattr(limits, name)._replace(most=50))
    with pytest.raises(wdp.InputError, match=f"input.*more than 50 {limit.things}"):
        read_text(sheet(["Lots 1-40", "Lots 2-41"]))


def written(chance, bundle, marks, word):
    """A bundle in a random notation, understood or not."""
    own = [marks[good] for good in bundle]
    if len(own) == len(marks) and chance.random() < 0.5:
        return chance.choice(
            ["All", "Whole farm", "Everything", f"All {word or 'lot'}s", "Entirety"]
        )
    if len(own) == len(marks) - 1 and chance.random() < 0.3:
        (missing,) = set(marks) - set(own)
        return f"All {chance.choice(['except', 'but', 'less'])} {missing}"
    to = chance.choice(["-", " - ", "\u2013", " to ", " through ", "..", ":", None, None, None])
    runs = []
    for good in bundle:
        if to and runs and runs[-1][-1] == good - 1:
            runs[-1].append(good)
        else:
            runs.append([good])
    items = [marks[run[0]] + (f"{to}{marks[run[-1]]}" if run[1:] else "") for run in runs]
    style = chance.choice(["bare", "each", "once", "plural", "short"] if word else ["bare"])
    if style in ("each", "short"):
        stem = chance.choice(
            [f"{word} ", f"{word.lower()} ", f"{word} #" if own[0].isdigit() else f"{word} "]
        )
        items = [
            (word[0] if style == "short" and own[0].isdigit() else stem) + item for item in items
        ]
    elif style != "bare":
        items[0] = f"{word}{'s' * (style == 'plural' and len(own) > 1)} {items[0]}"
    if chance.random() < 0.15:
        return chance.choice([str(items), f"{{{', '.join(items)}}}", f"({', '.join(items)})"])
    joint = chance.choice(
        [", ", ",", "; ", "+", " + ", "&", " & ", " and ", " ", "/", "\n", " with "]
    )
    if (
        style == "bare"
        and not to
        and all(len(item) == 1 for item in items)
        and chance.random() < 0.2
    ):
        joint = ""
    *head, last = items
    ending = chance.choice([joint, " and ", ", and "]) if joint == ", " else joint
    return joint.join(head) + ending * bool(head) + last


def best(bundles, prices, taken=frozenset()):
    if not bundles:
        return 0
    without = best(bundles[1:], prices[1:], taken)
    if not taken.isdisjoint(bundles[0]):
        return without
    return max(without, prices[0] + best(bundles[1:], prices[1:], taken | set(bundles[0])))


def outcome_of_a_random_sheet(seed, read_text, tmp_path):
    chance = random.Random(seed)
    count = chance.randint(3, 8)
    first = chance.choice([1, 1, 1, 8, 101])
    marks = chance.choice([[str(first + n) for n in range(count)], list("ABCDEFGH"[:count])])
    word = chance.choice(["", "Lot", "Tract", "Item", "Berth"])
    bundles = []
    for _ in range(chance.randint(3, 9)):
        size = chance.choice([1, 1, 2, 2, 3, count - 1, count])
        start = chance.randint(0, count - size)
        near = list(range(start, start + size))
        bundles.append(near if chance.random() < 0.6 else sorted(chance.sample(range(count), size)))
    prices = [chance.randint(10, 30) * len(bundle) for bundle in bundles]
    cells = [written(chance, bundle, marks, word) for bundle in bundles]
    names = [f"{word} {mark}".strip() for mark in marks]
    supply = listing(tmp_path, names) if chance.random() < 0.3 else None
    text = sheet(cells, chance.choice(["Lots", "Bundle", "Items"]), prices)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            auction = read_text(text, supply=supply)
    except wdp.InputError:
        return "refused"
    assert all(set(bid.goods.values()) == {1} for bid in auction.bids), (
        cells,
        bool(supply),
        [list(b.goods) for b in auction.bids],
    )
    assert best([bid.goods for bid in auction.bids], prices) == best(bundles, prices), (
        cells,
        bool(supply),
        [list(b.goods) for b in auction.bids],
    )
    return "read"


@pytest.mark.slow
def test_random_sheets_in_mixed_notations_give_the_right_value_or_a_refusal(read_text, tmp_path):
    outcomes = [outcome_of_a_random_sheet(seed, read_text, tmp_path) for seed in range(1500)]
    assert outcomes.count("read") > len(outcomes) / 2
