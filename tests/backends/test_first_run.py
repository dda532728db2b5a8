"""`auto` with kernels missing from the cache, in processes of its own."""

import json
import os
import shutil
import signal
import subprocess
import sys

import pytest

import hybrid_wdp as wdp
from hybrid_wdp.search.compiled.folders import folders
from tests.auctions import hard_auction, uniform_auction
from tests.processes import COMMAND, environment, processes_working_in, python, wait_until

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="looks for processes in /proc")

AUCTION = uniform_auction(0, bids=60, goods=20, size=3)
PRELUDE = """
import sys, hybrid_wdp as wdp
from hybrid_wdp.backends import compiler
from tests.auctions import EXAMPLE, hard_auction, uniform_auction
auction = uniform_auction(0, bids=60, goods=20, size=3)
"""


class Machine:
    """A folder to work in, with a cache of its own."""

    def __init__(self, folder):
        self.folder, self.cache = folder, folder / "cache"
        self.variables = {
            "NUMBA_CACHE_DIR": self.cache,
            "XDG_CACHE_HOME": self.cache,
            "HYBRID_WDP_WAIT_FOR_COMPILER": 0,
        }

    def run(self, script):
        return python(PRELUDE + script, cwd=self.folder, **self.variables).split()

    def start(self, auction, *arguments):
        wdp.write(auction, self.folder / "auction.json")
        return subprocess.Popen(
            [*COMMAND, "solve", "auction.json", "--json", *arguments],
            cwd=self.folder,
            stdout=subprocess.PIPE,
            env=environment(**self.variables),
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )

    def solve(self, auction, *arguments):
        return json.loads(self.start(auction, *arguments).communicate()[0])

    def functions(self):
        return {path.name for path in self.cache.glob("*/*/*-*")}

    def copy_kernels(self, but):
        for folder in filter(os.path.isdir, folders()):
            target, ignore = self.cache / "hybrid-wdp" / folder.name, shutil.ignore_patterns(*but)
            shutil.copytree(folder, target, ignore=ignore, dirs_exist_ok=True)


@pytest.fixture
def machine(tmp_path):
    return Machine(tmp_path)


@pytest.mark.slow
def test_cp_sat_answers_without_numba_and_no_process_is_left(machine):
    script = """
result = wdp.solve(auction)
print(result.status, result.value, *result.proved_by, "numba" in sys.modules)
print(compiler.is_compiling("sales"))
"""
    best = str(wdp.solve(AUCTION).value)
    assert machine.run(script) == ["optimal", best, "cpsat", "False", "True"]
    assert not processes_working_in(machine.folder)


@pytest.mark.slow
def test_a_tiny_auction_is_proved_by_ourselves_and_so_verified_by_cp_sat(machine):
    script = """
result = wdp.solve(tiny := wdp.read(EXAMPLE))
print(result.status, result.value, result.backend, "ortools" in sys.modules)
print(wdp.verify(tiny, result).backend, "numba" in sys.modules)
"""
    assert machine.run(script) == ["optimal", "10370.75", "native", "False", "cpsat", "False"]


@pytest.mark.slow
def test_cp_sat_answers_a_tender_while_the_search_of_programs_compiles(machine):
    script = """
tender = wdp.Tender(auction.bids, surplus=True)
result = wdp.solve(tender, ties="earliest")
print(result.status, *result.proved_by, "numba" in sys.modules, compiler.is_compiling("programs"))
print(wdp.verify(tender, result).backend)
"""
    assert machine.run(script) == ["optimal", "cpsat", "False", "True", "cbc"]


@pytest.mark.slow
def test_a_program_that_keeps_solving_tenders_ends_up_on_our_engines(prepared, machine):
    machine.copy_kernels(but=["*._sum_rows-*", "*._transpose-*"])
    script = """
import hybrid_wdp.backends.cpsat  # Importing it can take longer than compiling those two.
tender = wdp.Tender(auction.bids, surplus=True)
first = last = wdp.solve(tender)
while last.backend == "cpsat":
    last = wdp.solve(tender)
print(first.backend, first.value == last.value, compiler.compiler_of("programs").succeeded)
"""
    assert machine.run(script) == ["cpsat", "True", "True"]


@pytest.mark.slow
def test_each_short_command_after_the_first_adds_to_the_cache(machine):
    machine.solve(AUCTION)
    for _ in range(2):
        before = machine.functions()
        script = "compiler.LONGEST_LIFE = 600; print(wdp.solve(auction).backend)"
        assert machine.run(script) == ["cpsat"]
        assert machine.functions() > before


