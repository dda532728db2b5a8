"""The traps of PuLP and CBC. Bids in no row and colliding names are in the contract too."""

import subprocess
import sys
import tempfile

import pulp
import pytest

import hybrid_wdp as wdp
from hybrid_wdp.backends import cbc
from hybrid_wdp.search.control import Control
from tests.auctions import hard_auction, optimum, revenue, small_auction, uniform_auction
from tests.processes import COMMAND, environment, processes_working_in, python, wait_until

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses scripts and /proc")

BUNDLED = pulp.apis.coin_api.pulp_cbc_path
AUCTION = uniform_auction(0, bids=60, goods=20, size=3)


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """The temporary folder, with a space in its name."""
    folder = tmp_path / "my files"
    folder.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    return folder


@pytest.fixture
def stand_in(tmp_path, monkeypatch):
    """Put a shell script in the place of the bundled CBC."""

    def install(body):
        script = tmp_path / "stand-in"
        script.write_text(f'#!/bin/sh\n[ "$1" = -quit ] && exit 0\n{body}\n')
        script.chmod(0o755)
        monkeypatch.setattr(pulp.apis.coin_api, "pulp_cbc_path", str(script))

    return install


def answering(verdict, winners=()):
    lines = [f"{verdict} - objective value 0", *(f"{bid} x{bid} 1 0" for bid in winners)]
    return "printf '" + "\\n".join(lines) + f"\\n' > {cbc.SOLUTION}"


def test_cbc_minimises_without_a_gap_and_gets_the_options(stand_in, tmp_path):
    stand_in(f'cp model.mps {tmp_path}; echo "$@" > {tmp_path}/flags; exec {BUNDLED} "$@"')
    assert wdp.solve(AUCTION, backend="cbc", time_limit=1000, seed=4).status == "optimal"
    flags = (tmp_path / "flags").read_text()
    assert all(flag in flags for flag in ["-ratio 0.0 ", "-allow 0 ", "-sec 99", "Seed 5 "])
    assert "-preprocess off " in flags
    assert "-max" not in flags
    assert "x0        cost      -" in (tmp_path / "model.mps").read_text()


def test_the_writing_of_the_model_stops_at_the_time_limit(stand_in, monkeypatch):
    real, written = cbc.mps_pieces, []

    def pieces(model):
        for piece in real(model):
            written.append(piece)
            monkeypatch.setattr(Control, "seconds_left", 0)
            yield piece

    stand_in("exit 3")
    monkeypatch.setattr(cbc, "mps_pieces", pieces)
    result = wdp.solve(AUCTION, backend="cbc", time_limit=1000)
    assert (result.stop, result.value > 0, len(written)) == ("time_limit", True, 1)


def test_a_cbc_on_the_path_replaces_one_that_does_not_start(tmp_path, monkeypatch):
    broken = tmp_path / "for another processor"
    broken.write_bytes(b"\0\0\0\0")
    broken.chmod(0o755)
    monkeypatch.setattr(pulp.apis.coin_api, "pulp_cbc_path", str(broken))
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(wdp.SolverError, match="brew install cbc"):
        wdp.solve(AUCTION, backend="cbc")
    (tmp_path / "cbc").symlink_to(BUNDLED)
    assert wdp.solve(AUCTION, backend="cbc").status == "optimal"


def test_an_answer_after_a_time_limit_is_no_proof(stand_in):
    stand_in(f'{BUNDLED} "$@"; sed -i "1s/Optimal/Stopped on time/" {cbc.SOLUTION}')
    result = wdp.solve(AUCTION, backend="cbc")
    assert (result.status, result.value) == ("feasible", wdp.solve(AUCTION).value)


def test_optimal_within_a_gap_is_no_proof(stand_in):
    stand_in(f'{BUNDLED} "$@" > /dev/null')
    assert wdp.solve(AUCTION, backend="cbc", gap=0.01).status == "feasible"


def test_prices_beyond_its_precision_get_no_proof():
    auction = wdp.Auction(wdp.Bid([bid, (bid + 1) % 3], 10**14 + bid) for bid in range(3))
    result = wdp.solve(auction, backend="cbc")
    assert result.value <= 10**14 + 2 <= result.bound
    assert (result.status, result.stop) == ("feasible", "finished")


@pytest.mark.slow
def test_near_ties_at_the_limit_of_its_precision_are_proved_rightly():
    for seed in range(25):
        near = small_auction(seed, "single", "near ties", bids=22)
        bids = [
            wdp.Bid(bid.goods, bid.price // 10**9 * (cbc.LARGEST_EXACT_PRICE // 6) + bid.price % 10)
            for bid in near.bids
        ]
        result = wdp.solve(auction := wdp.Auction(bids), backend="cbc")
        assert (result.status, result.value) == ("optimal", optimum(auction))


def test_a_space_in_the_temporary_folder_works_and_nothing_is_left(scratch):
    assert wdp.solve(AUCTION, backend="cbc").status == "optimal"
    assert not list(scratch.iterdir())


def test_a_cbc_that_ignores_its_limit_is_killed(stand_in, scratch):
    stand_in("trap '' INT; exec sleep 600")
    result = wdp.solve(AUCTION, backend="cbc", time_limit=0.3)
    assert (result.stop, result.value > 0) == ("time_limit", True)
    assert not processes_working_in(scratch)
    assert not list(scratch.iterdir())


@pytest.mark.slow
def test_cbc_does_not_outlive_a_killed_parent(scratch, tmp_path):
    wdp.write(hard_auction(), tmp_path / "hard.json")
    command = [*COMMAND, "solve", str(tmp_path / "hard.json"), "--backend", "cbc"]
    with subprocess.Popen(command, env=environment(TMPDIR=scratch)) as parent:
        try:
            wait_until(lambda: len(processes_working_in(scratch)) == 2)
        finally:
            parent.kill()
    wait_until(lambda: not processes_working_in(scratch) and not list(scratch.iterdir()), 20)


@pytest.mark.parametrize(
    "answer",
    [answering("Optimal", range(60)), answering("Optimal", [0]), answering("Infeasible")],
    ids=["oversells", "false optimum", "infeasible"],
)
def test_a_wrong_answer_is_mended_and_proves_nothing(stand_in, answer):
    stand_in(answer)
    result = wdp.solve(AUCTION, backend="cbc")
    assert (result.status, result.stop) == ("feasible", "finished")
    assert 0 < revenue(AUCTION, result.winners) <= wdp.solve(AUCTION).value <= result.bound


def test_a_crash_is_an_error_that_quotes_the_log(stand_in):
    stand_in(f"echo out of luck; {answering('Optimal')}; exit 3")
    with pytest.raises(wdp.SolverError, match="out of luck"):
        wdp.solve(AUCTION, backend="cbc")


@pytest.mark.slow
def test_ortools_is_imported_before_pulp_imports_highspy(tmp_path):
    (tmp_path / "highspy.py").write_text(
        "import sys\nprint('ortools.sat.python.cp_model' in sys.modules)\nraise ImportError"
    )
    assert python("import hybrid_wdp.backends.cbc", cwd=tmp_path) == "True\n"
