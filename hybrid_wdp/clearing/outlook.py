"""All that is known of an auction's scenarios once they are solved."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from hybrid_wdp import wording
from hybrid_wdp.analysis import Scenario
from hybrid_wdp.clearing.doubts import Doubt
from hybrid_wdp.clearing.outcome import Clearing
from hybrid_wdp.formats.reading import Origin
from hybrid_wdp.model.auction import Auction
from hybrid_wdp.sheets.account import Account


@dataclass(frozen=True)
class Outlook:
    """An auction and its solved scenarios, the baseline first."""

    auction: Auction
    scenarios: Sequence[Scenario]
    origins: Sequence[Origin] = ()
    warnings: Sequence[str] = ()
    account: Account | None = None
    doubts: Sequence[Doubt] = ()

    @cached_property
    def words(self) -> wording.Words:
        return wording.words_for(self.auction)

    @cached_property
    def names(self) -> list[str]:
        taken = {name.casefold() for name in self.auction.scenarios}
        baseline = "(no scenario)" if "baseline" in taken else "Baseline"
        return [baseline if scenario.name is None else scenario.name for scenario in self.scenarios]

    @cached_property
    def clearings(self) -> list[Clearing | None]:
        return [
            Clearing(
                solved.auction,
                solved.result,
                doubts=self.doubts,
                scenario=solved.name,
                separators=True,
            )
            if solved.result
            else None
            for solved in self.scenarios
        ]

    def __iter__(self) -> Iterator[tuple[str, Scenario, Clearing | None]]:
        return zip(self.names, self.scenarios, self.clearings, strict=True)