@pytest.mark.slow
def test_a_time_limit_holds(machine):
    result = machine.solve(hard_auction(), "--time-limit", "0.3")
    assert (result["stop"], result["backend"], result["value"] > 0) == ("time_limit", "cpsat", True)
    assert not processes_working_in(machine.folder)


@pytest.mark.slow
@pytest.mark.parametrize("ending", ["SIGINT", "SIGKILL"])
def test_the_compiler_ends_with_the_command_and_what_it_finished_is_kept(machine, ending):
    with machine.start(hard_auction(), "--threads", "1") as process:
        try:
            wait_until(machine.functions)
            assert len(processes_working_in(machine.folder)) == 2
            process.send_signal(signal.Signals[ending])
            out, _ = process.communicate(timeout=120)
        finally:
            process.kill()
    wait_until(lambda: not processes_working_in(machine.folder))
    assert machine.functions()
    assert not any("tree.explore" in name for name in machine.functions())
    if ending == "SIGINT":
        assert (process.returncode, json.loads(out)["stop"]) == (130, "interrupted")


@pytest.mark.slow
def test_a_solve_changes_over_when_the_kernels_are_ready(prepared, machine):
    machine.copy_kernels(but=["*._label-*"])
    script = """
def stop_once_on_our_engines(progress):
    if annealed:
        raise KeyboardInterrupt
from hybrid_wdp.search.engines.local.annealing import Annealing
annealed, advance = [], Annealing.advance
Annealing.advance = lambda *arguments: annealed.append(1) or advance(*arguments)
try:
    wdp.solve(hard_auction(), threads=1, on_progress=stop_once_on_our_engines)
except wdp.Interrupted as stopped:
    print(stopped.result.stats["stand_ins"])
print(wdp.solve(auction).backend, compiler.compiler_of("sales").succeeded)
"""
    assert machine.run(script) == ["1", "native", "True"]


@pytest.mark.slow
@pytest.mark.parametrize("trouble", ["sys.executable = '/no/python'", "folders._store = nowhere"])
def test_with_no_compiler_beside_it_a_busy_program_compiles_for_itself(prepared, machine, trouble):
    machine.copy_kernels(but=["*._label-*"])
    script = f"""
from hybrid_wdp.search.compiled import folders
def nowhere(path, data):
    raise PermissionError
{trouble}
print(wdp.solve(auction).backend, compiler.is_compiling("sales"))
compiler.PATIENCE_SECONDS = 1e-9
print(wdp.solve(auction).backend)
"""
    assert machine.run(script) == ["cpsat", "False", "native"]


@pytest.mark.slow
def test_without_or_tools_a_solve_waits_for_our_engines(prepared, machine):
    machine.copy_kernels(but=["*._label-*"])
    script = "sys.modules['ortools'] = None; print(wdp.solve(auction).proved_by[-1])"
    assert machine.run(script) == ["native"]


@pytest.mark.slow
def test_ties_and_payments_do_not_wait_for_the_simplex(prepared, machine):
    machine.copy_kernels(but=["*.engines.*"])
    script = """
sys.executable, compiler.PATIENCE_SECONDS = "", 600
wdp.write(auction, "a.json")
sys.argv[1:] = ["solve", "a.json", "--json", "--ties", "earliest", "--payments", "vcg"]
from hybrid_wdp.cli import main
main()
"""
    cold = json.loads(" ".join(machine.run(script)))
    result = wdp.solve(AUCTION, ties="earliest")
    assert cold["payments"] == wdp.compute_payments(AUCTION, result, "vcg")
    assert not any(".engines." in name for name in machine.functions())


@pytest.mark.slow
def test_verify_on_the_command_line_waits_so_that_cp_sat_is_the_second_solver(prepared, machine):
    machine.copy_kernels(but=["*._label-*"])
    result = machine.solve(AUCTION, "--verify")
    assert (result["proved_by"], result["verified_by"]) == (["native"], "cpsat")


@pytest.mark.slow
def test_a_forked_process_does_not_keep_the_compiler_alive(machine):
    script = """
import os
wdp.solve(wdp.read(EXAMPLE))
process = compiler.compiler_of("sales").process
held, release = os.pipe()
if not os.fork():
    os.close(release)
    os.read(held, 1)
    os._exit(0)
process.stdin.close()
print(process.wait())
"""
    assert machine.run(script) == ["1"]
