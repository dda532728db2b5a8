"""What every request passes first, and the headers that every answer gets."""

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from hybrid_wdp.model.errors import quote
from hybrid_wdp.web.address import Address
from hybrid_wdp.web.answers import Json

#: With trusted types required and none allowed, a script that sets `innerHTML` fails.
POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'; trusted-types 'none'"
)
HEADERS = {
    "Content-Security-Policy": POLICY,
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class Gate:
    """Turns away requests that are meant for another host, or sent by another site's page."""

    def __init__(self, app: ASGIApp, address: Address) -> None:
        self._app, self._address = app, address

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        refusal = None if scope["type"] == "lifespan" else self._refusal(Headers(scope=scope))
        await (refusal or self._app)(scope, receive, send_with_headers)

    def _refusal(self, headers: Headers) -> Json | None:
        host, origin = headers.get("host", ""), headers.get("origin")
        if not self._address.accepts_host(host):
            cause = f"this server is not known as {quote(host)}; start it with --public-url"
            return Json({"error": cause}, 400)
        if origin is not None and not self._address.accepts_origin(origin, host):
            return Json({"error": f"a page from {quote(origin)} may not use this server"}, 403)
        return None
