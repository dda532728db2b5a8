import subprocess

import pytest

import hybrid_wdp as wdp
from hybrid_wdp.experiments.logbook import key_of
from tests.auctions import from_pairs, hard_auction, small_auction
from tests.processes import COMMAND, environment, processes_working_in, wait_until

AUCTIONS = {"first": small_auction(1), 'z\n"入札"': small_auction(2)}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "results.csv"


def resumed(path, auctions=AUCTIONS, methods=("greedy", "bnb"), **options):
    """The comparison, and the trials that had to be run for it."""
    ran = []
    comparison = wdp.compare(
        auctions, methods, output=path, resume=True, on_trial=lambda t, _: ran.append(t), **options
    )
    return comparison, ran


def test_each_row_is_in_the_file_when_it_is_announced(path):
    def check(trial, total):
        assert wdp.read_comparison(path)[-1] == trial

    assert len(wdp.compare(AUCTIONS, ["greedy", "bnb"], seeds=2, output=path, on_trial=check)) == 8


@pytest.mark.slow
def test_a_last_row_torn_anywhere_is_run_again_and_no_other(path):
    whole, ran = resumed(path)
    data = path.read_bytes()
    assert (len(ran), resumed(path)) == (4, (whole, []))
    for end in range(data.rindex(b'"z\n'), len(data) - len(b"\r\n")):
        path.write_bytes(data[:end])
        comparison, ran = resumed(path)
        assert list(map(key_of, ran)) == [key_of(whole[-1])]
        assert wdp.read_comparison(path) == comparison
        assert comparison[:-1] == whole[:-1]


@pytest.mark.parametrize(
    ("change", "message", "count"),
    [
        ({"time_limit": 9}, "the time limit has changed", 4),
        ({"threads": 2}, "the number of threads has changed", 4),
        ({"auctions": AUCTIONS | {"first": from_pairs(("a", 1))}}, '"first" has changed', 2),
    ],
)
def test_rows_that_no_longer_hold_are_set_aside_and_run_again(path, change, message, count):
    before, _ = resumed(path)
    with pytest.warns(wdp.AuctionWarning, match=message):
        after, ran = resumed(path, **change)
    assert len(ran) == count
    assert wdp.read_comparison(path) == after
    assert tuple(wdp.read_comparison(path.with_name("outdated-results.csv"))) == before[:count]


def test_a_narrower_study_keeps_the_other_rows_and_a_wider_one_adds_its_own(path):
    before, _ = resumed(path)
    after, ran = resumed(path, methods=["bnb", "auto"])
    assert [trial.method for trial in ran] == ["auto", "auto"]
    assert set(wdp.read_comparison(path)) == {*before, *after}


def test_a_run_that_failed_is_tried_again(path, tmp_path):
    assert resumed(path, [tmp_path / "late.json"], ["auto"])[0][0].status == "error"
    wdp.write(AUCTIONS["first"], tmp_path / "late.json")
    resumed(path, [tmp_path / "late.json"], ["auto"])
    assert [trial.status for trial in wdp.read_comparison(path)] == ["optimal"]


def test_resuming_needs_a_comparison_and_leaves_any_other_file_alone(path):
    with pytest.raises(wdp.InputError, match="only from its results file"):
        resumed(None)
    path.write_text("bidder,price\n")
    with pytest.raises(wdp.InputError, match="this is not a comparison"):
        resumed(path)
    assert path.read_text() == "bidder,price\n"


@pytest.mark.slow
def test_a_killed_study_leaves_no_worker_and_resumes_with_no_row_lost_or_doubled(path, command):
    wdp.write(hard_auction(), "hard.json")
    arguments = ["compare", "hard.json", "--seeds", "30", "--time-limit", "0.05", "--jobs", "2"]
    arguments += ["-o", path.name, "--resume"]
    others = processes_working_in(path.parent)
    with subprocess.Popen([*COMMAND, *arguments], env=environment()) as study:
        wait_until(lambda: path.exists() and path.read_bytes().count(b"\n") > 3)
        study.kill()
    wait_until(lambda: processes_working_in(path.parent) == others)
    saved = wdp.read_comparison(path)
    assert command(*arguments).status == 0
    assert [trial.seed for trial in wdp.read_comparison(path)] == list(range(30))
    assert len(saved) < 30
    assert set(saved) < set(wdp.read_comparison(path))
