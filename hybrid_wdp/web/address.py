"""Where the server is reached, and which `Host` and `Origin` headers mean that place."""

import ipaddress
import re
import socket
from dataclasses import dataclass

import psutil

from hybrid_wdp.model.errors import InputError, quote

_AUTHORITY = re.compile(r"(?:\[(?P<v6>[0-9a-f:.]+)\]|(?P<name>[a-z0-9._-]+))(?::[0-9]{1,5})?")
_DEFAULT_PORTS = {"http": ":80", "https": ":443"}


@dataclass(frozen=True)
class Address:
    #: What the server listens on.
    host: str
    port: int
    #: What others type to reach it, if that differs, as it does behind a proxy.
    public_url: str | None = None

    @property
    def url(self) -> str:
        """The server as its own computer reaches it."""
        number = _as_number(self.host)
        if number and number.is_unspecified:
            return self._url_of("127.0.0.1" if number.version == 4 else "::1")
        return self._url_of(self.host)

    def shared_url(self) -> str:
        """The start of the links that are handed to others."""
        if self.public_url:
            return self.public_url
        number = _as_number(self.host)
        if number and number.is_unspecified and (address := network_address()):
            return self._url_of(address)
        return self.url

    @property
    def is_private(self) -> bool:
        """Whether no other computer can reach the server."""
        return _is_loopback(self.host) and self.public_url is None

    def accepts_host(self, header: str) -> bool:
        """A stranger's page can point its own name at this computer, but cannot own a number."""
        if (name := _host_in(header)) is None:
            return False
        if _is_loopback(name) or name == self.host.lower():
            return True
        if self.public_url and name == _host_in(self.public_url.partition("://")[2]):
            return True
        return _as_number(name) is not None and not _is_loopback(self.host)

    def accepts_origin(self, origin: str, host: str) -> bool:
        return origin.lower() in (f"http://{host.lower()}", self.public_url)

    def _url_of(self, host: str) -> str:
        return f"http://[{host}]:{self.port}" if ":" in host else f"http://{host}:{self.port}"


def checked_public_url(url: str) -> str:
    """The URL as a browser spells it in `Origin`."""
    scheme, _, authority = url.lower().removesuffix("/").partition("://")
    if scheme not in _DEFAULT_PORTS or _host_in(authority) is None:
        raise InputError(
            f"--public-url: {quote(url)} must be a scheme and a host with no path, "
            "as in https://sale.example.org"
        )
    return f"{scheme}://{authority.removesuffix(_DEFAULT_PORTS[scheme])}"


def network_address() -> str | None:
    """This computer's address in the room. Routers give out 192.168; VPNs and Docker seldom do."""
    working = [name for name, state in psutil.net_if_stats().items() if state.isup]
    found = [
        entry.address
        for name, entries in psutil.net_if_addrs().items()
        for entry in entries
        if name in working and entry.family == socket.AF_INET
        if not entry.address.startswith(("127.", "169.254."))
    ]
    return min(found, key=lambda address: not address.startswith("192.168."), default=None)


def _host_in(authority: str) -> str | None:
    match = _AUTHORITY.fullmatch(authority.lower())
    return (match["v6"] or match["name"]) if match else None


def _as_number(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(host)
    except ValueError:
        return None


def _is_loopback(host: str) -> bool:
    number = _as_number(host)
    return number.is_loopback if number else host.lower() == "localhost"
