"""Listening on a port until told to stop."""

import contextlib
import errno
import socket
from collections.abc import Callable
from pathlib import Path

import uvicorn

from hybrid_wdp.formats.source import shown
from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.web.address import Address, checked_public_url
from hybrid_wdp.web.app import application

GRACE_SECONDS = 3
#: Each stream is an open file, and some systems allow a program only 256 unless it asks.
OPEN_FILES = 4096


class Server(uvicorn.Server):
    """Takes its port at once, so that `address` is known before it runs."""

    def __init__(self, folder: Path, host: str, port: int, public_url: str | None = None) -> None:
        public_url = None if public_url is None else checked_public_url(public_url)
        if folder.exists() and not folder.is_dir():
            raise InputError(f"{shown(folder)}: this is a file; give a folder to keep the sales in")
        self._socket = _listening(host, port)
        self.address = Address(host, self._socket.getsockname()[1], public_url)
        folder.mkdir(parents=True, exist_ok=True)
        self.app = application(folder.absolute(), self.address)
        self.token: str = self.app.state.owner_token
        self._on_ready: Callable[[], object] = lambda: None
        config = uvicorn.Config(
            self.app,
            # By default uvicorn takes uvloop if it is installed, which refuses `process_group`.
            loop="asyncio",
            ws="none",
            log_level="error",
            access_log=False,
            server_header=False,
            proxy_headers=False,
            timeout_graceful_shutdown=GRACE_SECONDS,
        )
        super().__init__(config)

    def run_until_stopped(self, on_ready: Callable[[], object]) -> None:
        self._on_ready = on_ready
        _allow_open_files(OPEN_FILES)
        self.run([self._socket])

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        await super().startup(sockets)
        if self.started:
            self._on_ready()

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        self.app.state.stopping.set()
        await super().shutdown(sockets)


def _allow_open_files(wanted: int) -> None:
    with contextlib.suppress(ImportError, ValueError):
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        if 0 <= soft < wanted:
            most = wanted if hard == resource.RLIM_INFINITY else min(wanted, hard)
            resource.setrlimit(resource.RLIMIT_NOFILE, (most, hard))


def _listening(host: str, port: int) -> socket.socket:
    if not host:
        raise InputError("--host is empty; give an address, such as 127.0.0.1")
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        listener = socket.create_server((host, port), family=family)
    except (OSError, TypeError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            raise InputError(f"port {port} is in use; choose another with --port") from None
        cause = str(getattr(error, "strerror", error)).partition(" (while")[0]
        raise InputError(f"cannot listen on {quote(host)}, port {port}: {cause}") from None
    # Connections inherit this. Without it, an answer's body can wait 40 ms behind its headers.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
