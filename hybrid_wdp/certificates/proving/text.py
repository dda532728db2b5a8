"""The sections of a certificate that come before its steps."""

from collections.abc import Iterator
from fractions import Fraction

from hybrid_wdp import __version__
from hybrid_wdp.certificates.proving.derivations import claim
from hybrid_wdp.certificates.statement import Statement
from hybrid_wdp.model.arrays import IntVector

NO_SOLUTION = b"RTP infeas\nSOL 0\n"


def problem(statement: Statement) -> Iterator[bytes]:
    variables = statement.variables
    values = [
        f"{position} {variable.value}"
        for position, variable in enumerate(variables)
        if variable.value
    ]
    lines = (
        f"% Written by hybrid-wdp {__version__}. To verify it: hybrid-wdp check AUCTION PROOF",
        "VER 1.0",
        f"VAR {len(variables)}",
        " ".join(variable.name for variable in variables),
        f"INT {len(variables)}",
        " ".join(map(str, range(len(variables)))),
        "OBJ max" if statement.maximise else "OBJ min",
        " ".join([str(len(values)), *values]),
        f"CON {2 * len(variables) + len(statement.rows)} {2 * len(variables)}",
    )
    yield "".join(f"{line}\n" for line in lines).encode()
    for name, sense, limit, terms in statement.constraints():
        yield b"%s %s\n" % (name.encode(), claim(sense, limit, terms, terms.values()))


def optimum(solution: IntVector, value: Fraction) -> bytes:
    levels = [f"{position} {level}" for position, level in enumerate(solution.tolist()) if level]
    award = " ".join(["award", str(len(levels)), *levels])
    return f"RTP range {value} {value}\nSOL 1\n{award}\n".encode()
