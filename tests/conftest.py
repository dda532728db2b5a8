import gc
import importlib
import os
import signal
import sys
from typing import NamedTuple

import pytest

import hybrid_wdp as wdp
from hybrid_wdp.cli import main

# A test runner in the background ignores Ctrl-C, which several tests press.
signal.signal(signal.SIGINT, signal.default_int_handler)

# No test's outcome may depend on what is in the cache. Those of the first run switch this off.
os.environ["HYBRID_WDP_WAIT_FOR_COMPILER"] = "1"

# The package's own safe order, for the tests that import PuLP themselves.
importlib.import_module("hybrid_wdp.backends.cbc")


@pytest.fixture(params=["native", "cpsat", "cbc"])
def backend(request):
    return request.param


@pytest.fixture(scope="session")
def prepared():
    """Every kernel is in the cache."""
    wdp.prepare()


@pytest.fixture
def read_text(tmp_path):
    """Read an auction from text or bytes, saved under a name that says nothing of its format."""

    def read(content, **options):
        path = tmp_path / "input"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return wdp.read(path, **options)

    return read


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def command(monkeypatch, capsys, tmp_path):
    """Run the command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    # The command collects garbage seldom. Later tests would then pile up gigabytes of searches.
    monkeypatch.setattr(gc, "set_threshold", lambda *_: None)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["hybrid-wdp", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            main()
        return Outcome(ended.value.code or 0, *capsys.readouterr())

    return run
