"""A server for a test, and a client of it."""

import contextlib
import json
import threading
import time
from decimal import Decimal
from urllib.parse import quote

import httpx

from hybrid_wdp.web.server import Server

#: The seconds to wait for anything. The first search may have to be compiled.
PATIENCE = 180
OWNER = object()


@contextlib.contextmanager
def running(folder, port=0, public_url=None):
    server, ready = Server(folder, "127.0.0.1", port, public_url), threading.Event()
    thread = threading.Thread(target=server.run_until_stopped, args=[ready.set], daemon=True)
    thread.start()
    try:
        assert ready.wait(PATIENCE)
        yield server
    finally:
        server.should_exit = True
        thread.join(PATIENCE)


class Site(httpx.Client):
    """Its requests carry the owner's token, unless `token` gives another or `None`."""

    def __init__(self, server, folder):
        self.server, self.app, self.folder = server, server.app, folder
        self.url, self.token = server.address.url, server.token
        super().__init__(base_url=self.url, timeout=PATIENCE, trust_env=False, verify=False)

    def link(self, path="/"):
        return f"{self.url}{path}#token={self.token}"

    def bearer(self, token=OWNER):
        token = self.token if token is OWNER else token
        return {} if token is None else {"Authorization": f"Bearer {token}"}

    def ask(self, method, path, body=None, *, token=OWNER, headers=None):
        """Send an object as JSON, or bytes as they are."""
        given = {"json" if isinstance(body, dict) else "content": body}
        return self.request(method, path, headers=self.bearer(token) | (headers or {}), **given)

    def ok(self, method, path, body=None, *, token=OWNER):
        """The JSON of an answer that must be a success."""
        answer = self.ask(method, path, body, token=token)
        assert answer.is_success, answer.text
        return json.loads(answer.text, parse_float=Decimal)

    def new_sale(self, name="farm", goods=None, **terms):
        return Sale(self, name, goods or dict.fromkeys("12345", 1), terms)


class Sale:
    """A live sale on a site, with the board's link."""

    def __init__(self, site, name, goods, terms):
        self.site, self.name, self.path = site, name, f"/api/auctions/{quote(name)}"
        self.board = site.ok("POST", "/api/auctions", {"name": name, "goods": goods, **terms})[
            "link"
        ]
        self.clerk = site.link(f"/clerk?sale={quote(name)}")

    def post(self, route, token=OWNER, **body):
        return self.site.ok("POST", f"{self.path}/{route}", body, token=token)

    def refusal(self, route, token=OWNER, **body):
        """The status of an answer that must give a reason."""
        answer = self.site.ask("POST", f"{self.path}/{route}", body, token=token)
        assert answer.json()["error"]
        return answer.status_code

    def status(self, token=OWNER):
        return self.site.ok("GET", self.path, token=token)

    def token_for(self, bidder):
        return self.post("bidders", name=bidder)["token"]

    @contextlib.contextmanager
    def events(self, token=OWNER):
        with self.site.stream(
            "GET", f"{self.path}/events", headers=self.site.bearer(token)
        ) as answer:
            assert answer.headers["Content-Type"].startswith("text/event-stream")
            yield _events(answer)


def _events(answer):
    deadline = time.monotonic() + PATIENCE
    for line in answer.iter_lines():
        assert time.monotonic() < deadline
        if line.startswith("data: "):
            yield json.loads(line.removeprefix("data: "))


def token_in(link):
    return link.partition("#token=")[2]
