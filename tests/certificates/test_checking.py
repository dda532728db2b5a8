"""The checker on proofs written by hand, and on each way in which they can be wrong."""

import gzip
import hashlib
import json
import subprocess
import sys
import tracemalloc
from decimal import Decimal

import pytest

import hybrid_wdp as wdp
from hybrid_wdp.certificates import statement
from hybrid_wdp.certificates.checking import checker, text
from hybrid_wdp.model.auction import table_of
from tests.certificates.by_hand import PAIRS, SALE, SALE_PROOF, TENDER, TENDER_PROOF
from tests.test_project import imports_by_module, is_within


@pytest.fixture
def check(tmp_path):
    def run(proof, auction=SALE, **options):
        (path := tmp_path / "proof").write_bytes(proof.encode() if type(proof) is str else proof)
        return wdp.check_certificate(auction, path, **options)

    return run


@pytest.fixture
def refusal(check):
    def run(*arguments):
        with pytest.raises(wdp.InvalidCertificate) as refused:
            check(*arguments)
        assert str(refused.value).isprintable()
        return str(refused.value)

    return run


def changed(proof, *changes):
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert proof.count(old) == 1
        proof = proof.replace(old, new)
    return proof


@pytest.mark.parametrize(
    "stored",
    [
        SALE_PROOF.encode(),
        gzip.compress(SALE_PROOF.encode(), mtime=0),
        SALE_PROOF.replace("\n", " \r\n\r\n").encode(),
        f"% Zürich\n%\n{SALE_PROOF}".replace(" ", "\t").rstrip().encode(),
    ],
    ids=["plain", "gzip", "windows", "tabs"],
)
def test_a_sound_proof_gives_its_award_and_the_checksum_of_the_file(check, stored):
    seen = []
    assert check(stored, on_progress=lambda *now: seen.append(now)) == wdp.CheckedCertificate(
        status="optimal",
        value=Decimal("4.5"),
        winners=SALE.bids[:1],
        sha256=hashlib.sha256(stored).hexdigest(),
    )
    assert seen[-1] == (len(stored), len(stored))


def test_no_award_is_proved_only_by_rows_that_admit_every_award(check, refusal):
    checked = check(TENDER_PROOF, TENDER)
    assert (checked.status, checked.value, checked.winners) == ("infeasible", None, ())
    assert "line 18: this can show only that the demand" in refusal(TENDER_PROOF, wdp.Tender(PAIRS))


def test_an_auction_with_no_bids_has_a_proof(check):
    proof = "VER 1.0\nVAR 0\nINT 0\nOBJ max\n0\nCON 0 0\nRTP range 0 0\nSOL 1\nnone 0\nDER 1\n"
    assert check(proof + "end L 0 OBJ { lin 0 } -1", wdp.Auction([])).value == 0


