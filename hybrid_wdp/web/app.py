"""The routes together."""

import asyncio
from pathlib import Path

from fastapi import FastAPI
from starlette.types import ASGIApp

import hybrid_wdp
from hybrid_wdp.web import pages, readiness, tokens
from hybrid_wdp.web.address import Address
from hybrid_wdp.web.answers import answer_errors
from hybrid_wdp.web.gate import Gate
from hybrid_wdp.web.sales import links
from hybrid_wdp.web.sales import routes as sale_routes
from hybrid_wdp.web.sheets import routes as sheet_routes

ROUTERS = [pages.router, readiness.router, sale_routes.router, links.router, sheet_routes.router]
_ERROR = {"type": "object", "properties": {"error": {"type": "string"}}, "required": ["error"]}


class _GatedApp(FastAPI):
    def build_middleware_stack(self) -> ASGIApp:
        """Ordinary middleware would not see the answer to an unexpected error."""
        return Gate(super().build_middleware_stack(), self.state.address)


def application(folder: Path, address: Address) -> FastAPI:
    refused = {"description": "Refused", "content": {"application/json": {"schema": _ERROR}}}
    # FastAPI's own pages of documentation would load their scripts from the network.
    app = _GatedApp(
        title="hybrid-wdp",
        version=hybrid_wdp.__version__,
        docs_url=None,
        redoc_url=None,
        redirect_slashes=False,
        responses={"4XX": refused},
    )
    app.state.folder, app.state.address = folder, address
    app.state.owner_token = tokens.owner_token(folder)
    app.state.preparation = readiness.Preparation()
    #: Set when the server is asked to stop. Streams and long work must then end.
    app.state.stopping = asyncio.Event()
    answer_errors(app)
    for router in ROUTERS:
        app.include_router(router)
    return app
