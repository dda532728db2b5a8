"""The owner's routes for bidders and the board, and the links that they hand out."""

import secrets
import urllib.parse
from typing import Any

import segno
from fastapi import APIRouter, Depends, Request

from hybrid_wdp.live import LiveAuction
from hybrid_wdp.live_requests import checked
from hybrid_wdp.model.errors import InputError, quote
from hybrid_wdp.report.live_json import Fields
from hybrid_wdp.web import tokens
from hybrid_wdp.web.access import owner_only
from hybrid_wdp.web.answers import Json
from hybrid_wdp.web.bodies import read_json
from hybrid_wdp.web.sales import schemas
from hybrid_wdp.web.sales.sale import Sale

router = APIRouter(
    prefix="/api/auctions/{name}", tags=["live sales"], dependencies=[Depends(owner_only)]
)


@router.post(
    "/bidders", status_code=201, openapi_extra=schemas.NEW_BIDDER, responses={201: schemas.LINK}
)
async def add_bidder(name: str, request: Request) -> Json:
    """Give a bidder a paddle and a private link. A known bidder's new link revokes its old one."""
    sale: Sale = request.app.state.sales.named(name)
    body = checked(await read_json(request), ("name",), ("paddle", "link"))
    token = None if _switch(body, "link") is False else tokens.bidder_token(name)
    key = token and tokens.digest(token)
    bidder = await sale.change_links(
        lambda live: live.register(body["name"], paddle=body.get("paddle"), token_hash=key)
    )
    link = _handout(_link(request, "bid", name, token), token) if token else {}
    return Json({"name": bidder.name, "paddle": bidder.paddle, **link}, 201)


@router.post("/revoke", openapi_extra=schemas.BIDDER)
async def revoke(name: str, request: Request) -> Json:
    """Stop a bidder's link from working. The bidder's bids stand."""
    sale: Sale = request.app.state.sales.named(name)
    bidder = checked(await read_json(request), ("name",))["name"]
    await sale.change_links(lambda live: live.revoke(bidder))
    return Json({"revoked": bidder})


@router.post("/board", openapi_extra=schemas.BOARD, responses={200: schemas.LINK})
async def board(name: str, request: Request) -> Json:
    """The board's link, after any changes that the body asks for."""
    sale: Sale = request.app.state.sales.named(name)
    body = checked(await read_json(request), (), ("names", "new_link"))
    names = _switch(body, "names")
    salt = secrets.token_hex(16) if _switch(body, "new_link") else None

    def change(live: LiveAuction) -> bool:
        if salt or names is not None:
            live.set_board(token=salt, names=names)
        return live.shows_names

    shown = await sale.change_links(change)
    return Json({"names": shown, **_handout(board_link(request, sale), sale.board_token)})


def board_link(request: Request, sale: Sale) -> str:
    return _link(request, "board", sale.name, sale.board_token)


def _link(request: Request, page: str, sale: str, token: str) -> str:
    start = request.app.state.address.shared_url()
    return f"{start}/{page}?sale={urllib.parse.quote(sale)}#token={token}"


def _handout(link: str, token: str) -> Fields:
    # Trying all eight masks would hold up the server for tens of milliseconds.
    rows = segno.make_qr(link, mask=2).matrix
    return {"token": token, "link": link, "code": ["".join(map(str, row)) for row in rows]}


def _switch(body: dict[str, Any], key: str) -> bool | None:
    if not isinstance(value := body.get(key), bool | None):
        raise InputError(f"{key} must be true or false, not {quote(value)}")
    return value
