"""The papers whose experiments can be run again."""

import contextvars
import importlib
from collections.abc import Iterator
from concurrent.futures import Executor

from hybrid_wdp.experiments.findings import Finding
from hybrid_wdp.experiments.papers.runs import current_executor
from hybrid_wdp.model.errors import unknown_choice

#: Each paper by its authors, with the methods by which it can be named too.
PAPERS = {
    "nandy-mahanti": ("its",),
    "singh-sen-sarkar": ("lsmu",),
    "gonen-lehmann": ("bnb",),
    "mito-fujita": ("lds", "greedy"),
    "ono-nishiyama-horiuchi": ("live", "cass"),
}


def paper_named(given: str) -> str:
    """A paper can be named by all its authors, by the first, or by its method."""
    word = given.strip().lower().replace("_", "-")
    for paper, methods in PAPERS.items():
        if word in methods or f"{paper}-".startswith(f"{word}-") or word.startswith(f"{paper}-"):
            return paper
    raise unknown_choice("paper", given, PAPERS)


def reproduce(paper: str, *, quick: bool, executor: Executor | None = None) -> Iterator[Finding]:
    module = importlib.import_module(f"{__package__}.papers.{paper.replace('-', '_')}")
    findings, context = module.reproduce(quick), contextvars.copy_context()
    context.run(current_executor.set, executor)
    return iter(lambda: context.run(next, findings, None), None)
