"""A doubt about a reading, with what its remedies would do to the winners."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from hybrid_wdp.model.frozen import FrozenDict
from hybrid_wdp.sheets.complaints import Complaint, Remedy, complaint


class Doubt(NamedTuple):
    complaint: Complaint
    #: Whether a remedy would change the winners, for those where that was found out.
    changes_winners: Mapping[Remedy, bool] = FrozenDict()

    def lines(self) -> list[str]:
        """What is in doubt, and then each remedy."""
        lines: list[str] = [complaint(self.complaint.place, self.complaint.cause)]
        for remedy in self.complaint.remedies:
            advice = complaint("", "", remedy).removeprefix("; ")
            if (changes := self.changes_winners.get(remedy)) is not None:
                advice += f" (that would {'change' if changes else 'not change'} the winners)"
            lines.append(advice)
        return lines


def without_doubts(warnings: Iterable[str]) -> list[str]:
    return [text for text in warnings if not (isinstance(text, Complaint) and text.about)]
