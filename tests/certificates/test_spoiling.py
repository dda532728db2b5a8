"""The prover's proofs, spoilt in many ways. None may pass for a wrong optimum."""

import copy
import random
import re
import shutil
import subprocess
from collections import Counter
from fractions import Fraction
from typing import NamedTuple

import pytest

import hybrid_wdp as wdp
from hybrid_wdp.certificates.statement import statement_of
from hybrid_wdp.model.auction import table_of
from tests import tenders
from tests.fuzzing import mutated


class Proof(NamedTuple):
    """A text, and the auction that it is offered for, with its best award by enumeration."""

    case: dict
    auction: wdp.Auction
    best: tenders.Worth | None
    text: str

    def changed(self, pattern, new, draw):
        """One match is replaced. There is no proof if nothing matches."""
        if found := list(re.finditer(pattern, self.text, re.M)):
            match = draw.choice(found)
            return self._replace(
                text=self.text[: match.start()] + new(match) + self.text[match.end() :]
            )
        return None


def offered_for(case, text):
    return Proof(case, tenders.build(case), tenders.best(case), text)


def pairs_case(seed, side):
    """Bids for pairs of goods at similar prices, so that the proof needs branches or cuts."""
    draw, goods = random.Random(seed), "abcde"
    bids = [
        {"goods": {g: draw.randint(1, 2) for g in draw.sample(goods, 2)}, "price": price}
        for price in draw.choices(range(20, 26), k=7)
    ]
    goods = [{"name": good, "supply" if side == "sell" else "demand": 2} for good in goods]
    return {"side": side, "goods": goods, "bids": bids}


@pytest.fixture(scope="module")
def proofs(tmp_path_factory):
    path, found = tmp_path_factory.mktemp("proofs") / "proof.vipr", []
    cases = [tenders.random_case(seed, most_bids=6) for seed in range(30)]
    for case in cases + [pairs_case(seed, side) for seed in range(8) for side in ("sell", "buy")]:
        proof = offered_for(case, "")
        result = proof.best and wdp.solve(proof.auction, backend="cpsat", threads=1)
        wdp.write_certificate(proof.auction, result, path)
        found.append(proof._replace(text=path.read_text()))
    return found


def spelt(terms):
    return " ".join([str(len(terms)), *(f"{index} {value}" for index, value in terms.items())])


def read(words):
    return dict(zip(map(int, words[1::2]), map(Fraction, words[2::2]), strict=True))


def untouched(proof, draw):
    return proof


def changed_multiplier(proof, draw):
    def change(match):
        terms = read(match[2].split())
        index = draw.choice(list(terms))
        terms[index] = draw.choice([0, -terms[index], terms[index] + 1, terms[index] / 2])
        return f"{match[1]} {spelt(terms)} }}"

    return proof.changed(r"(\{ lin|\{ rnd) ([1-9].*) \}", change, draw)


def missing_branch(proof, draw):
    return proof.changed(r"uns (\d+) (\d+) \d+ \d+", lambda m: f"lin 1 {m[1]} 1", draw)


def branch_used_twice(proof, draw):
    return proof.changed(r"(uns (\d+) \d+) \d+", lambda m: f"{m[1]} {m[2]}", draw)


def gap_between_branches(proof, draw):
    return proof.changed(r"G (\d+)(.*\{ asm)", lambda m: f"G {int(m[1]) + 1}{m[2]}", draw)


def early_last_use(proof, draw):
    return proof.changed(r"\} (\d+)$", lambda m: f"}} {int(m[1]) - 1}", draw)


def open_assumption(proof, draw):
    return proof.changed(r"\{.*\}(?= \S+\s*\Z)", lambda m: "{ asm }", draw)


def another_price(proof, draw):
    """A bid that can never fit is left alone, since its price is no part of the statement."""
    case = copy.deepcopy(proof.case)
    if not (fitting := re.findall(r"bid(\d+)_max L 1", proof.text)):
        return None
    bid = case["bids"][int(draw.choice(fitting)) - 1]
    bid["price"] = str(float(bid.get("price", 0)) + draw.choice([0.25, 1, 30]))
    return offered_for(case, proof.text)


def another_auction(proof, draw):
    return offered_for(tenders.random_case(draw.random(), most_bids=4), proof.text)


def claiming(proof, objective, solution):
    """All but the reasoning is made to agree. There is no proof if the claim is true."""
    value = sum(own * solution.get(n, 0) for n, own in objective.items())
    text = re.sub(r"(?m)^(OBJ m..\n).*", rf"\g<1>{spelt(objective)}", proof.text)
    text = re.sub(
        r"RTP.*\n.*\n.*", f"RTP range {value} {value}\nSOL 1\nbest {spelt(solution)}", text
    )
    text = re.sub(r"\S+( OBJ .*\s*\Z)", rf"{value}\1", text)
    statement = statement_of(table_of(proof.auction), weigh_shortfall="shortfall E" in text)
    is_true = value == proof.best.value + statement.penalty * proof.best.short
    return None if is_true else proof._replace(text=text)


