"""Who may use each route, and what each may see."""

import json
import re

import pytest

from tests.web.serving import OWNER, Site, running, token_in

EVERYONE = {"nobody", "a stranger", "a revoked bidder", "another sale's bidder", "the board"}
EVERYONE |= {"another bidder", "the bidder", "the owner"}
UNKNOWN = {"nobody", "a stranger", "a revoked bidder"}
IN_THE_SALE = {"the board", "another bidder", "the bidder", "the owner"}
ANNS = {"bidder": "Ann", "goods": ["1"]}

#: Who may use a route, and a good request. Any other route under /api is the owner's alone.
ROUTES = {
    ("GET", "/api/server"): (EVERYONE - UNKNOWN, None),
    ("GET", "/api/auctions/{name}"): (IN_THE_SALE, None),
    ("GET", "/api/auctions/{name}/events"): (IN_THE_SALE, None),
    ("POST", "/api/auctions/{name}/bids"): ({"the bidder", "the owner"}, ANNS | {"price": 5}),
    ("POST", "/api/auctions/{name}/quote"): ({"the bidder", "the owner"}, ANNS),
    ("POST", "/api/auctions"): ({"the owner"}, {"name": "third", "goods": {"a": 1}}),
    ("POST", "/api/auctions/{name}/bidders"): ({"the owner"}, {"name": "Dee"}),
    ("POST", "/api/auctions/{name}/revoke"): ({"the owner"}, {"name": "Cy"}),
    ("POST", "/api/auctions/{name}/board"): ({"the owner"}, {}),
    ("POST", "/api/auctions/{name}/void"): ({"the owner"}, {"id": "a", "reason": "misheard"}),
    ("POST", "/api/auctions/{name}/end"): ({"the owner"}, {}),
}


def routes_of(router):
    """Hidden routes and mounts too, which OpenAPI would leave out."""
    for route in router.routes:
        if inner := getattr(route, "original_router", None):
            yield from routes_of(inner)
        else:
            yield from ((method, route.path) for method in route.methods - {"HEAD"})


def test_every_route_admits_only_those_whom_it_should(site):
    sale, other = site.new_sale("farm"), site.new_sale("other")
    tokens = {
        "nobody": None,
        "a stranger": token_in(sale.board)[:-4] + "0000",
        "a revoked bidder": sale.token_for("Cy"),
        "another sale's bidder": other.token_for("Ann"),
        "the board": token_in(sale.board),
        "another bidder": sale.token_for("Bob"),
        "the bidder": sale.token_for("Ann"),
        "the owner": OWNER,
    }
    sale.post("revoke", name="Cy")
    sale.post("bids", id="a", price=1, **ANNS)
    routes = sorted(routes_of(site.app), key=lambda route: route[1].endswith("/end"))
    assert set(ROUTES) < set(routes)

    for method, path in routes:
        is_page = not path.startswith("/api/")
        assert method == "GET" or not is_page
        default = EVERYONE if is_page else {"the owner"}
        admitted, body = ROUTES.get((method, path), (default, None))
        filled = re.sub(r"{.*?}", "farm", path)
        for caller, token in tokens.items():
            with site.stream(method, filled, json=body, headers=site.bearer(token)) as answer:
                case = (method, path, caller, answer.status_code)
                if caller not in admitted:
                    assert answer.status_code == (401 if caller in UNKNOWN else 403), case
                    assert list(json.loads(answer.read())) in (["error"], ["error", "kind"])
                elif (method, path) in ROUTES:
                    assert answer.is_success, case
                else:
                    assert answer.status_code in (200, 201, 204, 400, 404, 409), case


def test_openapi_describes_every_route(site):
    paths = site.ok("GET", "/openapi.json", token=None)["paths"]
    for method, path in set(routes_of(site.app)) - {("GET", "/openapi.json")}:
        described = paths[path][method.lower()]
        if path.startswith("/api/"):
            assert described["description"] and described["security"]
        if body := ROUTES.get((method, path), (None, None))[1]:
            schema = described["requestBody"]["content"]["application/json"]["schema"]
            assert set(schema["required"]) <= set(body) <= set(schema["properties"])


def test_guests_see_neither_the_names_nor_the_ids_of_others(site):
    sale = site.new_sale()
    ann, board = sale.token_for("Ann"), token_in(sale.board)
    sale.post("bids", id="secret-id", bidder="Secret Ltd", group="secret", goods=["1"], price=5)
    sale.post("bids", id="secret-slip", bidder="Secret Ltd", goods=["2"], price=5)
    sale.post("void", id="secret-slip", reason="secret reason")
    outcome = sale.post("bids", ann, goods=["1"], price=6)
    for token, states in [(ann, {outcome["id"]: "winning"}), (board, {})]:
        with sale.events(token) as events:
            for view in (sale.status(token), next(events)):
                assert (view["value"], view["states"]) == (6, states)
                assert "secret" not in repr([view, outcome]).lower()

    sale.post("board", names=True)
    assert "Secret Ltd" in repr(sale.status(board))


def test_a_bidder_bids_only_as_itself(site):
    sale = site.new_sale()
    ann, _ = sale.token_for("Ann"), sale.token_for("Bob")
    for disguise in ({"bidder": "Bob"}, {"who": "Bob"}, {"who": "2"}):
        assert sale.refusal("bids", ann, goods=["1"], price=5, **disguise) == 403
    assert sale.refusal("bids", ann, op="end") == 400
    assert sale.refusal("bids", ann, bids=[{"goods": ["1"], "price": 5}]) == 400
    assert (sale.status()["states"], sale.status()["ended"]) == ({}, False)


@pytest.mark.slow
@pytest.mark.parametrize("how", ["revoke", "bidders", "board"])
def test_a_link_that_is_revoked_or_replaced_stops_at_once(site, how):
    sale = site.new_sale()
    token = token_in(sale.board) if how == "board" else sale.token_for("Ann")
    with sale.events(token) as events:
        next(events)
        sale.post(how, **({"new_link": True} if how == "board" else {"name": "Ann"}))
        sale.post("bids", goods=["1"], price=5)
        assert [event for event in events if event["value"]] == []
    assert site.ask("GET", sale.path, token=token).status_code == 401


def test_a_bid_on_its_way_is_not_taken_once_its_link_is_revoked(site):
    sale = site.new_sale()

    def body():
        yield b'{"goods": ["1"], '
        sale.post("revoke", name="Ann")
        yield b'"price": 5}'

    answer = site.ask("POST", f"{sale.path}/bids", body(), token=sale.token_for("Ann"))
    assert (answer.status_code, sale.status()["states"]) == (401, {})


def test_tokens_outlive_a_restart_but_are_in_no_sales_file(tmp_path):
    with running(tmp_path) as server, Site(server, tmp_path) as site:
        sale = site.new_sale()
        tokens = [site.token, token_in(sale.board), sale.token_for("Ann")]
    with running(tmp_path) as server, Site(server, tmp_path) as site:
        for token in tokens:
            assert site.ok("GET", sale.path, token=token)["value"] == 0
            assert token[-20:].encode() not in (tmp_path / "farm.db").read_bytes()
    assert (tmp_path / ".owner-token").stat().st_mode & 0o077 == 0


def test_the_links_of_a_deleted_sale_do_not_open_its_namesake(site):
    sale = site.new_sale()
    tokens = [token_in(sale.board), sale.token_for("Ann")]
    sale.post("bids", goods=["1"], price=5)
    (site.folder / "farm.db").unlink()
    assert site.new_sale().status()["value"] == 0
    assert [site.ask("GET", sale.path, token=token).status_code for token in tokens] == [401, 401]
