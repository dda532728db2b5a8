"""`hybrid-wdp serve` in a process of its own."""

import contextlib
import json
import os
import signal
import subprocess
import sys
import zipfile

import httpx
import pytest
from hatchling.builders.wheel import WheelBuilder

from hybrid_wdp.web.pages import STATIC
from tests.auctions import ROOT
from tests.processes import COMMAND, environment
from tests.web.serving import PATIENCE


@contextlib.contextmanager
def served(folder, **variables):
    arguments = [*COMMAND, "serve", "sales", "--port", "0", "--json"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(arguments, cwd=folder, env=environment(**variables), **pipes) as process:
        try:
            ready = json.loads(process.stdout.readline())
            headers = {"Authorization": f"Bearer {ready['token']}"}
            options = {"timeout": PATIENCE, "trust_env": False}
            with httpx.Client(base_url=ready["url"], headers=headers, **options) as client:
                yield process, client
        finally:
            process.kill()


@pytest.mark.slow
def test_an_answered_bid_survives_a_kill_and_no_token_is_logged(tmp_path):
    bid = {"id": "a", "goods": ["field"], "price": 5}
    with served(tmp_path) as (process, client):
        assert client.base_url.host == "127.0.0.1"
        client.post("/api/auctions", json={"name": "farm", "goods": {"field": 1}})
        token = client.post("/api/auctions/farm/bidders", json={"name": "Ann"}).json()["token"]
        ann = {"Authorization": f"Bearer {token}"}
        assert client.post("/api/auctions/farm/bids", json=bid, headers=ann).is_success
    with served(tmp_path) as (process, client):
        assert client.post("/api/auctions/farm/bids", json=bid, headers=ann).json()["repeated"]
        client.get(f"/nowhere?token={token}")
        with client.stream("GET", "/api/auctions/farm/events") as events:
            process.send_signal(signal.SIGINT)
            events.read()  # The stream is ended, and not cut off.
        out, err = process.communicate(timeout=PATIENCE)
        assert (process.returncode, out) == (130, "")
        assert [line for line in err.splitlines() if "search" not in line] == []


@pytest.mark.slow
def test_an_installed_uvloop_is_left_alone(tmp_path):
    (tmp_path / "uvloop.py").write_text("raise RuntimeError('it cannot start a process group')")
    with served(tmp_path, PYTHONPATH=f"{tmp_path}{os.pathsep}{ROOT}") as (_, client):
        assert client.get("/").is_success


@pytest.mark.slow
def test_a_wheel_serves_its_pages_outside_the_checkout(tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(installed := tmp_path / "installed")
    with open(installed / "hybrid_wdp/web/static/home.html", "a") as page:
        page.write("<!-- from the wheel -->")
    with served(tmp_path, PYTHONPATH=installed) as (_, client):
        assert "from the wheel" in client.get("/").text
        for file in STATIC.iterdir():
            path = f"/{file.stem}" if file.suffix == ".html" else f"/static/{file.name}"
            assert file.name == "home.html" or client.get(path).content == file.read_bytes()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["sales", "--public-url", "sale.example.org"], "must be a scheme and a host"),
        (["sales", "--public-url", "https://example.org/sale"], "with no path"),
        (["sales", "--host", ""], "--host is empty"),
        ([__file__], "this is a file"),
    ],
)
def test_a_bad_option_is_refused_before_anything_is_made(command, arguments, cause):
    outcome = command("serve", *arguments)
    assert outcome.status == 2 and cause in outcome.err and os.listdir() == []


def test_a_port_in_use_is_named(command, site):
    outcome = command("serve", "more", "--port", site.server.address.port)
    assert outcome.status == 2 and "is in use; choose another with --port" in outcome.err


def test_without_the_extra_it_says_what_to_install(command, monkeypatch):
    monkeypatch.delitem(sys.modules, "hybrid_wdp.web.server")
    monkeypatch.setitem(sys.modules, "uvicorn", None)
    assert 'pip install ".[web]"' in command("serve", "sales").err
