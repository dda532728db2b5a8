"""What only a real process shows: imports, pipes, a terminal and Ctrl-C."""

import json
import os
import signal
import subprocess
import sys

import pytest

import hybrid_wdp as wdp
from tests.auctions import EXAMPLE, hard_auction
from tests.processes import COMMAND, environment, processes_working_in, python

pytestmark = pytest.mark.slow

needs_linux = pytest.mark.skipif(sys.platform != "linux", reason="uses a pseudo-terminal and /proc")


@pytest.mark.parametrize("arguments", [["--help"], ["--version"], ["solve", "--help"]])
def test_help_and_version_import_no_solver(arguments):
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], *arguments]
    done = subprocess.run(command, capture_output=True, text=True, env=environment(), check=True)
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "hybrid_wdp.cli" in imported
    assert not imported & {"numba", "ortools", "pulp"}
    assert "hybrid-wdp" in done.stdout


def test_a_dash_is_standard_input():
    command = [*COMMAND, "solve", "-", "--json"]
    out = subprocess.check_output(command, input=EXAMPLE.read_bytes(), env=environment())
    assert json.loads(out)["value"] == 10370.75


@pytest.mark.parametrize("module", ["numpy", "typer", "hybrid_wdp.model"])
@pytest.mark.parametrize(
    "start",
    [
        "from hybrid_wdp.cli import main; main()",
        "import runpy; runpy.run_module('hybrid_wdp', run_name='__main__')",
    ],
    ids=["script", "module"],
)
def test_ctrl_c_during_the_first_imports_ends_the_command_quietly(start, module):
    script = f"""
import signal, sys
def press(event, details):
    if event == "import" and details[0] == {module!r}:
        signal.raise_signal(signal.SIGINT)
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.addaudithook(press)
{start}
"""
    command = [sys.executable, "-c", script, "--version"]
    done = subprocess.run(command, capture_output=True, env=environment(), check=False)
    assert (done.returncode, done.stdout, done.stderr) == (130, b"", b"")


def test_no_submodule_hides_a_public_name():
    script = "import hybrid_wdp.payments, hybrid_wdp as wdp; print(callable(wdp.solve))"
    assert python(script) == "True\n"


def interrupt_on_seeing(text, arguments, **variables):
    """Run `solve --json` with a terminal for standard error, and press Ctrl-C once `text` shows."""
    screen, terminal = os.openpty()
    with subprocess.Popen(
        [*COMMAND, "solve", "--json", *map(str, arguments)],
        stdout=subprocess.PIPE,
        stderr=terminal,
        env=environment(TERM="xterm", COLUMNS=100, **variables),
        start_new_session=True,
        # A test runner in the background ignores Ctrl-C, and its children would too.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(terminal)
        try:
            shown = b""
            while text not in shown:
                shown += os.read(screen, 4096)
            os.killpg(process.pid, signal.SIGINT)
            out, _ = process.communicate(timeout=60)
        finally:
            process.kill()
            os.close(screen)
    assert process.returncode == 130
    return json.loads(out)


@needs_linux
def test_ctrl_c_at_the_live_line_prints_the_best_so_far_and_leaves_nothing(backend, tmp_path):
    wdp.write(hard_auction(), tmp_path / "hard.json")
    (scratch := tmp_path / "scratch").mkdir()
    arguments = [tmp_path / "hard.json", "--backend", backend]
    result = interrupt_on_seeing(b"   gap ", arguments, TMPDIR=scratch)
    assert result["stop"] == "interrupted"
    assert 0 < sum(bid["price"] for bid in result["winners"]) == result["value"] < result["bound"]
    assert not list(scratch.iterdir())
    assert not processes_working_in(scratch)


@needs_linux
def test_the_first_run_says_that_it_compiles_and_gives_way_to_ctrl_c(tmp_path):
    empty_cache = {"NUMBA_CACHE_DIR": tmp_path, "XDG_CACHE_HOME": tmp_path}
    result = interrupt_on_seeing(b"Compiling", [EXAMPLE, "--backend", "native"], **empty_cache)
    assert (result["stop"], result["value"] > 0) == ("interrupted", True)
