"""The steps of a proof, which wait in a temporary file until it is known which are needed."""

from array import array
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from fractions import Fraction
from itertools import chain
from typing import IO

import numpy as np

from hybrid_wdp.model.arrays import IntVector

#: The claim that 0 is at most -1.
ABSURD = b"L -1 0"
_POLL_EVERY = 64


class TooLong(Exception):
    """The steps have passed their limit in bytes."""


class Solved(Exception):
    """What was to be refuted has a solution, here in terms of the statement's variables."""

    def __init__(self, solution: IntVector) -> None:
        self.solution = solution


def claim(sense: str, limit: int, variables: Collection[int], coefficients: Iterable[int]) -> bytes:
    """A constraint without its name, as the format spells it."""
    pairs = tuple(chain.from_iterable(zip(variables, coefficients, strict=True)))
    return (
        b"%s %d %d" % (sense.encode(), limit, len(variables)) + b" %d %d" * len(variables) % pairs
    )


class Derivations:
    """Each method that adds a step returns its number. The numbers below `given` are the rows'.

    `watch` is often told how many steps there are, and may raise to abandon the proof.
    """

    def __init__(
        self, spool: IO[bytes], given: int, most_bytes: float, watch: Callable[[int], object]
    ) -> None:
        self._spool, self._given, self._room, self._watch = spool, given, most_bytes, watch
        #: Each step is a line of the spool, with `%d` in the place of each of its premises.
        self._premises, self._starts = array("i"), array("q", [0])

    def __len__(self) -> int:
        return len(self._starts) - 1

    def poll(self) -> None:
        self._watch(len(self))

    def assume(self, claimed: bytes) -> int:
        return self._add(claimed + b" { asm }", ())

    def add_up(self, claimed: bytes, multipliers: Mapping[int, int | Fraction]) -> int:
        """The claim follows from the sum of these multiples of earlier steps."""
        return self._sum(b"lin", claimed, multipliers)

    def round(self, claimed: bytes, multipliers: Mapping[int, int | Fraction]) -> int:
        """As `add_up`, but the sum has whole coefficients, and its limit is rounded."""
        return self._sum(b"rnd", claimed, multipliers)

    def contradict(self, premises: list[int], multipliers: list[int]) -> int:
        """A faster `add_up` for the commonest step, which closes a node."""
        terms = b" %%d %d" * len(premises) % tuple(multipliers)
        return self._add(b"%s { lin %d%s }" % (ABSURD, len(premises), terms), premises)

    def join(self, claimed: bytes, one: tuple[int, int], other: tuple[int, int]) -> int:
        """Each case is a step that gives the claim, and an assumption. One of those two holds."""
        return self._add(claimed + b" { uns %d %d %d %d }", (*one, *other))

    def _sum(self, rule: bytes, claimed: bytes, multipliers: Mapping[int, int | Fraction]) -> int:
        terms = (" %%d %s" * len(multipliers) % tuple(multipliers.values())).encode()
        return self._add(b"%s { %s %d%s }" % (claimed, rule, len(multipliers), terms), multipliers)

    def _add(self, text: bytes, premises: Collection[int]) -> int:
        step = self._given + len(self)
        # No number of a step will be longer than this one's: two for the line, one for a premise.
        self._room -= len(text) + 4 + len(str(step)) * (len(premises) + 2) - 2 * len(premises)
        if self._room < 0:
            raise TooLong
        if step % _POLL_EVERY == 0:
            self.poll()
        self._spool.write(text + b"\n")
        self._premises.extend(premises)
        self._starts.append(len(self._premises))
        return step

    def section(self) -> Iterator[bytes]:
        """The `DER` section: the last step, and all that it rests on, numbered without gaps."""
        last_use = self._last_uses()
        needed = last_use > 0
        needed[: self._given] = needed[-1] = True
        numbers = needed.cumsum() - 1
        last_use = np.where(last_use > 0, numbers[last_use], -1)
        yield b"DER %d\n" % (numbers[-1] + 1 - self._given)
        self._spool.seek(0)
        for step, text in enumerate(self._spool, self._given):
            if step % _POLL_EVERY == 0:
                self.poll()
            if needed[step]:
                reason = text[:-1] % tuple(numbers[self._premises_of(step)].tolist())
                yield b"d%d %s %d\n" % (numbers[step], reason, last_use[step])

    def _last_uses(self) -> IntVector:
        """The last needed step that refers to each step, or 0."""
        last = self._given + len(self) - 1
        uses = np.zeros(last + 1, np.int64)
        for step in range(last, self._given - 1, -1):
            if step % _POLL_EVERY == 0:
                self.poll()
            if uses[step] or step == last:
                premises = self._premises_of(step)
                uses[premises[uses[premises] == 0]] = step
        return uses

    def _premises_of(self, step: int) -> IntVector:
        start, end = self._starts[step - self._given : step - self._given + 2]
        return np.array(self._premises[start:end], np.int64)
