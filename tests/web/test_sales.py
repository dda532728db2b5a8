"""The routes of a live sale, as a script uses them."""

import contextlib
import http.client
import json
import threading
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import pytest

import hybrid_wdp as wdp
from hybrid_wdp import live_requests
from hybrid_wdp.formats.json_text import dumps
from hybrid_wdp.live.evaluator import Evaluator
from hybrid_wdp.web import limits
from hybrid_wdp.web.sales import lifetime
from tests.processes import wait_until
from tests.web.serving import PATIENCE, Site, running, token_in


def test_a_sale_from_its_first_bid_to_its_report(site):
    sale = site.new_sale("Miller's farm, 2027", {"field": 1, "barn": 1}, min_increment=1)
    north = sale.token_for("north")
    whole = sale.post("bids", north, goods={"field": 1, "barn": 1}, price="13000.10")
    assert sale.post("quote", north, goods=["barn"])["to_win"] == Decimal("13000.10")
    low = site.ask("POST", f"{sale.path}/bids", {"goods": ["barn"], "price": 5})
    assert (low.status_code, low.json()["needed"]) == (409, 13001.1)

    assert sale.post("bids", id="slip", goods=["barn"], price=99000)["state"] == "winning"
    status = sale.post("void", id="slip", reason="misheard")
    assert status["states"] == {whole["id"]: "winning", "slip": "void"}
    assert site.ask("GET", f"{sale.path}/report").status_code == 400
    assert sale.post("end")["value"] == Decimal("13000.10")
    assert sale.refusal("bids", north, goods=["barn"], price=20000) == 409
    assert "north" in site.ask("GET", f"{sale.path}/report").text
    assert "misheard" in site.ask("GET", f"{sale.path}/record").text
    with wdp.LiveAuction.open(site.folder / "Miller's farm, 2027.db") as live:
        assert live.ended and live.states == status["states"]


def test_a_bid_sent_many_times_at_once_counts_once(site):
    sale = site.new_sale()
    ann = sale.token_for("Ann")
    with ThreadPoolExecutor(8) as pool:
        sent = [
            pool.submit(sale.post, "bids", ann, key="k", goods="1-3", price=5) for _ in range(8)
        ]
    assert sorted(future.result()["repeated"] for future in sent) == [False] + [True] * 7
    assert len(sale.status()["states"]) == 1


def test_watchers_learn_of_every_change_even_by_another_process(site):
    sale = site.new_sale()
    ann = sale.token_for("Ann")
    first = sale.post("bids", ann, goods=["1"], price=5)["id"]
    with sale.events(ann) as anns, sale.events() as owners:
        assert next(anns)["states"] == {first: "winning"}
        with wdp.LiveAuction.open(site.folder / "farm.db") as live:
            live.submit(wdp.Bid(["1"], 7, id="b"))
        assert any(event["states"] == {first: "losing"} for event in anns)
        assert any(event["value"] == event["board"]["value"] == 7 for event in owners)
        sale.post("void", id="b", reason="withdrawn")
        last = next(e for e in anns if e["states"] == {first: "winning"} and e["quotes_current"])
    with wdp.LiveAuction.open(site.folder / "farm.db") as live:
        afresh = json.loads(dumps(live_requests.answer(live, "status", {}, bidder="Ann")))
    assert last == afresh | {"name": "farm", "now": last["now"], "quotes_current": True}


def test_slow_quotes_delay_neither_a_bid_nor_the_news_of_it(site, monkeypatch):
    sale, started, release = site.new_sale(), threading.Event(), threading.Event()
    find_quotes = Evaluator.board_quotes

    def slow_quotes(*arguments):
        started.set()
        release.wait(PATIENCE)
        return find_quotes(*arguments)

    with sale.events(token_in(sale.board)) as events:
        assert next(events)["quotes_current"]
        monkeypatch.setattr(Evaluator, "board_quotes", slow_quotes)
        assert started.wait(PATIENCE)
        assert sale.post("bids", goods=["1"], price=5)["state"] == "winning"
        news = next(events)
        assert (news["value"], news["quotes_current"], news["whole"]["to_win"]) == (5, False, 0)
        release.set()
        assert next(event for event in events if event["quotes_current"])["whole"]["to_win"] == 5


def test_no_name_reaches_outside_the_folder(site, tmp_path):
    names = [
        "../out",
        "a/b",
        "a\\b",
        "/tmp/a",
        "..",
        ".a",
        "",
        "a.",
        "nul",
        "a\0",
        "a" * 61,
        5,
        None,
    ]
    for name in names:
        answer = site.ask("POST", "/api/auctions", {"name": name, "goods": {"a": 1}})
        assert answer.status_code == 400, name
    assert sorted(path.name for path in tmp_path.rglob("*")) == [".owner-token", "sales"]

    wdp.LiveAuction({"a": 1}, tmp_path / "out.db").close()
    (site.folder / "link.db").symlink_to(tmp_path / "out.db")
    for name in ("link", "..%2Fout", "..%5Cout"):
        assert site.ask("GET", f"/api/auctions/{name}").status_code == 404
    assert site.ask("GET", "/static/..%2Fapp.py").status_code == 404
    assert site.ok("GET", "/api/auctions") == {"auctions": []}


