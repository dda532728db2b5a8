"""Small sheets of the kinds that buyers have, each with its right value and a mapping that gets it.

A row of `cases/expected.csv` needs its value, or else a doubt or a refusal with the text under
`doubt`. There, `*` is any text, and `none` means no doubt at all.
"""

import csv
import json
import shlex
import shutil
from decimal import Decimal
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow

FOLDER = Path(__file__).with_name("cases")
CASES = list(csv.DictReader((FOLDER / "expected.csv").read_text().splitlines()))
MAPPED = [case for case in CASES if case["value"] not in ("", "0")]
TERMS = ("--rules", "--discounts", "--max-lots", "--max-winners")


def each(cases):
    return pytest.mark.parametrize("case", cases, ids=lambda case: case["file"])


@pytest.fixture
def solve(command):
    shutil.copytree(FOLDER, ".", dirs_exist_ok=True)

    def solve(case, *options):
        outcome = command("solve", case["file"], "--json", *options)
        assert outcome.status in (0, 2)
        return json.loads(outcome.out, parse_float=Decimal) if outcome.status == 0 else outcome.err

    return solve


def terms_of(case):
    options = shlex.split(case["options"])
    return [word for n, flag in enumerate(options) if flag in TERMS for word in options[n : n + 2]]


@each(CASES)
def test_the_proposal_is_right_or_says_what_is_in_doubt(solve, case):
    result = solve(case, *shlex.split(case["options"]))
    said = result if isinstance(result, str) else " ".join(d["message"] for d in result["doubts"])
    is_right = not isinstance(result, str) and result["value"] == Decimal(case["value"] or -1)
    if case["doubt"] in ("", "none"):
        assert (is_right, said) == (True, "")
    else:
        assert is_right or (said and case["doubt"].strip("*").lower() in said.lower())


@each(MAPPED)
def test_a_short_mapping_gets_the_value_with_no_doubt(solve, case):
    mapping = Path(case["file"]).with_suffix(".toml")
    assert len((FOLDER / mapping).read_text().splitlines()) <= 25
    result = solve(case, "--mapping", mapping, "--strict", *terms_of(case))
    assert not isinstance(result, str), result
    assert (result["value"], result["status"]) == (Decimal(case["value"]), "optimal")


@each([case for case in CASES if case["doubt"] != "--encoding"])
def test_a_saved_proposal_reads_as_the_sheet_did(command, solve, case):
    options = shlex.split(case["options"])
    before = command("inspect", case["file"], *options, "--json", "--save-mapping", "saved.toml")
    after = command("inspect", case["file"], *terms_of(case), "--json", "--mapping", "saved.toml")
    assert (after.status, after.out) == (before.status, before.out)
    assert before.status == 0 or after.err.splitlines()[0] in before.err