WORSE = ("range 9/2 9/2", "range 4 4", "best 1 0 1", "best 1 1 1")
FLAWS = [
    # The statement
    (("VER 1.1", "VER 2.0"), "line 2: the version"),
    (("VER 1.1", "\ufeffVER 1.1"), "the byte 0xef"),
    (("% The", "%The"), "expected VER"),
    (("VAR 3", "VAR " + "9" * 99), "variables, not 3"),
    (("VAR 3\nbid1", "VAR 3\nbid0 bid1"), "and there are 4"),
    (("VAR 3\nbid1", "VAR 4\nshort bid1"), 'it has "4" variables, not 3'),
    (("bid2 bid3", "bid3 bid2"), 'the variable "bid3", not bid2'),
    (("INT 3\n0 1 2", "INT 2\n0 1"), "INT must list every variable"),
    (("INT 3\n0 1 2", "INT 3\n0 1 1"), "INT must list every variable"),
    (("OBJ max", "OBJ min"), 'its objective is "min", not max'),
    (("9/2 1 4 2 4", "9/2 1 4 2 3"), "line 8: the proof is not of this auction"),
    (("CON 9 6", "CON 10 6"), '"10" constraints, not 9'),
    (("CON 9 6", "CON 9 -1"), "cannot be bounds"),
    (("CON 9 6", "CON 9"), "CON must be followed"),
    (("good1 L 1", "good1 L 0"), 'the limit L "0", not L "1"'),
    (("good1 L 1", "good1 E 1"), 'the limit E "1", not L "1"'),
    (("good1 L 1 2", "good1 L 1 3 1 1"), 'the coefficient "1" for bid2, not "0"'),
    (("good1", "good7"), "should be good1"),
    # The solution
    (("range 9/2 9/2", "range 9/2 inf"), "the optimum twice"),
    (("range 9/2 9/2", "range 5 5"), 'the solution is worth "9/2"'),
    (("range 9/2 9/2", "range 09/2 09/2"), 'the solution is worth "9/2"'),
    (("range 9/2 9/2", "infeas"), "must have SOL 0"),
    (("range 9/2 9/2", "infeas", "SOL 1\nbest 1 0 1", "SOL 0"), "must be an absurdity"),
    (("SOL 1\nbest 1 0 1", "SOL 0"), "must have SOL 1"),
    (("best 1 0 1", "best 2 0 1 1 1"), "breaks the constraint good2"),
    (("best 1 0 1", "best 1 0 1/2"), "bid1 is not a whole number"),
    (("best 1 0 1", "best OBJ"), "expected a count"),
    (WORSE, 'the last derivation has the limit L "9/2", not L "4"'),
    # Sums and rounding
    (("8 4 10", "8 5 10"), 'line 25, constraint 11 ("left"): it does not follow from the sum'),
    (("left L 4", "left L 3"), 'the limit L "4", not L "3"'),
    (("left L 4", "left G 4"), 'the limit L "4", not G "4"'),
    (("left L 4", "left E 4"), 'the limit L "4", not E "4"'),
    (("9 4 1 1/2", "9 4 0 1/2"), "wrong sign"),
    (("{ rnd", "{ lin"), 'the limit L "3/2", not L "1"'),
    (("cut L 1", "cut L 0"), 'the limit L "1", not L "0"'),
    (("lin 2 9", "rnd 2 9"), "cannot be rounded"),
    # Cases
    (("wins G 1", "wins G 2"), "not k and k + 1"),
    (("wins G 1 1 0 1", "wins G 1 1 1 1"), "on the same sum"),
    (("wins G 1", "wins E 1"), "an upper and a lower limit"),
    (("wins G 1", "wins G 1/2", "loses L 0", "loses L -1/2"), "not whole"),
    (("1 0 1 { asm } 14\nl", "1 0 1/2 { asm } 14\nl", "10 9/2", "10 9", "G 1 1 0 1", "G 1 1 0 1/2"),
     "not whole"),
    (("11 10 13 12", "11 12 13 10"), "still assumes constraint 10"),
    (("11 10 13 12", "11 10 11 12"), "still assumes constraint 10"),
    (("11 10 13 12", "11 10 12 12"), "does not follow from constraint 12"),
    (("11 10 13 12", "12 12 11 10"), "does not follow from constraint 12"),
    (("uns 11 10 13 12", "lin 1 11 1"), "still assumes constraint 10"),
    (("uns 11 10 13 12", "asm"), "still assumes constraint 14"),
    (("uns 11 10 13 12", "uns 11 10 13"), "uns with four indices"),
    (("uns 11 10 13 12", "sol"), '"sol" is not accepted'),
    (("lin 2 9", "lin weak { 0 } 2 9"), '"weak" is not accepted'),
    (("lin 2 9", "lin incomplete 9"), '"incomplete" is not accepted'),
    (("both L 9/2 OBJ", "both L 9/2 3 0 9/2 1 4 2 4"), "the word OBJ"),
    # Indices and counts
    (("} 13", "} 12"), "constraint 9 is used after its stated last use"),
    (("} 13", "} 0"), "constraint 9 is used after its stated last use"),
    (("} 13", "} -2"), "neither -1 nor an index"),
    (("} 13", "} 2147483648"), "neither -1 nor an index"),
    (("} 13", "} 13 more"), "and then its last use"),
    (("9 4 1 1/2", "13 4 1 1/2"), '"13" is not the index of an earlier'),
    (("9 4 1 1/2", "-1 4 1 1/2"), '"-1" is not the index of an earlier'),
    (("2 9 4 1 1/2", "3 9 2 9 2 1 1/2"), "listed twice"),
    (("wins G 1 1 0 1", "wins G 1 2 0 5 0 1"), "listed twice"),
    (("wins G 1 1 0 1", "wins G 1 1 3 1"), "not the index of a variable"),
    (("wins G 1 1 0 1", "wins G 1 1 -1 1"), "not the index of a variable"),
    (("lin 2 9", "lin 99999999999 9"), "just that many pairs"),
    (("DER 6", "DER " + "9" * 99), "ends before the last derivation"),
    (("DER 6", "DER 5"), "the file goes on"),
    (("DER 6", "DER 0"), "at least one derivation"),
    # Text
    (("work.\n", "work.\r"), "carriage return"),
    (("cut L", "%cut L"), "comments may only"),
    (("cut L", "\x1b[2Jcut L"), "the byte 0x1b"),
    (("8 4 10", "8 ٤ 10"), "the byte 0xd9"),
    (("8 4 10", "8 4 1_0"), '"1_0" is not a whole number'),
    (("8 4 10", "8 +4 10"), '"+4" is not a whole number'),
    (("8 4 10", "8 4 1-0"), '"1-0" is not a whole number'),
    (("10 9/2", "10 4.5"), '"4.5" is not a whole number'),
    (("10 9/2", "10 -9/-2"), "not a whole number or a fraction"),
    (("10 9/2", "10 1/0"), "lowest terms"),
    (("10 9/2", "10 18/4"), "lowest terms"),
    (("10 9/2", "10 " + "9" * 4001), "more than 4000 characters"),
    (("4 10 9/2", f"1/{2**9000} 10 1/{3**6000}"), "common denominator"),
    (("loses L 0", f"loses L 1/{2**9000}", "cut L 1", f"cut L {3**3500 + 1}/{3**3500}",
      "8 4 10", "9 4 10"), "common denominator"),
]  # fmt: skip


