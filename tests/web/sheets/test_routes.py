"""Clearing a sheet through the routes: the command's results, the limits, and the processes."""

import json
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import httpx
import psutil
import pytest

from hybrid_wdp.web import limits
from hybrid_wdp.web.sheets.routes import EXAMPLES_FOLDER
from tests.auctions import ROOT
from tests.processes import COMMAND, environment, wait_until
from tests.web.serving import Site
from tests.web.sheets.sheets import (
    API,
    DOUBTFUL,
    TENDER,
    finished,
    hard_sale,
    searching,
    started,
    uploaded,
    workers_of,
)

ROUTES = ["routes.csv", "--buy", "--discounts", "routes-discounts.csv"]
ROUTES += ["--rules", "routes-rules.csv"]


def example(site, name, **more):
    given = site.ok("POST", f"{API}/examples/{name}")
    return {**given, "files": {kind: file["id"] for kind, file in given["files"].items()}, **more}


def timeless(text):
    return re.sub(r'"seconds": [^,]*|"stats": \{.*?\}', "", text)


def test_the_examples_are_those_of_the_docs():
    for file in EXAMPLES_FOLDER.iterdir():
        assert file.read_bytes() == (ROOT / "data" / file.name).read_bytes()


@pytest.mark.slow
def test_the_downloads_and_the_explanation_are_those_of_the_commands(site, command):
    shutil.copytree(EXAMPLES_FOLDER, ".", dirs_exist_ok=True)
    plan = {"payments": "vcg", "ties": "earliest", "rule_costs": True, "scenario": "Fewer firms"}
    rules = [{"measure": "winners", "at_most": "4"}]
    path = started(site, example(site, "routes", plan=plan | {"top": 3}, rules=rules))
    words = [*ROUTES, "--ties", "earliest", "--scenario", "Fewer firms", "--max-winners", "4"]
    steps = ["--payments", "vcg", "--rule-costs", "--top", "3"]
    command("solve", *words, *steps, "-o", "r.html", "-o", "r.json")
    why = command("explain", *words, "Beech/Route 6", "--json").out
    finished(site, path)
    for kind in ("html", "json"):
        given = site.ask("GET", f"{path}/result.{kind}").text
        assert timeless(given) == timeless(Path(f"r.{kind}").read_text())
    answer = site.ask("POST", f"{path}/explanations", {"bid": "Beech/Route 6"}).json()
    assert answer.pop("lines") and answer == json.loads(why)


@pytest.mark.slow
def test_a_program_gets_its_answer_with_the_open_doubts(site):
    path = finished(site, started(site, {"files": {"bids": uploaded(site, DOUBTFUL)}}))
    result = site.ok("GET", f"{path}/result.json")
    assert (result["value"], len(result["doubts"])) == (1100, 1)
    view = site.ask("GET", f"{path}/view").text
    assert "Zeta" in view and "--" not in view and "in a mapping" not in view


def test_no_award_names_its_conflict_and_has_no_downloads(site):
    path = finished(site, started(site, example(site, "routes", plan={"scenario": "More firms"})))
    view = site.ok("GET", f"{path}/view")
    assert view["report"] is None and "Five firms" in view["notes"][1]
    assert site.ask("GET", f"{path}/result.html").status_code == 409


@pytest.mark.slow
def test_a_long_search_leaves_the_rest_served_and_a_stop_keeps_the_best(site, monkeypatch):
    monkeypatch.setattr(site.app.state.desk.solving, "_most", 1)
    order = {"files": {"bids": uploaded(site, hard_sale())}, "plan": {"payments": "vcg"}}
    path = searching(site, started(site, order))
    assert [worker.nice() >= 15 for worker in workers_of()] == [True]
    assert site.ask("POST", f"{API}/clearings", order).status_code == 429
    assert site.ok("POST", f"{API}/readings", example(site, "berths"))["readable"]
    assert site.ask("GET", f"{path}/view").status_code == 409

    seen = site.ok("POST", f"{path}/stop")["progress"]["value"]
    assert site.ok("GET", f"{finished(site, path)}/view")["lacks_payments"]
    assert site.ask("GET", f"{path}/result.json").status_code == 409
    result = site.ok("GET", f"{path}/result.json?bids_as_payments=true")
    assert (result["status"], result["stop"]) == ("feasible", "interrupted")
    assert result["value"] >= seen > 0 and workers_of() == []


def test_work_that_nobody_wants_is_ended(site):
    order = {"files": {"bids": uploaded(site, hard_sale())}}
    path = started(site, order)
    wait_until(workers_of)
    site.ok("DELETE", path)
    assert workers_of() == [] and site.ask("GET", path).status_code == 404

    rows = "".join(f"B{n},{n + 1},Lot {n}\n" for n in range(200_000))
    order = {"files": {"bids": uploaded(site, f"bidder,price,goods\n{rows}")}}
    started_reading, lane = [], site.app.state.desk.reading
    start = lane.start
    lane.start = lambda task: started_reading.append(start(task)) or started_reading[0]
    with pytest.raises(httpx.ReadTimeout):
        site.post(f"{API}/readings", json=order, headers=site.bearer(), timeout=0.1)
    wait_until(lambda: started_reading and started_reading[0].outcome.done())
    assert started_reading[0].outcome.cancelled() and workers_of() == []


