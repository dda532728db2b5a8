"""The papers whose experiments can be run again."""

import contextvars
from collections.abc import Callable, Iterator
from concurrent.futures import Executor

from hybrid_wdp.experiments.findings import Finding
from hybrid_wdp.experiments.papers.runs import after_each_run, current_executor
from hybrid_wdp.model.errors import unknown_choice

#: Each paper's name, made from its authors, and the methods that are other names for it.
PAPERS = {
    "nandy-mahanti": ("its",),
    "singh-sen-sarkar": ("lsmu",),
    "gonen-lehmann": ("bnb",),
    "mito-fujita": ("lds", "greedy"),
    "ono-nishiyama-horiuchi": ("live", "cass"),
}


def paper_named(given: str) -> str:
    """The paper that `given` names: by all its authors, by the first author, or by a method."""
    word = given.strip().lower().replace("_", "-")
    for paper, methods in PAPERS.items():
        if word in methods or f"{paper}-".startswith(f"{word}-") or word.startswith(f"{paper}-"):
            return paper
    raise unknown_choice("paper", given, PAPERS)


def reproduce(
    paper: str,
    *,
    quick: bool,
    executor: Executor | None = None,
    on_run: Callable[[], object] = lambda: None,
) -> Iterator[Finding]:
    """Run a paper's experiments, and yield each table or plot as soon as it is ready."""
    # Imported here so that the other commands start without loading the experiments.
    from hybrid_wdp.experiments.papers import (
        gonen_lehmann,
        mito_fujita,
        nandy_mahanti,
        ono_nishiyama_horiuchi,
        singh_sen_sarkar,
    )

    experiments = {
        "nandy-mahanti": nandy_mahanti.reproduce,
        "singh-sen-sarkar": singh_sen_sarkar.reproduce,
        "gonen-lehmann": gonen_lehmann.reproduce,
        "mito-fujita": mito_fujita.reproduce,
        "ono-nishiyama-horiuchi": ono_nishiyama_horiuchi.reproduce,
    }
    findings, context = experiments[paper](quick), contextvars.copy_context()
    context.run(current_executor.set, executor)
    context.run(after_each_run.set, on_run)
    return iter(lambda: context.run(next, findings, None), None)
