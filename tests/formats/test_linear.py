"""LP and MPS files are read as their solvers read them, or are refused."""

import gzip
import itertools
import random
from decimal import Decimal

import pytest

import hybrid_wdp as wdp
from tests import tenders
from tests.auctions import KINDS, optimum, small_auction, with_reserves

B = wdp.Bid
SALE = wdp.Auction(
    [B({"a": 1}, "12.5", id="x"), B({"a": 1, "b": 2}, "20.25", id="y"), B({"b": 1}, 1, id="z")],
    {"a": 1, "b": 2},
)
LP = """\\ A sale
Maximize
 obj: 12.5 x + 20.25 y
   + z
Subject To
 a: x + y <= 1
 b: 2 y + z <= 2
Binaries
 x y z
End
"""
MPS = """* A sale
NAME sale
OBJSENSE
    MAX
ROWS
 N obj
 L a
 L b
COLUMNS
 M 'MARKER' 'INTORG'
 x obj 12.5 a 1
 y obj 20.25 a 1
 y b 2
 z obj 1 b 1
 M 'MARKER' 'INTEND'
RHS
 R a 1 b 2
BOUNDS
 UP B z 1
ENDATA
"""
QUIET = pytest.mark.filterwarnings("ignore::hybrid_wdp.AuctionWarning")


def best(auction):
    try:
        result = wdp.solve(auction, threads=1)
    except wdp.NoAward:
        return None
    assert result.status == "optimal"
    return result.value


@pytest.mark.parametrize(
    ("text", "old", "new"),
    [
        (LP, "End\n", ""),
        (LP, "Maximize\n obj:", "MAX"),
        (LP, "Subject To\n", "s.t. "),
        (LP, "A sale", "bidder,price,goods"),
        (LP, "12.5 x + 20.25 y", "+1.25e1x+20.25y"),
        (LP, "x + y <= 1", "- x + -1 y >= -1"),
        (LP, "x + y <= 1", "-inf <= x + y =< +1.0"),
        (LP, "x + y <= 1", "1 >= x + y + 0 z"),
        (LP, "Binaries", "Bounds\n 0 <= z <= 1\n x <= 1e30\nGenerals"),
        (LP, "Binaries", "Bounds\n w = 0\nsemi\nbin"),
        (LP, "Binaries", " spare: x - y >= -1e+30\nBinaries"),
        (MPS, "OBJSENSE\n    MAX", "OBJSENSE MAXIMIZE"),
        (MPS, "OBJSENSE\n    MAX", "*SENSE:Maximize"),
        (MPS, "    MAX", "MAX"),
        (MPS, " R a 1 b 2", " a 1\n\tb\t2"),
        (MPS, " UP B z 1", " BV z"),
        (MPS, " UP B z 1", " BV B z 1\n LO B x 0"),
    ],
)
def test_the_ways_to_write_one_sale(read_text, text, old, new):
    assert old in text
    assert read_text(text.replace(old, new)) == SALE


@pytest.mark.parametrize("text", [LP, MPS])
def test_how_the_file_was_saved_makes_no_difference(read_text, text):
    assert read_text(gzip.compress(text.replace("\n", "\r\n\r\n").encode("utf-8-sig"))) == SALE
    assert read_text(text.replace("A sale", "Enchère").encode("cp1252")) == SALE


@pytest.mark.parametrize("text", [LP, MPS])
def test_every_digit_of_a_price_is_kept(read_text, text):
    price = "12.5000000000000000000000000000000001"
    assert read_text(text.replace("12.5", price)).bids[0].price == Decimal(price)


@pytest.mark.parametrize(("text", "format"), [(LP, "lp"), (MPS, "mps")])
def test_a_file_that_is_cut_off_is_refused_unless_nothing_is_lost(read_text, text, format):
    whole = text.index("\nEnd") if format == "lp" else len(text) - 1
    for end in range(whole):
        with pytest.raises(wdp.InputError):
            read_text(text[:end], format=format)
    assert read_text(text[:whole]) == SALE


def test_a_sheet_that_only_has_the_same_words_is_still_a_sheet(read_text):
    auction = read_text("Max 2026 auction\nbidder,price,goods\nSt. Ann,5,a\n")
    assert auction == wdp.Auction([B(["a"], 5, bidder="St. Ann")])


def test_unnamed_rows_never_take_the_name_of_another(read_text):
    assert read_text(LP.replace(" a:", "").replace(" b:", " R1:")).supply == {"R1'": 1, "R1": 2}


FIXED_LP = LP.replace("+ z\n", "+ z + 7 k\n")
FIXED_MPS = MPS.replace(" L b\n", " L b\n E one\n").replace(
    "RHS\n", " k obj 7 one 1\nRHS\n R one 1\n"
)