def test_a_worker_that_dies_is_a_failure_with_a_message(site):
    path = started(site, {"files": {"bids": uploaded(site, hard_sale())}})
    wait_until(workers_of)
    workers_of()[0].kill()
    answer = site.ask("GET", f"{finished(site, path)}/view")
    assert answer.status_code == 500 and "broke off" in answer.json()["error"]


@pytest.mark.slow
@pytest.mark.parametrize("end", ["interrupt", "kill"])
def test_no_search_outlives_the_server(tmp_path, end):
    if (end, sys.platform) == ("interrupt", "win32"):
        pytest.skip("Windows cannot send SIGINT to one process")
    words = [*COMMAND, "serve", tmp_path, "--port", "0", "--json"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, env=environment()) as process:
        try:
            ready = json.loads(process.stdout.readline())
            address = SimpleNamespace(url=ready["url"])
            server = SimpleNamespace(app=None, address=address, token=ready["token"])
            with Site(server, tmp_path) as site:
                searching(site, started(site, {"files": {"bids": uploaded(site, hard_sale())}}))
            (worker,) = workers_of(process.pid)
            if end == "kill":
                process.kill()
            else:
                process.send_signal(signal.SIGINT)
            process.wait(60)
        finally:
            process.kill()

    def has_ended():
        try:
            return worker.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    wait_until(has_ended)


def test_a_name_is_never_a_path_and_nothing_is_written(site, tmp_path):
    (tmp_path / "private.csv").write_text(TENDER)
    before = sorted(tmp_path.rglob("*"))
    assert site.ok("POST", f"{API}/files?name=../../x.csv", b"a")["name"] == "x.csv"
    for name in (str(tmp_path / "private.csv"), "../private.csv", "-"):
        assert site.ask("POST", f"{API}/readings", {"files": {"bids": name}}).status_code == 404
    assert site.ask("POST", f"{API}/examples/..%2Froutes.py").status_code == 404
    assert sorted(tmp_path.rglob("*")) == before


def test_uploads_are_limited_and_the_least_used_are_forgotten(site, monkeypatch):
    monkeypatch.setattr(limits, "UPLOAD_BYTES", 1024)
    monkeypatch.setattr(limits, "KEPT_BYTES", 2048)
    assert site.ask("POST", f"{API}/files", b"x" * 1025).status_code == 413
    first, _ = uploaded(site, b"x" * 1024), uploaded(site, b"y" * 1024)
    site.app.state.desk.uploads.get(first)
    third = uploaded(site, b"z" * 1024)
    assert list(site.app.state.desk.uploads.items) == [first, third]


def test_a_bad_order_is_refused_with_its_key(site):
    files = {"bids": uploaded(site, TENDER)}
    for more, named in [
        ({"files": []}, "files"),
        ({"options": {"supply": "lots.csv"}}, "options.supply"),
        ({"options": {"side": "rent"}}, "options.side"),
        ({"options": {"encoding": "zip"}}, "encoding"),
        ({"options": {"columns": {"cost": "Ash"}}}, "role"),
        ({"options": {"index": -1}}, "index"),
        ({"rules": [{"at_most": 2}]}, "rules.0.at_most"),
        ({"rules": [{}] * (limits.FORM_RULES + 1)}, "rules"),
        ({"options": {"sheets": "Bids"}}, "options.sheets"),
        ({"edits": [{"key": "side", "value": None}]}, "needs a value"),
        ({"edits": [{"key": "side", "value": "rent"}]}, "edits.0"),
        ({"edits": [{"key": "bids", "value": "x"}]}, "unknown key"),
        ({"edits": [{"key": "file", "value": "lots"}]}, "uploaded"),
        ({"edits": [{"key": "columns", "value": "price"}]}, "needs a subject"),
        ({"edits": [{"key": "fill", "value": "Lot"}]}, "cannot have"),
        ({"edits": [{"key": "encoding", "value": "zip"}]}, "encoding"),
        ({"edits": [{"key": "xor", "value": True}] * (limits.EDITS + 1)}, "edits"),
        ({"plan": {"time_limit": -1}}, "plan.time_limit"),
        ({"plan": {"payments": "vcg", "payment_step": 0}}, "step"),
        ({"plan": {"scenario": "A", "compare_scenarios": True}}, "not both"),
    ]:
        answer = site.ask("POST", f"{API}/clearings", {"files": files, **more})
        assert answer.status_code == 400 and named in answer.json()["error"]
