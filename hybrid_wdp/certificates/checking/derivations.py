"""Reading constraints, and checking that each derived one follows from earlier ones."""

from collections import defaultdict

from hybrid_wdp.certificates.checking import logic
from hybrid_wdp.certificates.checking.logic import SENSES, Constraint, Flaw, Terms
from hybrid_wdp.certificates.checking.text import Lines, integers, number, pairs
from hybrid_wdp.model.errors import quote

#: The last use of a constraint that is kept to the end.
KEPT = -1
#: `viprchk` holds an index in 32 bits.
LARGEST_INDEX = 2**31 - 1
_OTHER_REASONS = ("sol", "weak", "incomplete")


class Reasoner:
    """Holds the constraints that may still be used, each under its index."""

    def __init__(self, lines: Lines, names: list[str], objective: Terms) -> None:
        self._lines, self._names, self.objective = lines, names, objective
        self._known: dict[int, Constraint] = {}
        self._last_used_by = defaultdict[int, list[int]](list)
        self._index = 0

    def read_given(self) -> tuple[str, Constraint]:
        """A constraint of the problem. The caller must check that it is the auction's."""
        words = self._lines.take("the last constraint", len(self._names))
        given = self._constraint(words)
        self._keep(given, KEPT)
        return words[0], given

    def read_derived(self) -> Constraint:
        words = self._lines.take("the last derivation", len(self._names) + len(self._known))
        opening = words.index("{") if "{" in words else 0
        if not 0 < opening < len(words) - 3 or words[-2] != "}":
            raise Flaw("expected a constraint, then { a reason }, and then its last use")
        claim = self._constraint(words[:opening])
        claim.assumptions = self._justify(claim, words[opening + 1], words[opening + 2 : -2])
        (last_use,) = integers(words[-1:])
        if not KEPT <= last_use <= LARGEST_INDEX:
            raise Flaw(f"the last use {quote(last_use)} is neither -1 nor an index")
        self._keep(claim, last_use)
        return claim

    def _constraint(self, words: list[str]) -> Constraint:
        self._lines.constraint = f"constraint {self._index} ({quote(words[0])})"
        if words[0].startswith("%"):
            raise Flaw("comments may only come before VER")
        if len(words) < 4 or words[1] not in SENSES:
            raise Flaw("expected a name, then L, E or G, then a limit, and then the terms")
        limit = number(words[2])
        terms = self.objective if words[3:] == ["OBJ"] else terms_of(words[3:], len(self._names))
        common = logic.common_denominator(
            {number.denominator for number in (limit, *terms.values())}
        )
        return Constraint(SENSES[words[1]], limit, terms, denominator=common)

    def _justify(self, claim: Constraint, reason: str, words: list[str]) -> frozenset[int]:
        """Check the reason for a claim, and return the assumptions that the claim rests on."""
        for word in (reason, *words[:1]):
            if word in _OTHER_REASONS:
                raise Flaw(f"the reason {quote(word)} is not accepted; use asm, lin, rnd and uns")
        if reason == "asm" and not words:
            return frozenset([self._index])
        if reason in ("lin", "rnd"):
            total = self._sum(words)
            total = logic.rounded(total) if reason == "rnd" else total
            self._require_implied(claim, total, "the sum")
            return total.assumptions
        if reason == "uns" and len(words) == 4:
            first, first_case, second, second_case = integers(words)
            logic.require_split(*self._look_up([first_case, second_case]))
            one, other = self._look_up([first, second])
            self._require_implied(claim, one, f"constraint {first}")
            self._require_implied(claim, other, f"constraint {second}")
            return (one.assumptions - {first_case}) | (other.assumptions - {second_case})
        raise Flaw("the reason must be asm alone, lin or rnd with a sum, or uns with four indices")

    def _sum(self, words: list[str]) -> Constraint:
        indices, multipliers = pairs(words)
        divisor = logic.common_denominator({factor.denominator for factor in multipliers})
        if divisor > 1:
            multipliers = [
                factor.numerator * (divisor // factor.denominator) for factor in multipliers
            ]
        return logic.combined(self._look_up(indices), multipliers, divisor)

    def _look_up(self, indices: list[int]) -> list[Constraint]:
        try:
            return [self._known[index] for index in indices]
        except KeyError as missing:
            (index,) = missing.args
        if 0 <= index < self._index:
            raise Flaw(f"constraint {index} is used after its stated last use")
        raise Flaw(f"{quote(index)} is not the index of an earlier constraint")

    def _require_implied(self, claim: Constraint, source: Constraint, what: str) -> None:
        if not source.implies(claim):
            how = difference(source, claim, self._names)
            raise Flaw(f"it does not follow from {what}, which has {how}")

    def _keep(self, constraint: Constraint, last_use: int) -> None:
        if last_use == KEPT or last_use > self._index:
            self._known[self._index] = constraint
        if last_use > self._index:
            self._last_used_by[last_use].append(self._index)
        for index in self._last_used_by.pop(self._index, ()):
            del self._known[index]
        self._index += 1


def terms_of(words: list[str], variables: int) -> Terms:
    indices, values = pairs(words)
    for index in indices:
        if not 0 <= index < variables:
            raise Flaw(f"{quote(index)} is not the index of a variable")
    return {index: value for index, value in zip(indices, values, strict=True) if value}


def difference(found: Constraint, wanted: Constraint, names: list[str]) -> str:
    """The first thing in which two constraints differ, for a message."""
    for variable in sorted(found.terms.keys() | wanted.terms.keys()):
        ours, theirs = found.terms.get(variable, 0), wanted.terms.get(variable, 0)
        if ours != theirs:
            return f"the coefficient {quote(ours)} for {names[variable]}, not {quote(theirs)}"
    letters = {sense: letter for letter, sense in SENSES.items()}
    has, wants = (f"{letters[side.sense]} {quote(side.limit)}" for side in (found, wanted))
    return f"the limit {has}, not {wants}"
