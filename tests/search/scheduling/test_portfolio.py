"""The scheduler runs engines that it has never heard of."""

from collections import Counter

import pytest

import hybrid_wdp as wdp
from hybrid_wdp.backends import native
from hybrid_wdp.search.engines.catalogue import ENGINES
from hybrid_wdp.search.engines.dense_lp import search as lp_search
from hybrid_wdp.search.engines.protocol import Engine, Role
from tests.auctions import ROOT, uniform_auction
from tests.test_project import blocks

AUCTION = uniform_auction(2, bids=250, goods=60, size=4)


@pytest.fixture
def shuffle():
    """The engine of the recipe in the docs."""
    names = {}
    exec(blocks(ROOT / "docs" / "architecture.md", "python")[0], names)
    return names["Shuffle"]


class Quitter(Engine):
    role = Role.EXACT
    turns = 0

    @classmethod
    def suits(cls, structure):
        return True

    def advance(self, work):
        self.turns += 1
        return work

    def counters(self):
        return Counter(turns=self.turns)

    @property
    def gave_up(self):
        return self.turns == 3


@pytest.mark.slow
@pytest.mark.parametrize("suits", [True, False])
def test_a_new_engine_gets_turns_where_it_suits(monkeypatch, shuffle, suits):
    best = wdp.solve(AUCTION).value
    monkeypatch.setattr(lp_search, "SHORT_ROOT", 0)
    monkeypatch.setattr(native, "ENGINES", (*ENGINES, shuffle))
    if not suits:
        shuffle.suits = lambda structure: False
    result = wdp.solve(AUCTION, threads=1)
    assert (result.status, result.value) == ("optimal", best)
    assert ("shuffles" in result.stats) == suits


def test_an_engine_that_gives_up_gets_no_more_turns_and_proves_nothing(monkeypatch, shuffle):
    monkeypatch.setattr(native, "ENGINES", (Quitter, shuffle))
    result = wdp.solve(AUCTION, threads=1)
    assert (result.status, result.stop, result.stats["turns"]) == ("feasible", "finished", 3)
