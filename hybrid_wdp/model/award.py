"""An award, and the lack of one."""

from collections.abc import Iterable, Mapping
from typing import Any

from hybrid_wdp.model.errors import HOW_TO_PROVE, quote_rule

#: The position of each winning bid, with the units awarded if it is divisible, and else `None`.
Award = Mapping[int, int | None]


class NoAward(Exception):
    """No award meets the terms, or, unless `proved`, none was found in time.

    `conflict` names rules and goods that cannot all be met, of which none can be left out. It is
    empty if time ran out before they were found.
    """

    def __init__(self, proved: bool, conflict: Iterable[str] = ()) -> None:
        self.proved, self.conflict = proved, tuple(conflict)
        names = ", ".join(map(quote_rule, self.conflict))
        if not proved:
            message = f"no award was found, though one may exist; {HOW_TO_PROVE}"
        elif not self.conflict:
            message = "there is no award; to learn which terms conflict, allow more time"
        elif len(self.conflict) > 1:
            message = f"there is no award, as these cannot all be met: {names}"
        else:
            message = f"there is no award, as {names} cannot be met"
        super().__init__(message)

    def __reduce__(self) -> tuple[Any, ...]:
        return NoAward, (self.proved, self.conflict)