@pytest.mark.parametrize(("changes", "cause"), FLAWS, ids=range(len(FLAWS)))
def test_a_flaw_is_refused_for_its_own_cause(refusal, changes, cause):
    assert cause in refusal(changed(SALE_PROOF, *changes))


@pytest.mark.parametrize(
    ("step", "sound", "too_strong"),
    [
        ("L %s 1 0 1 { rnd 2 9 1/2 1 1/2 }", 0, -1),  # from x <= 3/4
        ("G %s 1 0 -1 { rnd 2 9 -1/2 1 -1/2 }", 0, 1),  # from -x >= -3/4
        ("G %s 1 0 1 { rnd 2 9 1/2 0 1/2 }", 1, 2),  # from x >= 1/4
        ("L %s 1 0 -1 { rnd 2 9 -1/2 0 -1/2 }", -1, -2),  # from -x <= -1/4
        ("E %s 1 0 1 { rnd 1 9 1 }", "1/2", 1),
    ],
)
def test_a_limit_is_rounded_to_the_next_whole_number(check, refusal, step, sound, too_strong):
    proof = changed(TENDER_PROOF, "DER 6", "DER 8") + f"r {step} -1\nend G 1 0 {{ lin 1 14 1 }} -1"
    assert check(proof % sound, TENDER).status == "infeasible"
    assert "does not follow" in refusal(proof % too_strong, TENDER)


@pytest.mark.slow
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_proof_that_is_cut_off_anywhere_is_refused(refusal, pack):
    stored = pack(SALE_PROOF.rstrip().encode())
    for length in range(len(stored)):
        assert "proof, line " in refusal(stored[:length])


def test_damaged_gzip_data_is_refused_even_after_the_last_line(refusal):
    stored = gzip.compress(SALE_PROOF.encode())
    for damaged in (stored[:-8] + bytes(8), stored + b"more", stored[:10] + b"\xff" * 99):
        assert "the gzip data is damaged" in refusal(damaged)


def test_a_line_is_read_no_further_than_its_limit(refusal, monkeypatch):
    monkeypatch.setattr(text, "LONGEST_LINE", 1000)
    assert "line 1: the line has more than 1000" in refusal(gzip.compress(b"% " * 10**6)[:-20])


def test_no_line_is_split_into_more_words_than_the_auction_can_need(refusal):
    lines = SALE_PROOF[SALE_PROOF.index("VER") :].splitlines()
    for at, line in enumerate(lines):
        proof = "\n".join([*lines[:at], line + " 12" * 20_000, *lines[at + 1 :]])
        assert f"line {at + 1}: the line has more than 100" in refusal(proof)


def test_the_room_for_words_grows_with_the_auction_and_the_proof(check, monkeypatch):
    monkeypatch.setattr(text, "SPARE_WORDS", 8)
    assert check(SALE_PROOF).status == "optimal"


@pytest.mark.parametrize(
    "proof",
    [
        "\n" * 20_000 + SALE_PROOF,
        "% \n" * 20_000 + SALE_PROOF,
        SALE_PROOF + " \r\n" * 20_000,
        SALE_PROOF.replace("\n", "\n" * 1000),
    ],
    ids=["before", "comments", "after", "between"],
)
def test_lines_that_say_nothing_are_limited(refusal, proof):
    assert "blank lines and comments outnumber the others" in refusal(proof)


def test_a_blank_line_after_each_line_is_never_too_many(check, monkeypatch):
    monkeypatch.setattr(text, "SPARE_LINES", 2)
    assert check(SALE_PROOF.replace("\n", "\n\n")).status == "optimal"


@pytest.mark.slow
def test_a_derivation_leaves_the_memory_after_its_last_use(check):
    def peak(last_use):
        steps = [f"s L 9/2 OBJ {{ lin 1 {n - 1} 1 }} {last_use(n)}\n" for n in range(15, 3015)]
        proof = (changed(SALE_PROOF, "DER 6", "DER 3006") + "".join(steps)).encode()
        tracemalloc.start()
        try:
            check(proof)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(lambda n: n + 1) < peak(lambda n: -1) / 4


