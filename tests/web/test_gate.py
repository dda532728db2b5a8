"""What the server does with any request, whatever its route."""

import re
import socket
from types import SimpleNamespace

import psutil
import pytest

from hybrid_wdp.web.address import Address
from hybrid_wdp.web.pages import STATIC
from tests.web.serving import Site, running


@pytest.mark.slow
@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({}, 200),
        ({"Host": "localhost:1234"}, 200),
        ({"Host": "stranger.example"}, 400),
        ({"Host": "127.0.0.1.stranger.example"}, 400),
        ({"Origin": "http://stranger.example"}, 403),
        ({"Origin": "http://127.0.0.1:1"}, 403),
        ({"Origin": "null"}, 403),
    ],
)
def test_only_its_own_host_and_origin_are_served(site, headers, status):
    answer = site.ask("GET", "/", headers=headers)
    assert answer.status_code == status
    assert "default-src 'none'" in answer.headers["Content-Security-Policy"]


def test_a_server_for_the_room_is_known_by_any_number_but_by_no_strange_name():
    room, private = Address("0.0.0.0", 80), Address("127.0.0.1", 80)
    assert room.accepts_host("192.168.1.20:80") and not private.accepts_host("192.168.1.20:80")
    assert not room.accepts_host("stranger.example")


def test_a_server_for_the_room_hands_out_the_rooms_address(monkeypatch):
    cards = {
        "lo": "127.0.0.1",
        "docker": "172.17.0.1",
        "off": "192.168.9.9",
        "wifi": "192.168.1.20",
    }
    entries = {n: [SimpleNamespace(family=socket.AF_INET, address=a)] for n, a in cards.items()}
    states = {name: SimpleNamespace(isup=name != "off") for name in cards}
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: entries)
    monkeypatch.setattr(psutil, "net_if_stats", lambda: states)
    room = Address("0.0.0.0", 8340)
    assert (room.url, room.shared_url()) == ("http://127.0.0.1:8340", "http://192.168.1.20:8340")


def test_behind_a_proxy_the_public_url_is_served_and_handed_out(tmp_path):
    with (
        running(tmp_path, 0, "https://Sale.example:443/") as server,
        Site(server, tmp_path) as site,
    ):
        assert site.new_sale().board.startswith("https://sale.example/board?sale=farm#token=")
        for origin, status in [("https://sale.example", 200), ("https://other.example", 403)]:
            headers = {"Host": "sale.example", "Origin": origin}
            assert site.ask("GET", "/api/auctions", headers=headers).status_code == status


def test_no_page_names_another_site():
    for file in STATIC.iterdir():
        assert set(re.findall(r"https?://[^/\s]+", file.read_text())) <= {"http://www.w3.org"}
