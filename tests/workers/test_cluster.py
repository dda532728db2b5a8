"""A real Dask scheduler and real workers, on 127.0.0.1 and with no dashboard."""

import os
import signal
import socket
import subprocess
import sys

import pytest
from distributed import Client, LocalCluster

import hybrid_wdp as wdp
from hybrid_wdp.workers import cluster
from tests.auctions import EXAMPLE, hard_auction, small_auction
from tests.processes import wait_until

PRIVATE = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
NO_PAGES = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}


@pytest.fixture(scope="module")
def client():
    options = {"n_workers": 2, "threads_per_worker": 1, "scheduler_kwargs": NO_PAGES, **PRIVATE}
    with LocalCluster(**options) as local, Client(local, set_as_default=False) as client:
        yield client


@pytest.mark.slow
def test_the_rows_are_the_same_with_jobs_and_on_a_cluster(client, command):
    # The workers have another working folder, and so could not open these.
    files = [f"{seed}.json" for seed in range(3)]
    for seed, file in enumerate(files):
        wdp.write(small_auction(seed, bids=40), file)
    rows = []
    for place in (["--jobs", 2], ["--cluster", client.scheduler.address]):
        name = f"{len(rows)}.csv"
        methods = ["--method", "auto", "--method", "lsmu:beta=3", "--seeds", 2]
        assert command("compare", *files, *methods, *place, "-o", name).status == 0
        rows.append([(t.instance, t.method, t.value) for t in wdp.read_comparison(name)])
    assert rows[0] == rows[1]
    assert [value > 0 for *_, value in rows[0]] == [True] * 12


def test_payments_are_the_same_on_a_cluster(client, command):
    arguments = ["solve", EXAMPLE, "--payments", "vcg", "-o"]
    command(*arguments, "here.csv")
    assert command(*arguments, "there.csv", "--cluster", client.scheduler.address).status == 0
    with open("here.csv") as here, open("there.csv") as there:
        assert here.read() == there.read()


def test_an_interrupted_study_frees_the_workers(client):
    def busy():
        return sum(client.run(lambda dask_worker: len(dask_worker.active_threads)).values())

    def press(trial, total):
        wait_until(busy)
        raise KeyboardInterrupt

    with cluster.Cluster(client.scheduler.address) as workers, pytest.raises(KeyboardInterrupt):
        wdp.compare([EXAMPLE, hard_auction()], executor=workers, on_trial=press)
    wait_until(lambda: not busy(), 30)


def test_a_killed_worker_loses_no_row(client, tmp_path):
    victims = list(client.run(os.getpid).values())[:1]

    def kill(trial, total):
        while victims:
            os.kill(victims.pop(), signal.SIGKILL)

    options = {"executor": client.get_executor(pure=False), "output": tmp_path / "rows.csv"}
    wdp.compare(hard_auction(), seeds=8, time_limit=0.1, on_trial=kill, **options)
    rows = wdp.read_comparison(tmp_path / "rows.csv")
    assert [(trial.seed, trial.status) for trial in rows] == [(n, "feasible") for n in range(8)]


@pytest.mark.slow
def test_a_scheduler_lost_midway_ends_the_study_with_its_rows_saved(tmp_path):
    options = {"n_workers": 1, "threads_per_worker": 1, "scheduler_kwargs": NO_PAGES, **PRIVATE}
    with (
        LocalCluster(**options) as local,
        cluster.Cluster(local.scheduler_address) as workers,
        pytest.raises(wdp.SolverError, match="workers"),
    ):
        wdp.compare(
            [EXAMPLE, hard_auction()],
            executor=workers,
            output=tmp_path / "rows.csv",
            on_trial=lambda *_: local.close(),
        )
    assert [trial.status for trial in wdp.read_comparison(tmp_path / "rows.csv")] == ["optimal"]


BARE_SCHEDULER = f"""
import sys
sys.modules["hybrid_wdp"] = None
from distributed import LocalCluster
with LocalCluster(n_workers=0, scheduler_kwargs={NO_PAGES}, **{PRIVATE}) as local:
    print(local.scheduler_address, flush=True)
    sys.stdin.read()
"""


@pytest.mark.slow
def test_a_scheduler_without_the_package_is_named(command):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen([sys.executable, "-c", BARE_SCHEDULER], **pipes, text=True) as scheduler:
        address = scheduler.stdout.readline().strip()
        outcome = command("compare", EXAMPLE, "--cluster", address)
        with Client(address, set_as_default=False) as own:
            (trial,) = wdp.compare(EXAMPLE, executor=own.get_executor(pure=False))
    assert outcome.status == 2
    assert f'the scheduler "{address}" needs hybrid-wdp' in outcome.err
    assert "the scheduler could not load the run" in trial.error


@pytest.mark.slow
@pytest.mark.parametrize("listens", [False, True])
def test_a_scheduler_that_does_not_answer_gets_one_message(command, monkeypatch, listens):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        if listens:
            ours.listen()
        outcome = command("compare", EXAMPLE, "--cluster", f"127.0.0.1:{ours.getsockname()[1]}")
    assert (outcome.status, outcome.err.count("\n")) == (2, 1)
    assert "no Dask scheduler answers" in outcome.err