@pytest.mark.parametrize(
    "text",
    [
        FIXED_MPS,
        FIXED_MPS.replace("one 1", "one -2"),
        FIXED_LP.replace("Binaries", " one: k = 1\nBinaries"),
        FIXED_LP.replace("Binaries", "Bounds\n 1 <= k <= 1\nBinaries"),
    ],
    ids=["mps", "scaled", "equation", "bounds"],
)
def test_a_continuous_column_that_is_fixed_at_1_is_the_objectives_constant(read_text, text):
    assert read_text(text) == read_text(LP.replace("+ z\n", "+ z + 7\n"))


@pytest.mark.parametrize(("side", "value"), [(0, "20.25"), (1, "8")])
def test_a_column_that_an_equation_fixes_still_counts_in_other_rows(read_text, side, value):
    text = FIXED_LP.replace(" a: x", f" one: k = {side}\n a: k + x")
    assert best(read_text(text)) == Decimal(value)


@pytest.mark.parametrize(
    ("text", "old", "new", "message"),
    [
        (LP, " x y z", " x z", 'line 3: the column "y" is continuous'),
        (LP, " x y z", " x y\nGeneral\n z", 'line 4: the column "z" can be more than 1'),
        (LP, "Binaries", "Bounds\n z free\nGeneral", '"z" has the bounds -Infinity and'),
        (LP, "Binaries", "Bounds\n z <= 1\n z <= 0\nBin", 'line 10: .*"z" has two different'),
        (LP, "x + y", "x - y", 'line 6: the row "a" has the coefficient -1 for "y"'),
        (LP, "2 y + z", "0.5 y + z", 'the row "b" has the coefficient 0.5 for "y"'),
        (LP, "<= 2", "<= 1.9999999", 'the row "b" has the limit 1.9999999'),
        (LP, "<= 2", "<= -1", 'the row "b" can never be met'),
        (LP, "<= 2", "<= 2 x", 'line 7: expected the end of the line, not "x"'),
        (LP, "<= 2", "+ 1 <= 2", 'the row "b" has a constant'),
        (LP, "2 y + z", "3 <= 2 y + z", 'the row "b" can never be met'),
        (LP, "x + y", "x + y + x", '"x" is in the row "a" twice'),
        (LP, "x + y", "x y", 'line 6: expected .*, not "y"'),
        (LP, "x + y", "x = 1 -> y", "line 6: expected the end of the line"),
        (LP, " b:", " a:", 'line 7: two rows are named "a"'),
        (LP, "+ z\n", "+ z + [ x * y ] / 2\n", "line 4: .* quadratic"),
        (LP, "+ z\n", "+ z - 3\n", "the objective's constant -3"),
        (LP, "+ z\nSubject To", "- z\nst\n z + x >= 1", 'the column "z" has the cost -1'),
        (LP, "12.5", "1e999999999", "line 3: the number .* is beyond"),
        (LP, "End", "SOS\n s: S1:: x:1 y:2\nEnd", 'line 10: an auction has no section "SOS"'),
        (LP, "End", "End\nx", "line 11: expected nothing after End"),
        (FIXED_MPS, " E one", " L one", 'the column "k" is continuous'),
        (FIXED_MPS, "R one 1", "R one 0.5", 'the column "k" is continuous'),
        (FIXED_MPS, "BOUNDS", "BOUNDS\n UP B k 0.5", 'the column "k" is continuous'),
        (FIXED_MPS, " y b 2", " y b 2 one 1", 'the column "k" is continuous'),
        (MPS, " UP B z 1\n", "", 'line 14: the column "z" can be more than 1'),
        (MPS, " UP B z", " UP B zz", 'line 19: the column "zz" is not in COLUMNS'),
        (MPS, " UP B z", " SC B z", 'no bound of this kind: "SC B z 1"'),
        (MPS, " y b 2", " y bb 2", 'line 13: the row "bb" is not in ROWS'),
        (MPS, " y b 2", " y a 2", '"y" is in the row "a" twice'),
        (MPS, " y b 2", " x b 2", 'the column "x" is listed twice'),
        (MPS, " y b 2", " y b nan", '"nan" is not a number'),
        (MPS, " b 2\nB", "\n S b 2\nB", 'RHS has a second set, "S"'),
        (MPS, " b 2\nB", " a 2\nB", 'the row "a" is in RHS twice'),
        (MPS, " L b", " L my row", "line 8: .* without spaces"),
        (MPS, "* A sale", "*SENSE:Minimize", "both to maximise and to minimise"),
        (MPS, "ENDATA", "QUADOBJ\n x y 1\nENDATA", 'line 20: .* no section "QUADOBJ"'),
    ],
)
def test_what_does_not_fit_is_named(read_text, text, old, new, message):
    assert old in text
    with pytest.raises(wdp.InputError, match=message):
        read_text(text.replace(old, new))