def test_a_sale_is_never_overwritten_and_a_damaged_one_spoils_no_other(site):
    sale = site.new_sale()
    assert site.ask("POST", "/api/auctions", {"name": "farm", "goods": {"a": 1}}).status_code == 409
    (site.folder / "notes.db").write_text("not a database, though it is named like one")
    for path in ("/api/auctions/notes", "/api/auctions/notes/events"):
        assert site.ask("GET", path).json()["error"].startswith("notes.db: this is not a live")
    assert len(site.ok("GET", "/api/auctions")["auctions"]) == 2
    assert list(sale.status()["supply"]) == list("12345")


def test_a_bad_body_is_refused_with_its_cause(site):
    sale = site.new_sale()
    bodies = [b"{", b"[]", b"\xff", b'{"name": []}', b'{"goods": 5, "price": NaN}', b"[" * 9999]
    bodies += [b'{"name": "\\ud800", "goods": ["\\ud800"]}', b'{"name": "a", "paddle": "x"}']
    for route in ("bids", "quote", "void", "end", "bidders", "revoke", "board"):
        for body in bodies:
            answer = site.ask("POST", f"{sale.path}/{route}", body)
            assert answer.status_code in (400, 409) and answer.json()["error"], (route, body)
    assert sale.status()["revision"] == site.new_sale("untouched").status()["revision"]


@pytest.mark.parametrize("is_announced", [True, False])
def test_a_large_body_is_refused(site, is_announced):
    sale = site.new_sale()
    for token, most in [(site.token, limits.BODY_BYTES), (sale.token_for("A"), 16 * 2**10)]:
        for size, status in [(most, 200), (most + 1, 413)]:
            body = b'{"goods": ["1"]}'.ljust(size)
            sent = body if is_announced else iter([body])
            assert site.ask("POST", f"{sale.path}/quote", sent, token=token).status_code == status


def test_a_body_that_stops_half_way_is_given_up(site, monkeypatch):
    monkeypatch.setattr(limits, "BODY_PAUSE_SECONDS", 0.01)
    connection = http.client.HTTPConnection("127.0.0.1", site.server.address.port, PATIENCE)
    with contextlib.closing(connection):
        connection.request("POST", "/api/auctions", b"{", site.bearer() | {"Content-Length": "9"})
        assert connection.getresponse().status == 408


def test_a_full_queue_turns_a_bid_away_and_takes_it_later(site, monkeypatch):
    sale = site.new_sale()
    with monkeypatch.context() as patch:
        patch.setattr(limits, "WAITING_REQUESTS", 0)
        assert sale.refusal("bids", id="a", goods=["1"], price=5) == 429
    assert not sale.post("bids", id="a", goods=["1"], price=5)["repeated"]


def test_a_link_that_asks_too_often_holds_up_only_itself(site, monkeypatch):
    monkeypatch.setattr(limits, "REQUEST_BURST", 2)
    monkeypatch.setattr(limits, "REQUESTS_PER_SECOND", 1e-9)
    sale = site.new_sale()
    ann, bob = sale.token_for("Ann"), sale.token_for("Bob")
    answers = [site.ask("GET", sale.path, token=token) for token in (ann, ann, ann, bob)]
    assert [answer.status_code for answer in answers] == [200, 200, 429, 200]
    assert sale.refusal("bids", ann, goods=["1"], price=5) == 429


def test_streams_are_limited_and_a_closed_one_frees_its_place(site, monkeypatch):
    monkeypatch.setitem(limits.STREAMS, "bidder", 2)
    monkeypatch.setattr(limits, "GUEST_STREAMS", 3)
    sale = site.new_sale()
    ann, bob = sale.token_for("Ann"), sale.token_for("Bob")

    def opened(stack, token):
        stream = site.stream("GET", f"{sale.path}/events", headers=site.bearer(token))
        return stack.enter_context(stream).status_code

    with contextlib.ExitStack() as stack:
        statuses = [opened(stack, token) for token in (ann, ann, ann, bob, bob, site.token)]
        assert statuses == [200, 200, 429, 200, 429, 200]
    with contextlib.ExitStack() as stack:
        wait_until(lambda: opened(stack, ann) == 200)


def test_an_idle_sale_gives_up_its_threads_and_still_answers(tmp_path, monkeypatch):
    monkeypatch.setattr(lifetime, "IDLE_SECONDS", 0.2)
    with running(tmp_path) as server, Site(server, tmp_path) as site:
        before, sale = set(threading.enumerate()), site.new_sale()
        ann = sale.token_for("Ann")
        sale.post("bids", ann, goods=["1"], price=5)
        wait_until(lambda: not any("_work)" in t.name for t in set(threading.enumerate()) - before))
        assert sale.status(ann)["value"] == 5
