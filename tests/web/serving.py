"""A server for a test, and a client of it."""

import contextlib
import json
import threading
from decimal import Decimal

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