def solution_of(proof):
    return read(re.search(r"SOL 1\n\S+ (.*)", proof.text)[1].split())


def objective_of(proof):
    statement = statement_of(table_of(proof.auction), weigh_shortfall="shortfall E" in proof.text)
    return {n: own.value for n, own in enumerate(statement.variables) if own.value}


def worse_solution(proof, draw):
    """A winner is left out."""
    if not (proof.best and (solution := solution_of(proof))):
        return None
    del solution[draw.choice(list(solution))]
    return claiming(proof, objective_of(proof), solution)


def better_loser(proof, draw):
    """A loser gets a price at which it wins, in the auction and in the proof's objective."""
    if not proof.best:
        return None
    case, solution = copy.deepcopy(proof.case), solution_of(proof)
    if not (losers := [bid for n, bid in enumerate(case["bids"]) if n not in solution]):
        return None
    draw.choice(losers)["price"] = 0 if case.get("side") == "buy" else 99
    forged = offered_for(case, proof.text)
    return forged.best and claiming(forged, objective_of(forged), solution)


def no_award_claimed(proof, draw):
    text = re.sub(r"RTP.*\n.*\n.*", "RTP infeas\nSOL 0", proof.text)
    return proof.best and proof._replace(text=re.sub(r". \S+ OBJ(?= .*\s*\Z)", "G 1 0", text))


def changed_word(proof, draw):
    """Only derivations are changed, since hardly any change before them can pass."""
    start = proof.text.index("\nDER")
    parts = re.split(r"(\s+)", proof.text[start:].strip())
    at = draw.randrange(0, len(parts), 2)
    near = [str(Fraction(parts[at]) + n) for n in (-1, 1) if re.fullmatch(r"[-\d/]+", parts[at])]
    parts[at] = draw.choice([*near * 4, *draw.choices(parts, k=2), *"0 -1 L G E lin rnd".split()])
    return proof._replace(text=f"{proof.text[:start]}\n{''.join(parts)}\n")


def changed_bytes_or_lines(proof, draw):
    return proof._replace(text=mutated(proof.text.encode(), draw).decode("latin-1"))


def changed_forgery(proof, draw):
    forged = draw.choice([worse_solution, better_loser, no_award_claimed])(proof, draw)
    return forged and draw.choice([changed_word, changed_multiplier])(forged, draw)


#: How often each is tried on each proof, and the least share of them that must be refused. Some
#: changes leave a proof sound, as where a branch does not use its assumption.
SPOILERS = {
    untouched: (1, 0),
    changed_multiplier: (6, 0.7),
    missing_branch: (2, 0.8),
    branch_used_twice: (2, 0.7),
    gap_between_branches: (2, 0.9),
    early_last_use: (2, 0.7),
    open_assumption: (1, 1),
    another_price: (2, 1),
    another_auction: (1, 1),
    worse_solution: (2, 1),
    better_loser: (2, 1),
    no_award_claimed: (1, 1),
    changed_word: (15, 0.5),
    changed_bytes_or_lines: (10, 0.7),
    changed_forgery: (4, 1),
}
each_spoiler = pytest.mark.parametrize("spoil", SPOILERS, ids=lambda spoil: spoil.__name__)


def verdicts(proofs, spoil, path):
    """Each spoilt proof and what it proves, if anything, while it lies at `path`."""
    draw = random.Random(spoil.__name__)
    for good in proofs * SPOILERS[spoil][0]:
        if proof := spoil(good, draw):
            path.write_bytes(proof.text.encode("latin-1"))
            try:
                yield proof, wdp.check_certificate(proof.auction, path)
            except wdp.InvalidCertificate:
                yield proof, None


@pytest.mark.slow
@each_spoiler
def test_whatever_is_accepted_is_the_optimum(proofs, spoil, tmp_path):
    tried = refused = 0
    for proof, checked in verdicts(proofs, spoil, tmp_path / "proof"):
        tried, refused = tried + 1, refused + (not checked)
        if checked:
            proved = None if checked.value is None else (checked.short, Fraction(checked.value))
            assert proved == proof.best, proof.text
    assert tried >= 20
    assert refused == 0 if spoil is untouched else refused >= SPOILERS[spoil][1] * tried


@pytest.mark.skipif(not shutil.which("viprchk"), reason="the authors' viprchk is not on the PATH")
def test_whatever_is_accepted_viprchk_accepts_too(proofs, tmp_path):
    path, accepted = tmp_path / "proof", Counter()
    for spoil in SPOILERS:
        for proof, checked in verdicts(proofs, spoil, path):
            if checked:
                done = subprocess.run(["viprchk", path], capture_output=True, timeout=60)
                assert done.returncode == 0, proof.text
                accepted[spoil] += 1
    assert accepted.total() > accepted[untouched] == len(proofs)