@pytest.mark.parametrize(
    ("bids", "cause"),
    [
        ([wdp.Bid({"a": 2}, "4.5"), *SALE.bids[1:]], 'not allowed: "a" is awarded beyond'),
        ([wdp.Bid(["a"], 7), *SALE.bids[1:]], 'value the solution at "7"'),
    ],
)
def test_the_judge_catches_a_statement_that_is_wrong(refusal, monkeypatch, bids, cause):
    wrong = statement.statement_of(table_of(SALE), weigh_shortfall=False)
    monkeypatch.setattr(checker, "statement_of", lambda *_, **__: wrong)
    assert cause in refusal(SALE_PROOF, wdp.Auction(bids))


@pytest.fixture
def files(tmp_path):
    wdp.write(SALE, tmp_path / "sale.json")
    (tmp_path / "proof").write_text(SALE_PROOF)
    return tmp_path / "sale.json", tmp_path / "proof"


def test_the_command_names_the_value_the_winners_and_the_checksum(command, files):
    digest = hashlib.sha256(files[1].read_bytes()).hexdigest()
    status, out, err = command("check", *files)
    assert (status, err) == (0, "")
    assert out.splitlines()[1:] == [
        "Revenue: 4.50",
        "Winning bids:",
        "  ab of Ash: 4.50 for a, b",
        f"SHA-256 of the proof: {digest}",
    ]
    assert json.loads(command("check", *files, "--json").out) == {
        **{"version": 1, "side": "sell", "status": "optimal", "value": 4.5, "short": 0},
        "winners": [{"id": "ab", "bidder": "Ash", "price": 4.5, "goods": {"a": 1, "b": 1}}],
        "sha256": digest,
        "doubts": [],
    }


def test_the_command_exits_with_1_unless_the_proof_holds(command, files):
    sale, proof = files
    assert command("check", sale, "missing")[:2] == command("check", sale, ".")[:2] == (1, "")
    assert command("check", "missing", proof).status == 2
    status, out, err = command("check", sale, proof, "--max-winners", 0, "--json")
    assert (status, json.loads(out)["status"]) == (1, "invalid")
    assert err == f"error: {json.loads(out)['error']}\n"
    assert "not of this auction" in err


def test_a_changed_price_is_named_by_its_bid(refusal):
    bids = [*SALE.bids[:2], wdp.Bid(["a", "c"], 3, id="ac")]
    assert '"4" for bid3 (the bid "ac"), not "3"' in refusal(SALE_PROOF, wdp.Auction(bids))


@pytest.mark.slow
def test_a_proof_of_another_auction_points_to_the_options(command, files):
    assert "the same files and options" in command("check", *files, "--max-winners", 0).err


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_proof_in_the_place_of_the_auction_is_recognised(command, files, pack):
    sale, proof = files
    proof.write_bytes(pack(SALE_PROOF.encode()))
    status, _, err = command("check", proof, sale)
    assert status == 2
    assert "this is a certificate; use hybrid-wdp check FILE PROOF" in err


def test_the_command_applies_a_scenario_and_spells_out_control_characters(command, files):
    bids = [wdp.Bid(["a", "b"], "4.5", bidder="\x1b[2J"), *SALE.bids[1:]]
    rule = wdp.Rule("winners", at_most=0, scenarios=["none"])
    wdp.write(wdp.Auction(bids, rules=[rule]), files[0])
    assert "0 of \\x1b[2J: 4.50" in command("check", *files).out
    assert command("check", *files, "--scenario", "none").status == 1


@pytest.mark.slow
def test_the_checker_imports_only_the_model_and_the_statement():
    checking, stating = "hybrid_wdp.certificates.checking", "hybrid_wdp.certificates.statement"
    allowed = {
        "certificates.checking": (checking, stating),
        "certificates.statement": ("hybrid_wdp.formulation",),
    }
    for own, imported in imports_by_module():
        for part in filter(lambda part: is_within(own, part), allowed):
            common = "hybrid_wdp.model", "numpy", *sys.stdlib_module_names
            assert is_within(imported, *allowed[part], *common), f"{own} imports {imported}"


@pytest.mark.slow
def test_checking_loads_no_compiler_and_no_solver(tmp_path):
    wdp.write(TENDER, tmp_path / "tender.json")
    (tmp_path / "proof").write_text(TENDER_PROOF)
    command = [sys.executable, "-X", "importtime", "-m", "hybrid_wdp", "check"]
    done = subprocess.run(
        [*command, tmp_path / "tender.json", tmp_path / "proof"], capture_output=True, text=True
    )
    assert (done.returncode, "no award meets the terms" in done.stdout) == (0, True)
    loaded = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "hybrid_wdp.certificates.checking" in loaded
    unwanted = "numba", "llvmlite", "ortools", "pulp"
    assert [name for name in loaded if is_within(name, *unwanted)] == []