@pytest.mark.parametrize(
    ("old", "new", "message", "value"),
    [
        ("Maximize", "Minimize", "is the objective's sense the one you mean", "0"),
        ("+ z\n", "- z\n", 'the column "z" can only lose money', "20.25"),
        ("Maximize\n obj: 12.5 x +", "Min - 12.5 x -", "minus the objective|lose money", "20.25"),
    ],
)
def test_a_reading_that_may_surprise_gets_a_warning(read_text, old, new, message, value):
    with pytest.warns(wdp.AuctionWarning, match=message):
        assert best(read_text(LP.replace(old, new))) == Decimal(value)


def random_mps(draw):
    """Rows of every kind, with ranges, fixed columns, a constant, and prices of either sign."""
    sign, rows, columns = draw.choice([1, -1]), range(draw.randint(1, 3)), range(draw.randint(2, 6))
    flips = [draw.choice([1, 1, 1, -1]) for _ in rows]
    kinds = draw.choice(["L", "G", "E", "LE", "LGE"])
    lines = ["NAME t", "OBJSENSE", draw.choice([" MAX", " MIN"]), "ROWS", " N obj"]
    lines += [f" {draw.choice(kinds)} r{row}" for row in rows]
    lines += ["COLUMNS", " M 'MARKER' 'INTORG'"]
    for column in columns:
        lines.append(f" x{column} obj {sign * draw.randint(0, 40) / 4}")
        lines += [f" x{column} r{r} {flips[r] * draw.choice([0, 1, 1, 2])}" for r in rows]
    lines += [" M 'MARKER' 'INTEND'", "RHS", f" R obj {-sign * draw.choice([0, 7])}"]
    lines += [f" R r{row} {flips[row] * draw.randint(1, 3)}" for row in rows]
    lines += ["RANGES", *(f" R r{r} {draw.choice([-1, 1])}" for r in rows if draw.random() < 0.3)]
    bounds = ["UP B x{} 1"] * 8 + ["BV B x{}", "FX B x{} 0", "FX B x{} 1"]
    lines += ["BOUNDS", *(f" {draw.choice(bounds).format(column)}" for column in columns)]
    return "\n".join([*lines, "ENDATA\n"])


def enumerated(model):
    def holds(row, x):
        terms = zip(
            model.constraint_var_indices(row), model.constraint_coefficients(row), strict=True
        )
        total = sum(x[column] * entry for column, entry in terms)
        return model.constraint_lower_bound(row) <= total <= model.constraint_upper_bound(row)

    columns = range(model.num_variables())
    choices = [{model.var_lower_bound(n), model.var_upper_bound(n)} for n in columns]
    values = [
        model.objective_offset() + sum(x[n] * model.var_objective_coefficient(n) for n in columns)
        for x in itertools.product(*choices)
        if all(holds(row, x) for row in range(model.num_constraints()))
    ]
    return (max if model.maximize() else min)(values, default=None)


@pytest.mark.slow
@QUIET
def test_the_optimum_is_that_of_the_model_which_or_tools_reads(read_text):
    from ortools.linear_solver.python.model_builder_helper import ModelBuilderHelper

    sides = []
    for seed in range(200):
        text, model = random_mps(random.Random(seed)), ModelBuilderHelper()
        assert model.import_from_mps_string(text)
        expected = enumerated(model)
        try:
            auction = read_text(text)
        except wdp.InputError as error:
            assert expected is None and "can never be met" in str(error), seed
            continue
        sign = 1 if model.maximize() == (auction.side == "sell") else -1
        assert best(auction) == (None if expected is None else sign * expected), seed
        sides.append(expected is not None and auction.side)
    assert min(map(sides.count, ("buy", "sell"))) > 40


@pytest.mark.slow
@QUIET
@pytest.mark.parametrize("format", ["lp", "mps"])
@pytest.mark.parametrize(("shape", "prices"), KINDS)
def test_a_sale_that_was_written_reads_back_to_its_optimum(tmp_path, shape, prices, format):
    for seed in range(3):
        auction = small_auction(seed, shape, prices, bids=10)
        wdp.write(auction, path := tmp_path / f"out.{format}")
        assert optimum(wdp.read(path)) == optimum(auction)
        wdp.write(reserved := with_reserves(auction, seed), path)
        assert best(wdp.read(path)) == best(reserved)


@pytest.mark.slow
@QUIET
@pytest.mark.parametrize("format", ["lp", "mps"])
def test_a_tender_reads_back_to_its_optimum_unless_it_has_further_terms(tmp_path, format):
    outcomes = []
    for seed in range(200):
        case = tenders.random_case(seed, "buy") | {"coverage": "all"}
        if plain := seed % 2:
            case |= {"rules": [], "discounts": [], "bidders": []}
            case["bids"] = [bid for bid in case["bids"] if "unit_price" not in bid]
            for good in case["goods"]:
                good.pop("reserve", None)
        wdp.write(tender := tenders.build(case), path := tmp_path / f"out.{format}")
        try:
            again = wdp.read(path)
        except wdp.InputError:
            assert not plain, seed
            continue
        outcomes.append(best(tender))
        assert best(again) == outcomes[-1], seed
    assert len(set(outcomes)) > 20
