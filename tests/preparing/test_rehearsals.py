"""`prepare` must compile every kernel, for every type that a solve calls it with."""

import ast
import contextlib
import importlib
import pickle

import pytest

import hybrid_wdp as wdp
from hybrid_wdp import preparing
from hybrid_wdp.certificates.proving.certificate import InMemory
from hybrid_wdp.preparing.rehearsals import STAGES
from hybrid_wdp.search.compiled.folders import PACKAGE, kernel_sources
from tests import tenders
from tests.auctions import SHAPES, extreme_auction, hard_auction, small_auction, uniform_auction
from tests.processes import python
from tests.search.compiled.test_sources import names_in


def compiled_functions(*marks):
    for path, text in kernel_sources().items():
        module = ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)
        for node in ast.parse(text).body:
            if any(names_in(mark) & set(marks) for mark in getattr(node, "decorator_list", [])):
                yield getattr(importlib.import_module(module), node.name)


def signatures():
    """For each function under `@kernel`, how many signatures this process has loaded."""
    return {kernel: len(kernel.signatures) for kernel in compiled_functions("kernel")}


def called_by_kernels():
    """A kernel that comes from the cache holds the code of these, and so does not load them."""
    callers = (compiled.py_func for compiled in compiled_functions("kernel", "inlined"))
    return {id(f.__globals__.get(name)) for f in callers for name in f.__code__.co_names}


def use_everything():
    large = [hard_auction(), uniform_auction(0, 13_000, 9000, 2), uniform_auction(0, 400, 40, 4, 5)]
    for auction in [
        *large,
        wdp.Tender(large[0].bids, surplus=True),
        wdp.generate("freight", goods=30, bids=200),
    ]:
        for threads in (1, 2):
            with contextlib.suppress(wdp.NoAward):
                wdp.solve(auction, time_limit=0.5, threads=threads)
    for seed in range(30):
        with contextlib.suppress(wdp.NoAward):
            tender = tenders.build(tenders.random_case(seed))
            wdp.write_certificate(tender, wdp.solve(tender, ties="earliest"), InMemory())
    for shape in SHAPES:
        for auction in (small_auction(1, shape, bids=40), extreme_auction(1, shape, bids=30)):
            auction = pickle.loads(pickle.dumps(auction, protocol=5))
            result = wdp.solve(auction, ties="earliest")
            wdp.compute_payments(auction, result, "core")
            wdp.explain(auction, result, auction.bids[0])
            wdp.h1(auction), wdp.projection_bound(auction)
            for method in ("its", "its:heuristic=hsan", "cass", "lds", "greedy", "lsmu", "bnb"):
                with contextlib.suppress(wdp.InputError):  # Some take only single units.
                    wdp.solve(auction, method=method, time_limit=1)
            live = wdp.LiveAuction(auction.supply)
            for bid in auction.bids:
                with contextlib.suppress(wdp.BidRefused):
                    live.submit(bid)
            live.quote(auction.goods[:2])


def report():
    for rehearse in STAGES.values():
        rehearse()
    rehearsed, inner = signatures(), called_by_kernels()
    use_everything()
    for kernel, count in signatures().items():
        if count > rehearsed[kernel] or not (count or id(kernel) in inner):
            print(kernel.py_func.__module__, kernel.py_func.__name__)


@pytest.mark.slow
def test_the_rehearsals_call_every_kernel_as_real_solves_do(prepared):
    """If a kernel is named here, add a solve that calls it to `preparing/rehearsals.py`."""
    assert python("from tests.preparing.test_rehearsals import report; report()") == ""


@pytest.mark.slow
def test_the_command_and_the_function_report_that_all_is_compiled(prepared, command):
    assert command("prepare")[:2] == (0, "All the searches are compiled for this machine.\n")
    steps = []
    wdp.prepare(on_progress=lambda *step: steps.append(step))
    assert steps == sorted(steps)
    assert steps[0][0] < steps[-1][0] == steps[-1][1] > len(signatures())


def test_with_nowhere_to_keep_the_kernels_it_says_so(monkeypatch, tmp_path):
    (blocked := tmp_path / "file").touch()
    for name in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME"):
        monkeypatch.setenv(name, str(blocked))
    with pytest.raises(wdp.SolverError, match="set NUMBA_CACHE_DIR"):
        wdp.prepare()


def test_a_compiler_that_fails_is_quoted(monkeypatch):
    monkeypatch.setattr(preparing, "STAGES", ["unknown"])
    with pytest.raises(wdp.SolverError, match="compiling failed: KeyError: 'unknown'"):
        wdp.prepare()
