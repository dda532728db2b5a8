"""Reading a request's body within the limits, and describing it for OpenAPI.

A route reads its own body, after its caller has been admitted. FastAPI would read all of it
first, whoever sent it, and would make floats of the prices.
"""

import asyncio
import codecs
from typing import Any

from fastapi import Request
from starlette.requests import ClientDisconnect

from hybrid_wdp.live_requests import Body, parsed
from hybrid_wdp.web import limits
from hybrid_wdp.web.answers import Refusal

Schema = dict[str, Any]


async def read_bytes(request: Request, most: int) -> bytes:
    too_large = Refusal(413, f"this is larger than the limit of {_size(most)}")
    if int(request.headers.get("content-length", 0)) > most:
        raise too_large
    body, chunks = bytearray(), request.stream()
    try:
        while chunk := await asyncio.wait_for(anext(chunks), limits.BODY_PAUSE_SECONDS):
            body += chunk
            if len(body) > most:
                raise too_large
    except (TimeoutError, ClientDisconnect):
        raise Refusal(408, "the request stopped half-way", {"Connection": "close"}) from None
    return bytes(body)


async def read_json(request: Request, most: int = limits.BODY_BYTES) -> Body:
    """The body as an object with exact decimals. No body is an empty object."""
    body = (await read_bytes(request, most)).removeprefix(codecs.BOM_UTF8).strip()
    return parsed(body or b"{}")


def json_body(properties: dict[str, Schema], *required: str) -> Schema:
    """The `openapi_extra` of a route that calls `read_json`."""
    schema = {"type": "object", "properties": properties, "required": list(required)}
    content = {"application/json": {"schema": schema}}
    return {"requestBody": {"required": bool(required), "content": content}}


def _size(count: int) -> str:
    return f"{count / 2**20:g} MB" if count >= 2**20 else f"{count / 2**10:g} kB"
