"""What the server does with any request, whatever its route."""

import pytest

from hybrid_wdp.web.address import Address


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


def test_the_owners_link_leaves_the_address_bar(site, visit):
    page = visit(site.link())
    page.wait_for_url(f"{site.url}/")
    assert site.token not in page.url
